"""Seeded bounded lattices, with tall truncations and winding numbers that share no code with the product."""

import random
from functools import cache, cached_property

import numpy as np
from scipy import linalg, sparse

LONG = 6000  # cells on each side


class DrawnLattice:
    """Each entry is periodic on each side, but for defects and a potential that fades. Most hoppings are singular."""

    def __init__(self, seed):
        draw, self.square, self.forms = random.Random(seed), cache(self._square), cache(self._forms)
        self.space, self.cell = draw.choice("NZ"), draw.choice([1, 1, 2, 2, 3])
        self.period = draw.choice([1, 2, 3] if self.cell < 3 else [1])
        hop = draw.choice([1, 1, 2] if self.cell < 3 else [1])

        def number(size):
            imaginary = draw.uniform(-size, size) / 3 if draw.random() < 0.5 else 0
            return complex(round(draw.uniform(-size, size), 2), round(imaginary, 2))

        sites = range(self.cell)
        places = [(d, j, k) for d in range(-hop, hop + 1) for j in sites for k in sites]
        kept = {(1, self.cell - 1, 0), (-1, 0, self.cell - 1), (0, 0, 0)}
        places = [place for place in places if place in kept or draw.random() < (0.4 if place[0] else 0.8)]
        self.terms = {place: [(number(1.5), "1", np.ones_like)] for place in places}
        shapes = [("1/(1 + n^2)", lambda n: 1 / (1 + n**2.0)), ("exp(-abs(n))", lambda n: np.exp(-abs(n)))]
        shapes += [(f"delta(n - {k})", lambda n, k=k: n == k) for k in range(4)]
        if self.space == "Z":
            shapes += [("step(n)", lambda n: n >= 0), ("tanh(n/2)", lambda n: np.tanh(n / 2))]
        for _ in range(draw.randint(1, 3)):
            self.terms[draw.choice([(0, 0, 0), draw.choice(places)])].append(
                (number(3), *draw.choice(shapes))
            )
        wave = f"cos(2*pi*n/{self.period})", lambda n: np.cos(2 * np.pi * (n % self.period) / self.period)
        for place in draw.sample(places, 2):
            self.terms[place].append((number(1), *wave))
        self.points = [
            complex(round(draw.uniform(-3, 3), 2), round(draw.uniform(-1, 1), 2)) for _ in range(6)
        ]

    @property
    def source(self):
        def formula(place):
            terms = self.terms.get(place, ())
            return " + ".join(f"({c.real} + {c.imag}*i)*{shape}" for c, shape, _ in terms) or "0"

        sites = range(self.cell)
        bands = {d: [[formula((d, j, k)) for k in sites] for j in sites] for d, _, _ in self.terms}
        return {"space": self.space, "bands": bands}

    def section(self, first, stop):
        n, size = np.arange(first, stop), (stop - first) * self.cell
        matrix = sparse.csc_array((size, size), dtype=complex)
        for (d, j, k), terms in self.terms.items():
            kept = n[(first <= n + d) & (n + d < stop)]
            places = (kept - first) * self.cell + j, (kept + d - first) * self.cell + k
            matrix += sparse.csc_array((sum(c * at(kept) for c, _, at in terms), places), (size, size))
        return matrix

    def _square(self, cells):
        return self.section(-cells if self.space == "Z" else 0, cells)

    def _forms(self, cells, is_adjoint):
        """The lower bands of T*T, T*E and E*T, where T and E are tall truncations of H and of the identity."""
        square, edge = self.square(cells), 2 * self.cell
        tall, identity = (
            sparse.csc_array(matrix)[:, edge * (self.space == "Z") : -edge]
            for matrix in (square.T if is_adjoint else square, sparse.eye_array(square.shape[0]))
        )
        products = tall.conj().T @ tall, tall.conj().T @ identity, identity.T @ tall
        return [np.array([np.pad(p.diagonal(-k), (0, k)) for k in range(6 * self.cell)]) for p in products]

    def exceeds(self, z, bound, is_adjoint=False, cells=LONG):
        """Whether each singular value of a tall truncation of H − z is above the bound."""
        gram, right, left = self.forms(cells, is_adjoint)
        band = gram - z * right - np.conj(z) * left
        band[0] += abs(z) ** 2 - bound**2
        try:
            linalg.cholesky_banded(band, lower=True)
        except linalg.LinAlgError:
            return False
        return True

    @cached_property
    def _symbols(self):
        """For each side, round the unit circle."""
        turns, q, symbols = (
            np.exp(2j * np.pi * np.linspace(0, 1, 4001))[:, None, None],
            self.period * self.cell,
            {},
        )
        for way in (1, -1) if self.space == "Z" else (1,):
            start = way * 6 * 10**5
            rows = self.section(start, start + 5 * self.period).toarray()[2 * q : 3 * q]
            symbols[way] = sum(rows[:, k * q : (k + 1) * q] * turns ** (k - 2) for k in range(5))
        return symbols

    def _shifted(self, z):
        return {way: symbol - z * np.eye(symbol.shape[1]) for way, symbol in self._symbols.items()}

    def index(self, z):
        angles = {way: np.unwrap(np.angle(np.linalg.det(symbol))) for way, symbol in self._shifted(z).items()}
        return round(sum(way * (angle[-1] - angle[0]) for way, angle in angles.items()) / (2 * np.pi))

    def clearance(self, z):
        """The least singular value of the symbols."""
        return min(np.linalg.svd(each[::20], compute_uv=False).min() for each in self._shifted(z).values())
