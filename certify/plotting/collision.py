"""Two eigenvalues that meet: the angle between their eigenvectors, and their LTP constants."""

from collections.abc import Mapping, Sequence

from certify.plotting.claims import log_ltp_constant, to_float
from certify.plotting.lettering import parameter_label
from certify.plotting.picture import Picture, label_powers
from certify.plotting.sweep import mark_paths
from certify.plotting.tracks import Tracks
from certify.results.certificate import Certificate


def draw_collision(
    picture: Picture, angles: Mapping[float, Certificate], sweep: Tracks, exceptional: Sequence[Certificate]
) -> None:
    """`angles` goes by the value of the parameter, around the first of the exceptional points."""
    sine, constant, paths = picture.panels(3, size=(3.9, 3.5))
    x = sorted(angles)
    bounds = [angles[value].angles[0].sine for value in x]
    low, high = ([to_float(pair[end]) for pair in bounds] for end in (0, 1))
    sine.plot(x, high, ".", color="C0")
    sine.vlines(x, low, high, color="C0")
    sine.set(ylabel="sine of the angle between the eigenvectors", ylim=(0, None))
    pairs = [angles[value].eigenvalues for value in x]
    constant.plot(x, [max(log_ltp_constant(claim) for claim in pair) for pair in pairs], ".", color="C0")
    label_powers(constant, "$C_K$, the larger of the pair's")
    meeting = sweep.critical_points(exceptional)[0]
    for axes in (sine, constant):
        axes.axvline(to_float(meeting.parameter_centre.re), color="crimson", lw=0.8)
        axes.set_xlabel(parameter_label(meeting.parameter))
    picture.note("Proved", "each sine and each LTP constant C_K, and the exceptional point at the red line")
    mark_paths(picture, paths, sweep, exceptional)
