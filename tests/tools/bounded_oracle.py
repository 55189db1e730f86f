"""Bounded lattices by long truncations and winding numbers, from the checker's words. It shares no code with it."""

import re
from functools import cache, partial

import numpy as np
from scipy import linalg

CELLS = 72  # on each side
PERIOD = 12  # those of the examples divide it
FAR = 20 * PERIOD
SWITCHES = {"delta": lambda x: float(x == 0), "step": lambda x: float(x >= 0), "sign": np.sign, "abs": abs}


class Bounded:
    def __init__(self, printed, evaluate):
        pattern = r"the bounded lattice on (.)(?: of cells of (\d+) sites)? with (.*)"
        space, cell, terms = re.fullmatch(pattern, printed).groups()
        self.ways, self.cell = (1, -1) if space == "Z" else (1,), int(cell or 1)
        self.hops = [
            (int(d or 0), int(j or 0) + down, int(k or 0) + across, partial(evaluate, entry))
            for d, j, k, band in re.findall(r"H\[n,n([^\]]*)\](?:\[(\d+),(\d+)\])? = ([^;]*)", terms)
            for down, row in enumerate(band.strip("[]").split("], ["))
            for across, entry in enumerate(row.split(", "))
            if entry != "0"
        ]
        self.symbols, self.bands = cache(self._symbols), cache(self._bands)
        self.cells = range(-CELLS if space == "Z" else 0, CELLS)
        self.ring = self.closed(self.cells, float(space == "Z"))
        distances = np.abs(np.repeat(self.cells, self.cell))
        self.inner = distances < CELLS - 1 - max(abs(hop[0]) for hop in self.hops)
        self.outer = distances >= CELLS - PERIOD

    def closed(self, cells, twist):
        """These cells as a ring. A hop that goes once round it gains the factor `twist`, and 0 cuts it open."""
        m = self.cell
        result = np.zeros((len(cells) * m,) * 2, complex)
        for place, n in enumerate(cells):
            for d, j, k, entry in self.hops:
                turns, other = divmod(place + d, len(cells))
                if twist or not turns:
                    result[place * m + j, other * m + k] += entry(n=n) * twist**turns
        return result

    def isolated(self):
        """Eigenvalues with their right and left vectors. Noise parts those of the far end from their twins."""
        noise = np.random.default_rng(0).normal(size=len(self.ring)) * ~self.inner
        values, left, right = linalg.eig(self.ring + (0.3 + 0.2j) * np.diag(noise), left=True)
        kept = np.linalg.norm(left[self.outer], axis=0) + np.linalg.norm(right[self.outer], axis=0) < 1e-4
        return values[kept], right[:, kept], left[:, kept]

    def singular_values(self, z, is_adjoint=False):
        """Those of a tall truncation, rising. None is below that of the operator."""
        shifted = self.ring - z * np.eye(len(self.ring))
        return linalg.svdvals((shifted.T if is_adjoint else shifted)[:, self.inner])[::-1]

    def _symbols(self, way):
        """Those of one tail, round the unit circle."""
        cells = range(way * FAR, way * FAR + PERIOD)
        open_part, plus, minus = (self.closed(cells, twist) for twist in (0, 1, -1))
        turned = (self.closed(cells, 1j) - open_part) / 1j  # no hop may be longer than the period
        forward, backward = ((plus - minus) / 4 + sign * turned / 2 for sign in (1, -1))
        return np.array(
            [open_part + xi * forward + backward / xi for xi in np.exp(2j * np.pi * np.arange(257) / 256)]
        )

    def _bands(self):
        return np.concatenate([np.linalg.eigvals(self.symbols(way)[::8]).ravel() for way in self.ways])

    def fredholm_index(self, z):
        total = 0
        for way in self.ways:
            signs = np.linalg.slogdet(self.symbols(way) - z * np.eye(PERIOD * self.cell))[0]
            total += way * round(np.angle(signs[1:] / signs[:-1]).sum() / (2 * np.pi))
        return total
