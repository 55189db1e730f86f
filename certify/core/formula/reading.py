"""Read the parameters and the formulas of one problem."""

import re
from collections.abc import Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from certify.core.errors import InputError
from certify.core.formula.balls import ball, enclose
from certify.core.formula.calculus import mapped
from certify.core.formula.functions import DIRAC, JUMPS, ONLY_IN_EQUATIONS, call
from certify.core.formula.meaning import define, meaning
from certify.core.formula.names import NAME, plain_name, spellings
from certify.core.formula.parameters import (
    ANY_VARIABLE,
    RESERVED,
    FreeParameter,
    as_spelled,
    formula_text,
    refuse_unknown,
)
from certify.core.formula.parser import Parser
from certify.core.formula.place import Place, labelled
from certify.core.formula.scope import Role, Scope
from certify.core.formula.sites import SITE_FUNCTIONS, is_exact
from certify.core.formula.syntax import Syntax
from certify.core.formula.tokens import tokenise
from certify.core.formula.tree import (
    HALF,
    IMAGINARY_UNIT,
    Call,
    Tree,
    calls,
    plus,
    power,
    quotient,
    symbols,
    times,
)
from certify.core.numbers import Gaussian

LONGEST_CHAIN = 20  # of parameters that are defined by each other


class Reader:
    """Declare the problem's own names in `scope`, and then call `set_parameters`. Each formula is read after that."""

    def __init__(self, written: Collection[str] = (), free: FreeParameter | None = None) -> None:
        """`written` has the names that the problem's formulas may hold."""
        self.written = written
        self.scope = Scope(free and free.renamed(as_spelled(free.name, written)))
        self.used: set[str] = set()  # the names in its formulas
        self.entries: dict[str, Tree] = {}  # by their text, since many are the same
        self.given: list[str] = []
        self.defaults: list[str] = []

    def declare(self, name: str, role: Role, value: Tree, reserved: Collection[str] = ()) -> None:
        self._require_new(name, reserved)
        self.scope.declare(name, role, value)

    def set_parameters(
        self,
        defaults: Mapping[str, object],
        given: Mapping[str, object],
        reserved: Collection[str] = RESERVED,
    ) -> None:
        """Values are read as text, so the float 1.1 is 11/10. They may use each other, in any order."""
        scope, usual = self.scope, _texts(defaults, self.scope.variable)
        changed = self._as_written(_texts(given, scope.variable), usual)
        functions = [parameter_name(key, scope.variable) for key in (*defaults, *given) if "(" in key]
        self.defaults, self.given = list(usual), [*changed, *scope.parameters]
        texts = {name: text for name, text in (usual | changed).items() if name not in scope.parameters}
        for name in texts:
            self._require_new(name, reserved)
            # A function stays one when --param makes it constant, so that U' is still its derivative.
            is_function = name in functions or scope.variable in re.findall(NAME, usual.get(name, ""))
            scope.roles[name] = Role.FUNCTION if is_function else Role.CONSTANT
        places = {
            name: Place(f"parameter {name}", text.replace(ANY_VARIABLE, scope.variable or "x"))
            for name, text in texts.items()
        }
        for name in _in_order(places, scope):
            definition = Parser(places[name], scope).formula()
            for part in definition.parts():
                if scope.roles.get(part.text) in (Role.UNKNOWN, Role.SPIN) or self._is_own_operator(
                    part.text
                ):
                    part.place.fail(f"a parameter cannot hold {part.text}")
            define(name, definition, scope)

    def formula(self, place: Place, has_points: bool = False) -> Syntax:
        return self._parser(place, has_points).formula()

    def operator(self, source: str) -> Syntax:
        """It may start with H =."""
        label = re.match(r"[\s$]*(?:H|Ĥ|\\hat\s*\{?H\}?)\s*=", source)
        return self.formula(Place("", source, label.end() if label else 0))

    def sides(self, place: Place, has_points: bool = False) -> tuple[Syntax, ...]:
        return self._parser(place, has_points).sides()

    def entry(self, value: object, label: str) -> Tree:
        """Of a matrix or a lattice."""
        with labelled(label):
            place = Place(label, formula_text(value))
        if place.source not in self.entries:
            self.entries[place.source] = self.elementary(self.formula(place))
        return self.entries[place.source]

    def elementary(self, formula: Syntax) -> Tree:
        """The value, in the few functions that a matrix, a lattice or a ladder formula may state."""
        value = meaning(formula, self.scope)
        if isinstance(value, Gaussian):
            return value
        value = _in_exponentials(value, self.scope) if self.scope.has_sites else value
        others = (
            each for each in calls(value) if not (self.scope.has_sites and _suits_sites(each, self.scope))
        )
        if barred := next((each for each in others if each.name in ONLY_IN_EQUATIONS), None):
            self.scope.place_of(lambda part: barred in calls(part), formula.place).fail(
                "an exponent must be a whole number or a half, as in n^2"
                + ". The site is always n, and may stand above a constant, as in (-1)^n"
                * self.scope.has_sites
                if barred.name == "pow"
                else f"the function {barred.name.replace(DIRAC, 'delta')} is allowed only in a differential equation"
            )
        if not self.scope.named(Role.SPIN) and any(each.name == "matrix" for each in calls(value)):
            formula.place.fail("expected a number or a formula, and not a matrix")
        return _in_sines(value, keeps_hyperbolic=self.scope.has_sites and "size" not in self.scope.roles)

    def notes(self, used: Collection[str] = ()) -> tuple[str, ...]:
        """Call it after the last formula. `used` has the parameters that serve outside any formula."""
        scope = self.scope
        refuse_unknown(self.given, {*self.defaults, *(scope.typed_as.keys() & scope.parameters)})
        names = (*self.used, *used, *scope.conjugates.values())
        needed = scope.needed_by(Syntax("name", text=name) for name in names)
        if unused := [name for name in scope.parameters if name not in needed]:
            scope.note(f"a value is set for {', '.join(unused)}, but the problem does not use it")
        return tuple(scope.notes)

    def _parser(self, place: Place, has_points: bool) -> Parser:
        parser = Parser(place, self.scope, has_points)
        self.used.update(token.text for token in parser.tokens if token.kind == "name")
        return parser

    def _is_own_operator(self, name: str) -> bool:
        return self.scope.roles.get(name) is Role.OPERATOR and name not in self.defaults + self.given

    def _require_new(self, name: str, reserved: Collection[str] = ()) -> None:
        if name in reserved or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,31}", name):
            raise InputError(f"{name[:40]!r} cannot name a parameter, a variable or an unknown")
        if name in self.scope.roles:
            raise InputError(
                f"the name {name} is used twice: the variable, the eigenvalue, each unknown "
                "and each parameter need names of their own"
            )

    def _as_written(self, given: Mapping[str, str], defaults: Collection[str]) -> dict[str, str]:
        """A value for V_0 also serves V0, and one for delta serves Δ in a problem that has no δ."""
        values = {}
        for name, text in given.items():
            own = spellings(defaults).get(name) or as_spelled(name, self.written)
            own = name if own in given else own
            if own.replace("_", "") != name.replace("_", ""):
                self.scope.note(f"the problem has no {name}, so that value was given to {own}")
            values[own] = text
        return values


def parameter_name(key: str, variable: str) -> str:
    """A function may be set with its argument, as in V(x)."""
    return plain_name(key.strip().removesuffix(f"({variable})").strip())


def _texts(values: Mapping[str, object], variable: str) -> dict[str, str]:
    texts = {}
    for written, value in values.items():
        if (name := parameter_name(written, variable)) in texts:
            raise InputError(f"the parameter {name[:40]} is given twice")
        with labelled(f"parameter {name[:40]}"):
            texts[name] = formula_text(value)
    return texts


def _in_order(places: Mapping[str, Place], scope: Scope) -> Sequence[str]:
    """Each parameter after those that it uses, and otherwise as they were typed."""
    uses = {
        name: [token.text for token in tokenise(place, scope) if token.text in places]
        for name, place in places.items()
    }
    depths: dict[str, int] = {}
    try:
        for name in TopologicalSorter(uses).static_order():
            depths[name] = 1 + max((depths[other] for other in uses[name]), default=0)
            if depths[name] > LONGEST_CHAIN:
                places[name].fail(
                    f"more than {LONGEST_CHAIN} parameters are defined by each other in a chain"
                )
    except CycleError as error:
        cycle = error.args[1][::-1]
        places[cycle[0]].fail(f"it is defined by itself: {' -> '.join(cycle)}")
    return sorted(places, key=depths.__getitem__)


def _suits_sites(function: Call, scope: Scope) -> bool:
    if function.name == "log":
        return _quarter_turns(function.arguments[0], scope) == 0
    return function.name in SITE_FUNCTIONS and is_exact(function)


def _quarter_turns(constant: Tree, scope: Scope) -> int | None:
    """By which it lies from the right half-plane, where alone a lattice may state a logarithm."""
    if symbols(constant) <= {"pi", "parameter"} and not any(
        f.name in (*JUMPS, "matrix") for f in calls(constant)
    ):
        z = enclose(constant, {"parameter": ball(Gaussian(scope.free.middle if scope.free else 0))})
        sides = {0: z.real > 0, 1: z.imag > 0, -1: z.imag < 0, 2: z.imag == 0 and z.real < 0}
        return next((turns for turns, is_there in sides.items() if is_there), None)
    return None


def _in_exponentials(tree: Tree, scope: Scope) -> Tree:
    """q^n is exp(n*log(q))."""
    match mapped(tree, lambda argument: _in_exponentials(argument, scope)):
        case Call("pow", (base, exponent)) as whole if "n" in symbols(exponent):
            if (turns := _quarter_turns(base, scope)) is None:
                return whole
            logarithm = call("log", times(base, power(IMAGINARY_UNIT, -turns)))
            return call("exp", times(plus(logarithm, times(Gaussian(0, turns) * HALF, "pi")), exponent))
        case other:
            return other


def _in_sines(tree: Tree, keeps_hyperbolic: bool) -> Tree:
    """An infinite lattice keeps cosh and sinh of the site, since its bounds far out rest on their growth."""
    match mapped(tree, lambda argument: _in_sines(argument, keeps_hyperbolic)):
        case Call("cosh" | "sinh", (argument,)) as kept if keeps_hyperbolic and "n" in symbols(argument):
            return kept
        case Call("cosh", (argument,)):
            return call("cos", times(IMAGINARY_UNIT, argument))
        case Call("sinh", (argument,)):
            return times(-IMAGINARY_UNIT, call("sin", times(IMAGINARY_UNIT, argument)))
        case Call("tan", (argument,)):
            return quotient(call("sin", argument), call("cos", argument))
        case other:
            return other


def parse(source: str, variables: Sequence[str] = ()) -> Tree:
    """A formula with no parameters, such as an entry of an array or a value of a sweep."""
    reader = Reader()
    for variable in variables:
        reader.declare(variable, Role.VARIABLE, variable)
    return reader.entry(source, "")


def parse_constant(source: str) -> Gaussian:
    """An exact complex number, such as `0.9+1.2i` or `-1/3`."""
    if not isinstance(value := parse(source), Gaussian):
        raise InputError(f"{source[:40]!r} is not an exact rational: write a decimal or a fraction")
    return value
