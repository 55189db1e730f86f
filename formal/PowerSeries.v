(** Power series with complex coefficients, in a real variable. *)
From Spectral Require Export Limits Calculus Polynomial.

(** The sum of the first m terms. *)
Definition partial (a : nat -> C) (x : R) (m : nat) : C := sum m (fun i => a i * RtoC (x ^ i)).

(** The series converges to v at x. *)
Definition sums (a : nat -> C) (x : R) (v : C) : Prop := converges (partial a x) v.

(** The sum of the series. *)
Definition series (a : nat -> C) (x : R) : C := (PSeries (fun i => Re (a i)) x, PSeries (fun i => Im (a i)) x).

(** At 0 it is the first coefficient. *)
Lemma series_0 a : series a 0 = a O.
Proof. unfold series. rewrite !PSeries_0. now destruct (a O). Qed.

(** The radius of convergence is infinite. *)
Definition entire (a : nat -> C) : Prop :=
  forall x, Rbar_lt (Rabs x) (CV_radius (fun i => Re (a i))) /\ Rbar_lt (Rabs x) (CV_radius (fun i => Im (a i))).

(** It is so if the terms are bounded at every radius. *)
Lemma bounded_entire a : (forall r, 1 <= r -> exists M, forall i, Cmod (a i) * r ^ i <= M) -> entire a.
Proof.
  intros H x. pose proof (Rabs_pos x). destruct (H (Rabs x + 1)%R) as [M B]; [lra |].
  split; (apply (Rbar_lt_le_trans _ (Rabs x + 1)%R); [simpl; lra |]); apply CV_radius_bounded; exists M; intro i;
    pose proof (pow_le (Rabs x + 1) i ltac:(lra)); rewrite Rabs_mult, (Rabs_pos_eq (_ ^ i)) by assumption;
    destruct (parts_le_Cmod (a i)); specialize (B i); nra.
Qed.

(** An entire series converges everywhere. *)
Lemma entire_sums a x : entire a -> sums a x (series a x).
Proof.
  assert (P : forall b, Rbar_lt (Rabs x) (CV_radius b) -> is_series (fun i => b i * x ^ i)%R (PSeries b x))
    by exact (fun b H => proj1 (is_pseries_R _ _ _) (PSeries_correct b x (CV_radius_inside b x H))).
  intro E. pose proof (P _ (proj1 (E x))) as A. pose proof (P _ (proj2 (E x))) as B. clear P.
  apply (converges_later 1).
  split; [apply is_lim_seq_ext with (2 := A : is_lim_seq _ (Re (series a x)))
         | apply is_lim_seq_ext with (2 := B : is_lim_seq _ (Im (series a x)))];
    intro n; rewrite Nat.add_1_r; (induction n; [rewrite sum_O | rewrite sum_Sn, IHn]);
    unfold plus, partial, Re, Im; simpl; ring.
Qed.

(** The coefficients of the derivative. *)
Definition differentiate (a : nat -> C) (i : nat) : C := INR (S i) * a (S i).

(** An entire series may be differentiated term by term. *)
Lemma entire_derivative a :
  entire a -> entire (differentiate a) /\ derivative (series a) (series (differentiate a)).
Proof.
  intro E.
  assert (A : forall i, Re (differentiate a i) = PS_derive (fun i => Re (a i)) i)
    by (intro; unfold differentiate, PS_derive, Re; cbn [fst snd Cmult RtoC]; ring).
  assert (B : forall i, Im (differentiate a i) = PS_derive (fun i => Im (a i)) i)
    by (intro; unfold differentiate, PS_derive, Im; cbn [fst snd Cmult RtoC]; ring).
  split; intro x; destruct (E x).
  - now rewrite (CV_radius_ext _ _ A), (CV_radius_ext _ _ B), !CV_radius_derive.
  - unfold series. rewrite (PSeries_ext _ _ x A), (PSeries_ext _ _ x B). split; now apply is_derive_PSeries.
Qed.

(** The coefficients and the sum may be rewritten. *)
Lemma sums_ext a b x v w : sums a x v -> (forall i, a i = b i) -> v = w -> sums b x w.
Proof. intros H E. apply (converges_ext _ _ _ _ H). intro. apply sum_ext. intros. now rewrite E. Qed.

(** The series of 0. *)
Lemma sums_zero x : sums (fun _ => 0) x 0.
Proof.
  apply (converges_ext _ _ _ _ (converges_const 0)); [| reflexivity].
  unfold partial. induction n; simpl; [| rewrite <- IHn]; ring.
Qed.

(** Series add. *)
Lemma sums_plus a b x v w : sums a x v -> sums b x w -> sums (fun i => a i + b i) x (v + w).
Proof.
  intros A B. apply (converges_ext _ _ _ _ (converges_plus _ _ _ _ A B)); [| reflexivity].
  unfold partial. induction n; simpl; [| rewrite <- IHn]; ring.
Qed.

(** A constant factor stays. *)
Lemma sums_scale c a x v : sums a x v -> sums (fun i => c * a i) x (c * v).
Proof.
  intro A. apply (converges_ext _ _ _ _ (converges_mult _ _ _ _ (converges_const c) A)); [| reflexivity].
  unfold partial. induction n; simpl; [| rewrite <- IHn]; ring.
Qed.

(** So n series add. *)
Lemma sums_sum n (a : nat -> nat -> C) x v :
  (forall k, (k < n)%nat -> sums (a k) x (v k)) -> sums (fun i => sum n (fun k => a k i)) x (sum n v).
Proof. induction n; intro H; [apply sums_zero | apply sums_plus; auto]. Qed.

(** The coefficients of x times a series. *)
Definition shift (a : nat -> C) (i : nat) : C := match i with O => 0 | S j => a j end.

(** Their sum is x times the old one. *)
Lemma sums_shift a x v : sums a x v -> sums (shift a) x (x * v).
Proof.
  intro A. apply (converges_later 1).
  apply (converges_ext _ _ _ _ (converges_mult _ _ _ _ (converges_const x) A)); [| reflexivity].
  intro n. rewrite Nat.add_1_r. unfold partial. induction n; [simpl; ring |].
  cbn [gather] in *. rewrite <- IHn. simpl. rewrite RtoC_mult. ring.
Qed.

(** The coefficients of a polynomial times a series. *)
Fixpoint convolve {T} (meaning : T -> C) (p : list T) (a : nat -> C) (i : nat) : C :=
  match p with [] => 0 | c :: p' => meaning c * a i + shift (convolve meaning p' a) i end.

(** Their sum is the product. *)
Lemma sums_convolve {T} (meaning : T -> C) p a x v :
  sums a x v -> sums (convolve meaning p a) x (poly_value meaning p x * v).
Proof.
  intro A. induction p as [| c p IH].
  - apply (sums_ext _ _ _ _ _ (sums_zero x)); [reflexivity | simpl; ring].
  - apply (sums_ext _ _ _ _ _ (sums_plus _ _ _ _ _ (sums_scale (meaning c) _ _ _ A) (sums_shift _ _ _ IH)));
      [reflexivity | simpl; ring].
Qed.

(** The coefficient i of that product needs only those of the series up to i. *)
Lemma convolve_ext {T} (meaning : T -> C) p a b i :
  (forall j, (j <= i)%nat -> a j = b j) -> convolve meaning p a i = convolve meaning p b i.
Proof.
  revert i. induction p; intros i H; simpl; [reflexivity |]. rewrite H by lia. f_equal.
  destruct i; simpl; auto.
Qed.
