"""Every method of taking a census, in order of preference."""

from certify.core.problem import Problem
from certify.prove.census.cover import COVER
from certify.prove.census.determinant import DETERMINANT
from certify.prove.census.lyapunov import LYAPUNOV
from certify.prove.census.method import Method
from certify.prove.census.whole import WHOLE
from certify.prove.census.wronskian import WRONSKIAN

METHODS = {method.name: method for method in (WRONSKIAN, LYAPUNOV, DETERMINANT, WHOLE, COVER)}


def methods_for(problem: Problem) -> list[Method]:
    return [method for method in METHODS.values() if method.serves(problem)]
