"""Label contours where the labels cover neither each other nor a mark."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike, NDArray

MARGIN = 2.5  # points of clear space around a label
MARK = 5  # points, the radius of a mark
STEPS = 4  # places to try on each segment
MOST_PLACES = 400  # on one contour


def label_contours(axes: Axes, contours: ContourSet) -> None:
    """The figure must be laid out. A contour with no free place gets no label."""
    pixels = axes.figure.dpi / 72
    marks = [point for line in axes.lines for point in axes.transData.transform(line.get_xydata())]
    taken = [Bbox([point, point]).padded(MARK * pixels) for point in marks]
    curves = [_points(axes, path.to_polygons(closed_only=False)) for path in contours.get_paths()]
    backing = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
    # Short contours have the fewest places, so they choose first.
    for k in sorted(range(len(curves)), key=lambda k: len(curves[k])):
        level = f"{np.asarray(contours.levels)[k]:g}".replace("-", "−")
        label = axes.text(0, 0, level, ha="center", va="center", size="small", bbox=backing, in_layout=False)
        half = np.array(label.get_window_extent().size) / 2 + MARGIN * pixels
        others = np.concatenate([np.empty((0, 2)), *curves[:k], *curves[k + 1 :]])
        free = []
        for point in curves[k][:: len(curves[k]) // MOST_PLACES + 1]:
            box = Bbox([point - half, point + half])
            if axes.bbox.count_contains(box.corners()) == 4 and not box.count_overlaps(taken):
                # The further it is from other contours, the plainer it is which one it names.
                room = np.abs((others - point) / half).max(axis=1).min(initial=np.inf)
                free.append((room, point, box))
        if not free:
            label.remove()
            continue
        _, point, box = max(free, key=lambda place: place[0])
        label.set_position(tuple(axes.transData.inverted().transform(point)))
        taken.append(box)


def _points(axes: Axes, lines: Iterable[ArrayLike]) -> NDArray[np.float64]:
    """Along the lines, in pixels."""
    corners = [np.asarray(line, float) for line in lines]
    between = [np.linspace(line[:-1], line[1:], STEPS, endpoint=False).reshape(-1, 2) for line in corners]
    return axes.transData.transform(np.concatenate([np.empty((0, 2)), *between]))
