(** Coefficients that obey a recurrence of bounded depth decay faster than any geometric sequence. *)
From Spectral Require Export Small PowerSeries.

Section Decay.
  (** y k i is the coefficient i of the component k, as a function of z. *)
  Variables (n depth : nat) (gain : R) (y : nat -> nat -> C -> C).
  Hypothesis gain_nonneg : 0 <= gain.

  (** E bounds the last [depth] of the first m coefficients. *)
  Definition recent_below (m : nat) (E : R) : Prop :=
    0 <= E /\ forall k i, (k < n)%nat -> (i < m <= i + depth)%nat -> small (y k i) E.

  (** All that we use of the recurrence. *)
  Hypothesis step :
    forall m E k, recent_below (S m) E -> (k < n)%nat -> small (y k (S m)) (gain * E / INR (S m)).

  (** Once the index outweighs the gain, the coefficients fall with the ratio t. *)
  Lemma geometric_decay m E t :
    0 < t <= 1 -> gain <= INR (S m) * t ^ depth -> recent_below (S m) E ->
    forall i k, (k < n)%nat -> (S m <= i + depth)%nat -> small (y k i) (E * t ^ (i - S m)).
  Proof.
    intros T G [P B] i. induction i as [i IH] using lt_wf_ind. intros k K I.
    destruct (le_lt_dec i m) as [L | L].
    { replace (i - S m)%nat with O by lia. rewrite Rmult_1_r. apply B; lia. }
    destruct i as [| i]; [lia |]. pose proof (pow_lt t depth (proj1 T)) as D.
    set (F := (E * t ^ (S i - S m))%R). assert (PF : 0 <= F) by (apply Rmult_le_pos, pow_le; lra).
    assert (PQ : 0 <= F / t ^ depth) by now apply Rdiv_le_0_compat.
    eapply small_weaken; [apply (step i (F / t ^ depth) k); [split |]; try assumption | reflexivity |].
    - intros l j Kl J. eapply small_weaken; [apply (IH j ltac:(lia) l); lia | reflexivity |].
      apply (proj1 (Rle_div_r _ F _ D)). unfold F. rewrite Rmult_assoc, <- pow_add.
      apply Rmult_le_compat_l; [exact P |].
      replace (j - S m + depth)%nat with (S i - S m + (j - S m + depth - (S i - S m)))%nat by lia.
      rewrite pow_add, <- Rmult_1_r. apply Rmult_le_compat_l; [apply pow_le; lra |].
      rewrite <- (pow1 (j - S m + depth - (S i - S m))). apply pow_incr. lra.
    - apply (proj2 (Rle_div_l _ F _ (lt_0_INR (S i) ltac:(lia)))).
      assert (INR (S m) <= INR (S i)) by (apply le_INR; lia).
      replace F with (F / t ^ depth * t ^ depth)%R at 2 by (field; lra).
      assert (gain <= INR (S i) * t ^ depth) by nra. nra.
  Qed.

  (** Any first coefficients have a common bound, if the very first do. *)
  Lemma first_bounded E m :
    0 <= E -> (forall k, (k < n)%nat -> small (y k O) E) ->
    exists F, 0 <= F /\ forall k i, (k < n)%nat -> (i <= m)%nat -> small (y k i) F.
  Proof.
    intros P B. induction m as [| m (F & PF & IH)].
    - exists E. split; [exact P |]. intros k i K I. replace i with O by lia. auto.
    - exists (Rmax F (gain * F / INR (S m))). split; [eapply Rle_trans; [exact PF | apply Rmax_l] |].
      intros k i K I. destruct (Nat.eq_dec i (S m)) as [-> |].
      + eapply small_weaken; [apply (step m F k); [split |]; eauto | reflexivity | apply Rmax_r].
        intros. apply IH; lia.
      + eapply small_weaken; [apply (IH k i); lia | reflexivity | apply Rmax_l].
  Qed.

  (** So each series is entire. *)
  Theorem series_entire E k z :
    0 <= E -> (forall k, (k < n)%nat -> small (y k O) E) -> (k < n)%nat -> in_disc z -> entire (fun i => y k i z).
  Proof using All.
    intros P B K Z. apply bounded_entire. intros r L.
    assert (T : 0 < / r <= 1) by (split; [apply Rinv_0_lt_compat | rewrite <- Rinv_1; apply Rinv_le_contravar]; lra).
    destruct (multiple_exceeds ((/ r) ^ depth) gain) as [m M]; [apply pow_lt, T |].
    destruct (first_bounded E m P B) as (F & PF & H). exists (F * r ^ S m)%R. intro i.
    pose proof (pow_le r i ltac:(lra)) as Pi. destruct (le_lt_dec i m) as [I | I].
    - apply Rmult_le_compat; auto using Cmod_ge_0, Rle_pow. apply (small_value _ _ _ (H k i K I) Z).
    - assert (S : small (y k i) (F * (/ r) ^ (i - S m))).
      { apply geometric_decay; try assumption; [| split; [exact PF | intros; apply H; lia] | lia].
        rewrite S_INR. pose proof (pow_lt _ depth (proj1 T)). lra. }
      eapply Rle_trans; [apply Rmult_le_compat_r, (small_value _ _ _ S Z); exact Pi |].
      replace i with (i - Datatypes.S m + Datatypes.S m)%nat at 2 by lia. rewrite pow_add, pow_inv.
      apply Req_le. field. apply pow_nonzero. lra.
  Qed.

  (** For |x| <= 1, the terms after the first S m add up to little more than the last of those. *)
  Theorem tail_small m E k x :
    (0 < depth)%nat -> 2 * gain <= INR (S m) -> recent_below (S m) E -> (k < n)%nat -> Rabs x <= 1 ->
    (forall z, in_disc z -> entire (fun i => y k i z)) ->
    small (fun z => series (fun i => y k i z) x - partial (fun i => y k i z) x (S m)) (2 * INR depth * E).
  Proof using All.
    intros D G B K L En. assert (D1 : 1 <= INR depth) by (apply (le_INR 1); lia).
    set (e := (/ (2 * INR depth))%R). assert (He : (2 * INR depth * e = 1)%R) by (unfold e; field; lra).
    set (t := (1 - e)%R). assert (T : 0 < t <= 1) by (unfold t; nra).
    assert (bernoulli : forall j, 1 - INR j * e <= t ^ j).
    { induction j; [simpl; lra |]. rewrite S_INR. simpl. pose proof (pos_INR j).
      assert (t * (1 - INR j * e) <= t * t ^ j) by nra. unfold t in *. nra. }
    assert (G' : gain <= INR (S m) * t ^ depth).
    { assert (1 / 2 <= t ^ depth) by (specialize (bernoulli depth); lra). nra. }
    set (upto d z := partial (fun i => y k i z) x (d + S m)).
    assert (U : forall d, small (fun z => upto d z - upto O z) (2 * INR depth * E * (1 - t ^ d))).
    { induction d as [| d IH]; [apply (small_weaken _ _ _ _ small_zero); [intro; ring | simpl; lra] |].
      assert (A : Cmod (RtoC (x ^ (d + S m))) <= 1).
      { rewrite Cmod_R, <- RPow_abs, <- (pow1 (d + S m)). apply pow_incr. split; [apply Rabs_pos | exact L]. }
      pose proof (geometric_decay m E t T G' B (d + S m) k K ltac:(lia)) as Y. rewrite Nat.add_sub in Y.
      apply (small_weaken _ _ _ _ (small_plus _ _ _ _ IH (small_scale _ _ _ _ A Y))).
      - intro. unfold upto, partial. cbn [Nat.add gather]. ring.
      - cbn [pow]. generalize (t ^ d)%R. intro. apply Req_le. unfold t, e. field. lra. }
    apply (small_limit (fun d z => upto d z - upto O z)).
    - intros z Z. apply converges_minus; [| apply converges_const].
      apply (converges_later (S m) (partial (fun i => y k i z) x)), entire_sums, En, Z.
    - intro d. apply (small_weaken _ _ _ _ (U d)); [reflexivity |].
      pose proof (pow_lt t d (proj1 T)). destruct B as [P _]. assert (0 <= INR depth * E) by nra. nra.
  Qed.
End Decay.
