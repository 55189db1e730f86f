(** Rules for derivatives, and functions that rise. *)
From Spectral Require Export Prelude.

(** The derivative of a real function may be rewritten. *)
Lemma is_derive_eq (f : R -> R) (x l m : R) : is_derive f x l -> l = m -> is_derive f x m.
Proof. now intros H <-. Qed.

(** The product rule for real functions. *)
Lemma is_derive_times (f g : R -> R) (x a b : R) :
  is_derive f x a -> is_derive g x b -> is_derive (fun t => f t * g t)%R x (a * g x + f x * b)%R.
Proof. intros F G. exact (is_derive_mult f g x a b F G Rmult_comm). Qed.

(** The chain rule for a linear change of variable. *)
Lemma is_derive_affine (f : R -> R) (p q x l : R) :
  is_derive f (p * x + q)%R l -> is_derive (fun t => f (p * t + q)%R) x (p * l)%R.
Proof.
  intro H. apply (is_derive_comp f (fun t => p * t + q)%R x l p H). auto_derive; [exact I | ring].
Qed.

(** A function and its derivative may be rewritten. *)
Lemma derivative_ext f f' g g' :
  derivative f f' -> (forall x, f x = g x) -> (forall x, f' x = g' x) -> derivative g g'.
Proof.
  intros H E E' x. rewrite <- E'. destruct (H x) as [A B].
  split; [revert A | revert B]; apply is_derive_ext; intro; now rewrite E.
Qed.

(** A constant has the derivative 0. *)
Lemma derivative_const c : derivative (fun _ => c) (fun _ => 0).
Proof. split; apply @is_derive_const. Qed.

Section Rules.
  Variables f f' g g' : R -> C.
  Hypotheses (F : derivative f f') (G : derivative g g').

  (** Derivatives add. *)
  Lemma derivative_plus : derivative (fun x => f x + g x) (fun x => f' x + g' x).
  Proof. intro x. destruct (F x), (G x). split; now apply @is_derive_plus. Qed.

  (** Derivatives subtract. *)
  Lemma derivative_minus : derivative (fun x => f x - g x) (fun x => f' x - g' x).
  Proof. intro x. destruct (F x), (G x). split; now apply @is_derive_minus. Qed.

  (** The product rule. *)
  Lemma derivative_mult : derivative (fun x => f x * g x) (fun x => f' x * g x + f x * g' x).
  Proof.
    intro x. destruct (F x), (G x). split; eapply is_derive_eq.
    - apply @is_derive_minus; apply is_derive_times; eassumption.
    - unfold minus, plus, opp, Re, Im. simpl. ring.
    - apply @is_derive_plus; apply is_derive_times; eassumption.
    - unfold plus, Re, Im. simpl. ring.
  Qed.

  (** Conjugation commutes with the derivative. *)
  Lemma derivative_conj : derivative (fun x => Cconj (f x)) (fun x => Cconj (f' x)).
  Proof. intro x. destruct (F x). split; [assumption | now apply @is_derive_opp]. Qed.

  (** A linear change of variable. *)
  Lemma derivative_affine (p q : R) :
    derivative (fun x => f (p * x + q)%R) (fun x => p * f' (p * x + q)%R).
  Proof.
    intro x. destruct (F (p * x + q)%R) as [A%is_derive_affine B%is_derive_affine].
    split; (eapply is_derive_eq; [eassumption | unfold Re, Im; simpl; ring]).
  Qed.
End Rules.

(** A constant factor stays. *)
Lemma derivative_scale c f f' : derivative f f' -> derivative (fun x => c * f x) (fun x => c * f' x).
Proof.
  intro F. eapply derivative_ext; [exact (derivative_mult _ _ _ _ (derivative_const c) F) | |];
    intro; simpl; ring.
Qed.

(** The derivative of the squared modulus. *)
Lemma is_derive_square u v x :
  derivative u v -> is_derive (fun t => Cmod (u t) ^ 2)%R x (2 * Re (v x * Cconj (u x)))%R.
Proof.
  intro U. destruct (derivative_mult _ _ _ _ U (derivative_conj _ _ U) x) as [H _].
  eapply is_derive_eq; [eapply is_derive_ext; [| exact H] |]; intros; cbv beta;
    rewrite ?Cmod_square; unfold Re, Im; simpl; ring.
Qed.

(** A function does not fall where its derivative is not negative. *)
Lemma rising (f g : R -> R) x y :
  (forall t, is_derive f t (g t)) -> (forall t, x <= t -> 0 <= g t) -> x <= y -> f x <= f y.
Proof.
  intros F G L. destruct (MVT_gen f x y g) as (c & Hc & E); auto.
  - intros t _. apply continuity_pt_filterlim, @ex_derive_continuous. eexists. apply F.
  - rewrite Rmin_left in Hc by assumption. pose proof (G c (proj1 Hc)). nra.
Qed.

(** A function whose derivative is 0 is constant. *)
Lemma derivative_zero f x y : derivative f (fun _ => 0) -> f x = f y.
Proof.
  assert (P : forall g : R -> R, (forall t, is_derive g t 0) -> g x = g y).
  { intros g G. destruct (Rtotal_order x y) as [L | [-> | L]]; [| reflexivity | symmetry];
      apply (eq_is_derive g); auto. }
  intro F. by_parts; [apply (P (fun t => Re (f t))) | apply (P (fun t => Im (f t)))]; apply F.
Qed.

(** If the derivative is somewhere not 0 in an interval, then neither is the function. *)
Lemma nonzero_derivative a b f g : derivative f g -> nonzero_between a b g -> nonzero_between a b f.
Proof.
  intros F (x & Hx & G). apply Classical_Prop.NNPP. intro N. apply G.
  assert (Z : locally x (fun t => f t = 0)).
  { apply (locally_interval _ x a b); try apply Hx. intros t A B.
    destruct (Ceq_dec (f t) 0); [assumption |]. destruct N. now exists t. }
  assert (P : forall (part : C -> R) l, is_derive (fun t => part (f t)) x l -> l = 0%R).
  { intros part l H. apply is_derive_unique in H. rewrite <- H, <- (Derive_const (part 0) x).
    apply Derive_ext_loc. revert Z. apply filter_imp. now intros t ->. }
  by_parts; [apply (P Re) | apply (P Im)]; apply F.
Qed.
