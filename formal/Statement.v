(** What the theorems of Claims.v mean. Every other file is proof, which Coq checks.

    R is Coq's field of real numbers. C, its imaginary unit Ci, its modulus Cmod, the derivative
    [is_derive] and the Riemann integral [is_RInt] come from the library Coquelicot. *)
From Coq Require Export Reals.
From Coquelicot Require Export Coquelicot.
Open Scope R_scope.
Open Scope C_scope.

(** Whole powers of a complex number. *)
Fixpoint power (z : C) (n : nat) : C := match n with O => 1 | S m => z * power z m end.
Infix "^" := power : C_scope.

(** At every real x, the function f has the derivative g x. *)
Definition derivative (f g : R -> C) : Prop :=
  forall x, is_derive (fun t => Re (f t)) x (Re (g x)) /\ is_derive (fun t => Im (f t)) x (Im (g x)).

(** ** Potentials on the real line *)

(** The integrals of |u|^2 over all intervals exist, and have a common bound. *)
Definition square_integrable (u : R -> C) : Prop :=
  exists M, forall a b, exists I, is_RInt (fun x => Cmod (u x) ^ 2)%R a b I /\ I <= M.

(** The equation -mu u'' + V u = lambda u has a square-integrable solution other than 0. *)
Definition eigenvalue (mu : R) (V : R -> C) (lambda : C) : Prop :=
  exists u u' u'' : R -> C,
    derivative u u' /\ derivative u' u'' /\
    (forall x, - mu * u'' x + V x * u x = lambda * u x) /\
    (exists x, u x <> 0) /\ square_integrable u.

(** ** Equations on an interval *)

(** D k u is the derivative of u of order k, so D 0 u is u. *)
Definition D (k : nat) (u : R -> C) (x : R) : C :=
  (Derive_n (fun t => Re (u t)) k x, Derive_n (fun t => Im (u t)) k x).

(** The derivatives of u up to order n exist. *)
Definition differentiable (n : nat) (u : R -> C) : Prop :=
  forall k, (k < n)%nat -> derivative (D k u) (D (S k) u).

(** Somewhere between a and b, the function u is not 0. *)
Definition nonzero_between (a b : R) (u : R -> C) : Prop := exists x, a < x < b /\ u x <> 0.
