"""Curvature along a column, or along one member of a frame."""

import numpy as np
from matplotlib.axes import Axes

from femix_py.core.arrays import Floats
from femix_py.core.wording import displacement_text, drift_text
from femix_py.plotting.canvas import NothingToDraw, as_text, finish, legend_above
from femix_py.plotting.critical import critical_point, member_of
from femix_py.results.places import member_labels
from femix_py.results.run_data import RunData, drift_height, is_half_column, watches_rotation

_SHARES = (0.25, 0.5, 1.0)
_COLOURS = {1: ("#9ec1e6", "#5590cc", "#174a85"), -1: ("#f2bb94", "#e0854a", "#a84508")}
_NO_CURVATURE = 1e-12


def _first_arrivals(displacement: Floats) -> dict[int, str]:
    """The steps that first reach some shares of each direction's extreme, with their colours."""
    steps = {}
    for sign, colours in _COLOURS.items():
        reach = (sign * displacement).max()
        if reach > 0.05 * np.abs(displacement).max():
            for share, colour in zip(_SHARES, colours, strict=True):
                steps[int(np.argmax(sign * displacement >= share * reach * (1 - 1e-9)))] = colour
    return steps or {len(displacement) - 1: _COLOURS[1][-1]}


def draw_curvature(result: RunData, axes: Axes, step: int | None, point: int | None) -> Axes:
    is_column = "column" in result.derived
    member = member_of(result, critical_point(result) if point is None else point)
    members = result["elements/member"][result["points/element"]]
    points = np.flatnonzero(is_column | (members == member))
    along = (result["points/coordinates"][:, 2] if is_column else result["points/distance"])[points]
    points, along = points[np.argsort(along)], np.sort(along)
    both = result["points/strain"][:, points, 4:]
    largest = np.abs(both).max(axis=(0, 1))
    if is_half_column(result):
        along = np.append(along, result.derived["column"]["height"] - along[::-1])
        both = np.concatenate([both, -both[:, ::-1]], axis=1)
    if largest.max() < _NO_CURVATURE:
        raise NothingToDraw("nothing was bent, so there is no curvature")
    # A circular path bends a column alike about both axes; the watched one is then meant.
    axis = int(largest[1] >= 0.5 * largest[0])
    steps = _first_arrivals(result.displacement) if step is None else {step: _COLOURS[1][-1]}
    for each, colour in steps.items():
        moved, height = result.displacement[each], drift_height(result)
        label = displacement_text(moved, watches_rotation(result))
        label = f"{drift_text(moved / height)} drift" if height else label
        axes.plot(1e3 * both[each, :, axis], along, "o-", color=colour, ms=3.5, lw=1.1, label=label)
    axes.locator_params("x", nbins=6)
    if is_column:
        axes.update_datalim([(0, 0), (0, result.derived["column"]["height"])])
    name = as_text(member_labels(result)[member])
    y_label = "Height (mm)" if is_column else f"Distance along '{name}' (mm)"
    return legend_above(finish(axes, f"Curvature about local {'yz'[axis]} (1/m)", y_label))
