"""Formulas in ladder operators, in several coordinates, or with spins and matrices. Factors keep their order."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import reduce
from itertools import product

from gmpy2 import mpq

from certify.core.errors import InputError
from certify.core.formula import tree
from certify.core.formula.calculus import substitute
from certify.core.formula.functions import ONLY_IN_EQUATIONS
from certify.core.formula.meaning import LARGEST_DEGREE, meaning
from certify.core.formula.names import names_in
from certify.core.formula.ordering import Pair, normal_order, ordered_product
from certify.core.formula.parameters import FreeParameter
from certify.core.formula.reading import Reader
from certify.core.formula.scope import Role, Scope
from certify.core.formula.syntax import DERIVATIVE, Syntax
from certify.core.formula.tree import (
    IMAGINARY_UNIT,
    ONE,
    ZERO,
    Call,
    Power,
    Product,
    Quotient,
    Sum,
    Tree,
    calls,
)
from certify.core.numbers import Gaussian
from certify.families.ladder.hypotheses import admissible, dominated
from certify.families.ladder.problem import Ladder
from certify.families.ladder.terms import Mode, Monomial, Part, Polynomial, collected
from certify.families.matrix.problem import Matrix
from certify.readers.ladder_symbols import ADJOINTS, COORDINATES, LADDERS, ROLES, SPINS, declare_unless_valued

LARGEST_LEVELS = 64
LARGEST_PARTS = 64
LARGEST_PRODUCT = 50_000  # pairs of terms
PAULI: dict[str, dict[tuple[int, int], Tree]] = {
    "x": {(0, 1): ONE, (1, 0): ONE},
    "y": {(0, 1): -IMAGINARY_UNIT, (1, 0): IMAGINARY_UNIT},
    "z": {(0, 0): ONE, (1, 1): -ONE},
    "p": {(0, 1): ONE},
    "m": {(1, 0): ONE},
}

Entries = dict[tuple[int, int], Tree]
Terms = dict[tuple[Tree, ...], Polynomial]  # by the constants, other than exact numbers, that multiply each


def read_ladder(source: str, given: Mapping[str, object], free: FreeParameter | None) -> Ladder | Matrix:
    """With no mode, the formula is a finite matrix."""
    reader = Reader(names_in(source), free)
    scope = reader.scope
    declare_unless_valued(ROLES, given, reader)
    scope.adjoints |= ADJOINTS
    reader.set_parameters({}, given)
    typed = reader.operator(source)
    formula = reader.elementary(typed)
    symbols = (typed.names() | tree.symbols(formula)).intersection(scope.named(Role.OPERATOR, Role.SPIN))
    if symbols <= SPINS.keys():
        levels, (entries,) = as_matrices([formula], symbols, scope)
        return Matrix(levels, entries, scope.free).with_notes(reader.notes())
    return admissible(_ladder(formula, symbols, reader))


def matrix_potential(typed: Syntax, reader: Reader) -> Ladder | None:
    """For a formula in x and d/dx with matrices. None unless it is a polynomial that an oscillator dominates."""
    value, scope = meaning(typed, reader.scope), reader.scope
    functions = [each for each in calls(value) if each.name != "matrix"]
    divisors = [part.below for part in tree.parts(value) if isinstance(part, Quotient)]
    if any("x" in tree.symbols(part) for part in (*functions, *divisors)):
        return None
    if any(each.name in ONLY_IN_EQUATIONS for each in functions):
        return None
    formula = substitute(reader.elementary(typed), {DERIVATIVE: tree.times(IMAGINARY_UNIT, "px")})
    spins = (typed.names() | tree.symbols(formula)).intersection(scope.named(Role.SPIN))
    return dominated(_ladder(formula, {"x", "px", *spins}, reader))


def _ladder(formula: Tree, symbols: set[str], reader: Reader) -> Ladder:
    scope = reader.scope
    modes = _modes(symbols, scope.parameters)
    if len(modes) < len(LADDERS) and modes[-1].name == "c":
        scope.note("c was read as a boson. For one fermion, write sm for c and sp for its adjoint")
    notes = reader.notes()
    levels, spins = spin_matrices(symbols, [formula], scope.parameters)
    expanded = Algebra(modes, levels, spins).expand(formula)
    parts = [Part(tree.product(atoms), terms) for atoms, terms in expanded.items() if terms]
    if len(parts) > LARGEST_PARTS:
        raise InputError(f"the formula has more than {LARGEST_PARTS} different factors that are not rational")
    return Ladder(modes, levels, tuple(parts), parameter=scope.free, spins=_labels(symbols), notes=notes)


def as_matrices(formulas: Sequence[Tree], symbols: set[str], scope: Scope) -> tuple[int, list[Entries]]:
    """The common size of formulas in spins and matrices, and their entries."""
    levels, spins = spin_matrices(symbols, formulas, scope.parameters)
    if spins:
        *first, last = _labels(symbols)
        several = f" The tensor product has the spins {', '.join(first)} and {last}, in that order"
        scope.note(
            "the spins were read as Pauli matrices, in the basis where sz is diagonal and +1 comes first"
            + f".{several}" * bool(first)
        )
    matrices = []
    for formula in formulas:
        entries: Entries = {}
        for atoms, terms in Algebra((), levels, spins).expand(formula).items():
            for monomial, amount in terms.items():
                place = monomial.row, monomial.column
                entries[place] = tree.plus(entries.get(place, ZERO), tree.product([amount, *atoms]))
        matrices.append(entries)
    return levels, matrices


def _labels(symbols: set[str]) -> tuple[str, ...]:
    return tuple(sorted({SPINS[name][1] for name in symbols & SPINS.keys()}))


def _modes(symbols: set[str], parameters: Collection[str]) -> tuple[Mode, ...]:
    if {"p", "px"} <= symbols:
        raise InputError(
            "p and px both stand for the momentum of x: use one of them, and write p*x for a product"
        )
    typed = {"px" if name == "p" else name: name for name in symbols}
    modes = []
    for ladder, coordinate in zip(LADDERS, COORDINATES, strict=True):
        ways = [mode for mode in (Mode(ladder), Mode(coordinate, mpq(1))) if typed.keys() & mode.symbols]
        if len(ways) > 1:
            first, second = (typed[min(typed.keys() & mode.symbols)] for mode in ways)
            raise InputError(
                f"one mode is stated both ways, by {first} and by {second}, so the operator would depend on a "
                f"length scale. Write it in {ladder} and {ladder}dag, or in {coordinate} and p{coordinate}. "
                "If one of the two is a parameter, give it a value"
            )
        if ways and (valued := set(parameters) & set(ways[0].symbols)):
            raise InputError(f"{min(valued)} has a value, and also belongs to a mode: rename the parameter")
        modes += ways
    return tuple(modes)


def spin_matrices(
    symbols: set[str], formulas: Sequence[Tree], parameters: Collection[str]
) -> tuple[int, dict[str, Entries]]:
    """The size of the matrices, and the entries of each spin. The first of several spins changes most slowly."""
    spins = sorted(symbols & SPINS.keys())
    numbers = _labels(symbols)
    if "" in numbers and len(numbers) > 1:
        raise InputError("number every spin, as in sx1 and sx2, or none")
    if "s" in parameters and (unclear := [name for name in spins if not name.startswith("sigma")]):
        raise InputError(f"s has a value, so {unclear[0]} is unclear: write a * or sigma_{unclear[0][1:]}")
    sizes = {math.isqrt(len(each.arguments)) for f in formulas for each in calls(f) if each.name == "matrix"}
    sizes |= {2 ** len(numbers)} if spins else set()
    if len(sizes) > 1 or max(sizes, default=1) > LARGEST_LEVELS:
        raise InputError(
            f"the matrices and spins must be of one size, of at most {LARGEST_LEVELS} rows, "
            f"but they have {' and '.join(map(str, sorted(sizes)))}"
        )
    levels = max(sizes, default=1)
    constants = {}
    for name in spins:
        axis, number = SPINS[name]
        stride = levels >> (1 + numbers.index(number))
        constants[name] = {
            (base + j * stride, base + k * stride): entry
            for base in range(levels)
            if not base & stride
            for (j, k), entry in PAULI[axis].items()
        }
    return levels, constants


class Algebra:
    """Expands a formula into normal order."""

    def __init__(self, modes: tuple[Mode, ...], levels: int, spins: Mapping[str, Entries]) -> None:
        self.levels, self.spins = levels, spins
        self.pairs = [Pair(*mode.symbols, ONE if mode.scale is None else -IMAGINARY_UNIT) for mode in modes]
        self.operators = {"p", *spins, *(symbol for mode in modes for symbol in mode.symbols)}

    def expand(self, formula: Tree) -> Terms:
        match formula:
            case Gaussian():
                return {(): self._in_each_level(formula)}
            case _ if not (self.pairs or _has_matrix(formula) or tree.symbols(formula) & self.operators):
                pass  # an entry of a finite matrix is not multiplied out
            case str() if formula in self.spins:
                return self._matrix(self.spins[formula])
            case Call("matrix", entries):
                return self._matrix(
                    {divmod(place, self.levels): entry for place, entry in enumerate(entries)}
                )
            case str() if formula in self.operators:
                return {(): self._in_each_level("px" if formula == "p" else formula)}
            case Sum(arguments):
                return _added(map(self.expand, arguments))
            case Product(arguments):
                return reduce(self._times, map(self.expand, arguments))
            case Power(base, exponent):
                return reduce(self._times, [self.expand(base)] * exponent)
            case Quotient(above, below) if above != ONE:
                return self._times(self.expand(above), self.expand(Quotient(ONE, below)))
        if inside := tree.symbols(formula) & self.operators:
            raise InputError(
                f"outside the theory: the formula must be a polynomial, and {min(inside)} stands in a "
                "function or a denominator"
            )
        if _has_matrix(formula):
            raise InputError("outside the theory: a matrix stands in a function or a denominator")
        return {(formula,): self._in_each_level(ONE)}

    def _matrix(self, entries: Entries) -> Terms:
        if any(_has_matrix(entry) or tree.symbols(entry) & self.spins.keys() for entry in entries.values()):
            raise InputError("an entry of a matrix cannot hold a spin or another matrix")
        return _added(self._times(self._unit(*at), self.expand(e)) for at, e in entries.items() if e != ZERO)

    def _in_each_level(self, atom: Tree) -> Polynomial:
        terms = normal_order(atom, self.pairs).items()
        return {Monomial(powers, j, j): amount for powers, amount in terms for j in range(self.levels)}

    def _unit(self, row: int, column: int) -> Terms:
        return {(): {Monomial(((0, 0),) * len(self.pairs), row, column): ONE}}

    def _times(self, left: Terms, right: Terms) -> Terms:
        if sum(map(len, left.values())) * sum(map(len, right.values())) > LARGEST_PRODUCT * self.levels:
            raise InputError("the formula has too many terms once it is multiplied out")
        return _added(
            {tuple(sorted(first + second, key=repr)): collected(self._product(a, b))}
            for (first, a), (second, b) in product(left.items(), right.items())
        )

    def _product(self, a: Polynomial, b: Polynomial) -> Iterable[tuple[Monomial, Gaussian]]:
        for (first, u), (second, v) in product(a.items(), b.items()):
            if first.degree + second.degree > LARGEST_DEGREE:
                raise InputError(f"the degree is limited to {LARGEST_DEGREE}")
            if first.column == second.row:
                for powers, amount in ordered_product({first.powers: u}, {second.powers: v}, self.pairs):
                    yield Monomial(powers, first.row, second.column), amount


def _has_matrix(formula: Tree) -> bool:
    return any(each.name == "matrix" for each in calls(formula))


def _added(sums: Iterable[Terms]) -> Terms:
    terms: dict[tuple[Tree, ...], list[tuple[Monomial, Gaussian]]] = {}
    for summand in sums:
        for atoms, polynomial in summand.items():
            terms.setdefault(atoms, []).extend(polynomial.items())
    return {atoms: collected(listed) for atoms, listed in terms.items()}
