"""Count the zeros in each disc of a cover. A disc that fails is cut, and the others are kept (SPEC 8.10)."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import attrs
from gmpy2 import mpq

from certify.core.census import CensusTask, Member, claimed
from certify.core.errors import NotCertifiedError, TooLargeError
from certify.core.estimates import Seed
from certify.core.log import log_step
from certify.core.numbers import Json, Rational, shown, text
from certify.core.regions import Disc, Rectangle
from certify.determinant.ability import Determinant, DeterminantProblem
from certify.determinant.counting import counted_discs
from certify.determinant.covering import LARGEST_DISCS, TOO_MANY, Piece, cover
from certify.determinant.layout import Layout, lay_out

CUTS = 6  # of a piece whose disc fails
BATCH = 8  # discs for each worker
TOO_WIDE = (
    "subspace.chart",
    "transfer.leading",
    "detour.regular",
    "cone.gap",
    "cone.decay",
    "cone.rise",
)  # no more digits help


class Job(NamedTuple):
    layout: Layout
    known: Sequence[Member]  # those that count in the disc
    first: Json | None  # its witness with the narrowest margin, if that is made already


class Outcome(NamedTuple):
    witness: Json | None
    reason: str = ""


class Counts(NamedTuple):
    hidden: list[Member]
    parts: list[tuple[Disc, int]]  # those that meet the domain
    discs: list[Json]


@attrs.define
class DiscCounter:
    operator: DeterminantProblem
    determinant: Determinant  # the operator's, perhaps on a detour
    task: CensusTask
    misses_domain: Callable[[Disc], bool]
    _seeds: dict[Piece, list[Seed]] = attrs.Factory(dict)
    _hidden: list[Member] = attrs.Factory(list)
    _witnesses: dict[str, Json] = attrs.Factory(dict)  # by the layout
    _doubted: dict[str, Json] = attrs.Factory(dict)  # those of a certificate that was refused

    def attempts(self, pieces: Sequence[Piece]) -> Iterator[Counts]:
        """The discs are first left to the check of the whole certificate, which is then their only one.

        After a refusal each is checked alone. So they are from the start beside a singular end, where many fail.
        """
        cuts = dict.fromkeys(pieces, 0)
        is_checked = len(pieces) > 1 and any(end.powers for end in self.determinant.path.ends)
        while True:
            layouts = self._layouts(list(cuts))
            failed = {piece: layout for piece, layout in layouts.items() if isinstance(layout, str)}
            placed = {piece: layout for piece, layout in layouts.items() if isinstance(layout, Layout)}
            if failed := failed or self._count(placed, is_checked):
                cuts = self._cut(cuts, failed)
                continue
            parts = [(part.disc, part.multiplicity) for layout in placed.values() for part in layout.parts]
            witnesses = [self._witnesses[_key(layout)] for layout in placed.values()]
            yield Counts(self._hidden, [part for part in parts if not self.misses_domain(part[0])], witnesses)
            if is_checked or not cuts:
                return
            is_checked, self._doubted, self._witnesses = True, self._witnesses, {}

    def _cut(self, cuts: dict[Piece, int], failed: dict[Piece, str]) -> dict[Piece, int]:
        path, finer = self.determinant.path, {}
        for piece, times in cuts.items():
            if piece not in failed:
                finer[piece] = times
            elif times == CUTS:
                raise NotCertifiedError(failed[piece])
            else:
                log_step("the %s is cut: %s", piece.disc(), failed[piece])
                finer |= {own: times + 1 for half in piece.halves() for own in cover(path, half).pieces}
        if len(finer) > LARGEST_DISCS:
            raise TooLargeError(TOO_MANY)
        return finer

    def _layouts(self, pieces: list[Piece]) -> dict[Piece, Layout | str]:
        """Or why there is none."""
        reasons = self._estimate([piece for piece in pieces if piece not in self._seeds])
        return {piece: reasons.get(piece) or self._layout(piece, pieces) for piece in pieces}

    def _estimate(self, pieces: list[Piece]) -> dict[Piece, str]:
        """One search serves neighbours, if it can. The result says why a piece has no estimates."""
        if not pieces:
            return {}
        discs = [piece.disc(piece.overshoot) for piece in pieces]
        try:
            seeds = self.operator.seeds_in(discs[0] if len(discs) == 1 else _box_around(discs))
        except NotCertifiedError as error:
            if (half := len(pieces) // 2) == 0:
                return {pieces[0]: str(error)}
            return self._estimate(pieces[:half]) | self._estimate(pieces[half:])
        self._seeds |= dict.fromkeys(pieces, seeds)
        return {}

    def _layout(self, piece: Piece, pieces: Sequence[Piece]) -> Layout:
        def fits(part: Disc) -> bool:
            """One that meets the domain is an enclosure, and only its own disc counts it."""
            others = (other.disc(other.overshoot * 1.01) for other in pieces if other != piece)
            return self.misses_domain(part) or (self.task.fits(part) and all(map(part.misses, others)))

        return lay_out(
            self._seeds[piece], piece.centre, piece.radius, self.task.is_shown, fits, piece.overshoot
        )

    def _count(self, layouts: dict[Piece, Layout], is_checked: bool) -> dict[Piece, str]:
        """It stops soon after a failure, so that a hopeless region is found out early, and says why each failed."""
        task, failed = self.task, dict[Piece, str]()
        waiting = [piece for piece, layout in layouts.items() if _key(layout) not in self._witnesses]
        work = partial(_counted, self.determinant, task.objection if is_checked else None)
        size = 1 if task.runner.width == 1 else BATCH * task.runner.width
        while waiting and not failed:
            label = f"{len(layouts) - len(waiting)} of {len(layouts)} discs done"
            batch, waiting = waiting[:size], waiting[size:]
            jobs = [self._job(layouts[piece]) for piece in batch]
            for piece, (witness, reason) in zip(batch, task.runner.map(work, jobs, label), strict=True):
                if witness is None:
                    failed[piece] = reason
                else:
                    self._witnesses[_key(layouts[piece])] = witness
        return failed

    def _job(self, layout: Layout) -> Job:
        missing = [seed for seed in layout.unplaced if not claimed(seed, self._hidden)]
        self._hidden = [*self._hidden, *self.task.prove_missing(missing)]
        held = (member for member in (*self.task.shown, *self._hidden) if layout.disc.holds(member.disc))
        known = [member for member in held if all(part.disc.misses(member.disc) for part in layout.parts)]
        return Job(layout, known, self._doubted.get(_key(layout)))


def _key(layout: Layout) -> str:
    return str(layout.to_json())


def _box_around(discs: Sequence[Disc]) -> Rectangle:
    left, right, bottom, top = zip(*(attrs.astuple(disc.box) for disc in discs), strict=True)
    return Rectangle(min(left), max(right), min(bottom), max(top))


def _counted(determinant: Determinant, objection: Callable[[Json], str | None] | None, job: Job) -> Outcome:
    try:
        made = [job.first] if job.first else []
        for witness in chain(made, counted_discs(determinant, job.layout, len(made))):
            if (reason := objection and objection(_alone(job, witness))) is None:
                return Outcome(witness)
            if reason in TOO_WIDE:
                break
    except NotCertifiedError as error:
        return Outcome(None, str(error))
    place = shown(complex(job.layout.disc.centre))
    return Outcome(
        None, f"even on small discs near {place}, the bounds were too loose for the checker ({reason})"
    )


def _alone(job: Job, witness: Json) -> Json:
    """A claim that counts just this disc."""
    region = {"shape": "disc", **job.layout.disc.to_json()}
    count = sum(part.multiplicity for part in job.layout.parts)
    count += sum(member.seed.multiplicity for member in job.known)
    hidden = [member.claim for member in job.known]
    census = {"claims": [], "hidden": hidden, "method": method_json(region, [witness], mpq(0), None)}
    return {"rule": "count", "region": region, "count": count, "census": census}


def method_json(domain: Json, discs: Sequence[Json], reach: Rational, energy: Json | None) -> Json:
    return {
        "name": "subspaces",
        "domain": domain,
        "reach": text(reach),
        "energy": energy,
        "discs": list(discs),
    }
