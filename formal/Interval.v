(** The check for one equation on an interval, with a constant leading coefficient. *)
From Spectral Require Export Inequalities Shooting.

(** ** Equations and conditions, as a claim writes them *)

(** A sum of terms, each a coefficient times the derivative of order k at some place. *)
Inductive form (Place : Type) :=
  Term (e : expression) (k : nat) (p : Place) | Bare (k : nat) (p : Place) | Sum (f g : form Place).
Arguments Term {Place}. Arguments Bare {Place}. Arguments Sum {Place}.

(** Its value, where U k p is that derivative. *)
Fixpoint form_value {Place} (f : form Place) (x lambda : C) (U : nat -> Place -> C) : C :=
  match f with
  | Term e k p => eval e x lambda * U k p
  | Bare k p => U k p
  | Sum f g => form_value f x lambda U + form_value g x lambda U
  end.

(** Its terms, as a list. *)
Fixpoint form_terms {Place} (f : form Place) : list (expression * nat * Place) :=
  match f with
  | Term e k p => [(e, k, p)]
  | Bare k p => [(Number (Whole 1), k, p)]
  | Sum f g => form_terms f ++ form_terms g
  end.

(** The sum of a list of terms. *)
Fixpoint terms_value {Place} (l : list (expression * nat * Place)) (x lambda : C) (U : nat -> Place -> C) : C :=
  match l with [] => 0 | (e, k, p) :: rest => eval e x lambda * U k p + terms_value rest x lambda U end.

(** The form is the sum of its terms. *)
Lemma form_terms_value {Place} (f : form Place) x lambda U :
  form_value f x lambda U = terms_value (form_terms f) x lambda U.
Proof.
  induction f as [| | f F g G]; simpl; try ring. rewrite F, G. clear F G.
  induction (form_terms f) as [| [[e k] p] l IH]; simpl; [| rewrite <- IH]; ring.
Qed.

(** u meets the condition f and all the others. Their places are numbers. *)
Fixpoint meets (f : form number) (others : list (form number)) (lambda : C) (u : R -> C) : Prop :=
  let this := form_value f 0 lambda (fun k p => D k u (written p)) = 0 in
  match others with [] => this | g :: rest => this /\ meets g rest lambda u end.

(** ** The equation as a system *)

(** The whole coefficient of the derivative of order k. *)
Fixpoint coefficient (l : list (expression * nat * unit)) (k : nat) : expression :=
  match l with
  | [] => Number (Whole 0)
  | (e, j, _) :: rest => if (j =? k)%nat then Plus e (coefficient rest k) else coefficient rest k
  end.

(** Gathering the terms by their order keeps their sum. *)
Lemma sum_coefficients n l x lambda (U : nat -> C) :
  forallb (fun term => snd (fst term) <? n)%nat l = true ->
  terms_value l x lambda (fun k _ => U k) = sum n (fun k => eval (coefficient l k) x lambda * U k).
Proof.
  induction l as [| [[e j] p] l IH]; cbn [forallb terms_value coefficient fst snd].
  - intros _. cbn [eval written]. rewrite sum_scale. ring.
  - intros [J%Nat.ltb_lt ->%IH]%andb_prop.
    assert (E : sum n (fun k => if (j =? k)%nat then U k else RtoC 0) = U j).
    { rewrite (sum_single n j), Nat.eqb_refl; auto. intros k K. destruct (Nat.eqb_spec j k); congruence. }
    rewrite <- E, <- (Cmult_1_l (sum n (fun k => _ * U k))), <- sum_linear.
    apply sum_ext. intros k _. destruct (j =? k)%nat; simpl; ring.
Qed.

(** The system for u and its derivatives below n. [inverse] is 1 over the leading coefficient. *)
Definition companion (n : nat) (a : nat -> expression) (inverse : expression) (k l : nat) : expression :=
  if (S k =? n)%nat then Negative (Times inverse (a l)) else Number (Whole (if (l =? S k)%nat then 1 else 0)).

Section Companion.
  Variables (n : nat) (a : nat -> expression) (inverse : expression) (lambda : C) (U : nat -> R -> C).
  Hypothesis solved : solves (S n) (companion (S n) a inverse) lambda U.

  (** Each component is the derivative of the one before. *)
  Lemma companion_chain k : (k < n)%nat -> derivative (U k) (U (S k)).
  Proof.
    intro K. apply (derivative_ext _ _ _ _ (solved k ltac:(lia))); [reflexivity |]. intro x. unfold companion.
    destruct (Nat.eqb_spec (S k) (S n)); [lia |]. rewrite (sum_single _ (S k)), Nat.eqb_refl; [simpl; ring | lia |].
    intros l ->%Nat.eqb_neq. simpl. ring.
  Qed.

  (** The derivative of D k u is D (S k) u. *)
  Lemma D_next u k f g : (forall x, D k u x = f x) -> derivative f g -> forall x, D (S k) u x = g x.
  Proof.
    intros E F x. destruct (derivative_ext _ _ (D k u) g F (fun x => eq_sym (E x)) (fun _ => eq_refl) x) as [A B].
    apply injective_projections; now apply is_derive_unique.
  Qed.

  (** So the components are the derivatives of the first. *)
  Lemma companion_D k : (k <= n)%nat -> forall x, D k (U O) x = U k x.
  Proof.
    induction k; intro K; [intro; now by_parts |].
    apply (D_next _ _ (U k)); [apply IHk; lia | now apply companion_chain].
  Qed.

  (** The first is differentiable S n times. *)
  Lemma companion_differentiable : differentiable (S n) (U O).
  Proof.
    intros k K. pose proof (companion_D k ltac:(lia)) as E.
    apply (derivative_ext _ _ _ _ (solved k K)); intro; symmetry; [apply E | apply (D_next _ _ _ _ E (solved k K))].
  Qed.

  (** It solves the equation. *)
  Lemma companion_equation (x : R) :
    eval inverse x lambda * eval (a (S n)) x lambda - 1 = 0 ->
    sum (S (S n)) (fun k => eval (a k) x lambda * D k (U O) x) = 0.
  Proof.
    intro I. set (lower := sum (S n) (fun k => eval (a k) x lambda * D k (U O) x)).
    change (lower + eval (a (S n)) x lambda * D (S n) (U O) x = 0).
    replace (D (S n) (U O) x) with (- eval inverse x lambda * lower).
    - transitivity (- lower * (eval inverse x lambda * eval (a (S n)) x lambda - 1)); [| rewrite I]; ring.
    - rewrite (D_next _ _ _ _ (companion_D n (le_n n)) (solved n (le_n _))). unfold lower. rewrite <- sum_scale.
      apply sum_ext. intros k K. unfold companion. rewrite Nat.eqb_refl, companion_D by lia. simpl. ring.
  Qed.

  (** It is not 0 in an interval where some component is not. *)
  Lemma companion_nonzero p q k : (k <= n)%nat -> nonzero_between p q (U k) -> nonzero_between p q (U O).
  Proof.
    induction k; intros K H; [exact H |]. apply IHk; [lia |].
    apply (nonzero_derivative _ _ _ _ (companion_chain k K) H).
  Qed.
End Companion.

(** ** The check *)

(** A condition in balls, multiplied by the positive integer m. *)
Definition condition_of (d : disc) (m : positive) (f : form number) : condition :=
  map (fun '(e, k, p) => (approximate d (Zpos m) e, k, rational p)) (form_terms f).

(** Its true value. *)
Definition condition_value (d : disc) (m : positive) (f : form number) (z : C) (U : nat -> R -> C) : C :=
  IZR (Zpos m) * terms_value (form_terms f) 0 (lambda_at d z) (fun k p => U k (written p)).

(** The balls describe that value. *)
Lemma condition_of_describes d m f : describes (condition_of d m f) (condition_value d m f).
Proof.
  unfold condition_of, condition_value. induction (form_terms f) as [| [[e k] p] l IH]; [simpl; intros; ring |].
  eexists _, _. split; [apply encloses_approximate | split; [exact IH |]].
  intros. cbn [terms_value]. rewrite rational_written. ring.
Qed.

(** No term has a derivative of order n or more. *)
Definition orders_below {Place} (n : nat) (f : form Place) : bool :=
  forallb (fun term => snd (fst term) <? n)%nat (form_terms f).

(** A condition sees only those derivatives. *)
Lemma condition_met n d m f z (U : nat -> R -> C) :
  orders_below (S n) f = true -> (forall k, (k <= n)%nat -> forall x, D k (U O) x = U k x) ->
  condition_value d m f z U = 0 -> form_value f 0 (lambda_at d z) (fun k p => D k (U O) (written p)) = 0.
Proof.
  unfold orders_below. intros T E H%cancel_factor; [| apply denominator_nonzero].
  rewrite form_terms_value. etransitivity; [| exact H]. clear H.
  induction (form_terms f) as [| [[e k] p] l IH]; [reflexivity |]. cbn [forallb terms_value fst snd] in *.
  apply andb_prop in T. destruct T as [K%Nat.ltb_lt T]. now rewrite E, (IH T) by lia.
Qed.

(** The whole check, for an equation of order S n on [a, b], and the disc of radius r about c. *)
Definition check_interval (n : nat) (a b : number) (equation : form unit)
  (first : form number) (others : list (form number))
    (c : expression) (r : number) (w : witness) (inverse : expression) : bool :=
  let d := search w in
  let coefficients := coefficient (form_terms equation) in
  inside d c r && below (rational a) (origin w) && below (origin w) (rational b) &&
  orders_below (S (S n)) equation && forallb (orders_below (S n)) (first :: others) &&
  vanishes d (Minus (Times inverse (coefficients (S n))) (Number (Whole 1))) &&
  check_system (S n) (companion (S n) coefficients inverse) w
    (map (condition_of d (2 ^ precision w)) (first :: others)).

(** If the check says true, the disc holds an eigenvalue. *)
Theorem check_interval_sound n a b equation first others c r w inverse :
  check_interval n a b equation first others c r w inverse = true ->
  exists lambda, Cmod (lambda - eval c 0 lambda) <= written r /\
    exists u, differentiable (S n) u /\ nonzero_between (written a) (written b) u /\
      (forall x : R, form_value equation x lambda (fun k _ => D k u x) = 0) /\ meets first others lambda u.
Proof.
  intros [[[[[[I A%below_real]%andb_prop B%below_real]%andb_prop E]%andb_prop O]%andb_prop V]%andb_prop T]%andb_prop.
  rewrite rational_written in A, B.
  apply (check_system_sound _ _ _ _ (map (condition_value (search w) (2 ^ precision w)) (first :: others))) in T.
  2: { clear. induction (first :: others); constructor; auto using condition_of_describes. }
  destruct T as (z & U & Z & solved & F & k & K & N).
  exists (lambda_at (search w) z). split; [now apply inside_sound |]. exists (U 0%nat).
  split; [apply (companion_differentiable _ _ _ _ _ solved) | split; [| split]].
  - apply (companion_nonzero _ _ _ _ _ solved _ _ k); [lia |]. now exists (Q2R (origin w)).
  - intro x. rewrite form_terms_value, (sum_coefficients _ _ _ _ (fun k => D k (U 0%nat) x) E).
    apply (companion_equation _ _ _ _ _ solved), (vanishes_sound _ _ z x V Z).
  - pose proof (companion_D _ _ _ _ _ solved) as same. clear - O F same. revert first O F.
    induction others as [| g rest IH]; intros f [O1 O2]%andb_prop F;
      pose proof (condition_met _ _ _ _ _ _ O1 same (Forall_inv F)) as H; [exact H |].
    split; [exact H | apply (IH g O2 (Forall_inv_tail F))].
Qed.
