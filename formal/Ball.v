(** Ball arithmetic for functions of z.

    A ball is a polynomial and a bound on the error. All its numbers are integers. No binary point is
    needed, because the problems are linear: a solution may as well start from 2^p as from 1. *)
From Spectral Require Export Contraction Gaussian.

(** The polynomial, and the bound. *)
Record ball := Ball { centre : polynomial; radius : bigZ }.

(** The function f differs from the centre by a function that the radius bounds, slopes included. *)
Definition encloses (b : ball) (f : C -> C) : Prop :=
  small (fun z => f z - value z (centre b)) (real_of (radius b)).

(** The enclosed function may be rewritten. *)
Lemma encloses_ext b f g : encloses b f -> (forall z, f z = g z) -> encloses b g.
Proof. intros H E. apply (small_weaken _ _ _ _ H); [intro; now rewrite E | lra]. Qed.

(** Prove an enclosure from a bound H on its error. The identity and the inequality remain, if not plain. *)
Ltac error_is H :=
  apply (small_weaken _ _ _ _ H); cbn [centre radius];
  [intro; autorewrite with value; try ring | autorewrite with big; try lra].

(** A polynomial with no error. *)
Definition exactly (p : polynomial) : ball := Ball p 0.

(** It encloses the polynomial. *)
Lemma encloses_exactly p : encloses (exactly p) (fun z => value z p).
Proof. unfold exactly. error_is small_zero. Qed.

(** The ball of 0. *)
Definition nothing : ball := exactly [].

(** It encloses 0. *)
Lemma encloses_nothing : encloses nothing (fun _ => 0).
Proof. apply (encloses_exactly []). Qed.

(** The ball of all functions that r bounds. *)
Definition error (r : bigZ) : ball := Ball [] r.

(** It encloses each of them. *)
Lemma encloses_error r f : small f (real_of r) -> encloses (error r) f.
Proof. intro H. unfold error. error_is H. Qed.

(** A bound on every function in a ball. *)
Definition magnitude (b : ball) : bigZ := (norm (centre b) + radius b)%bigZ.

(** It bounds their slopes too. *)
Lemma small_magnitude b f : encloses b f -> small f (real_of (magnitude b)).
Proof. intro H. unfold magnitude. error_is (small_plus _ _ _ _ (small_polynomial (centre b)) H). Qed.

(** A sum. *)
Definition add (a b : ball) : ball := Ball (polynomial_add (centre a) (centre b)) (radius a + radius b).

(** It encloses the sum. *)
Lemma encloses_add a b f g : encloses a f -> encloses b g -> encloses (add a b) (fun z => f z + g z).
Proof. intros F G. unfold add. error_is (small_plus _ _ _ _ F G). Qed.

(** A sum of n terms. *)
Lemma encloses_sum n b (f : nat -> C -> C) :
  (forall k, (k < n)%nat -> encloses (b k) (f k)) ->
  encloses (gather add nothing n b) (fun z => sum n (fun k => f k z)).
Proof. induction n; intro H; [apply encloses_nothing | apply encloses_add; auto]. Qed.

(** A product with an exact polynomial. *)
Definition times (p : polynomial) (b : ball) : ball := Ball (polynomial_mul p (centre b)) (norm p * radius b).

(** It encloses the product. *)
Lemma encloses_times p b f : encloses b f -> encloses (times p b) (fun z => value z p * f z).
Proof. intro F. unfold times. error_is (small_times p _ _ F). Qed.

(** A product with an integer. *)
Definition multiple (n : Z) : ball -> ball := times [whole n].

(** It encloses the multiple. *)
Lemma encloses_multiple n b f : encloses b f -> encloses (multiple n b) (fun z => IZR n * f z).
Proof. intro F. apply (encloses_ext _ _ _ (encloses_times _ _ _ F)). intro. autorewrite with value. ring. Qed.

(** A product of two balls. *)
Definition mul (a b : ball) : ball := add (times (centre a) b) (error (2 * radius a * magnitude b)).

(** It encloses the product of any two functions in them. *)
Lemma encloses_mul a b f g : encloses a f -> encloses b g -> encloses (mul a b) (fun z => f z * g z).
Proof.
  intros F G. eapply encloses_ext.
  - apply encloses_add; [apply encloses_times, G | apply encloses_error].
    autorewrite with big. apply (small_mult _ _ _ _ F (small_magnitude _ _ G)).
  - intro. cbv beta. ring.
Qed.

(** A polynomial over d, with each part of each coefficient rounded down. *)
Definition round (d : bigZ) : polynomial -> polynomial := map (fun a => (fst a / d, snd a / d)%bigZ).

(** Each coefficient moves by at most 2. *)
Lemma round_error d p :
  0 < real_of d -> small (fun z => value z p / real_of d - value z (round d p)) (2 * INR (length p)).
Proof.
  intro P. induction p as [| a p IH].
  - apply (small_weaken _ _ _ _ small_zero); [intro; unfold value, Cdiv; simpl; ring | simpl; lra].
  - assert (A : Cmod (complex_of a / real_of d - complex_of (fst a / d, snd a / d)%bigZ) <= 2).
    { eapply Rle_trans; [apply Cmod_le_parts |]. unfold Cdiv. rewrite <- RtoC_reciprocal. simpl.
      pose proof (real_div (fst a) d P). pose proof (real_div (snd a) d P). split_Rabs; lra. }
    apply (small_weaken _ _ _ _ (small_plus _ _ _ _ (small_const _ _ A) (small_half _ _ IH))).
    + intro. change (round d (a :: p)) with ((fst a / d, snd a / d)%bigZ :: round d p).
      rewrite !value_cons. unfold Cdiv. ring.
    + cbn [length]. rewrite S_INR. lra.
Qed.

(** A quotient by a positive integer. *)
Definition divide (d : bigZ) (b : ball) : ball :=
  Ball (round d (centre b)) (radius b / d + 1 + 2 * BigZ.of_Z (Z.of_nat (length (centre b)))).

(** Its radius covers the rounding. *)
Lemma encloses_divide d b f :
  0 < real_of d -> encloses b f -> encloses (divide d b) (fun z => f z / real_of d).
Proof.
  intros P F. unfold divide.
  error_is (small_plus _ _ _ _ (small_divide _ _ _ P F) (round_error d (centre b) P)).
  - unfold Cdiv. ring.
  - rewrite <- INR_IZR_INZ. pose proof (real_div (radius b) d P). lra.
Qed.

(** A product with a fraction. *)
Definition scale (q : Q) (b : ball) : ball := divide (BigZ.of_Z (Zpos (Qden q))) (multiple (Qnum q) b).

(** It encloses that product. *)
Lemma encloses_scale q b f : encloses b f -> encloses (scale q b) (fun z => Q2R q * f z).
Proof.
  intro F. eapply encloses_ext; [apply encloses_divide, encloses_multiple, F |]; rewrite real_whole.
  - apply positive_pos.
  - intro. unfold Q2R, Cdiv. rewrite RtoC_mult, RtoC_reciprocal. ring.
Qed.

(** Keep n coefficients, and move the others into the radius. *)
Definition shorten (n : nat) (b : ball) : ball :=
  Ball (firstn n (centre b)) (radius b + norm (skipn n (centre b))).

(** The shorter ball holds all that the longer one did. *)
Lemma encloses_shorten n b f : encloses b f -> encloses (shorten n b) f.
Proof.
  assert (H : forall p, small (fun z => value z p - value z (firstn n p)) (real_of (norm (skipn n p)))).
  { induction n; intro p; [| destruct p as [| a p]]; cbn [firstn skipn norm].
    - error_is (small_polynomial p).
    - error_is small_zero.
    - error_is (small_half _ _ (IHn p)). }
  intro F. unfold shorten. error_is (small_plus _ _ _ _ F (H (centre b))).
Qed.

(** The constant term outweighs all else. *)
Definition never_zero (b : ball) : bool :=
  match centre b with
  | a :: rest => (2 * (norm rest + radius b) <? size a)%bigZ
  | [] => false
  end.

(** Then no function in the ball has a zero. *)
Lemma never_zero_sound b f z : never_zero b = true -> encloses b f -> in_disc z -> f z <> 0.
Proof.
  destruct b as [[| a rest] r]; [discriminate |]. intros T%real_ltb F Z E.
  cbn [radius] in T. autorewrite with big in T.
  assert (H : small (fun z => f z - complex_of a) (real_of (norm rest) + real_of r))
    by error_is (small_plus _ _ _ _ (small_half _ _ (small_polynomial rest)) F).
  apply (fun H => small_value _ _ z H Z) in H. cbv beta in H. rewrite E in H.
  replace (0 - complex_of a) with (- complex_of a) in H by ring. rewrite Cmod_opp in H.
  pose proof (size_bounds a). lra.
Qed.

(** The linear term outweighs all else. *)
Definition has_zero (b : ball) : bool :=
  match centre b with
  | a :: d :: rest => (8 * (size a + norm rest + radius b) <? size d)%bigZ
  | _ => false
  end.

(** Then every function in the ball has a zero. *)
Lemma has_zero_sound b f : has_zero b = true -> encloses b f -> exists z, in_disc z /\ f z = 0.
Proof.
  destruct b as [[| a [| d rest]] r]; try discriminate. intros T%real_ltb F.
  cbn [radius] in T. autorewrite with big in T.
  apply (zero_exists f (complex_of d / 2) (real_of (size a) + real_of (norm rest) + real_of r)).
  - pose proof (small_const _ _ (proj1 (size_bounds a))) as A.
    pose proof (small_half _ _ (small_half _ _ (small_polynomial rest))) as B.
    error_is (small_plus _ _ _ _ (small_plus _ _ _ _ A B) F). unfold half, Cdiv. ring.
  - rewrite Cmod_div, Cmod_R, Rabs_pos_eq by (try apply RtoC_nonzero; lra). pose proof (size_bounds d). lra.
Qed.
