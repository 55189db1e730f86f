(** Exact arithmetic: big integers, Gaussian integers, and polynomials in z with such coefficients. *)
From Bignums Require Export BigZ.
From Spectral Require Export Polynomial Small.
Close Scope bigZ_scope.
Open Scope R_scope.
Open Scope C_scope.
Open Scope list_scope.

(** ** Big integers *)

(** The real number that a big integer stands for. *)
Definition real_of (a : bigZ) : R := IZR (BigZ.to_Z a).

(** Each operation on big integers is the operation on real numbers. *)
Lemma real_add a b : real_of (a + b) = (real_of a + real_of b)%R.
Proof. unfold real_of. now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma real_sub a b : real_of (a - b) = (real_of a - real_of b)%R.
Proof. unfold real_of. now rewrite BigZ.spec_sub, minus_IZR. Qed.
Lemma real_mul a b : real_of (a * b) = (real_of a * real_of b)%R.
Proof. unfold real_of. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma real_abs a : real_of (BigZ.abs a) = Rabs (real_of a).
Proof. unfold real_of. now rewrite BigZ.spec_abs, abs_IZR. Qed.
Lemma real_whole n : real_of (BigZ.of_Z n) = IZR n.
Proof. unfold real_of. now rewrite BigZ.spec_of_Z. Qed.
Lemma real_0 : real_of 0 = 0%R.
Proof. reflexivity. Qed.
Lemma real_1 : real_of 1 = 1%R.
Proof. reflexivity. Qed.
Lemma real_2 : real_of 2 = 2%R.
Proof. reflexivity. Qed.
Lemma real_8 : real_of 8 = 8%R.
Proof. reflexivity. Qed.
#[export] Hint Rewrite real_add real_sub real_mul real_abs real_whole real_0 real_1 real_2 real_8 : big.

(** A true comparison of big integers holds for the real numbers. *)
Lemma real_leb a b : (a <=? b)%bigZ = true -> real_of a <= real_of b.
Proof. rewrite BigZ.spec_leb. intro. apply IZR_le. lia. Qed.

(** So does a strict one. *)
Lemma real_ltb a b : (a <? b)%bigZ = true -> real_of a < real_of b.
Proof. rewrite BigZ.spec_ltb. intro. apply IZR_lt. lia. Qed.

(** A maximum is at least each of its arguments. *)
Lemma real_max a b : real_of a <= real_of (BigZ.max a b) /\ real_of b <= real_of (BigZ.max a b).
Proof. unfold real_of. rewrite BigZ.spec_max. split; apply IZR_le; lia. Qed.

(** Division rounds down, by less than 1. *)
Lemma real_div a d : 0 < real_of d -> real_of (a / d) <= real_of a / real_of d <= real_of (a / d) + 1.
Proof.
  intro P. rewrite <- Rle_div_r, Rle_div_l by exact P. unfold real_of in *. apply lt_IZR in P.
  rewrite BigZ.spec_div, <- plus_IZR, <- !mult_IZR.
  pose proof (Z.div_mod (BigZ.to_Z a) (BigZ.to_Z d)).
  pose proof (Z.mod_pos_bound (BigZ.to_Z a) (BigZ.to_Z d)). split; apply IZR_le; lia.
Qed.

(** The greatest of 0 and of n big integers. *)
Notation greatest := (gather BigZ.max 0%bigZ).

(** It is at least each of them. *)
Lemma greatest_ge n f k : (k < n)%nat -> real_of (f k) <= real_of (greatest n f).
Proof.
  induction n; intro H; [lia |]. cbn [gather]. destruct (real_max (greatest n f) (f n)).
  destruct (Nat.eq_dec k n) as [-> |]; [assumption |]. eapply Rle_trans; [apply IHn; lia | assumption].
Qed.

(** It is not negative. *)
Lemma greatest_nonneg n f : 0 <= real_of (greatest n f).
Proof. induction n; cbn [gather]; [apply Rle_refl |]. destruct (real_max (greatest n f) (f n)). lra. Qed.

(** A product that costs nothing if its first factor is 0, as many coefficients are. *)
Definition product (a b : bigZ) : bigZ := (if a =? 0 then 0 else a * b)%bigZ.

(** It is still the product. *)
Lemma real_product a b : real_of (product a b) = (real_of a * real_of b)%R.
Proof.
  unfold product. destruct (BigZ.eqb_spec a 0) as [E |]; [| apply real_mul].
  unfold real_of at 2. rewrite E. change (0 = 0 * real_of b)%R. ring.
Qed.
#[export] Hint Rewrite real_product : big.

(** ** Gaussian integers *)

(** A real part and an imaginary part. *)
Definition gaussian : Type := bigZ * bigZ.

(** The complex number that they stand for. *)
Definition complex_of (a : gaussian) : C := (real_of (fst a), real_of (snd a)).

(** An integer, a sum and a product. *)
Definition whole (n : Z) : gaussian := (BigZ.of_Z n, 0%bigZ).
Definition gaussian_add (a b : gaussian) : gaussian := (fst a + fst b, snd a + snd b)%bigZ.
Definition gaussian_mul (a b : gaussian) : gaussian :=
  (product (fst a) (fst b) - product (snd a) (snd b), product (fst a) (snd b) + product (snd a) (fst b))%bigZ.

(** They stand for what they should. *)
Lemma complex_whole n : complex_of (whole n) = IZR n.
Proof. unfold complex_of, whole. cbn [fst snd]. now autorewrite with big. Qed.
Lemma complex_add a b : complex_of (gaussian_add a b) = complex_of a + complex_of b.
Proof. unfold complex_of, gaussian_add. cbn [fst snd]. now autorewrite with big. Qed.
Lemma complex_mul a b : complex_of (gaussian_mul a b) = complex_of a * complex_of b.
Proof. unfold complex_of, gaussian_mul. cbn [fst snd]. now autorewrite with big. Qed.

(** A cheap stand-in for the modulus. *)
Definition size (a : gaussian) : bigZ := (BigZ.abs (fst a) + BigZ.abs (snd a))%bigZ.

(** It lies between the modulus and twice the modulus. *)
Lemma size_bounds a : Cmod (complex_of a) <= real_of (size a) <= 2 * Cmod (complex_of a).
Proof.
  unfold size. autorewrite with big. split; [apply (Cmod_le_parts (complex_of a)) |].
  destruct (parts_le_Cmod (complex_of a)). simpl in *. lra.
Qed.

(** ** Polynomials in z *)

(** The coefficients of the powers of z/2. *)
Definition polynomial : Type := list gaussian.

(** The value at z. *)
Definition value (z : C) (p : polynomial) : C := poly_value complex_of p (half z).

(** A sum and a product. *)
Definition polynomial_add : polynomial -> polynomial -> polynomial := poly_add gaussian_add.
Definition polynomial_mul : polynomial -> polynomial -> polynomial :=
  poly_mul (whole 0) gaussian_add gaussian_mul.

(** Their values. *)
Lemma value_nil z : value z [] = 0.
Proof. reflexivity. Qed.
Lemma value_cons z a p : value z (a :: p) = complex_of a + half z * value z p.
Proof. reflexivity. Qed.
Lemma value_add z p q : value z (polynomial_add p q) = value z p + value z q.
Proof. apply poly_add_value, complex_add. Qed.
Lemma value_mul z p q : value z (polynomial_mul p q) = value z p * value z q.
Proof. apply poly_mul_value; auto using complex_whole, complex_add, complex_mul. Qed.
#[export] Hint Rewrite value_nil value_cons value_add value_mul complex_whole : value.

(** The sum of the sizes of the coefficients. *)
Fixpoint norm (p : polynomial) : bigZ := match p with [] => 0 | a :: p' => size a + norm p' end%bigZ.

(** A polynomial factor multiplies a bound by at most its norm. *)
Lemma small_times p f r : small f r -> small (fun z => value z p * f z) (real_of (norm p) * r).
Proof.
  intro F. induction p as [| a p IH]; cbn [norm]; autorewrite with big.
  - apply (small_weaken _ _ _ _ small_zero); [intro; rewrite value_nil; ring | lra].
  - pose proof (small_scale _ _ _ _ (proj1 (size_bounds a)) F) as A.
    apply (small_weaken _ _ _ _ (small_plus _ _ _ _ A (small_half _ _ IH))); [| lra].
    intro. rewrite value_cons. ring.
Qed.

(** A polynomial is as small as its norm. *)
Lemma small_polynomial p : small (fun z => value z p) (real_of (norm p)).
Proof.
  eapply small_weaken; [apply (small_times p (fun _ => 1) 1), small_const | intro; cbv beta; ring | lra].
  rewrite Cmod_1. lra.
Qed.
