(** Polynomials as lists of coefficients, from the constant term up.

    The coefficients may be of any type that stands for complex numbers. They are Gaussian integers
    for a polynomial in z, and polynomials in z for a coefficient of the equation. *)
From Spectral Require Export Prelude.

Section Polynomial.
  Context {T : Type} (zero : T) (add mul : T -> T -> T).

  (** The sum of two polynomials. *)
  Fixpoint poly_add (p q : list T) : list T :=
    match p, q with
    | a :: p', b :: q' => add a b :: poly_add p' q'
    | [], _ => q
    | _, [] => p
    end.

  (** The product of two polynomials. *)
  Fixpoint poly_mul (p q : list T) : list T :=
    match p with
    | [] => []
    | a :: p' => poly_add (map (mul a) q) (zero :: poly_mul p' q)
    end.

  Variable meaning : T -> C.

  (** The value of a polynomial at x. *)
  Fixpoint poly_value (p : list T) (x : C) : C :=
    match p with [] => 0 | a :: p' => meaning a + x * poly_value p' x end.

  Hypothesis zero_meaning : meaning zero = 0.
  Hypothesis add_meaning : forall a b, meaning (add a b) = meaning a + meaning b.
  Hypothesis mul_meaning : forall a b, meaning (mul a b) = meaning a * meaning b.

  (** Values add. *)
  Lemma poly_add_value p q x : poly_value (poly_add p q) x = poly_value p x + poly_value q x.
  Proof. revert q. induction p; intros [| b q]; simpl; rewrite ?add_meaning, ?IHp; ring. Qed.

  (** Values multiply. *)
  Lemma poly_mul_value p q x : poly_value (poly_mul p q) x = poly_value p x * poly_value q x.
  Proof.
    assert (S : forall a, poly_value (map (mul a) q) x = meaning a * poly_value q x).
    { intro a. induction q; simpl; rewrite ?mul_meaning, ?IHq; ring. }
    induction p; simpl; [ring |]. rewrite poly_add_value, S. simpl. rewrite IHp, zero_meaning. ring.
  Qed.
End Polynomial.
