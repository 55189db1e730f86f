(** Gaussian elimination in balls. It finds a z, and a vector of a subspace, whose listed entries are 0.

    Each step uses up one vector to clear one entry of the others. The last entry is a multiple of the
    determinant, and it is cleared by the choice of z. The entry 0 shows that the vector is not 0. *)
From Spectral Require Export Ball.

(** For each z, the vectors v with [space z v] are closed under linear combinations. *)
Definition subspace (space : C -> (nat -> C) -> Prop) : Prop :=
  forall z a u b v, space z u -> space z v -> space z (fun i => a * u i + b * v i).

Section Elimination.
  (** The number of entries, the degree in z that is kept, and a divisor that keeps products short. *)
  Variables (entries degree : nat) (unit : positive).

  (** The balls enclose a vector of the space. *)
  Definition holds (space : C -> (nat -> C) -> Prop) (row : nat -> ball) : Prop :=
    exists v : C -> nat -> C,
      (forall z, in_disc z -> space z (v z)) /\ forall i, (i < entries)%nat -> encloses (row i) (fun z => v z i).

  (** The combination of two rows whose entry i is 0. *)
  Definition clear_entry (i : nat) (pivot row : nat -> ball) : nat -> ball :=
    stored nothing entries (fun j =>
      scale (1 # unit) (shorten (S degree) (add (mul (pivot i) (row j)) (multiple (-1) (mul (row i) (pivot j)))))).

  (** It encloses a vector of the smaller space in which that entry is 0. *)
  Lemma clear_entry_holds space i pivot row :
    subspace space -> (i < entries)%nat -> holds space pivot -> holds space row ->
    holds (fun z v => space z v /\ v i = 0) (clear_entry i pivot row).
  Proof.
    intros S I (p & P & EP) (r & R & ER). set (t := RtoC (Q2R (1 # unit))).
    exists (fun z j => t * p z i * r z j + - t * r z i * p z j). split.
    - intros z Z. split; [apply S; auto | ring].
    - intros j J. unfold clear_entry. rewrite stored_eq by exact J. eapply encloses_ext.
      + apply encloses_scale, encloses_shorten, encloses_add; [| apply encloses_multiple];
          apply encloses_mul; first [apply EP | apply ER]; assumption.
      + intro. fold t. replace (RtoC (IZR (-1))) with (Copp 1) by (by_parts; ring). ring.
  Qed.

  (** Clear the entries in the given order. *)
  Fixpoint eliminate (order : list nat) (rows : list (nat -> ball)) : bool :=
    match order, rows with
    | [i], row :: _ => has_zero (row i) && never_zero (row O)
    | i :: later, pivot :: rest => eliminate later (map (clear_entry i pivot) rest)
    | _, _ => false
    end.

  (** If that succeeds, the vector exists. *)
  Theorem eliminate_sound order rows space :
    eliminate order rows = true -> subspace space ->
    (forall i, In i order -> (i < entries)%nat) -> (forall row, In row rows -> holds space row) ->
    exists z v, in_disc z /\ space z v /\ v O <> 0 /\ forall i, In i order -> v i = 0.
  Proof.
    revert rows space. induction order as [| i later IH]; intros [| pivot rest] space T S I H;
      try discriminate; [now destruct later |].
    pose proof (I i (or_introl eq_refl)) as L. pose proof (H pivot (or_introl eq_refl)) as P.
    destruct later as [| j later].
    - apply andb_prop in T. destruct T as [A B], P as (v & V & E).
      destruct (has_zero_sound _ _ A (E i L)) as (z & Z & F). exists z, (v z). repeat split; auto.
      + apply (never_zero_sound _ _ z B (E O ltac:(lia)) Z).
      + now intros k [<- | []].
    - destruct (IH _ (fun z v => space z v /\ v i = 0) T) as (z & v & Z & [V Vi] & N & F).
      + intros z a u b v [U Ui] [V Vi]. split; [now apply S | rewrite Ui, Vi; ring].
      + auto using in_cons.
      + intros row (old & <- & Old)%in_map_iff. apply clear_entry_holds; auto using in_cons.
      + exists z, v. repeat split; auto. intros k [<- | K]; auto.
  Qed.
End Elimination.
