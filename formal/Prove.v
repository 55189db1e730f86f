(** Tactics that read a claim, and run the check on what they read.

    They need no trust. If one misreads a claim, the kernel refuses its proof. *)
From Spectral Require Export Potential Interval.

(** Read a rational number. *)
Ltac read_number t :=
  lazymatch t with
  | IZR ?n => constr:(Whole n)
  | Q2R ?q => constr:(Ratio q)
  | Rmult ?a ?b => let a := read_number a in let b := read_number b in constr:(Product a b)
  | Rdiv ?a ?b => let a := read_number a in let b := read_number b in constr:(Quotient a b)
  end.

(** Stand-ins for the variables of a claim, while it is read. *)
Definition some_x : R := 0.
Definition some_lambda : C := 0.
Definition some_u : R -> C := fun _ => 0.

(** Read a polynomial. *)
Ltac read t :=
  let both join a b := (let a := read a in let b := read b in constr:(join a b)) in
  lazymatch t with
  | RtoC some_x => constr:(X)
  | some_lambda => constr:(Lambda)
  | Ci => constr:(Imaginary)
  | RtoC ?a => let a := read_number a in constr:(Number a)
  | Copp ?a => let a := read a in constr:(Negative a)
  | Cplus ?a ?b => both Plus a b
  | Cminus ?a ?b => both Minus a b
  | Cmult ?a ?b => both Times a b
  | Cdiv ?a (RtoC ?b) => let a := read a in let b := read_number b in constr:(Over a b)
  | power ?a ?n => let a := read a in constr:(Power a n)
  end.

(** Read a sum of terms, with the given reader for their places. *)
Ltac read_form place t :=
  lazymatch t with
  | D ?k _ ?p => let p := place p in constr:(Bare k p)
  | Cmult ?e (D ?k _ ?p) => let e := read e in let p := place p in constr:(Term e k p)
  | Cplus ?f ?g => let f := read_form place f in let g := read_form place g in constr:(Sum f g)
  end.

(** Read a conjunction of conditions. *)
Ltac read_conditions t :=
  lazymatch t with
  | ?f = _ /\ ?rest => let f := read_form read_number f in let rest := read_conditions rest in constr:(f :: rest)
  | ?f = _ => let f := read_form read_number f in constr:(cons f nil)
  end.

(** Pass the centre, the radius and the definition of an eigenvalue to the tactic [prove]. *)
Ltac read_claim prove :=
  lazymatch goal with
  | |- exists lambda, Cmod (lambda - ?c) <= ?r /\ ?is_eigenvalue lambda =>
      let c := read c in
      let r := read_number r in
      let meaning := eval cbv beta delta [is_eigenvalue] in (is_eigenvalue some_lambda) in
      prove c r meaning
  end.

(** The kernel runs the check once, at Qed. *)
Ltac run_check := vm_cast_no_check (eq_refl true).

(** Prove a claim about a potential. *)
Ltac by_potential w left right :=
  read_claim ltac:(fun c r meaning =>
    lazymatch meaning with
    | eigenvalue ?mu ?V _ =>
        let mu := read_number mu in
        let V := eval cbv beta in (V some_x) in
        let V := read V in
        refine (check_potential_sound mu V c r w left right _); run_check
    end).

(** Prove a claim about an equation. [inverse] is 1 over its leading coefficient. *)
Ltac by_interval w inverse :=
  read_claim ltac:(fun c r meaning =>
    lazymatch meaning with
    | ex ?about =>
        lazymatch eval cbv beta in (about some_u) with
        | differentiable (S ?n) _ /\ nonzero_between ?a ?b _ /\ (forall x, @?equation x = _) /\ ?conditions =>
            let a := read_number a in
            let b := read_number b in
            let equation := eval cbv beta in (equation some_x) in
            let equation := read_form ltac:(fun _ => constr:(tt)) equation in
            let inverse := read inverse in
            lazymatch read_conditions conditions with
            | ?first :: ?others =>
                refine (check_interval_sound n a b equation first others c r w inverse _); run_check
            end
        end
    end).
