"""Problems on an interval whose resolvents collocation can find."""

from collocated import collocated
from equations import DIRICHLET, problem

# The equations, the conditions, the corners, and whether it is Lu = λu.
PROBLEMS = {
    "complex": ("u'': -1; u: 9*i*x^2; w u: -1", DIRICHLET, (0, 2), True),
    "drift": ("u'': -1 - x/2; u': 3 + i; w u: 1", "left u': 1; left u: i, right u: 1", (0, 1), True),
    "joined": ("u'': -1/4; u: x; w u: -1", "left u: 2; right u: i, left u': 1; right u': 3", (0, 1), True),
    "jump": ("u'': -1; u: 4*i; w u: -1 | u'': -3; u': 1; w u: -1", DIRICHLET, (0, 0.5, 2), True),
    "system": ("u': 2; v': 1; u: i; w v: -1, v': 1; u: x; w u: 1", "left u: 1, right v: 1", (0, 1), True),
    "third order": ("u''': 1; u': i*x; w u: -1", f"{DIRICHLET}, left u': 1", (0, 2), True),
    "weight": ("u'': -5; w u: -2 - i*x", DIRICHLET, (0, 1), False),
    "quadratic": ("u'': 1; w u: -1; w w u: -1", "left u: 1, right u': 1; w right u: 1/2", (0, 1), False),
}


def reference(parts):
    stated = problem(*parts[:3])
    other = collocated(f"{stated}{stated.setting}")
    return other, other.spectrum("modulus")[0]
