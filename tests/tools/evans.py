"""Count the eigenvalues of a problem with two weighted ends, read from the theorem that the checker prints.

It shares no code with either package. The solutions that decay where the path is cut off are carried to the
middle in double precision, and the count is the winding number of their determinant.
"""

import re
from functools import lru_cache

import numpy as np
from collocated import NAMES
from scipy.linalg import expm

SHOOTING_ERROR = 1e-5
STEPS, SAMPLES = 400, 12
DECAY, LONGEST = 14, 30  # the path is cut where each solution has changed by exp(DECAY), or at this time
THEOREM = r"(.*) for (\w+) in \[(.*?)\], with (.*) and (.*), where (.*?)(\w+) is the eigenvalue"
RAY = r"(?:exp\((.*)\*\w+\)\*\((.*)\)|(.*)) -> 0 as .*"
POWER = r"(\w+'*) = o\(.*?\^\((.*?)\)\)"
MORE_NAMES = {"inf": np.inf, "e": np.e, "sech": lambda z: 1 / np.cosh(z + 0j)}


class Evans:
    def __init__(self, printed):
        text, self.variable, path, *self.demands, definitions, self.eigenvalue = re.fullmatch(
            THEOREM, printed
        ).groups()
        self.equations = ["({}) - ({})".format(*equation.split(" = ")) for equation in text.split(", ")]
        self.definitions = re.findall(r"(\w+) = (.*?) and ", definitions)
        self.places = path.split(", ")
        ray = re.fullmatch(RAY, self.demands[0])
        self.entries = (ray[2] or ray[3]).split(", ") if ray else [*dict(re.findall(POWER, self.demands[0]))]
        self.highest = [f"{entry}'" for entry in self.entries if f"{entry}'" not in self.entries]

    def value(self, formula, **names):
        """The checker wrote this formula, so it may be run."""
        for name, meaning in reversed(self.definitions):
            formula = re.sub(rf"\b{name}\b", f"({meaning})", formula)
        source = re.sub(rf"\b{self.eigenvalue}\b", "_w", formula).replace("'", "_").replace("^", "**")
        return eval(source, NAMES | MORE_NAMES | names)

    def slopes(self, x, w):
        """The matrix of Y′ = AY at each x."""
        jets, n = [*self.entries, *self.highest], len(self.entries)
        terms = np.zeros((len(x), len(self.equations), len(jets)), complex)
        for column, jet in enumerate(jets):
            unit = {name.replace("'", "_"): float(name == jet) for name in jets}
            for row, equation in enumerate(self.equations):
                terms[:, row, column] = self.value(equation, _w=w, **{self.variable: x}, **unit)
        solved = -np.linalg.solve(terms[:, :, n:], terms[:, :, :n])
        rows = np.concatenate([np.broadcast_to(np.eye(n), (len(x), n, n)), solved], axis=1)
        return rows[:, [jets.index(f"{entry}'") for entry in self.entries]]

    def weighted(self, side, t, w):
        """The matrix for the weighted Y at each time since the middle, and the weights at the middle."""
        finite = [complex(self.value(place)) for place in self.places if "inf" not in place]
        middle = (
            np.mean(finite or [0]) + (sum("inf" in place for place in self.places) == 1) * self._direction()
        )
        if ray := re.fullmatch(RAY, self.demands[side]):
            direction, unit = self._direction(side), np.eye(len(self.entries))
            matrix = self.slopes(middle + t * direction, w) + self.value(ray[1] or "0") * unit
            return direction * matrix, np.diag(unit)
        powers = np.array([self.value(power) for _, power in re.findall(POWER, self.demands[side])])
        gap = (middle - finite[-side]) * np.exp(-t)
        weights = np.abs(gap)[:, None] ** -powers
        matrix = -gap[:, None, None] * self.slopes(finite[-side] + gap, w)
        return weights[:, :, None] * matrix / weights[:, None, :] + np.diag(powers), weights[0]

    def _direction(self, side=None):
        place = self.places[-("inf" not in self.places[0] if side is None else side)]
        return self.value(place.replace("inf", "1")) if "inf" in place else 0

    def phases(self, side, circle):
        """For each w, a basis at the middle, and the phase that a holomorphic basis has beside it."""
        times = np.linspace(0, LONGEST, 10 * STEPS)
        rates = np.linalg.eigvals(self.weighted(side, times, circle.mean())[0]).real
        changes = np.cumsum(np.abs(rates).min(axis=1)) * times[1]
        cut = times[min(np.searchsorted(changes, DECAY), len(times) - 1)]
        h, first = -cut / STEPS, None
        for w in circle:
            rates, vectors = np.linalg.eig(self.weighted(side, np.array([cut]), w)[0][0])
            decays = rates.real < 0
            first = vectors[:, decays] if first is None else first
            basis, phase = vectors[:, decays] @ np.linalg.solve(vectors, first)[decays], 1
            centres = cut + h * (np.arange(STEPS) + 0.5)
            a, b = (self.weighted(side, centres + sign * h / 12**0.5, w)[0] for sign in (-1, 1))
            for step in expm(h / 2 * (a + b) + h * h / 48**0.5 * (b @ a - a @ b)):
                basis, triangle = np.linalg.qr(step @ basis)
                phase *= np.prod(np.diag(triangle) / np.abs(np.diag(triangle)))
            yield basis / self.weighted(side, np.zeros(1), w)[1][:, None], phase


@lru_cache(maxsize=256)
def zeros_inside(printed, centre, radius):
    problem, circle = Evans(printed), centre + radius * np.exp(2j * np.pi * np.arange(SAMPLES) / SAMPLES)
    sides = zip(problem.phases(0, circle), problem.phases(1, circle), strict=True)
    return _winding(np.array([np.linalg.det(np.hstack([a, b])) * p * q for (a, p), (b, q) in sides]))


def roots_inside(printed, centre, radius):
    """Of one formula in the eigenvalue."""
    formula, definitions, name = re.fullmatch(
        r"(.*) = 0, where (.*?)(\w+) is the eigenvalue", printed
    ).groups()
    for symbol, meaning in reversed(re.findall(r"(\w+) = (.*?) and ", definitions)):
        formula = re.sub(rf"\b{symbol}\b", f"({meaning})", formula)
    circle = centre + radius * np.exp(2j * np.pi * np.arange(STEPS) / STEPS)
    source = re.sub(rf"\b{name}\b", "_w", formula).replace("^", "**")
    return _winding(eval(source, NAMES | MORE_NAMES | {"_w": circle}))


def _winding(values):
    return round(np.angle(np.roll(values, -1) / values).sum() / (2 * np.pi))
