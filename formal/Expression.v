(** Polynomial expressions in x and lambda, as a claim writes them, and their exact expansion. *)
From Spectral Require Export Ball.

(** ** Numbers *)

(** The forms in which Coq reads a rational number, such as 3, 0.25, 1.2e-35 or 1/3. *)
Inductive number := Whole (n : Z) | Ratio (q : Q) | Product (a b : number) | Quotient (a b : number).

(** The real number that was written. *)
Fixpoint written (a : number) : R :=
  match a with
  | Whole n => IZR n
  | Ratio q => Q2R q
  | Product a b => written a * written b
  | Quotient a b => written a / written b
  end%R.

(** The same number as one fraction. *)
Fixpoint rational (a : number) : Q :=
  match a with
  | Whole n => n # 1
  | Ratio q => q
  | Product a b => rational a * rational b
  | Quotient a b => rational a * / rational b
  end%Q.

(** It has the same value. *)
Lemma rational_written a : Q2R (rational a) = written a.
Proof. induction a; simpl; now rewrite ?Q2R_whole, ?Q2R_mult, ?Q2R_reciprocal, ?IHa1, ?IHa2. Qed.

(** ** Expressions *)

(** An expression may divide only by a number. *)
Inductive expression :=
| Number (a : number) | Imaginary | X | Lambda
| Negative (e : expression) | Plus (e f : expression) | Minus (e f : expression) | Times (e f : expression)
| Over (e : expression) (a : number) | Power (e : expression) (n : nat).

(** A fraction as an expression. *)
Definition Constant (q : Q) : expression := Number (Ratio q).

(** The value of an expression. *)
Fixpoint eval (e : expression) (x lambda : C) : C :=
  match e with
  | Number a => written a
  | Imaginary => Ci
  | X => x
  | Lambda => lambda
  | Negative e => - eval e x lambda
  | Plus e f => eval e x lambda + eval f x lambda
  | Minus e f => eval e x lambda - eval f x lambda
  | Times e f => eval e x lambda * eval f x lambda
  | Over e a => eval e x lambda / written a
  | Power e n => eval e x lambda ^ n
  end.

(** Put expressions in place of x and lambda. *)
Fixpoint substitute (e x lambda : expression) : expression :=
  let inside f := substitute f x lambda in
  match e with
  | X => x
  | Lambda => lambda
  | Negative e => Negative (inside e)
  | Plus e f => Plus (inside e) (inside f)
  | Minus e f => Minus (inside e) (inside f)
  | Times e f => Times (inside e) (inside f)
  | Over e a => Over (inside e) a
  | Power e n => Power (inside e) n
  | _ => e
  end.

(** That composes their values. *)
Lemma eval_substitute e f g x lambda :
  eval (substitute e f g) x lambda = eval e (eval f x lambda) (eval g x lambda).
Proof. induction e; simpl; congruence. Qed.

(** The expression at origin + reach x. *)
Definition rescale (origin reach : Q) (e : expression) : expression :=
  substitute e (Plus (Constant origin) (Times (Constant reach) X)) Lambda.

(** It has that value. *)
Lemma eval_rescale origin reach e (x : R) lambda :
  eval (rescale origin reach e) x lambda = eval e (Q2R origin + Q2R reach * x)%R lambda.
Proof. unfold rescale. now rewrite eval_substitute, RtoC_plus, RtoC_mult. Qed.

(** ** The disc in which lambda is sought *)

(** A guess (re + i im) / 2^bits. *)
Record disc := Disc { guess_re : Z; guess_im : Z; bits : positive }.

(** The polynomial in z that is 2^bits lambda. The radius is 32 in the last place of the guess. *)
Definition scaled_lambda (d : disc) : polynomial := [(BigZ.of_Z (guess_re d), BigZ.of_Z (guess_im d)); whole 64].

(** The point of the disc that z stands for. *)
Definition lambda_at (d : disc) (z : C) : C := value z (scaled_lambda d) / IZR (Zpos (2 ^ bits d)).

(** ** Expansion *)

(** A polynomial in x, whose coefficients are polynomials in z, over a common denominator. *)
Record expansion := Expansion { numerator : list polynomial; denominator : positive }.

(** Its value. *)
Definition expansion_value (a : expansion) (x z : C) : C :=
  poly_value (value z) (numerator a) x / IZR (Zpos (denominator a)).

(** The product of two numerators. *)
Definition numerator_mul : list polynomial -> list polynomial -> list polynomial :=
  poly_mul [] polynomial_add polynomial_mul.

(** Their values multiply. *)
Lemma numerator_mul_value p q x z :
  poly_value (value z) (numerator_mul p q) x = poly_value (value z) p x * poly_value (value z) q x.
Proof. apply poly_mul_value; auto using value_add, value_mul. Qed.

(** A denominator is not 0. *)
Lemma denominator_nonzero p : RtoC (IZR (Zpos p)) <> 0.
Proof. apply RtoC_nonzero, Rgt_not_eq, positive_pos. Qed.

(** A fraction, in its lowest terms. *)
Definition expand_constant (q : Q) : expansion := let r := Qred q in Expansion [[whole (Qnum r)]] (Qden r).

(** It has the value of the fraction. *)
Lemma expand_constant_value q x z : expansion_value (expand_constant q) x z = Q2R q.
Proof.
  rewrite <- (Qeq_eqR _ _ (Qred_correct q)). unfold expansion_value, expand_constant, Q2R, Cdiv.
  cbn [numerator denominator poly_value]. autorewrite with value. rewrite RtoC_mult, RtoC_reciprocal. ring.
Qed.

(** A product. *)
Definition expand_mul (a b : expansion) : expansion :=
  Expansion (numerator_mul (numerator a) (numerator b)) (denominator a * denominator b).

(** Values multiply. *)
Lemma expand_mul_value a b x z :
  expansion_value (expand_mul a b) x z = expansion_value a x z * expansion_value b x z.
Proof.
  unfold expansion_value, expand_mul. cbn [numerator denominator].
  rewrite numerator_mul_value, Pos2Z.inj_mul, mult_IZR, RtoC_mult. field. split; apply denominator_nonzero.
Qed.

(** A sum, over the least common denominator. *)
Definition expand_add (a b : expansion) : expansion :=
  let '(_, (p, q)) := Pos.ggcd (denominator a) (denominator b) in
  let times n c := numerator_mul [[whole (Zpos n)]] (numerator c) in
  Expansion (poly_add polynomial_add (times q a) (times p b)) (denominator a * q).

(** Values add. *)
Lemma expand_add_value a b x z :
  expansion_value (expand_add a b) x z = expansion_value a x z + expansion_value b x z.
Proof.
  unfold expansion_value, expand_add. pose proof (Pos.ggcd_correct_divisors (denominator a) (denominator b)) as H.
  destruct (Pos.ggcd _ _) as (g & p & q). cbn [numerator denominator]. destruct H as [-> ->].
  rewrite poly_add_value, !numerator_mul_value by apply value_add. cbn [poly_value]. autorewrite with value.
  rewrite !Pos2Z.inj_mul, !mult_IZR, !RtoC_mult. field. repeat split; apply denominator_nonzero.
Qed.

(** An expression, with lambda in the disc d. *)
Fixpoint expand (d : disc) (e : expression) : expansion :=
  let negative := expand_mul (expand_constant (-1 # 1)) in
  match e with
  | Number a => expand_constant (rational a)
  | Imaginary => Expansion [[(0, 1)%bigZ]] 1
  | X => Expansion [[]; [whole 1]] 1
  | Lambda => Expansion [scaled_lambda d] (2 ^ bits d)
  | Negative e => negative (expand d e)
  | Plus e f => expand_add (expand d e) (expand d f)
  | Minus e f => expand_add (expand d e) (negative (expand d f))
  | Times e f => expand_mul (expand d e) (expand d f)
  | Over e a => expand_mul (expand d e) (expand_constant (/ rational a))
  | Power e n => Nat.iter n (expand_mul (expand d e)) (expand_constant 1)
  end.

(** Expansion changes no value. *)
Theorem expand_value d e x z : expansion_value (expand d e) x z = eval e x (lambda_at d z).
Proof.
  assert (M : RtoC (IZR (-1)) = Copp 1) by (by_parts; ring).
  induction e; cbn [expand eval];
    rewrite ?expand_add_value, ?expand_mul_value, ?expand_constant_value, ?Q2R_whole, ?M, ?Q2R_reciprocal,
      ?RtoC_reciprocal, ?rational_written, ?IHe, ?IHe1, ?IHe2; try reflexivity; try ring.
  1-3: unfold expansion_value, lambda_at; cbn [numerator denominator poly_value]; autorewrite with value;
    change (complex_of (0, 1)%bigZ) with Ci; field;
    first [apply denominator_nonzero | apply (denominator_nonzero 1)].
  induction n; simpl; now rewrite ?expand_constant_value, ?Q2R_whole, ?expand_mul_value, ?IHe, ?IHn.
Qed.

(** The value at x = 0 is the first coefficient. *)
Lemma eval_at_0 d e z :
  eval e 0 (lambda_at d z) = value z (hd [] (numerator (expand d e))) / IZR (Zpos (denominator (expand d e))).
Proof.
  rewrite <- expand_value. unfold expansion_value. f_equal.
  destruct (numerator _); cbn [hd poly_value]; [reflexivity | ring].
Qed.

(** A ball for n times an expression in lambda. *)
Definition approximate (d : disc) (n : Z) (e : expression) : ball :=
  let a := expand d e in scale (n # denominator a) (exactly (hd [] (numerator a))).

(** It encloses that multiple. *)
Lemma encloses_approximate d n e : encloses (approximate d n e) (fun z => IZR n * eval e 0 (lambda_at d z)).
Proof.
  eapply encloses_ext; [apply encloses_scale, encloses_exactly |]. intro. rewrite eval_at_0.
  unfold Q2R, Cdiv. cbn [Qnum Qden]. rewrite RtoC_mult, RtoC_reciprocal. ring.
Qed.
