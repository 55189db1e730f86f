(** Small facts about complex and rational numbers, and sums over an index. *)
From Coq Require Export QArith Qreals Lia Lra Psatz Bool List.
From Spectral Require Export Statement.
Export ListNotations.
Close Scope Q_scope.
Open Scope list_scope.

(** Coquelicot reads [x] as a tuple. Here it is a list. *)
Notation "[ x1 , .. , xn ]" := (cons x1 .. (cons xn nil) ..) (only parsing) : list_scope.

Bind Scope C_scope with C.
Arguments Cplus (_ _)%C.
Arguments Cminus (_ _)%C.
Arguments Cmult (_ _)%C.
Arguments Cdiv (_ _)%C.
Arguments Copp _%C.
Arguments Cconj _%C.
Arguments Cmod _%C.
Arguments Re _%C.
Arguments Im _%C.

(** Split an equation of complex numbers into its real and imaginary parts. *)
Ltac by_parts := apply injective_projections; unfold Re, Im; simpl.

(** Split each hypothesis that is a conjunction of tests. *)
Ltac split_tests :=
  repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.

(** The square of the modulus. *)
Lemma Cmod_square z : (Cmod z ^ 2 = Re z ^ 2 + Im z ^ 2)%R.
Proof. apply pow2_sqrt. nra. Qed.

(** Neither part exceeds the modulus. *)
Lemma parts_le_Cmod z : Rabs (Re z) <= Cmod z /\ Rabs (Im z) <= Cmod z.
Proof. split; eapply Rle_trans; try apply Rmax_Cmod; [apply Rmax_l | apply Rmax_r]. Qed.

(** The real part lies between minus the modulus and the modulus. *)
Lemma Re_between z : - Cmod z <= Re z <= Cmod z.
Proof. apply Rabs_le_between, parts_le_Cmod. Qed.

(** The modulus does not exceed the sum of the parts. *)
Lemma Cmod_le_parts z : Cmod z <= Rabs (Re z) + Rabs (Im z).
Proof.
  pose proof (Cmod_square z) as E. rewrite <- (pow2_abs (Re z)), <- (pow2_abs (Im z)) in E.
  pose proof (Rabs_pos (Re z)). pose proof (Rabs_pos (Im z)). nra.
Qed.

(** Conjugation keeps the modulus. *)
Lemma Cmod_conjugate z : Cmod (Cconj z) = Cmod z.
Proof. unfold Cmod. f_equal. simpl. ring. Qed.

(** The triangle inequality for a difference. *)
Lemma Cmod_minus_le a b : Cmod (a - b) <= Cmod a + Cmod b.
Proof. rewrite <- (Cmod_opp b). apply Cmod_triangle. Qed.

(** The modulus of a product, from bounds on its factors. *)
Lemma Cmod_mult_le a b r s : Cmod a <= r -> Cmod b <= s -> Cmod (a * b) <= r * s.
Proof. intros. rewrite Cmod_mult. apply Rmult_le_compat; auto using Cmod_ge_0. Qed.

(** The reciprocal of a real number is real. Coq takes that of 0 to be 0. *)
Lemma RtoC_reciprocal r : RtoC (/ r) = / RtoC r.
Proof.
  destruct (Req_dec r 0) as [-> | H]; [| now apply RtoC_inv].
  rewrite Rinv_0. by_parts; lra.
Qed.

(** A real number other than 0 is a complex number other than 0. *)
Lemma RtoC_nonzero (r : R) : r <> 0%R -> RtoC r <> 0.
Proof. intros H E. now apply H, RtoC_inj. Qed.

(** A factor other than 0 cancels. *)
Lemma cancel_factor (a b : C) : a <> 0 -> a * b = 0 -> b = 0.
Proof. intros H E. replace b with (/ a * (a * b)) by now field. rewrite E. ring. Qed.

(** A positive integer is a positive real number. *)
Lemma positive_pos p : 0 < IZR (Zpos p).
Proof. now apply IZR_lt. Qed.

(** Some multiple of a positive number exceeds any other number. *)
Lemma multiple_exceeds (e r : R) : 0 < e -> exists n, r < INR n * e.
Proof.
  intro P. destruct (nfloor_ex _ (Rabs_pos (r / e))) as [n N]. exists (S n).
  apply Rlt_div_l; [exact P |]. rewrite S_INR. split_Rabs; lra.
Qed.

(** An integer is the same real number when read as a fraction. *)
Lemma Q2R_whole n : Q2R (n # 1) = IZR n.
Proof. unfold Q2R. simpl. field. Qed.

(** The reciprocal of a fraction, 0 included. *)
Lemma Q2R_reciprocal q : Q2R (/ q) = (/ Q2R q)%R.
Proof.
  destruct (Qeq_dec q 0) as [E | H]; [| now apply Q2R_inv].
  rewrite (Qeq_eqR q 0 E), (Qeq_eqR (/ q) 0), Q2R_whole, Rinv_0; [| rewrite E]; reflexivity.
Qed.

(** A true comparison of fractions holds for the real numbers. *)
Lemma Qle_bool_real p q : Qle_bool p q = true -> Q2R p <= Q2R q.
Proof. intro. now apply Qle_Rle, Qle_bool_iff. Qed.

(** The strict comparison of fractions. *)
Definition below (p q : Q) : bool := negb (Qle_bool q p).

(** It too holds for the real numbers. *)
Lemma below_real p q : below p q = true -> Q2R p < Q2R q.
Proof.
  intro H. apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff.
  unfold below in H. now destruct (Qle_bool q p).
Qed.

(** Join the values f 0, ..., f (n - 1), as in a sum or a maximum. *)
Fixpoint gather {T} (join : T -> T -> T) (none : T) (n : nat) (f : nat -> T) : T :=
  match n with O => none | S m => join (gather join none m f) (f m) end.

(** The sum of n complex numbers. *)
Notation sum := (gather Cplus (RtoC 0)).

(** Equal terms have equal sums. *)
Lemma sum_ext n f g : (forall k, (k < n)%nat -> f k = g k) -> sum n f = sum n g.
Proof. induction n; simpl; intros H; [| rewrite IHn, H]; auto. Qed.

(** A sum is linear. *)
Lemma sum_linear n a f b g : sum n (fun k => a * f k + b * g k) = a * sum n f + b * sum n g.
Proof. induction n; simpl; [| rewrite IHn]; ring. Qed.

(** A common factor leaves a sum. *)
Lemma sum_scale n a f : sum n (fun k => a * f k) = a * sum n f.
Proof. induction n; simpl; [| rewrite IHn]; ring. Qed.

(** A sum in which only the term j can differ from 0. *)
Lemma sum_single n j f :
  (j < n)%nat -> (forall k, k <> j -> f k = RtoC 0) -> sum n f = f j.
Proof.
  intros H Z. enough (E : sum n f = if (j <? n)%nat then f j else RtoC 0)
    by (destruct (Nat.ltb_spec j n); [exact E | lia]).
  clear H. induction n; simpl; [reflexivity |]. rewrite IHn.
  destruct (Nat.ltb_spec j n), (Nat.ltb_spec j (S n)); try lia.
  - rewrite (Z n) by lia. ring.
  - replace n with j by lia. ring.
  - rewrite (Z n) by lia. ring.
Qed.

(** The function f on 0, ..., n - 1, with its values computed once and stored. *)
Definition stored {T} (other : T) (n : nat) (f : nat -> T) : nat -> T :=
  let values := map f (seq 0 n) in fun k => nth k values other.

(** Storing changes no value. *)
Lemma stored_eq {T} (other : T) n f k : (k < n)%nat -> stored other n f k = f k.
Proof.
  intro H. unfold stored. rewrite (nth_indep _ _ (f O)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.
