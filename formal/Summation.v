(** Computing the Taylor series in balls, and summing it. *)
From Spectral Require Export Taylor.

(** The list holds balls for the first m coefficients of a series, with the newest in front. *)
Inductive records (a : nat -> C -> C) : nat -> list ball -> Prop :=
| records_none : records a O []
| records_more m b rest : encloses b (a m) -> records a m rest -> records a (S m) (b :: rest).

(** The newest coefficient of a polynomial times the series. *)
Fixpoint convolve_balls (p : list polynomial) (balls : list ball) : ball :=
  match p, balls with
  | c :: p', b :: rest => add (times c b) (convolve_balls p' rest)
  | _, _ => nothing
  end.

(** It encloses the true coefficient. *)
Lemma encloses_convolve p a m balls :
  records a m balls -> encloses (convolve_balls p balls) (fun z => shift (convolve (value z) p (fun i => a i z)) m).
Proof.
  intro H. revert p. induction H as [| m b rest B _ IH]; intros [| c p]; try apply encloses_nothing.
  apply encloses_add; [apply encloses_times, B | apply IH].
Qed.

(** Horner's rule for the partial sum at x. *)
Definition horner (x : Q) : list ball -> ball -> ball := fold_left (fun total b => add (scale x total) b).

(** It encloses that sum. *)
Lemma encloses_horner x a m balls total f :
  records a m balls -> encloses total f ->
  encloses (horner x balls total) (fun z => f z * RtoC (Q2R x ^ m) + partial (fun i => a i z) (Q2R x) m).
Proof.
  intro H. revert total f. induction H as [| m b rest B _ IH]; intros total f F.
  - apply (encloses_ext _ _ _ F). intro. unfold partial. simpl. ring.
  - apply (encloses_ext _ _ _ (IH _ _ (encloses_add _ _ _ _ (encloses_scale x _ _ F) B))).
    intro. unfold partial. simpl. rewrite RtoC_mult. ring.
Qed.

(** A bound on the newest few coefficients. *)
Fixpoint newest (few : nat) (balls : list ball) : bigZ :=
  match few, balls with S few', b :: rest => BigZ.max (magnitude b) (newest few' rest) | _, _ => 0%bigZ end.

(** It bounds each of them. *)
Lemma small_newest few a m balls i :
  records a m balls -> (i < m <= i + few)%nat -> small (a i) (real_of (newest few balls)).
Proof.
  intro H. revert few. induction H as [| m b rest B _ IH]; intros [| few] I; try lia.
  cbn [newest]. destruct (real_max (magnitude b) (newest few rest)) as [L R].
  destruct (Nat.eq_dec i m) as [-> |].
  - now apply (small_weaken _ _ _ _ (small_magnitude _ _ B)).
  - now apply (small_weaken _ _ _ _ (IH few ltac:(lia))).
Qed.

Section Summation.
  (** Each ball keeps the powers of z up to [degree]. *)
  Variables (n : nat) (A : nat -> nat -> expansion) (start : nat -> Z) (degree : nat).

  (** One step of the recurrence. *)
  Definition next_ball (known : nat -> list ball) (index : Z) (k : nat) : ball :=
    shorten (S degree) (gather add nothing n (fun l =>
      divide (BigZ.of_Z (Zpos (denominator (A k l))) * BigZ.of_Z index)
        (convolve_balls (numerator (A k l)) (known l)))).

  (** The coefficients 0, ..., m of each component. *)
  Fixpoint coefficients (m : nat) : nat -> list ball :=
    match m with
    | O => fun k => [exactly [whole (start k)]]
    | S m' =>
        let known := coefficients m' in
        let index := Z.of_nat m in
        stored [] n (fun k => next_ball known index k :: known k)
    end.

  (** They enclose the true ones. *)
  Lemma coefficients_record m k : (k < n)%nat -> records (taylor n A start k) (S m) (coefficients m k).
  Proof.
    revert k. induction m as [| m IH]; intros k K; cbn [coefficients].
    - repeat apply records_more; [| constructor]. apply (encloses_ext _ _ _ (encloses_exactly _)).
      intro. autorewrite with value. unfold taylor. simpl. ring.
    - rewrite stored_eq by exact K. constructor; [| auto]. apply encloses_shorten.
      eapply encloses_ext; [| intro; symmetry; apply taylor_next].
      apply (encloses_sum n _ (fun l z => _ / _)). intros l L.
      rewrite mult_IZR, <- !real_whole, <- real_mul. apply encloses_divide, (encloses_convolve _ _ _ _ (IH l L)).
      rewrite real_mul, !real_whole, <- mult_IZR. apply IZR_lt. lia.
  Qed.

  (** The series may be cut after the coefficient m. *)
  Definition long_enough (m : nat) : bool := (2 * gain n A <=? BigZ.of_Z (Z.of_nat (S m)))%bigZ.

  (** A ball for each component at each x in [-1, 1]. The coefficients are computed once. *)
  Definition summed (m : nat) : nat -> Q -> ball :=
    let known := coefficients m in
    let few := depth n A in
    let tail := (2 * BigZ.of_Z (Z.of_nat few) * greatest n (fun k => newest few (known k)))%bigZ in
    fun k x => add (horner x (known k) nothing) (error tail).

  (** It encloses the solution. *)
  Theorem encloses_summed m k x :
    long_enough m = true -> (k < n)%nat -> Rabs (Q2R x) <= 1 ->
    encloses (summed m k x) (fun z => component n A start z k (Q2R x)).
  Proof.
    intros G%real_leb K L. autorewrite with big in G. rewrite <- INR_IZR_INZ in G.
    eapply encloses_ext; [apply encloses_add |].
    - apply (encloses_horner _ _ _ _ _ _ (coefficients_record m k K) encloses_nothing).
    - apply encloses_error. autorewrite with big. rewrite <- INR_IZR_INZ.
      apply (tail_small n (depth n A) _ _ (greatest_nonneg _ _) (taylor_step n A start) m _ k (Q2R x));
        auto using taylor_entire; [unfold depth; lia |].
      split; [apply greatest_nonneg |]. intros l i Kl I.
      apply (small_weaken _ _ _ _ (small_newest _ _ _ _ _ (coefficients_record m l Kl) I)); [reflexivity |].
      apply (greatest_ge n (fun j => newest (depth n A) (coefficients m j)) l Kl).
    - intro. unfold component. cbv beta. ring.
  Qed.
End Summation.
