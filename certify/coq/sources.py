"""The Coq files that state a certificate's claims. They hold numbers alone, and none of the user's text."""

from collections.abc import Iterable, Mapping

from certify.coq.scope import Covered, EndTerm, LineProblem, Polynomial
from certify.coq.search import Witness
from certify.core.formula.tree import ONE
from certify.core.numbers import Gaussian, Rational, text
from certify.core.regions import Disc

CLAIMS = """\
(** The theorems. Statement.v defines their terms, and each has the number of its claim in the certificate.

    Each says that a disc holds at least one eigenvalue. None says how many, or what its index is.
    A decimal stands for its exact value. *)
From Spectral Require Import Statement.
From Spectral Require Witnesses. (* Not imported, so its names and notations are not in force below. *)

Definition is_eigenvalue (lambda : C) : Prop :=
  {definition}.
"""
THEOREM = """
Theorem claim_{number} : exists lambda : C,
  Cmod (lambda - {centre}) <= {radius} /\\ is_eigenvalue lambda.
Proof. Witnesses.claim_{number}. Qed.
"""
WITNESSES = """\
(** The numbers with which the check says true. They need no trust. *)
From Spectral Require Import Prove.
"""
WITNESS = """
Definition witness_{number} : witness := {{|
  search := Disc ({system.disc.guess.re}) ({system.disc.guess.im}) {system.disc.bits};
  origin := {origin}; reach := {reach}; weights := {weights}%positive;
  precision := {w.precision}; terms := {w.terms}; degree := {w.degree};
  starts := {starts}%nat; rotation := {w.rotation}; nonzero := {w.nonzero} |}}.
Ltac claim_{number} := {tactic}.
"""
REPORT = """\
(** Print every axiom on which any of the theorems rests, and then the theorems. *)
From Spectral Require Import Statement Claims.
Set Printing Width 110.
Set Printing Depth 100000.
Definition all_claims := ({names}).
Print Assumptions all_claims.
Print is_eigenvalue.
{checks}"""


def claims_source(problem: Covered, discs: Mapping[int, Disc]) -> str:
    theorems = (
        THEOREM.format(number=number, centre=_factor({(0, 0): disc.centre}), radius=_real(disc.radius))
        for number, disc in discs.items()
    )
    return CLAIMS.format(definition=_definition(problem)) + "".join(theorems)


def witnesses_source(problem: Covered, witnesses: Mapping[int, Witness]) -> str:
    return WITNESSES + "".join(
        WITNESS.format(
            number=number,
            w=witness,
            system=witness.system,
            origin=_fraction(witness.system.origin),
            reach=_fraction(witness.system.reach),
            weights=_list(witness.system.weights),
            starts=_list(witness.starts),
            tactic=_tactic(problem, witness, f"witness_{number}"),
        )
        for number, witness in witnesses.items()
    )


def report_source(numbers: Iterable[int]) -> str:
    names = [f"claim_{number}" for number in numbers]
    return REPORT.format(checks="".join(f"Check {name}.\n" for name in names), names=", ".join(names))


def _definition(problem: Covered) -> str:
    if isinstance(problem, LineProblem):
        return f"eigenvalue {_real(problem.kinetic)} (fun x : R => {_polynomial(problem.potential)}) lambda"
    terms = [_times(a, f"D {k} u x") for k, a in enumerate(problem.coefficients) if a]
    low, high = map(_real, problem.ends)
    lines = [
        f"exists u : R -> C, differentiable {len(problem.coefficients) - 1} u /\\ nonzero_between {low} {high} u",
        "(forall x : R,\n       " + "\n       + ".join(reversed(terms)) + " = 0)",
        *(" + ".join(map(_end_term, condition)) + " = 0" for condition in problem.conditions),
    ]
    return " /\\\n    ".join(lines)


def _tactic(problem: Covered, witness: Witness, name: str) -> str:
    if isinstance(problem, LineProblem):
        rays = (
            f"(Ray {_fraction(onset)} {_fraction(far)} ({tilt.re}) ({tilt.im}))"
            for onset, far, tilt in witness.rays
        )
        return f"by_potential {name} {' '.join(rays)}"
    return f"by_interval {name} ({_polynomial({(0, 0): problem.inverse_of_leading})} : C)"


def _end_term(term: EndTerm) -> str:
    return _times(term.coefficient, f"D {term.derivative} u {_real(term.point)}")


def _times(coefficient: Polynomial, derivative: str) -> str:
    return derivative if coefficient == {(0, 0): ONE} else f"{_factor(coefficient)} * {derivative}"


def _factor(polynomial: Polynomial) -> str:
    written = _polynomial(polynomial)
    return f"({written})" if " " in written or "/" in written or written.startswith("-") else written


def _polynomial(polynomial: Polynomial) -> str:
    terms = [term for powers, value in sorted(polynomial.items()) for term in _monomials(value, *powers)]
    return " + ".join(terms).replace("+ - ", "- ") or "0"


def _monomials(value: Gaussian, of_x: int, of_lambda: int) -> Iterable[str]:
    powers = [name if n == 1 else f"{name} ^ {n}" for name, n in (("x", of_x), ("lambda", of_lambda)) if n]
    for part, factors in ((value.re, powers), (value.im, ["Ci", *powers])):
        if part:
            number = [] if abs(part) == 1 and factors else [text(abs(part))]
            yield "- " * (part < 0) + " * ".join(number + factors)


def _real(number: Rational) -> str:
    written = text(number)
    return f"({written})" if number < 0 or "/" in written else written


def _fraction(number: Rational) -> str:
    return f"({number.numerator} # {number.denominator})"


def _list(numbers: Iterable[int]) -> str:
    return f"[{'; '.join(map(str, numbers))}]"
