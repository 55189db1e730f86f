(** The check for a system U' = B(x, lambda) U with linear conditions at points of an interval. *)
From Spectral Require Export Elimination Summation.

(** The numbers that the check needs. Nothing is assumed about them: bad ones make it say false. *)
Record witness := Witness {
  search : disc;             (* where lambda is sought *)
  origin : Q; reach : Q;     (* the series are summed on origin +- reach *)
  weights : list positive;   (* the component k is measured in units of weight k *)
  precision : positive;      (* the solutions start from 2^precision *)
  terms : N;                 (* the last power of x that is computed *)
  degree : nat;              (* the last power of z that is kept *)
  starts : list nat;         (* the components from which the solutions start, in the order of pivots *)
  rotation : nat;            (* the number of conditions that are moved to the end *)
  nonzero : nat              (* a component of the eigenfunction that is not 0 at the origin *)
}.

(** U is a solution of the system of size n. *)
Definition solves (n : nat) (B : nat -> nat -> expression) (lambda : C) (U : nat -> R -> C) : Prop :=
  forall k, (k < n)%nat -> derivative (U k) (fun x => sum n (fun l => eval (B k l) x lambda * U l x)).

(** Solutions may be combined. *)
Lemma solves_combination n B lambda a U b V :
  solves n B lambda U -> solves n B lambda V -> solves n B lambda (fun k x => a * U k x + b * V k x).
Proof.
  intros HU HV k K.
  apply (derivative_ext _ _ _ _
    (derivative_plus _ _ _ _ (derivative_scale a _ _ (HU k K)) (derivative_scale b _ _ (HV k K))));
    [reflexivity |].
  intro x. rewrite <- sum_linear. apply sum_ext. intros. ring.
Qed.

(** ** The solutions that the series give *)

Section Solutions.
  Variables (n : nat) (B : nat -> nat -> expression) (d : disc) (origin reach : Q) (weight : nat -> positive).

  (** The matrix in the variable (x - origin) / reach, and in the units of the weights. *)
  Definition scaled_matrix : nat -> nat -> expansion :=
    let other := expand_constant 0 in
    stored (fun _ => other) n (fun k => stored other n (fun l =>
      expand d (Times (Constant (reach * (Zpos (weight l) # weight k))) (rescale origin reach (B k l))))).

  (** The solution that has the value weight k * start k at the origin. *)
  Definition solution (start : nat -> Z) (z : C) (k : nat) (x : R) : C :=
    IZR (Zpos (weight k)) * component n scaled_matrix start z k (/ Q2R reach * x + - Q2R origin / Q2R reach).

  (** It starts as it should. *)
  Lemma solution_start start z k : solution start z k (Q2R origin) = IZR (Zpos (weight k)) * IZR (start k).
  Proof. unfold solution, component. replace (_ + _)%R with 0%R by lra. now rewrite series_0. Qed.

  (** It solves the system as that was given. *)
  Lemma solution_solves start z : 0 < Q2R reach -> in_disc z -> solves n B (lambda_at d z) (solution start z).
  Proof.
    intros P Z k K. eapply derivative_ext;
      [apply derivative_scale, derivative_affine, (taylor_solves n scaled_matrix start k z K Z) | reflexivity |].
    intro x. cbv beta. rewrite <- !sum_scale. apply sum_ext. intros l L. unfold scaled_matrix at 1.
    rewrite !stored_eq, expand_value by assumption. cbn [eval Constant written]. rewrite eval_rescale.
    replace (Q2R origin + _)%R with x by (field; lra). rewrite Q2R_mult.
    change (Q2R (Zpos (weight l) # weight k)) with (IZR (Zpos (weight l)) * / IZR (Zpos (weight k)))%R.
    unfold solution. rewrite !RtoC_mult, !RtoC_reciprocal. field.
    split; first [apply denominator_nonzero | apply RtoC_nonzero; lra].
  Qed.
End Solutions.

(** ** Conditions *)

(** A condition is a sum of terms, each a coefficient times a component at a point. *)
Definition condition : Type := list (ball * nat * Q).

(** The function f is such a sum, with coefficients that lie in the balls. *)
Fixpoint describes (c : condition) (f : C -> (nat -> R -> C) -> C) : Prop :=
  match c with
  | [] => forall z U, f z U = 0
  | (b, k, x) :: rest =>
      exists a g, encloses b a /\ describes rest g /\ forall z U, f z U = a z * U k (Q2R x) + g z U
  end.

(** It is then linear. *)
Lemma describes_linear c f z a U b V :
  describes c f -> f z (fun k x => a * U k x + b * V k x) = a * f z U + b * f z V.
Proof.
  revert f. induction c as [| [[? k] x] c IH]; intro f.
  - intro E. rewrite !E. ring.
  - intros (h & g & _ & G & E). rewrite !E, (IH g G). ring.
Qed.

(** The sum, in balls. *)
Fixpoint apply_condition (U : nat -> Q -> ball) (c : condition) : ball :=
  match c with [] => nothing | (b, k, x) :: rest => add (mul b (U k x)) (apply_condition U rest) end.

(** It encloses the true sum, if each term is allowed. *)
Lemma encloses_condition (allowed : ball * nat * Q -> bool) balls (U : C -> nat -> R -> C) c f :
  (forall b k x, allowed (b, k, x) = true -> encloses (balls k x) (fun z => U z k (Q2R x))) ->
  forallb allowed c = true -> describes c f -> encloses (apply_condition balls c) (fun z => f z (U z)).
Proof.
  intro H. revert f. induction c as [| [[b k] x] c IH]; intros f T.
  - intro E. apply (encloses_ext _ _ _ encloses_nothing). intro. now rewrite E.
  - intros (a & g & A & G & E). cbn [forallb] in T. split_tests.
    eapply encloses_ext; [| intro; symmetry; apply E].
    apply encloses_add; [apply encloses_mul |]; eauto.
Qed.

(** ** The check *)

Section Check.
  Variables (n : nat) (B : nat -> nat -> expression) (w : witness).

  Let weight (k : nat) : positive := nth k (weights w) 1%positive.
  Let unit : positive := (2 ^ precision w)%positive.
  Let matrix := scaled_matrix n B (search w) (origin w) (reach w) weight.

  (** The point x in the variable of the series. *)
  Definition place (x : Q) : Q := Qred ((x - origin w) * / reach w).

  (** A term names a component of the system, at a point within reach. *)
  Definition allowed (term : ball * nat * Q) : bool :=
    let '(_, k, x) := term in (k <? n)%nat && Qle_bool (-1 # 1) (place x) && Qle_bool (place x) 1.

  (** The initial value that is [unit] in the component j alone. *)
  Definition start_from (j k : nat) : Z := if (k =? j)%nat then Zpos unit else 0%Z.

  (** The values of the conditions for the solution with that initial value. *)
  Definition row (conditions : list condition) (j : nat) : nat -> ball :=
    let Y := summed n matrix (start_from j) (degree w) (N.to_nat (terms w)) in
    let U k x := multiple (Zpos (weight k)) (Y k (place x)) in
    stored nothing (length conditions) (fun i => apply_condition U (nth i conditions [])).

  (** They enclose the true values. *)
  Lemma row_encloses conditions j i f :
    long_enough n matrix (N.to_nat (terms w)) = true -> forallb (forallb allowed) conditions = true ->
    (i < length conditions)%nat -> describes (nth i conditions []) f ->
    encloses (row conditions j i) (fun z => f z (solution n B (search w) (origin w) (reach w) weight (start_from j) z)).
  Proof.
    intros L T I F. unfold row. rewrite stored_eq by exact I. apply (encloses_condition allowed); [| | exact F].
    - intros b k x [[K%Nat.ltb_lt Lo%Qle_bool_real]%andb_prop Hi%Qle_bool_real]%andb_prop.
      rewrite Q2R_whole in Lo, Hi. apply encloses_multiple. replace (_ + _)%R with (Q2R (place x)).
      + apply encloses_summed; auto. now apply Rabs_le.
      + unfold place. rewrite (Qeq_eqR _ _ (Qred_correct _)), Q2R_mult, Q2R_minus, Q2R_reciprocal. lra.
    - rewrite forallb_forall in T. now apply T, nth_In.
  Qed.

  (** The entry 0 of a row is the component that must not vanish. The conditions follow it. *)
  Definition with_origin (conditions : list condition) : list condition :=
    [(exactly [whole 1], nonzero w, origin w)] :: conditions.

  (** Sum the series of each solution, and eliminate. *)
  Definition check_system (conditions : list condition) : bool :=
    let all := with_origin conditions in
    let order := seq 1 (length conditions) in
    below 0 (reach w) && long_enough n matrix (N.to_nat (terms w)) && forallb (forallb allowed) all &&
    eliminate (length all) (degree w) unit (skipn (rotation w) order ++ firstn (rotation w) order)
      (map (row all) (starts w)).

  (** If the check says true, then for some lambda in the disc a solution other than 0 meets the conditions. *)
  Theorem check_system_sound conditions fs :
    check_system conditions = true -> Forall2 describes conditions fs ->
    exists z U, in_disc z /\ solves n B (lambda_at (search w) z) U /\ List.Forall (fun f => f z U = RtoC 0) fs /\
                exists k, (k < n)%nat /\ U k (Q2R (origin w)) <> 0.
  Proof.
    unfold check_system. set (all := with_origin conditions). set (order := _ ++ _).
    intros [[[P%below_real L]%andb_prop T]%andb_prop E]%andb_prop F. rewrite Q2R_whole in P.
    set (f i := nth i ((fun _ U => U (nonzero w) (Q2R (origin w))) :: fs) (fun (_ : C) (_ : nat -> R -> C) => RtoC 0)).
    assert (described : forall i, describes (nth i all []) (f i)).
    { intros [| i]; unfold f; cbn [all with_origin nth].
      - eexists _, (fun _ _ => RtoC 0). split; [apply encloses_exactly | split; [now simpl |]].
        intros. autorewrite with value. ring.
      - clear - F. revert i. induction F; intros [| i]; simpl; auto. }
    assert (listed : forall i, In i order <-> (1 <= i < S (length conditions))%nat).
    { intro i. unfold order. rewrite in_app_iff, or_comm, <- in_app_iff, firstn_skipn. apply in_seq. }
    destruct (eliminate_sound _ _ _ _ _
                (fun z v => exists U, solves n B (lambda_at (search w) z) U /\ forall i, v i = f i z U) E)
      as (z & v & Z & (U & S & V) & N & zeros).
    - intros z a u b v (U & SU & EU) (V & SV & EV). eexists. split; [apply (solves_combination _ _ _ a U b V SU SV) |].
      intro i. now rewrite EU, EV, (describes_linear _ _ _ _ _ _ _ (described i)).
    - intros i I%listed. apply I.
    - intros r (j & <- & _)%in_map_iff.
      exists (fun z i => f i z (solution n B (search w) (origin w) (reach w) weight (start_from j) z)). split.
      + intros z Z. eexists. split; [| reflexivity]. now apply solution_solves.
      + intros i I. now apply row_encloses.
    - exists z, U. split; [exact Z | split; [exact S | split]].
      + apply Forall_forall. intros g (i & I & <-)%(In_nth _ _ (fun _ _ => RtoC 0)).
        assert (length conditions = length fs) by (clear - F; induction F; simpl; auto).
        transitivity (v (1 + i)%nat); [now rewrite V | apply zeros, listed; lia].
      + exists (nonzero w). rewrite V in N. split; [| exact N].
        cbn [all with_origin forallb allowed] in T. split_tests. now apply Nat.ltb_lt.
  Qed.
End Check.
