"""Every method of taking a census, in order of preference."""

from collections.abc import Sequence
from functools import partial

from certify.core.abilities import has_positive_spectrum, wronskian_potential
from certify.core.cost import Cost
from certify.core.problem import Problem
from certify.prove.census.cover import COVER
from certify.prove.census.determinant import DETERMINANT
from certify.prove.census.hermitian import HERMITIAN
from certify.prove.census.lyapunov import LYAPUNOV
from certify.prove.census.method import Extent, Method
from certify.prove.census.whole import WHOLE
from certify.prove.census.wronskian import WRONSKIAN
from certify.prove.forecast import first_possible
from certify.prove.request import Request

METHODS = {method.name: method for method in (WRONSKIAN, HERMITIAN, LYAPUNOV, DETERMINANT, WHOLE, COVER)}
FEW = 25  # a census of so few eigenvalues is not priced
DEEP = 60  # nats between the wells of a potential; past this its Wronskian is slower than a gap


def methods_for(problem: Problem) -> list[Method]:
    methods = [method for method in METHODS.values() if method.serves(problem)]
    if (potential := wronskian_potential(problem)) is not None and potential.depth(on_real_line=True) > DEEP:
        return sorted(methods, key=lambda method: method is not HERMITIAN)
    if has_positive_spectrum(problem):  # its Lyapunov matrices grow fast with the diffusion
        return sorted(methods, key=lambda method: method is not DETERMINANT)
    return methods


def census_cost(request: Request, methods: Sequence[Method], extent: Extent) -> Cost:
    """By the first method that can serve."""
    if not methods or not extent.seeds or extent.size <= FEW:
        return Cost()
    return first_possible([partial(method.cost, request, extent) for method in methods])
