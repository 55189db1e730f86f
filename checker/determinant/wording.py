"""The words that both families of equations print."""

from collections.abc import Collection, Sequence

from checker.core.errors import InvalidError
from checker.core.expressions.formulas import minus
from checker.core.expressions.tree import Expression, Parameter
from checker.core.problem import Names
from checker.determinant.balls import in_balls
from checker.determinant.boundary import End, Equations
from checker.determinant.models import is_nonzero

CLOSED_ENDS = ("the first point", "the last point")


def are_ends_apart(corners: Sequence[Expression], ends: Sequence[End], parameter: Parameter | None) -> bool:
    """If a finite end is also another corner, its value does not tell which visit is meant."""
    places = range(len(corners))
    finite = [place for place, end in zip((0, places[-1]), ends, strict=True) if end.direction is None]
    gaps = (minus(corners[end], corners[other]) for end in finite for other in places if other != end)
    values = {"parameter": parameter.ball()} if parameter and parameter.is_real else {}
    try:
        return all(is_nonzero(in_balls(values)(gap)) for gap in gaps)
    except InvalidError:  # an end depends on a parameter that has no values
        return False


def has_drift(equations: Equations) -> bool:
    """Then the smallest solution along a ray need not decay."""
    return any(term.derivative == 1 for term in equations[0])


def series_demand(unknown: str, powers: Sequence[str], place: str) -> str:
    terms = " + ".join(f"{power}*(a power series)" for power in powers)
    return f"{unknown} = {terms} near {place}"


def names_of(
    subject: str, eigenvalue: str, unknowns: Sequence[str], taken: Collection[str], has_ray: bool
) -> Names:
    """LTP is about the equations as they are scaled, and not about one operator (SPEC 8.8)."""
    operator, each = f"{_free('T', taken)}({eigenvalue})", "the" if len(unknowns) == 1 else "each"
    ltp = (
        f"LTP of order 1 on a disc K means dist({eigenvalue}, eigenvalues) <= C_K / ||{operator}^-1|| "
        f"for every {eigenvalue} in K, with norms in L^2.\n"
        f"Here {operator} takes {', '.join(unknowns)}, under the conditions, to the left side minus the right side "
        f"of {each} equation. So C_K depends on how {each} equation is scaled."
    )
    standard, u = _free("H", taken), unknowns[0] if len(unknowns) == 1 else f"({', '.join(unknowns)})"
    form = f", where the problem is {standard} {u} = {eigenvalue}*{u} in L^2"
    caveats = ("Nothing is claimed about a continuous spectrum.",) if has_ray else ()
    return Names(subject, eigenvalue, ltp, operator=standard, form=form, caveats=caveats)


def _free(letter: str, taken: Collection[str]) -> str:
    return _free(letter + letter[0], taken) if letter in taken else letter
