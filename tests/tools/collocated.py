"""A boundary-value problem by collocation in double precision, read from the theorem that the checker prints.

It shares no code with either package. On each piece the unknowns are the highest derivatives at Gauss's nodes,
and the constants of integration. A ray is cut off, with u = 0 at its end. At a singular end the one stated
power is divided out, and one more node takes the place of a condition.
"""

import re
from functools import cache, lru_cache
from itertools import pairwise
from math import comb, prod

import numpy as np
from numpy.polynomial import legendre

NODES = 28
RAY = (2.5, 5, 9)  # where its pieces end
FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
NAMES = {"i": 1j, "pi": np.pi} | {name: lambda z, f=name: getattr(np, f)(z + 0j) for name in FUNCTIONS}
THEOREM = r"the problem (.*), for the eigenvalue (\w+), with (\w+) on the path \[(.*?)\], where (.*)"
KEYS = {
    "real part": lambda w: (w.imag, w.real),
    "modulus": lambda w: (w.imag, abs(w)),
    "falling modulus": lambda w: (w.imag, -abs(w)),
    "falling real part": lambda w: (w.imag, -w.real),
    "imaginary part": lambda w: (w.real, w.imag),
    "falling imaginary part": lambda w: (w.real, -w.imag),
}


@cache
def _integrated(order, times, count):
    """On [−1, 1], the derivative `order` − `times` of each basis function, at `count` nodes and at both ends."""
    points = np.array([*legendre.leggauss(count)[0], -1, 1])
    series = legendre.legint(np.eye(NODES), times, lbnd=-1)
    constants = legendre.legder(np.eye(order + 1), order - times)[:, :order]
    return np.vstack([legendre.legval(points, series), legendre.legval(points, constants)]).T


class Collocated:
    def __init__(self, printed):
        systems, self.eigenvalue, self.variable, path, demands = re.fullmatch(THEOREM, printed).groups()
        systems = [re.sub(" from .*", "", system).split(", ") for system in systems.split("; ")]
        self.orders = {}
        for name, primes in re.findall(r"(\w+)('+)", " ".join(systems[0])):
            self.orders[name] = max(self.orders.get(name, 0), len(primes))
        self.places = path.split(", ")
        self.conditions = [demand for demand in demands.split(" and ") if demand.endswith(" = 0")]
        # A factor past the range of a double swamps the rest of its condition, as a smaller one does too.
        self.conditions = [
            re.sub(r"\d{300,}", "10^99", demand) for demand in self.conditions if "~" not in demand
        ]
        self.powers = {
            place: power for power, place in re.findall(r"~ (.*?) at \w+ = (.*?)(?: and |$)", demands)
        }
        self.pieces = [
            (a, b, systems[k % len(systems)])
            for k, ends in enumerate(pairwise(self.places))
            for a, b in pairwise(self._points(*ends))
        ]
        self.width = sum(NODES + order for order in self.orders.values())

    def _points(self, left, right):
        if left.startswith("inf*"):
            return self._points(right, left)[::-1]
        if right.startswith("inf*"):
            return [self._value(left) + t * np.exp(1j * np.angle(self._value(right[4:]))) for t in (0, *RAY)]
        a, b = self._value(left), self._value(right)
        return [a, (a + b) / 2, b] if self.powers else [a, b]

    def _value(self, formula, w=None, x=None, u=None):
        """The checker wrote this formula, so it may be run."""

        def python(found):
            if found[1] in self.orders:
                return f"_u({found[1]!r}, {len(found[2])})"
            return {self.eigenvalue: "_w", self.variable: "_x"}.get(found[1], found[1])

        source = re.sub(r"([A-Za-z]\w*)('*)", python, formula.removesuffix(" = 0")).replace("^", "**")
        return eval(source, NAMES | {"_w": w, "_x": x, "_u": u})

    def _singular(self, piece):
        """The stated power, if this piece has a singular end, and that end."""
        for place, own in ((self.places[0], 0), (self.places[-1], len(self.pieces) - 1)):
            if piece == own and place in self.powers:
                return self.powers[place], self._value(place)
        return None

    def _nodes(self, piece):
        a, b, _ = self.pieces[piece]
        count = NODES + (sum(self.orders.values()) - 1 if self._singular(piece) else 0)
        return a + (b - a) * (np.array([*_gauss(count)[0], -1, 1])[:, None] + 1) / 2

    def _derivative(self, piece, name, k, w):
        """The rows that give it at the nodes and at both ends, apart from a stated power."""
        (a, b, _), x = self.pieces[piece], self._nodes(piece)
        before = list(self.orders.values())[: list(self.orders).index(name)]
        first, order = piece * self.width + sum(NODES + n for n in before), self.orders[name]
        factors = {k: 1}
        if singular := self._singular(piece):
            exponent, distance = singular[0].removeprefix("1").partition("^")[2], x - singular[1]
            rho = self._value(exponent or "1", w)
            distance[np.abs(distance) < 1e-14] = 1  # no row is taken at that end
            factors = {
                k - j: comb(k, j) * prod(rho - m for m in range(j)) / distance**j for j in range(k + 1)
            }
        rows = np.zeros((len(x), self.width * len(self.pieces)), complex)
        for j, factor in factors.items():
            block = _integrated(order, order - j, len(x) - 2) * (2 / (b - a)) ** j
            rows[:, first : first + NODES + order] += factor * block
        return rows

    def matrix(self, w):
        """The equations at the nodes come first."""
        rows, last = [], len(self.pieces) - 1
        for piece, (_, _, equations) in enumerate(self.pieces):
            x = self._nodes(piece)[:-2]
            for equation in equations:
                rows += [*self._value(equation, w, x, lambda *u, p=piece: self._derivative(p, *u, w)[:-2])]
        for name, order in self.orders.items():
            for piece in range(last):
                rows += [
                    self._derivative(piece, name, k, w)[-1] - self._derivative(piece + 1, name, k, w)[-2]
                    for k in range(order)
                ]

        def at_end(name, k):
            def row(place):
                is_left = self.places[0][:4] != "inf*" and place == self._value(self.places[0])
                return (
                    self._derivative(0, name, k, w)[-2] if is_left else self._derivative(last, name, k, w)[-1]
                )

            return row

        rows += [self._value(condition, w, u=at_end) for condition in self.conditions]
        for piece, end, place in ((0, -2, self.places[0]), (last, -1, self.places[-1])):
            if place.startswith("inf*"):
                rows.append(self._derivative(piece, *self.orders, 0, w)[end])
        return np.array(rows)

    def spectrum(self, order):
        values = _eigenvalues(self)
        ties, keys = KEYS[order](values)
        return values[np.lexsort((ties, np.round(keys, 5)))]

    def resolvent(self, w):
        """In an orthonormal basis of L² on an interval with regular ends."""
        parts = [(piece, name) for piece in range(len(self.pieces)) for name in self.orders]
        values = np.vstack([self._derivative(piece, name, 0, w)[:-2] for piece, name in parts])
        lengths = [abs(self.pieces[piece][1] - self.pieces[piece][0]) for piece, _ in parts]
        roots = np.sqrt(np.outer(lengths, _gauss(NODES)[1]).ravel())
        return roots[:, None] * (values @ np.linalg.inv(self.matrix(w))[:, : len(roots)]) / roots

    def resolvent_norm(self, w):
        try:
            return np.linalg.norm(self.resolvent(w), 2)
        except np.linalg.LinAlgError:
            return np.inf

    def residue(self, value):
        """Its norm at a simple pole."""
        return _residue(self, value)


_gauss = cache(legendre.leggauss)


@lru_cache(maxsize=64)
def _residue(problem, value):
    steps = 1e-3 * 1j ** np.arange(4)
    return np.linalg.norm(sum(step * problem.resolvent(value + step) for step in steps) / 4, 2)


@lru_cache(maxsize=64)
def _eigenvalues(problem):
    """Those of modest size. The matrix is a polynomial in w − shift, which is found from its values on a circle."""
    shift, count = 0.3137 + 0.2718j, 12
    samples = [problem.matrix(shift + np.exp(2j * np.pi * k / count)) for k in range(count)]
    terms = np.fft.fft(samples, axis=0) / count
    terms /= np.abs(terms).max(axis=(0, 2))[:, None]
    degree = max(k for k, term in enumerate(terms) if np.abs(term).max() > 1e-12)
    size = terms.shape[1]
    companion = np.eye(degree * size, k=-size, dtype=complex)
    companion[:size] = -np.linalg.solve(terms[0], np.hstack(terms[1 : degree + 1]))
    inverses = np.linalg.eigvals(companion)
    return shift + 1 / inverses[np.abs(inverses) > 1 / 300]


collocated = lru_cache(maxsize=64)(Collocated)
