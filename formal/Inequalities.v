(** Three exact tests on an expression, each for all lambda in the disc. *)
From Spectral Require Export Expression.

(** The constant term of a polynomial in z, and a bound on its other terms. *)
Definition first (p : polynomial) : gaussian := hd (whole 0) p.

(** The other terms add up to no more than their norm. *)
Lemma near_first p z : in_disc z -> Cmod (value z p - complex_of (first p)) <= real_of (norm (tl p)).
Proof.
  intro Z. replace (value z p - complex_of (first p)) with (half z * value z (tl p)).
  - apply (small_value _ _ _ (small_half _ _ (small_polynomial _)) Z).
  - destruct p; cbn [first hd tl]; autorewrite with value; ring.
Qed.

(** Every power of x has a coefficient whose real part is not negative. *)
Definition nonnegative (d : disc) (e : expression) : bool :=
  forallb (fun p => norm (tl p) <=? fst (first p))%bigZ (numerator (expand d e)).

(** Then neither is the real part of the expression, for x >= 0. *)
Lemma nonnegative_sound d e z (x : R) :
  nonnegative d e = true -> in_disc z -> 0 <= x -> 0 <= Re (eval e x (lambda_at d z)).
Proof.
  unfold nonnegative. intros T Z P. rewrite <- expand_value. unfold expansion_value, Cdiv.
  enough (H : 0 <= Re (poly_value (value z) (numerator (expand d e)) x)).
  { rewrite <- RtoC_reciprocal. pose proof (Rinv_0_lt_compat _ (positive_pos (denominator (expand d e)))).
    unfold Re in *. simpl. nra. }
  induction (numerator _) as [| p l IH]; [simpl; lra |]. cbn [forallb] in T.
  apply andb_prop in T. destruct T as [A%real_leb B%IH].
  pose proof (near_first p z Z). pose proof (Re_between (value z p - complex_of (first p))).
  unfold Re in *. simpl in *. nra.
Qed.

(** Every coefficient of the expression is 0. *)
Definition vanishes (d : disc) (e : expression) : bool :=
  forallb (fun p => norm p <=? 0)%bigZ (numerator (expand d e)).

(** Then so is its value. *)
Lemma vanishes_sound d e z x : vanishes d e = true -> in_disc z -> eval e x (lambda_at d z) = 0.
Proof.
  unfold vanishes. intros T Z. rewrite <- expand_value. unfold expansion_value, Cdiv.
  enough (poly_value (value z) (numerator (expand d e)) x = 0) as -> by ring.
  induction (numerator _) as [| p l IH]; [reflexivity |]. cbn [forallb poly_value] in *.
  apply andb_prop in T. destruct T as [A%real_leb ->%IH]. rewrite real_0 in A.
  rewrite (Cmod_eq_0 (value z p)); [ring |].
  pose proof (small_value _ _ _ (small_polynomial p) Z). pose proof (Cmod_ge_0 (value z p)). cbv beta in *. lra.
Qed.

(** The disc d lies inside the disc of radius r about c. *)
Definition inside (d : disc) (c : expression) (r : number) : bool :=
  let a := expand d (Minus Lambda c) in
  let p := hd [] (numerator a) in
  let q := BigZ.of_Z (Zpos (Qden (rational r))) in
  let room := (BigZ.of_Z (Qnum (rational r)) * BigZ.of_Z (Zpos (denominator a)) / q - norm (tl p))%bigZ in
  let (re, im) := first p in
  ((0 <=? room) && (re * re + im * im <=? room * room))%bigZ.

(** Then each of its points does. *)
Lemma inside_sound d c r z :
  inside d c r = true -> in_disc z -> Cmod (lambda_at d z - eval c 0 (lambda_at d z)) <= written r.
Proof.
  unfold inside. intros T Z. change (Cmod (eval (Minus Lambda c) 0 (lambda_at d z)) <= written r).
  rewrite eval_at_0, <- rational_written. set (a := expand d _) in *. set (p := hd _ _) in *.
  pose proof (near_first p z Z) as N. pose proof (positive_pos (denominator a)) as P.
  rewrite Cmod_div, Cmod_R, Rabs_pos_eq by (try apply denominator_nonzero; lra). apply Rle_div_l; [exact P |].
  set (top := (BigZ.of_Z _ * _)%bigZ) in T. set (q := BigZ.of_Z _) in T.
  destruct (real_div top q) as [F _]; [unfold q; rewrite real_whole; apply positive_pos |].
  destruct (first p) as [re im]. apply andb_prop in T. destruct T as [A%real_leb B%real_leb].
  set (room := (top / q - _)%bigZ) in *. autorewrite with big in A, B.
  assert (K : Cmod (complex_of (re, im)) <= real_of room).
  { pose proof (Cmod_square (complex_of (re, im))) as S. cbn [Re Im complex_of fst snd] in S. nra. }
  replace (value z p) with (value z p - complex_of (re, im) + complex_of (re, im)) by ring.
  eapply Rle_trans; [apply Cmod_triangle |]. unfold room in K. rewrite real_sub in K.
  set (floor := (top / q)%bigZ) in *. unfold top, q in F. autorewrite with big in F. unfold Q2R. lra.
Qed.
