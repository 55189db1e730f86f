(** A condition at two points that makes a solution of u'' = q u square-integrable to the right.

    The decaying solution with the slope 1 at a is the limit of those that are pinned far away. Its
    value e at b is known only roughly. That is enough, because every other solution is huge at b. *)
From Spectral Require Export Small Energy.

(** Each antiderivative of |u|^2 is bounded above. *)
Definition decays (u : R -> C) : Prop :=
  forall G : R -> R, (forall x, is_derive G x (Cmod (u x) ^ 2)%R) -> exists M, forall x, G x <= M.

(** A function that decays both ways is square-integrable. *)
Lemma decays_square_integrable u v :
  derivative u v -> decays u -> decays (fun x => u (- x)%R) -> square_integrable u.
Proof.
  intros U Right Left. set (f x := (Cmod (u x) ^ 2)%R).
  assert (F : forall x, continuous f x)
    by (intro; apply @ex_derive_continuous; eexists; apply (is_derive_square u v _ U)).
  set (G x := RInt f 0 x : R). assert (DG : forall x, is_derive G x (f x)).
  { intro x. apply (is_derive_RInt f G 0 x); [| apply F]. apply filter_forall. intro b.
    apply @RInt_correct, @ex_RInt_continuous. auto. }
  destruct (Right G DG) as [M HM], (Left (fun x => - G (- x))%R) as [N HN].
  { intro x. auto_derive; [eexists; apply DG |]. rewrite (is_derive_unique (fun t => G t) _ _ (DG _)). unfold f. ring. }
  exists (M + N)%R. intros a b. exists (G b - G a)%R. split; [now apply (is_RInt_derive G f) |].
  specialize (HM b). specialize (HN (- a)%R). rewrite Ropp_involutive in HN. lra.
Qed.

Section Ray.
  Variables (a b W : R) (tilt : C) (q : C -> R -> C).
  Hypotheses (ordered : a <= b) (tilt_right : 1 <= Re tilt) (tilt_size : Cmod tilt <= W).
  Hypothesis q_barrier : forall z, in_disc z -> barrier a tilt (q z).
  Hypothesis q_slope : forall z w x, Cmod (q z x - q w x) <= Cmod (z - w).

  (** The two solutions that start at a like the cosine and the sine. *)
  Variables c c' s s' : C -> R -> C.
  Hypothesis cosine : forall z, in_disc z -> wave (q z) (c z) (c' z) /\ c z a = 1 /\ c' z a = 0.
  Hypothesis sine : forall z, in_disc z -> wave (q z) (s z) (s' z) /\ s z a = 0 /\ s' z a = 1.

  (** The first has no zero on the ray. *)
  Lemma cosine_nonzero z x : in_disc z -> a <= x -> c z x <> 0.
  Proof.
    intros Z L E. destruct (cosine z Z) as (U & A & B).
    pose proof (flat_start a W tilt tilt_right tilt_size x (q_barrier z Z) U B L) as H.
    rewrite flux_zero, A, E, Cmod_0, Cmod_1 in H by auto. lra.
  Qed.

  (** Every solution is a combination of the two. *)
  Lemma wave_expansion z u v x : in_disc z -> wave (q z) u v -> u x = u a * c z x + v a * s z x.
  Proof.
    intros Z U. destruct (cosine z Z) as (Wc & C0 & C1), (sine z Z) as (Ws & S0 & S1).
    pose proof (wronskian _ _ _ _ _ x a Wc Ws) as A. pose proof (wronskian _ _ _ _ _ x a U Ws) as B.
    pose proof (wronskian _ _ _ _ _ x a U Wc) as E.
    transitivity (u x * (c z x * s' z x - c' z x * s z x)); [rewrite A, C0, C1, S1; ring |].
    transitivity ((u x * s' z x - v x * s z x) * c z x - (u x * c' z x - v x * c z x) * s z x); [ring |].
    rewrite B, E, C0, C1, S0, S1. ring.
  Qed.

  (** The value at a of the solution that is pinned at b + n. *)
  Definition ratio (z : C) (n : nat) : C := - s z (b + INR n) / c z (b + INR n).

  (** It is indeed pinned there. *)
  Lemma ratio_pinned z n :
    in_disc z -> pinned a (q z) (fun x => s z x + ratio z n * c z x) (fun x => s' z x + ratio z n * c' z x) (b + INR n).
  Proof.
    intro Z. destruct (cosine z Z) as (Wc & _ & C1), (sine z Z) as (Ws & _ & S1).
    split; [now apply wave_combination | split; [rewrite C1, S1; ring |]].
    unfold ratio. field. apply cosine_nonzero; [exact Z | pose proof (pos_INR n); lra].
  Qed.

  (** These values converge. *)
  Lemma ratio_converges z : in_disc z -> converges (ratio z) (limit (ratio z)).
  Proof.
    intro Z. apply cauchy_converges. intros eps P.
    destruct (multiple_exceeds (eps ^ 2) (4 * (W + 1) * W ^ 2)) as [n N]; [nra |]. exists n. intro d.
    pose proof (pos_INR n) as Pn. pose proof (le_INR n (n + d) ltac:(lia)).
    pose proof (pinned_close a W tilt tilt_right tilt_size (q_barrier z Z)
      (ratio_pinned z n Z) (ratio_pinned z (n + d) Z)
                  ltac:(lra)) as K.
    cbv beta in K. destruct (cosine z Z) as (_ & C0 & _).
    replace (s z a + _ - _) with (ratio z (n + d) - ratio z n) in K by (rewrite C0; ring).
    apply Rnot_le_lt. intro L. set (r := Cmod (ratio z (n + d) - ratio z n)) in *.
    assert (E : eps ^ 2 <= r ^ 2) by (apply pow_incr; lra).
    pose proof (Rmult_le_compat _ _ (INR n) (b + INR n - a) (pow2_ge_0 eps) Pn E ltac:(lra)). lra.
  Qed.

  (** The limit gives the decaying solution, and its derivative. *)
  Definition decaying (z : C) (x : R) : C := s z x + limit (ratio z) * c z x.
  Definition decaying' (z : C) (x : R) : C := s' z x + limit (ratio z) * c' z x.

  (** Its value at b is bounded, with its slopes. *)
  Lemma decaying_small : small (fun z => decaying z b) (W ^ 2).
  Proof.
    apply (small_limit (fun n z => s z b + ratio z n * c z b)).
    - intros z Z. unfold decaying. auto using ratio_converges with limits.
    - intros n z w Z Z2. assert (L : a <= b <= b + INR n) by (pose proof (pos_INR n); lra). split.
      + pose proof (pinned_bounds a W tilt tilt_right tilt_size b (q_barrier z Z) (ratio_pinned z n Z) L) as H.
        cbv beta in H. pose proof (W_ge_1 W tilt tilt_right tilt_size).
        set (r := Cmod (s z b + ratio z n * c z b)) in *.
        assert (r <= W) by nra. nra.
      + apply (pinned_slope a W tilt tilt_right tilt_size b _ (q_barrier z Z) (q_barrier w Z2)
                 (ratio_pinned z n Z) (ratio_pinned w n Z2) L (q_slope z w)).
  Qed.

  (** Its flux never turns positive. *)
  Lemma decaying_flux z x : in_disc z -> a <= x -> flux tilt (decaying z) (decaying' z) x <= 0.
  Proof.
    intros Z L. destruct (multiple_exceeds 1 (x - b)) as [N HN]; [lra |].
    pose proof (proj1 (converges_later N _ _) (ratio_converges z Z)) as R.
    apply (limit_Re_le
      (fun n => tilt * ((s' z x + ratio z (n + N) * c' z x) * Cconj (s z x + ratio z (n + N) * c z x)))).
    - unfold decaying, decaying'. auto 8 with limits.
    - intro n. pose proof (le_INR N (n + N) ltac:(lia)).
      destruct (pinned_bounds a W tilt tilt_right tilt_size x (q_barrier z Z) (ratio_pinned z (n + N) Z)) as [_ B];
        [lra |].
      eapply Rle_trans; [exact B |]. set (r := Cmod _). nra.
  Qed.

  (** So each multiple of it decays. *)
  Lemma multiple_decays z k u : in_disc z -> (forall x, u x = k * decaying z x) -> decays u.
  Proof.
    intros Z E G DG. set (J := flux tilt (decaying z) (decaying' z)). pose proof (pow2_ge_0 (Cmod k)) as K.
    exists (G a + Rabs (Cmod k ^ 2 * J a))%R. intro x. destruct (Rle_dec x a) as [L | L].
    - pose proof (rising G _ x a DG (fun t _ => pow2_ge_0 _) L). pose proof (Rabs_pos (Cmod k ^ 2 * J a)). lra.
    - assert (F : grows a (fun t => - G t)%R (fun t => - Cmod (u t) ^ 2)%R).
      { eexists. split; intro t; [apply @is_derive_opp, DG | intros _; apply Rle_refl]. }
      assert (U : wave (q z) (decaying z) (decaying' z))
        by (apply wave_combination; [now apply sine | now apply cosine]).
      pose proof (grows_plus _ K F (flux_grows a W tilt tilt_right tilt_size (q_barrier z Z) U)) as H.
      apply (grows_rises a x) in H; [| lra |].
      + pose proof (Rmult_le_compat_l _ _ _ K (decaying_flux z x Z ltac:(lra))). unfold J. split_Rabs; lra.
      + intros t _. rewrite E, Cmod_mult. pose proof (Rmult_le_pos _ _ K (pow2_ge_0 (Cmod (decaying' z t)))). lra.
  Qed.

  (** The condition u b = e u' a picks out those multiples. *)
  Theorem ray_condition :
    exists e, small e (W ^ 2) /\ forall z u v, in_disc z -> wave (q z) u v -> u b = e z * v a -> decays u.
  Proof.
    exists (fun z => decaying z b). split; [exact decaying_small |]. intros z u v Z U E.
    assert (A : u a - v a * limit (ratio z) = 0).
    { apply (cancel_factor (c z b)); [now apply cosine_nonzero |].
      transitivity (u b - decaying z b * v a); [rewrite (wave_expansion z u v b Z U); unfold decaying | rewrite E];
        ring. }
    apply (multiple_decays z (v a) u Z). intro x. rewrite (wave_expansion z u v x Z U).
    transitivity (v a * decaying z x + (u a - v a * limit (ratio z)) * c z x); [unfold decaying | rewrite A]; ring.
  Qed.
End Ray.
