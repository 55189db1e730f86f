(** A function that is close to d z has a zero in the unit disc. *)
From Spectral Require Export Small.

(** Powers of 1/2 fall below any positive number. *)
Lemma halving eps : 0 < eps -> exists n : nat, (1 / 2) ^ n < eps.
Proof.
  intro H. destruct (pow_lt_1_zero (1 / 2)) with (2 := H) as [n N]; [split_Rabs; lra |].
  exists n. eapply Rle_lt_trans; [apply Rle_abs | apply N; lia].
Qed.

Section FixedPoint.
  Variable g : C -> C.
  Hypothesis contracts : small g (1 / 2).

  (** The orbit of 0 under g. *)
  Fixpoint orbit (n : nat) : C := match n with O => 0 | S m => g (orbit m) end.

  (** It stays in the disc. *)
  Lemma orbit_in_disc n : in_disc (orbit n).
  Proof.
    induction n; [apply centre_in_disc |]. pose proof (small_value _ _ _ contracts IHn).
    unfold in_disc. simpl. lra.
  Qed.

  (** After n steps it stays within 2^-n. *)
  Lemma orbit_settles n d : Cmod (orbit (n + d) - orbit n) <= (1 / 2) ^ n.
  Proof.
    induction n; simpl.
    - replace (orbit d - 0) with (orbit d) by ring. apply orbit_in_disc.
    - destruct (contracts _ _ (orbit_in_disc (n + d)) (orbit_in_disc n)). lra.
  Qed.

  (** Its limit is a fixed point. *)
  Lemma fixed_point : exists z, in_disc z /\ g z = z.
  Proof.
    set (z := limit orbit).
    assert (L : converges orbit z).
    { apply cauchy_converges. intros eps [n N]%halving. exists n. intro d.
      pose proof (orbit_settles n d). lra. }
    assert (Z : in_disc z) by apply (limit_Cmod_le _ _ _ L), orbit_in_disc.
    assert (near : forall n, Cmod (z - orbit n) <= (1 / 2) ^ n).
    { intro n. apply (limit_Cmod_le (fun d => orbit (d + n) - orbit n)).
      - apply converges_minus; [now apply converges_later | apply converges_const].
      - intro d. rewrite Nat.add_comm. apply orbit_settles. }
    exists z. split; [exact Z |]. destruct (Ceq_dec (g z) z) as [| N]; [assumption |].
    apply Cminus_eq_contra, Cmod_gt_0, halving in N. destruct N as [n N].
    replace (g z - z) with ((g z - g (orbit n)) - (z - orbit (S n))) in N by (simpl; ring).
    pose proof (Cmod_minus_le (g z - g (orbit n)) (z - orbit (S n))).
    destruct (contracts _ _ Z (orbit_in_disc n)). pose proof (near n). pose proof (near (S n)).
    simpl in *. lra.
  Qed.
End FixedPoint.

(** The zero of f is the fixed point of z - f z / d. *)
Theorem zero_exists f d r :
  small (fun z => f z - d * z) r -> 2 * r < Cmod d -> exists z, in_disc z /\ f z = 0.
Proof.
  intros F L. pose proof (small_nonneg _ _ F). assert (N : d <> 0) by (apply Cmod_gt_0; lra).
  destruct (fixed_point (fun z => z - f z / d)) as (z & Z & E).
  - eapply small_weaken; [apply (small_scale (- / d) _ _ _ (Rle_refl _) F) | intro; cbv beta; now field |].
    rewrite Cmod_opp, Cmod_inv, Rmult_comm by assumption. apply Rle_div_l; lra.
  - exists z. split; [exact Z |]. replace (f z) with (d * (z - (z - f z / d))) by now field.
    rewrite E. ring.
Qed.
