"""Where no proof settles it: which eigenvalue a wrong entry was meant to be, and which index a disc has."""

from collections import Counter
from typing import Protocol

import attrs
from gmpy2 import mpq

from certify.auditing.search import EigenvalueSearch
from certify.auditing.spectrum import ProvedSpectrum
from certify.auditing.statements import outer_box
from certify.core.numbers import Rational
from certify.core.options import option
from certify.readers.tables.entries import Entry
from certify.results.discs import ProvedDisc

# In a certificate, the radius of K times its LTP constant is about a hundredth of the way to the next eigenvalue.
NEIGHBOURHOOD = 10


class Guide(Protocol):
    def meant_by(self, entry: Entry, spectrum: ProvedSpectrum) -> ProvedDisc | str | None:
        """For an entry that fits no disc: its disc, or why that is not known, or None if there seems to be none."""

    def indices(self, spectrum: ProvedSpectrum) -> dict[ProvedDisc, range]:
        """The proved indices, and any estimates of the others."""


@attrs.frozen
class SearchGuide:
    search: EigenvalueSearch

    def meant_by(self, entry: Entry, spectrum: ProvedSpectrum) -> ProvedDisc | str | None:
        point, reach = spectrum.convention.disc_around(outer_box(entry))
        printed = spectrum.convention.eigenvalue(entry.printed.value)
        if printed in self.search.failures:
            return f"no eigenvalue was located: {self.search.failures[printed]}"
        seed = self.search.seed_for(point, reach)
        if seed is None:
            return None
        discs = [disc for disc in spectrum.discs if self.search.seed_at(disc.centre) is seed]
        if not discs:
            return "an eigenvalue seems to lie near it, but none is proved there"
        return min(discs, key=lambda disc: disc.square_distance(printed))

    def indices(self, spectrum: ProvedSpectrum) -> dict[ProvedDisc, range]:
        indices = _proved_indices(spectrum)
        seeds = {disc: self.search.seed_at(disc.centre) for disc in spectrum.discs}
        estimates = {disc: seed.index for disc, seed in seeds.items() if seed and seed.index}
        taken: Counter[int] = Counter()  # the discs that part one estimate share out its indices
        correction = 0  # a proof shows how many of the estimates before it are spurious, or missing
        for disc in sorted(estimates, key=lambda disc: (estimates[disc], disc.claim.index or 0)):
            first = estimates[disc] + taken[estimates[disc]]
            taken[estimates[disc]] += disc.multiplicity
            if disc in indices:
                correction = indices[disc][0] - first
            else:
                indices[disc] = range(first + correction, first + correction + disc.multiplicity)
        return indices


class CertificateGuide:
    """It knows only what the certificate says."""

    def meant_by(self, entry: Entry, spectrum: ProvedSpectrum) -> ProvedDisc | str | None:
        point, reach = spectrum.convention.disc_around(outer_box(entry))
        disc = spectrum.nearest(point)
        if disc.meets(point, _neighbourhood(disc)) or spectrum.accounts_for(point, reach):
            return disc
        return (
            f"it is none of the certificate's eigenvalues, of which claim {disc.number} is the nearest; "
            f"{option('operator')} looks for others"
        )

    def indices(self, spectrum: ProvedSpectrum) -> dict[ProvedDisc, range]:
        return _proved_indices(spectrum)


def _proved_indices(spectrum: ProvedSpectrum) -> dict[ProvedDisc, range]:
    return {disc: disc.proved_indices for disc in spectrum.discs if disc.proved_indices}


def _neighbourhood(disc: ProvedDisc) -> Rational:
    """How far from its disc an entry is still taken to mean this eigenvalue, and no other."""
    ltp = disc.claim.ltp
    if ltp is None:
        return mpq(0)
    return NEIGHBOURHOOD * ltp.disc.radius * ltp.constant if ltp.order == 1 else ltp.disc.radius
