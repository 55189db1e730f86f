(** The Taylor series that solves Y' = A Y, for a matrix A of polynomials. *)
From Spectral Require Export Decay Expression.

(** A product with a polynomial in x multiplies a bound on recent coefficients by at most this. *)
Fixpoint total_norm (p : list polynomial) : bigZ := match p with [] => 0 | c :: p' => norm c + total_norm p' end%bigZ.

(** It is not negative. *)
Lemma total_norm_nonneg p : 0 <= real_of (total_norm p).
Proof.
  induction p as [| c p IH]; cbn [total_norm]; autorewrite with big; [lra |].
  pose proof (small_nonneg _ _ (small_polynomial c)). lra.
Qed.

(** The bound on a coefficient of the product. *)
Lemma small_convolve p (a : nat -> C -> C) E m :
  0 <= E -> (forall i, (i < m <= i + length p)%nat -> small (a i) E) ->
  small (fun z => shift (convolve (value z) p (fun i => a i z)) m) (real_of (total_norm p) * E).
Proof.
  intro P. revert m. induction p as [| c p IH]; intros [| m] H.
  1-3: apply (small_weaken _ _ _ _ small_zero); [reflexivity | apply Rmult_le_pos; auto using total_norm_nonneg].
  cbn [total_norm length] in *. rewrite real_add, Rmult_plus_distr_r.
  apply small_plus; [apply small_times, H; lia | apply IH; intros; apply H; lia].
Qed.

Section Taylor.
  (** The size of the system, its matrix, and the value of Y at 0. *)
  Variables (n : nat) (A : nat -> nat -> expansion) (start : nat -> Z).

  (** The coefficient S m of the component k, from the coefficients y up to m. *)
  Definition next (z : C) (y : nat -> nat -> C) (m k : nat) : C :=
    sum n (fun l => convolve (value z) (numerator (A k l)) (y l) m / IZR (Zpos (denominator (A k l)) * Z.of_nat (S m))).

  (** The coefficients, right up to the index m. *)
  Fixpoint up_to (z : C) (m k i : nat) : C :=
    match m with
    | O => IZR (start k)
    | S m' => if (i <=? m')%nat then up_to z m' k i else next z (up_to z m') m' k
    end.

  (** The coefficient i of the component k. *)
  Definition taylor (k i : nat) (z : C) : C := up_to z i k i.

  (** It obeys the recurrence. *)
  Lemma taylor_next k m z : taylor k (S m) z = next z (fun l i => taylor l i z) m k.
  Proof.
    assert (H : forall m l i, (i <= m)%nat -> up_to z m l i = taylor l i z).
    { intros j l i. induction 1 as [| j L IH]; [reflexivity |]. cbn [up_to]. now rewrite leb_correct. }
    unfold taylor at 1. cbn [up_to]. rewrite leb_correct_conv by lia.
    apply sum_ext. intros l _. f_equal. apply convolve_ext, H.
  Qed.

  (** The recurrence looks back by no more than this many coefficients. *)
  Definition depth : nat := S (gather max O n (fun k => gather max O n (fun l => length (numerator (A k l))))).

  (** No entry is longer. *)
  Lemma depth_ge k l : (k < n)%nat -> (l < n)%nat -> (length (numerator (A k l)) <= depth)%nat.
  Proof.
    assert (H : forall m f j, (j < m)%nat -> (f j <= gather max O m f)%nat).
    { induction m; intros f j J; simpl; [lia |]. destruct (Nat.eq_dec j m) as [-> |]; [| specialize (IHm f j)]; lia. }
    intros K L. apply le_S. etransitivity; [| apply (H _ _ k K)]. apply (H _ (fun l => length _) l L).
  Qed.

  (** A bound on the norm of the matrix. *)
  Definition entry_gain (a : expansion) : bigZ :=
    (total_norm (numerator a) / BigZ.of_Z (Zpos (denominator a)) + 1)%bigZ.
  Definition gain : bigZ := greatest n (fun k => gather BigZ.add 0%bigZ n (fun l => entry_gain (A k l))).

  (** Each step multiplies a bound by at most the gain over the index. *)
  Lemma taylor_step m E k :
    recent_below n depth taylor (S m) E -> (k < n)%nat -> small (taylor k (S m)) (real_of gain * E / INR (S m)).
  Proof.
    intros [P B] K. pose proof (lt_0_INR (S m) ltac:(lia)) as M. pose proof (Rdiv_le_0_compat _ _ P M) as Q.
    apply (small_weaken (fun z => next z (fun l i => taylor l i z) m k) _
             (real_of (gather BigZ.add 0%bigZ n (fun l => entry_gain (A k l))) * (E / INR (S m))));
      [| intro; now rewrite taylor_next |].
    - unfold next. generalize (le_n n). generalize n at 1 3 4. intro j.
      induction j as [| l IH]; intro L; cbn [gather]; autorewrite with big; [rewrite Rmult_0_l; apply small_zero |].
      rewrite Rmult_plus_distr_r. apply small_plus; [apply IH; lia |].
      pose proof (positive_pos (denominator (A k l))) as D. rewrite mult_IZR, <- INR_IZR_INZ.
      eapply small_weaken;
        [eapply small_divide; [| apply (small_convolve (numerator (A k l)) (taylor l) E (S m) P)]
          | intro; reflexivity |].
      + nra.
      + intros i I. pose proof (depth_ge k l K L). apply B; lia.
      + unfold entry_gain.
        destruct (real_div (total_norm (numerator (A k l))) (BigZ.of_Z (Zpos (denominator (A k l))))) as [_ R];
          rewrite real_whole in *; [exact D |]. autorewrite with big.
        eapply Rle_trans; [| apply Rmult_le_compat_r; [exact Q | exact R]]. apply Req_le. field. lra.
    - unfold Rdiv in *. rewrite Rmult_assoc. apply Rmult_le_compat_r; [exact Q |].
      apply (greatest_ge n (fun k => gather _ _ _ _) k K).
  Qed.

  (** The component k of the solution. *)
  Definition component (z : C) (k : nat) : R -> C := series (fun i => taylor k i z).

  (** Its series is entire. *)
  Lemma taylor_entire k z : (k < n)%nat -> in_disc z -> entire (fun i => taylor k i z).
  Proof.
    intros K Z. set (f l := BigZ.abs (BigZ.of_Z (start l))).
    apply (series_entire n depth _ taylor (greatest_nonneg _ _) taylor_step (real_of (greatest n f)));
      auto using greatest_nonneg.
    intros l L. apply (small_const (IZR (start l))). rewrite Cmod_R, <- real_whole, <- real_abs.
    now apply (greatest_ge n f).
  Qed.

  (** It solves the system. *)
  Theorem taylor_solves k z :
    (k < n)%nat -> in_disc z ->
    derivative (component z k) (fun x => sum n (fun l => expansion_value (A k l) x z * component z l x)).
  Proof.
    intros K Z. destruct (entire_derivative _ (taylor_entire k z K Z)) as [E D].
    apply (derivative_ext _ _ _ _ D); [reflexivity |]. intro x. apply (converges_unique _ _ _ (entire_sums _ x E)).
    eapply sums_ext.
    - apply (sums_sum n). intros l L. apply (sums_scale (/ IZR (Zpos (denominator (A k l))))).
      apply (sums_convolve (value z) (numerator (A k l))), entire_sums, (taylor_entire l z L Z).
    - intro i. unfold differentiate. rewrite taylor_next. unfold next. rewrite <- sum_scale. apply sum_ext. intros l _.
      rewrite mult_IZR, <- INR_IZR_INZ, RtoC_mult. field.
      split; first [apply denominator_nonzero | apply RtoC_nonzero, not_0_INR; lia].
    - apply sum_ext. intros l _. unfold expansion_value, component, Cdiv. ring.
  Qed.
End Taylor.
