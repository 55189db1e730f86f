"""Read the key weight: the σ for which exp(σx) times a solution must decay along a ray."""

from collections.abc import Sequence

from certify.core.errors import InputError
from certify.core.formula.linear import unknowns_in
from certify.core.formula.meaning import meaning
from certify.core.formula.place import Place
from certify.core.formula.reading import Reader
from certify.core.formula.syntax import DERIVATIVE
from certify.core.formula.tree import ZERO, symbols
from certify.families.equation.typed import TypedEnd


def with_weights(ends: Sequence[TypedEnd], texts: Sequence[str], reader: Reader) -> tuple[TypedEnd, TypedEnd]:
    """One weight serves each ray. Of a pair, the first is for the left end."""
    if len(texts) not in (1, 2):
        raise InputError("weight: expected one number, or a pair for the two ends, as in [0, 0.5]")
    if not any(end.direction for end in ends):
        raise InputError("weight: the domain has no ray, and a weight acts only along one")
    left, right = (
        _weighted(end, Place("weight", text), reader) if end.direction or len(texts) == 2 else end
        for end, text in zip(ends, (texts[0], texts[-1]), strict=True)
    )
    return left, right


def _weighted(end: TypedEnd, place: Place, reader: Reader) -> TypedEnd:
    weight = reader.formula(place)
    value = meaning(weight, reader.scope)
    if symbols(value) & {"x", "lambda", "inf", DERIVATIVE} or unknowns_in(value):
        place.fail(f"expected a finite constant: it is the s in the factor exp(s*{reader.scope.variable})")
    if not end.direction and value != ZERO:
        place.fail("this end is no ray, so its weight must be 0")
    return end._replace(weight=weight) if end.direction else end
