"""A sweep: its eigenvalues against the parameter, and their paths in the plane."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from certify.core.numbers import text
from certify.plotting.claims import centre, log_ltp_constant, to_float
from certify.plotting.lettering import Words, letter, parameter_label, typeset_title
from certify.plotting.picture import Picture, label_plane, label_powers
from certify.plotting.spectrum import mark_critical_point, mark_eigenvalues
from certify.plotting.tracks import Tracks
from certify.results.certificate import Certificate
from certify.results.claims import Eigenvalue
from certify.sweeping.typeset import typeset_sweep

LISTED_BRANCHES = 10  # as many as have colours of their own


def draw_summary(picture: Picture, sweep: Tracks, certificates: Sequence[Certificate] = ()) -> None:
    has_constants = any(claim and claim.ltp for track in sweep.tracks for claim in track.claims)
    re, im, *_ = panels = picture.panels(3 if has_constants else 2, size=(3.7, 3.4))
    colours = _scale([track.others[0] for track in sweep.tracks]) if len(sweep.names) > 1 else None
    heights: list[Callable[[Eigenvalue], float]] = [
        lambda claim: centre(claim).real,
        lambda claim: centre(claim).imag,
        lambda claim: log_ltp_constant(claim) if claim.multiplicity == 1 else math.nan,
    ]
    for axes, height in zip(panels, heights, strict=False):
        for track in sweep.tracks:
            colour = None if colours is None else colours.to_rgba(np.array(track.others[:1]))[0]
            y = [math.nan if claim is None else height(claim) for claim in track.claims]
            x, y = track.broken(sweep.x), track.broken(y)
            axes.plot(x, y, _style(sweep), ms=3.5, lw=0.6, color=colour, label=track.branch)
        for value in sweep.empty:
            axes.axvline(value, color="green", alpha=0.4, lw=1.5)
            picture.note("Proved", f"at a green line, the {sweep.folder.plan.region} holds no eigenvalue")
        axes.set_xlabel(parameter_label(sweep.names[0]))
    for claim in sweep.critical_points(certificates):
        for axes, part in ((re, centre(claim).real), (im, centre(claim).imag)):
            mark_critical_point(picture, axes, claim, to_float(claim.parameter_centre.re), part)
    re.set_ylabel(f"Re {letter(sweep.eigenvalue)}")
    im.set_ylabel(f"Im {letter(sweep.eigenvalue)}")
    if colours is not None:
        _colour_bar(picture, panels[-1], colours, sweep.names[1])
    elif len(sweep.tracks) <= LISTED_BRANCHES:
        panels[-1].legend(title="branch", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    _note_links(picture, sweep)
    if has_constants:
        label_powers(panels[-1], "$C_K$ of the simple eigenvalues")
        picture.note("Proved", "each C_K is an LTP constant on a disc K of its own")
    picture.title(_subject(sweep))


def draw_paths(picture: Picture, sweep: Tracks, certificates: Sequence[Certificate] = ()) -> None:
    (axes,) = picture.panels(1, size=(7, 4.6))
    mark_paths(picture, axes, sweep, certificates)
    picture.title(_subject(sweep))


def mark_paths(picture: Picture, axes: Axes, sweep: Tracks, certificates: Sequence[Certificate]) -> None:
    colours = _scale(sweep.x)
    for track in sweep.tracks:
        z = np.array(
            [complex(math.nan, math.nan) if claim is None else centre(claim) for claim in track.claims]
        )
        if sweep.folder.plan.follow:
            axes.plot(
                track.broken(z.real.tolist()), track.broken(z.imag.tolist()), color="0.7", lw=0.7, zorder=1
            )
        axes.scatter(z.real, z.imag, 10, colours.to_rgba(np.array(sweep.x)), lw=0, zorder=2)
    _colour_bar(picture, axes, colours, sweep.names[0])
    _note_links(picture, sweep)
    mark_eigenvalues(picture, axes, sweep.critical_points(certificates))
    label_plane(axes, sweep.eigenvalue)


def _scale(values: Sequence[float]) -> ScalarMappable:
    return ScalarMappable(Normalize(min(values), max(values)), "viridis")


def _colour_bar(picture: Picture, axes: Axes, colours: ScalarMappable, name: str) -> None:
    picture.colour_bar(colours, [axes], parameter_label(name))


def _style(sweep: Tracks) -> str:
    return ".-" if sweep.folder.plan.follow else "."


def _note_links(picture: Picture, sweep: Tracks) -> None:
    claims = [claim for track in sweep.tracks for claim in track.claims]
    widest = text(max(claim.disc.radius for claim in claims if claim is not None))
    picture.note("Proved", f"each dot of the sweep is an eigenvalue, enclosed to within {widest}")
    picture.note("Computed only", "which eigenvalue continues which, and any line between dots")
    if any(track.doubtful for track in sweep.tracks):
        picture.note("Computed only", "no line joins two dots whose link is doubtful")
    if None in claims and not sweep.folder.plan.region:
        picture.note("Computed only", "a gap in a branch is a point that could not be certified")


def _subject(sweep: Tracks) -> Words:
    if printed := typeset_sweep(sweep.folder.plan):
        return typeset_title(printed)
    source = sweep.folder.plan.source
    fixed = [f"{name} = {value.strip()}" for name, value in source.fixed.items()]
    return ", ".join([sweep.folder.path.resolve().name if source.is_toml else source.text, *fixed])
