"""Choose the scales and the rotation with which the theorem holds, or name the term that breaks it."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import attrs
from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula.tree import ONE
from certify.core.numbers import Gaussian, precision, round_down
from certify.families.ladder.matrix import LadderMatrix
from certify.families.ladder.terms import Mode, Monomial

M = TypeVar("M", bound=LadderMatrix)

STANDARD_SCALE = mpq(707, 1000)  # that of p² + x²
DIRECTIONS = [(re, im) for re in (0, 1, -1, 2, -2, 5, -5) for im in (0, 1, -1, 2, -2, 5, -5) if re or im]


def admissible(stated: M) -> M:
    if (operator := dominated(stated)) is None:
        raise InputError(f"outside the theory: {_fault(_unturned(stated))}")
    return operator


def dominated(stated: M) -> M | None:
    """The same operator, in a basis and with a rotation that meet the hypotheses of SPEC 4.12, if there are any."""
    plain = _unturned(stated)
    if not any(plain.doubles.values()):
        raise InputError("the operator is 0")
    if _fault(plain) is None:
        return plain
    turned = (attrs.evolve(plain, rotation=rotation) for rotation in _rotations(plain))
    fitting = (operator for operator in turned if _fault(operator) is None)
    return max(fitting, key=lambda operator: operator.weights.weakest()[0], default=None)


def _unturned(stated: M) -> M:
    modes = tuple(_scaled(stated, place) for place in range(len(stated.modes)))
    return attrs.evolve(stated, modes=modes, rotation=ONE)


def _scaled(operator: LadderMatrix, place: int) -> Mode:
    """The scale balances the mode's x² against its p²."""
    mode = operator.modes[place]
    if mode.scale is None:
        return mode
    with precision(64):
        terms = [
            (monomial.powers[place], abs(factor * amount.approx()))
            for factor, part in zip(operator.factors(), operator.parts, strict=True)
            for monomial, amount in part.terms.items()
            if monomial.degree == 2 and monomial.row == monomial.column
        ]
        kinetic, stiffness = (sum(size for powers, size in terms if powers == p) for p in ((0, 2), (2, 0)))
        is_oscillator = all(0 < size < float("inf") for size in (kinetic, stiffness))
        scale = round_down((kinetic / stiffness / 4) ** 0.25) if is_oscillator else STANDARD_SCALE
    return Mode(mode.name, scale)


def _rotations(operator: LadderMatrix) -> Iterator[Gaussian]:
    """A term drops out of the Hermitian part only at an exact angle, so the operator's own angles are tried."""
    yield from (Gaussian(*direction) for direction in DIRECTIONS)
    for terms in filter(None, operator.polynomials):
        top = terms[max(terms, key=lambda monomial: monomial.degree)].conjugate()
        unit = top * Gaussian(1 / max(abs(top.re), abs(top.im)))
        yield from (unit * Gaussian(*turn) for turn in ((1, 0), (-1, 0), (0, 1), (0, -1)))


def _fault(operator: LadderMatrix) -> str | None:
    weights = operator.weights
    share, level, mode = weights.weakest()
    if share <= 0:
        return _not_dominant(operator, level, mode)
    least = min(weights.degree(j, i) for j in range(operator.levels) for i in range(len(operator.modes)))
    steep = [m for terms in operator.polynomials for m in terms if m.step and m.degree >= least + 2]
    if steep:
        return (
            f"the term {_stated(operator, steep)} grows too fast. The Hermitian part confines with the degree "
            f"{least}, so a term that changes the number of quanta may have a degree of at most {least + 1}"
        )
    return None


def _not_dominant(operator: LadderMatrix, level: int, place: int) -> str:
    weights, mode = operator.weights, operator.modes[place]
    degree = weights.degree(level, place)
    hypothesis = "the diagonal of the Hermitian part must outgrow its other terms"
    where = f"the mode {mode.name}" + (f" in level {level}" if operator.levels > 1 else "")
    if not weights.diagonal[level, place, 1:].any():
        example = f"{mode.name}dag*{mode.name}" if mode.scale is None else f"p{mode.name}^2 + {mode.name}^2"
        return (
            f"{hypothesis}, and nothing confines {where}. Add a term such as {example}, "
            f"or give {mode.name} a value if it is a parameter"
        )
    rivals = [
        term
        for term, amount in weights.hermitian.items()
        if term.row == level and term.degree == degree and any(term.powers[place])
        if term != term.adjoint or amount.real < 0
    ]
    rivals.sort(key=lambda term: -abs(weights.hermitian[term]))
    advice = ". State a potential of one variable in x and p alone" * (
        degree > 2 and operator.states.up_to(1) == 2
    )
    return f"{hypothesis}, and the term {_stated(operator, rivals)} is too strong for {where}{advice}"


def _stated(operator: LadderMatrix, monomials: Sequence[Monomial]) -> str:
    """The term, as the user wrote it, from which the first of these monomials in ladder operators comes."""

    def shape(term: Monomial) -> list[object]:
        modes = zip(operator.modes, term.powers, strict=True)
        return [powers if mode.scale is None else sum(powers) for mode, powers in modes]

    stated = [term for part in operator.parts for term in part.terms]
    sources = (term for m in monomials for term in stated if shape(term) in (shape(m), shape(m.adjoint)))
    return next(sources, max(stated, key=lambda term: term.degree)).written(operator.modes)
