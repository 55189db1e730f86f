(** Functions on the unit disc that are small, and whose slopes are small too.

    The eigenvalue is sought in a tiny disc, which the variable z maps on the unit disc. Every
    computed quantity is a function of z, and [small] measures its error. *)
From Spectral Require Export Limits.

(** The closed unit disc. *)
Definition in_disc (z : C) : Prop := Cmod z <= 1.

(** On the unit disc, r bounds both f and its slopes. *)
Definition small (f : C -> C) (r : R) : Prop :=
  forall z w, in_disc z -> in_disc w -> Cmod (f z) <= r /\ Cmod (f z - f w) <= r * Cmod (z - w).

(** The disc holds its centre. *)
Lemma centre_in_disc : in_disc 0.
Proof. unfold in_disc. rewrite Cmod_0. lra. Qed.

(** The bound on the values alone. *)
Lemma small_value f r z : small f r -> in_disc z -> Cmod (f z) <= r.
Proof. intros H Z. apply (H z z Z Z). Qed.

(** A bound is not negative. *)
Lemma small_nonneg f r : small f r -> 0 <= r.
Proof. intro H. eapply Rle_trans; [apply Cmod_ge_0 | apply (small_value _ _ _ H centre_in_disc)]. Qed.

(** The function may be rewritten, and the bound raised. *)
Lemma small_weaken f g r s : small f r -> (forall z, f z = g z) -> r <= s -> small g s.
Proof.
  intros H E L z w Z W. rewrite <- !E. destruct (H z w Z W). pose proof (Cmod_ge_0 (z - w)). split; nra.
Qed.

(** A constant is as small as its modulus. *)
Lemma small_const c r : Cmod c <= r -> small (fun _ => c) r.
Proof.
  intros H z w _ _. replace (c - c) with (RtoC 0) by ring. rewrite Cmod_0.
  pose proof (Cmod_ge_0 c). pose proof (Cmod_ge_0 (z - w)). split; nra.
Qed.

(** The function 0 is as small as can be. *)
Lemma small_zero : small (fun _ => 0) 0.
Proof. apply small_const. rewrite Cmod_0. lra. Qed.

(** Bounds add. *)
Lemma small_plus f g r s : small f r -> small g s -> small (fun z => f z + g z) (r + s).
Proof.
  intros F G z w Z W. destruct (F z w Z W), (G z w Z W).
  replace (f z + g z - (f w + g w)) with ((f z - f w) + (g z - g w)) by ring.
  split; (eapply Rle_trans; [apply Cmod_triangle | lra]).
Qed.

(** A constant factor multiplies the bound. *)
Lemma small_scale c f a r : Cmod c <= a -> small f r -> small (fun z => c * f z) (a * r).
Proof.
  intros A F z w Z W. destruct (F z w Z W).
  replace (c * f z - c * f w) with (c * (f z - f w)) by ring. rewrite Rmult_assoc.
  split; now apply Cmod_mult_le.
Qed.

(** A positive divisor divides the bound. *)
Lemma small_divide (d : R) f r : 0 < d -> small f r -> small (fun z => f z / d) (r / d).
Proof.
  intros P F. eapply small_weaken; [apply (small_scale (RtoC (/ d)) f (/ d) r); [| exact F] | | lra].
  - rewrite Cmod_R, Rabs_pos_eq; auto with real.
  - intro. rewrite RtoC_reciprocal. apply Cmult_comm.
Qed.

(** A product has twice the product of the bounds, since its slope has two terms. *)
Lemma small_mult f g r s : small f r -> small g s -> small (fun z => f z * g z) (2 * r * s).
Proof.
  intros F G z w Z W. destruct (F z w Z W) as [F1 F2], (G z w Z W) as [G1 G2].
  replace (f z * g z - f w * g w) with (f z * (g z - g w) + (f z - f w) * g w) by ring. split.
  - pose proof (Cmod_mult_le _ _ _ _ F1 G1). pose proof (Cmod_ge_0 (f z * g z)). lra.
  - eapply Rle_trans; [apply Cmod_triangle |].
    pose proof (Cmod_mult_le _ _ _ _ F1 G2).
    pose proof (Cmod_mult_le _ _ _ _ F2 (small_value _ _ _ G W)). lra.
Qed.

(** Polynomials are written in z/2, because that factor raises no bound. *)
Definition half (z : C) : C := z / 2.

(** Indeed it does not. *)
Lemma small_half f r : small f r -> small (fun z => half z * f z) r.
Proof.
  intro F. assert (H : small half (1 / 2)).
  { apply (small_divide 2 (fun z => z)); [lra |]. intros z w Z _. split; [exact Z | lra]. }
  apply (small_weaken _ _ _ _ (small_mult _ _ _ _ H F)); [reflexivity | lra].
Qed.

(** A bound passes to a pointwise limit. *)
Lemma small_limit (f : nat -> C -> C) g r :
  (forall z, in_disc z -> converges (fun n => f n z) (g z)) -> (forall n, small (f n) r) -> small g r.
Proof.
  intros L F z w Z W. split.
  - apply (limit_Cmod_le _ _ _ (L z Z)). intro n. apply (F n z w Z W).
  - apply (limit_Cmod_le _ _ _ (converges_minus _ _ _ _ (L z Z) (L w W))). intro n. apply (F n z w Z W).
Qed.
