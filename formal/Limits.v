(** Limits of sequences of complex numbers. *)
From Spectral Require Export Prelude.

(** Both parts of the sequence a tend to those of l. *)
Definition converges (a : nat -> C) (l : C) : Prop :=
  is_lim_seq (fun n => Re (a n)) (Re l) /\ is_lim_seq (fun n => Im (a n)) (Im l).

(** The limit of a sequence, if it has one. *)
Definition limit (a : nat -> C) : C :=
  (real (Lim_seq (fun n => Re (a n))), real (Lim_seq (fun n => Im (a n)))).

(** A sequence has at most one limit. *)
Lemma converges_unique a l m : converges a l -> converges a m -> l = m.
Proof.
  intros [A%is_lim_seq_unique B%is_lim_seq_unique] [A'%is_lim_seq_unique B'%is_lim_seq_unique].
  unfold Re, Im in *. by_parts; congruence.
Qed.

(** A sequence and its limit may be rewritten. *)
Lemma converges_ext a b l m : converges a l -> (forall n, a n = b n) -> l = m -> converges b m.
Proof.
  intros [A B] E <-. split; [revert A | revert B]; apply is_lim_seq_ext; intro; now rewrite E.
Qed.

(** The first N terms do not matter. *)
Lemma converges_later N a l : converges a l <-> converges (fun n => a (n + N)%nat) l.
Proof.
  unfold converges.
  now rewrite (is_lim_seq_incr_n (fun n => Re (a n)) N), (is_lim_seq_incr_n (fun n => Im (a n)) N).
Qed.

(** A constant converges to itself. *)
Lemma converges_const c : converges (fun _ => c) c.
Proof. split; apply is_lim_seq_const. Qed.

Section Algebra.
  Variables (a b : nat -> C) (l m : C).
  Hypotheses (A : converges a l) (B : converges b m).

  (** Limits add. *)
  Lemma converges_plus : converges (fun n => a n + b n) (l + m).
  Proof. destruct A, B. split; now apply is_lim_seq_plus'. Qed.

  (** Limits subtract. *)
  Lemma converges_minus : converges (fun n => a n - b n) (l - m).
  Proof. destruct A, B. split; now apply is_lim_seq_minus'. Qed.

  (** Limits multiply. *)
  Lemma converges_mult : converges (fun n => a n * b n) (l * m).
  Proof.
    destruct A, B. split; [apply is_lim_seq_minus' | apply is_lim_seq_plus']; now apply is_lim_seq_mult'.
  Qed.

  (** Conjugation is continuous. *)
  Lemma converges_conj : converges (fun n => Cconj (a n)) (Cconj l).
  Proof. destruct A as [H K]. split; [exact H | now apply is_lim_seq_opp in K]. Qed.
End Algebra.

#[export] Hint Resolve converges_const converges_plus converges_minus converges_mult converges_conj : limits.

(** A bound on the real part passes to the limit. *)
Lemma limit_Re_le a l r : converges a l -> (forall n, Re (a n) <= r) -> Re l <= r.
Proof. intros [A _] H. exact (is_lim_seq_le _ _ _ _ H A (is_lim_seq_const r)). Qed.

(** A bound on the modulus passes to the limit. *)
Lemma limit_Cmod_le a l r : converges a l -> (forall n, Cmod (a n) <= r) -> Cmod l <= r.
Proof.
  intros A H.
  assert (E : forall z, Re (z * Cconj z) = (Cmod z ^ 2)%R)
    by (intro; rewrite Cmod_square; unfold Re, Im; simpl; ring).
  enough (Cmod l ^ 2 <= r ^ 2) by (pose proof (H O); pose proof (Cmod_ge_0 (a O)); nra).
  rewrite <- E. apply (limit_Re_le (fun n => a n * Cconj (a n))); auto with limits.
  intro n. rewrite E. pose proof (H n). pose proof (Cmod_ge_0 (a n)). nra.
Qed.

(** A Cauchy sequence converges. *)
Lemma cauchy_converges a :
  (forall eps, 0 < eps -> exists N, forall d, Cmod (a (N + d)%nat - a N) < eps) -> converges a (limit a).
Proof.
  intro H.
  assert (P : forall part : C -> R, (forall z w, Rabs (part z - part w) <= Cmod (z - w)) ->
              ex_finite_lim_seq (fun n => part (a n))).
  { intros part L. apply ex_lim_seq_cauchy_corr. intros [eps Heps].
    destruct (H (eps / 2)%R) as [N HN]; [lra |]. exists N. intros n m Hn Hm. simpl.
    pose proof (HN (n - N)%nat) as X. pose proof (HN (m - N)%nat) as Y.
    replace (N + (n - N))%nat with n in X by lia. replace (N + (m - N))%nat with m in Y by lia.
    pose proof (L (a n) (a N)). pose proof (L (a m) (a N)). split_Rabs; lra. }
  split; apply Lim_seq_correct', P; intros z w; apply (parts_le_Cmod (z - w)).
Qed.
