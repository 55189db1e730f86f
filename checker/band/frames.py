"""Several vectors at once, as a border or a cluster has them (SPEC 6.1)."""

from collections.abc import Sequence

from flint import acb, arb

from checker.band.vectors import inner


def least_stretch(vectors: Sequence[Sequence[acb]]) -> arb:
    """A lower bound on ‖Σ a_j·vectors[j]‖/‖a‖, by Gershgorin's theorem. It may be 0."""
    least = inner(vectors[0], vectors[0]).real
    for j, u in enumerate(vectors):
        others = sum((abs(inner(u, v)) for k, v in enumerate(vectors) if k != j), arb(0))
        least = least.min(inner(u, u).real - others)
    return least.lower().max(arb(0)).sqrt()


def scale(u: Sequence[acb], factor: acb) -> list[acb]:
    return [factor * entry for entry in u]
