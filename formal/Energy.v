(** Estimates for u'' = q u to the right of a point a, where Re (tilt q) >= 1 and Re tilt >= 1.

    They all come from one fact: the flux Re (tilt u' conj u) grows at least as fast as |u|^2 + |u'|^2. *)
From Spectral Require Export Calculus.

(** u solves u'' = q u, and v is its derivative. *)
Definition wave (q u v : R -> C) : Prop := derivative u v /\ derivative v (fun x => q x * u x).

(** Solutions may be combined. *)
Lemma wave_combination q u v u2 v2 c :
  wave q u v -> wave q u2 v2 -> wave q (fun x => u x + c * u2 x) (fun x => v x + c * v2 x).
Proof.
  intros [U V] [U2 V2]. split; [now apply derivative_plus, derivative_scale |].
  apply (derivative_ext _ _ _ _ (derivative_plus _ _ _ _ V (derivative_scale c _ _ V2))); intro; cbv beta; ring.
Qed.

(** The Wronskian of two solutions is constant. *)
Lemma wronskian q u v u2 v2 x y :
  wave q u v -> wave q u2 v2 -> u x * v2 x - v x * u2 x = u y * v2 y - v y * u2 y.
Proof.
  intros [U V] [U2 V2]. apply (derivative_zero (fun x => u x * v2 x - v x * u2 x)).
  apply (derivative_ext _ _ _ _
    (derivative_minus _ _ _ _ (derivative_mult _ _ _ _ U V2) (derivative_mult _ _ _ _ V U2)));
    intro; cbv beta; ring.
Qed.

(** From a on, f grows at least at this rate. *)
Definition grows (a : R) (f rate : R -> R) : Prop :=
  exists g : R -> R, (forall x, is_derive f x (g x)) /\ forall x, a <= x -> rate x <= g x.

(** Rates add, with a weight that is not negative. *)
Lemma grows_plus {a f r g s} (c : R) :
  0 <= c -> grows a f r -> grows a g s -> grows a (fun x => f x + c * g x)%R (fun x => r x + c * s x)%R.
Proof.
  intros P (f' & F & A) (g' & G & B). exists (fun x => f' x + c * g' x)%R. split; intro x.
  - apply @is_derive_plus; [apply F | apply is_derive_scal, G].
  - intro L. specialize (A x L). specialize (B x L). nra.
Qed.

(** A function whose rate is not negative rises. *)
Lemma grows_rises {a f r} x y : grows a f r -> a <= x <= y -> (forall t, a <= t -> 0 <= r t) -> f x <= f y.
Proof.
  intros (g & G & A) L P. apply (rising f g); [exact G | | lra]. intros t T.
  apply Rle_trans with (r t); [apply P | apply A]; lra.
Qed.

(** |u|^2 falls no faster than |u|^2 + |u'|^2. *)
Lemma square_grows a {u v} :
  derivative u v -> grows a (fun x => Cmod (u x) ^ 2)%R (fun x => - (Cmod (u x) ^ 2 + Cmod (v x) ^ 2))%R.
Proof.
  intro U. eexists. split; intro x; [now apply (is_derive_square u v) | intros _]. cbv beta.
  pose proof (Re_between (v x * Cconj (u x))) as H. rewrite Cmod_mult, Cmod_conjugate in H.
  pose proof (pow2_ge_0 (Cmod (u x) - Cmod (v x))). lra.
Qed.

Section Energy.
  Variables (a W : R) (tilt : C).
  Hypotheses (tilt_right : 1 <= Re tilt) (tilt_size : Cmod tilt <= W).

  (** The flux of u, whose derivative is v. *)
  Definition flux (u v : R -> C) (x : R) : R := Re (tilt * (v x * Cconj (u x))).

  (** The condition on q. *)
  Definition barrier (q : R -> C) : Prop := forall x, a <= x -> 1 <= Re (tilt * q x).

  (** The bound W is at least 1. *)
  Lemma W_ge_1 : 1 <= W.
  Proof. pose proof (Re_between tilt). lra. Qed.

  (** The size of an expression like the flux. *)
  Lemma tilted_between f u : - (W * (Cmod f * Cmod u)) <= Re (tilt * (f * Cconj u)) <= W * (Cmod f * Cmod u).
  Proof.
    pose proof (Re_between (tilt * (f * Cconj u))) as H. rewrite !Cmod_mult, Cmod_conjugate in H.
    pose proof (Rmult_le_pos _ _ (Cmod_ge_0 f) (Cmod_ge_0 u)). nra.
  Qed.

  (** The growth of the flux, if u'' = q u + f. *)
  Lemma forced_flux_grows {q u v} f :
    barrier q -> derivative u v -> derivative v (fun x => q x * u x + f x) ->
    grows a (flux u v) (fun x => Cmod (u x) ^ 2 + Cmod (v x) ^ 2 - W * (Cmod (f x) * Cmod (u x)))%R.
  Proof.
    intros Q U V. pose proof (derivative_scale tilt _ _ (derivative_mult _ _ _ _ V (derivative_conj _ _ U))) as H.
    exists (fun x => Re (tilt * ((q x * u x + f x) * Cconj (u x) + v x * Cconj (v x)))).
    split; intro x; [exact (proj1 (H x)) | intro L].
    replace (Re (tilt * (_ + _)))
      with (Re (tilt * q x) * Cmod (u x) ^ 2 + Re tilt * Cmod (v x) ^ 2 + Re (tilt * (f x * Cconj (u x)))%C)%R
      by (rewrite !Cmod_square; unfold Re, Im; simpl; ring).
    pose proof (tilted_between (f x) (u x)). pose proof (Rmult_le_compat_r _ _ _ (pow2_ge_0 (Cmod (u x))) (Q x L)).
    pose proof (Rmult_le_compat_r _ _ _ (pow2_ge_0 (Cmod (v x))) tilt_right). lra.
  Qed.

  (** The growth of the flux of a solution. *)
  Lemma flux_grows {q u v} :
    barrier q -> wave q u v -> grows a (flux u v) (fun x => Cmod (u x) ^ 2 + Cmod (v x) ^ 2)%R.
  Proof.
    intros Q [U V]. destruct (forced_flux_grows (fun _ => 0) Q U) as (g & G & A).
    - apply (derivative_ext _ _ _ _ V); intro; cbv beta; ring.
    - exists g. split; [exact G |]. intros x L. specialize (A x L). rewrite Cmod_0 in A. lra.
  Qed.

  (** The flux rises, and still does if |u|^2 is added. *)
  Lemma flux_rises {q u v} x y :
    barrier q -> wave q u v -> a <= x <= y ->
    flux u v x <= flux u v y /\ flux u v x + Cmod (u x) ^ 2 <= flux u v y + Cmod (u y) ^ 2.
  Proof.
    intros Q U L. pose proof (flux_grows Q U) as F. split.
    - apply (grows_rises x y F L). intros. nra.
    - pose proof (grows_rises x y (grows_plus 1 Rle_0_1 F (square_grows a (proj1 U))) L) as H.
      lapply H; intros; cbv beta in *; lra.
  Qed.

  (** The flux is 0 where the function or its derivative is. *)
  Lemma flux_zero (u v : R -> C) x : u x = 0 \/ v x = 0 -> flux u v x = 0%R.
  Proof. unfold flux, Re. intros [-> | ->]; simpl; ring. Qed.

  (** A solution that starts flat keeps its size, in this sense. *)
  Lemma flat_start {q u v} x :
    barrier q -> wave q u v -> v a = 0 -> a <= x -> Cmod (u a) ^ 2 <= flux u v x + Cmod (u x) ^ 2.
  Proof.
    intros Q U V L. destruct (flux_rises a x Q U) as [_ H]; [lra |]. rewrite (flux_zero u v a) in H by auto. lra.
  Qed.

  (** The solution starts with the slope 1, and is 0 at s. *)
  Definition pinned (q u v : R -> C) (s : R) : Prop := wave q u v /\ v a = 1 /\ u s = 0.

  (** Up to s, its flux and its size are bounded. *)
  Lemma pinned_bounds {q u v s} x :
    barrier q -> pinned q u v s -> a <= x <= s -> - W ^ 2 <= flux u v x <= - Cmod (u x) ^ 2.
  Proof.
    intros Q (U & V & Z) L.
    assert (B : forall t, a <= t <= s -> flux u v t <= - Cmod (u t) ^ 2).
    { intros t T. destruct (flux_rises t s Q U T) as [_ H]. rewrite (flux_zero u v s), Z, Cmod_0 in H by auto. lra. }
    split; [| auto]. destruct (flux_rises a x Q U) as [H _]; [lra |]. pose proof (B a ltac:(lra)).
    pose proof (tilted_between (v a) (u a)) as K. fold (flux u v a) in K. rewrite V, Cmod_1 in K.
    pose proof (pow2_ge_0 (W - Cmod (u a))). lra.
  Qed.

  (** The square of a difference. *)
  Lemma difference_square z w : Cmod (z + Copp 1 * w) ^ 2 <= 2 * Cmod z ^ 2 + 2 * Cmod w ^ 2.
  Proof.
    rewrite !Cmod_square. pose proof (pow2_ge_0 (Re z + Re w)). pose proof (pow2_ge_0 (Im z + Im w)).
    unfold Re, Im in *. simpl in *. lra.
  Qed.

  (** Two solutions that are pinned far away start close together. *)
  Lemma pinned_close {q u v s u2 v2 s2} :
    barrier q -> pinned q u v s -> pinned q u2 v2 s2 -> a <= s <= s2 ->
    Cmod (u2 a - u a) ^ 2 * (s - a) <= 4 * (W + 1) * W ^ 2.
  Proof.
    intros Q P P2 L. pose proof W_ge_1 as W1. set (c := (Cmod (u2 a - u a) ^ 2)%R).
    assert (line : grows a (fun x => - c * x)%R (fun _ => - c)%R).
    { exists (fun _ => - c)%R. split; intros; [auto_derive; [exact I | ring] | lra]. }
    pose proof (grows_plus 1 Rle_0_1 (flux_grows Q (proj1 P)) (flux_grows Q (proj1 P2))) as both.
    pose proof (grows_rises a s (grows_plus (2 * (W + 1)) ltac:(lra) line both) ltac:(lra)) as H. lapply H; clear H.
    - destruct (pinned_bounds a Q P), (pinned_bounds s Q P), (pinned_bounds a Q P2), (pinned_bounds s Q P2); try lra.
      pose proof (pow2_ge_0 (Cmod (u s))). pose proof (pow2_ge_0 (Cmod (u2 s))).
      assert (K : flux u v s + flux u2 v2 s - flux u v a - flux u2 v2 a <= 2 * W ^ 2) by lra.
      apply (Rmult_le_compat_l (W + 1)) in K; intros; lra.
    - intros t T. destruct P as (U & V & _), P2 as (U2 & V2 & _).
      pose proof (flat_start t Q (wave_combination _ _ _ _ _ (Copp 1) U2 U)
        ltac:(cbv beta; rewrite V, V2; ring) T) as F.
      unfold flux in F. replace (u2 a + _) with (u2 a - u a) in F by ring. fold c in F.
      pose proof (difference_square (u2 t) (u t)) as A. pose proof (difference_square (v2 t) (v t)) as B.
      set (du := u2 t + _) in *. set (dv := v2 t + _) in *. destruct (tilted_between dv du) as [_ K].
      pose proof (pow2_ge_0 (Cmod du - Cmod dv)). pose proof (pow2_ge_0 (Cmod du)). pose proof (pow2_ge_0 (Cmod dv)).
      set (e := (Cmod (u t) ^ 2 + Cmod (v t) ^ 2 + 1 * (Cmod (u2 t) ^ 2 + Cmod (v2 t) ^ 2))%R).
      assert (M : Cmod dv * Cmod du <= 2 * e /\ Cmod du ^ 2 <= 2 * e) by (unfold e; lra).
      destruct M as [M%(Rmult_le_compat_l W) N]; lra.
  Qed.

  (** A pinned solution changes little when q does. *)
  Lemma pinned_slope {q u v q2 u2 v2 s} x (delta : R) :
    barrier q -> barrier q2 -> pinned q u v s -> pinned q2 u2 v2 s -> a <= x <= s ->
    (forall t, Cmod (q t - q2 t) <= delta) -> Cmod (u x - u2 x) <= W ^ 2 * delta.
  Proof.
    intros Q Q2 P P2 L Near. destruct (pinned_bounds a Q2 P2 ltac:(lra)) as [B _].
    destruct P as ([U V] & Va & Us), P2 as (S2 & Va2 & Us2).
    set (du t := u t - u2 t). set (dv t := v t - v2 t). set (f t := (q t - q2 t) * u2 t).
    assert (DU : derivative du dv) by apply (derivative_minus _ _ _ _ U (proj1 S2)).
    assert (DV : derivative dv (fun t => q t * du t + f t)).
    { apply (derivative_ext _ _ _ _ (derivative_minus _ _ _ _ V (proj2 S2))); intro; unfold du, dv, f; ring. }
    set (k := ((W * delta) ^ 2)%R). assert (K : 0 <= k) by apply pow2_ge_0. pose proof W_ge_1.
    pose proof (grows_plus (k / 2) ltac:(lra) (forced_flux_grows f Q DU DV) (flux_grows Q2 S2)) as G.
    assert (rate : forall t,
      W * (Cmod (f t) * Cmod (du t)) <= Cmod (du t) ^ 2 / 2 + k / 2 * (Cmod (u2 t) ^ 2 + Cmod (v2 t) ^ 2)).
    { intro t. pose proof (Cmod_mult_le _ _ _ _ (Near t) (Rle_refl (Cmod (u2 t)))) as F. fold (f t) in F.
      apply (Rmult_le_compat_r (W * Cmod (du t))) in F; [| pose proof (Cmod_ge_0 (du t)); nra].
      pose proof (pow2_ge_0 (Cmod (du t) - W * delta * Cmod (u2 t))).
      pose proof (Rmult_le_pos _ _ K (pow2_ge_0 (Cmod (v2 t)))). unfold k in *. lra. }
    pose proof (grows_rises a x G ltac:(lra)) as A.
    pose proof (grows_rises x s (grows_plus (1 / 2) ltac:(lra) G (square_grows a DU)) L) as Z. cbv beta in A, Z.
    assert (Ds : du s = 0) by (unfold du; rewrite Us, Us2; ring).
    assert (Da : dv a = 0) by (unfold dv; rewrite Va, Va2; ring).
    rewrite (flux_zero du dv a) in A by auto. rewrite (flux_zero du dv s), (flux_zero u2 v2 s), Ds, Cmod_0 in Z by auto.
    assert (E : Cmod (du x) ^ 2 <= (W ^ 2 * delta) ^ 2).
    { apply (Rmult_le_compat_l k _ _ K) in B.
      lapply A; [lapply Z; [unfold k in *; lra |] |]; intros t _; pose proof (rate t);
        pose proof (pow2_ge_0 (Cmod (du t))); pose proof (pow2_ge_0 (Cmod (dv t))); lra. }
    assert (N : 0 <= W ^ 2 * delta)
      by (apply Rmult_le_pos; [apply pow2_ge_0 | apply (Rle_trans _ _ _ (Cmod_ge_0 _) (Near a))]).
    change (Cmod (du x) <= W ^ 2 * delta). revert E N. generalize (W ^ 2 * delta)%R (Cmod (du x)). clear. intros. nra.
  Qed.
End Energy.
