"""A frame's storeys, found from its geometry, with their drifts and the base shear.

A column is an element within 20° of the vertical. A floor lies where a beam, a level link or a
diaphragm meets a column, and on top of the columns; with none of those, at each of the model's
nodes. A brace is no beam.
"""

import math
from dataclasses import dataclass

import numpy as np

from femix_py.core.arrays import Bools, Floats, Ints
from femix_py.core.errors import InputError
from femix_py.results.run_data import RunData, given_input, is_column_test, once_per_run

_COLUMN_SLOPE, _BEAM_SLOPE = math.cos(math.radians(20)), math.sin(math.radians(30))
_LEVEL = math.sin(math.radians(5))
# Joints are on one floor if their heights differ by less than this share of the longest column.
_SAME_FLOOR = 0.1


@dataclass(frozen=True)
class Storeys:
    up: int
    """The vertical axis: 0, 1 or 2."""
    levels: Floats
    """Of the base, then of each floor. Empty if the frame has no columns."""
    columns: Ints
    """(columns, 2): the nodes at the foot and at the head of each column between floors."""
    spans: Bools
    """(storeys, columns): whether a column stands in a storey."""


@once_per_run
def vertical_axis(result: RunData) -> int:
    """z, but y in a frame that is drawn in the xy plane and stays in it."""
    if np.ptp(result["nodes/coordinates"][:, 2]):
        return 2
    if given_input(result).get("plane") == "xy":
        return 1
    moves = np.abs(result["nodes/displacement"]).max(axis=(0, 1))
    return 1 if moves[[3, 4]].max() < 1e-6 * moves[5] else 2


def _floor_nodes(result: RunData, up: int) -> Ints:
    """Find the nodes of the beams, the level bars and links, and the diaphragms."""
    if is_column_test(result):
        return np.empty(0, np.int64)
    given, places = given_input(result), result["nodes/coordinates"]
    is_pinned = [
        each["truss"] or (each["start_release"] and each["end_release"])
        for each in given["members"]
    ]
    steepest = np.array([_LEVEL if each else _BEAM_SLOPE for each in is_pinned])
    is_beam = np.abs(result["elements/axes"][:, 0, up]) < steepest[result["elements/member"]]
    index = {name: number for number, name in enumerate(result["nodes/name"].tolist())}
    nodes = [index[name] for floor in given.get("diaphragms", ()) for name in floor["nodes"]]
    for link in given.get("links", ()):
        ends = [index[name] for name in link["nodes"]]
        arm = places[ends[1]] - places[ends[0]]
        nodes += ends * bool(abs(arm[up]) < _LEVEL * np.linalg.norm(arm))
    return np.append(result["elements/nodes"][is_beam], nodes).astype(np.int64)


@once_per_run
def find_storeys(result: RunData) -> Storeys:
    places, links, up = result["nodes/coordinates"], result["elements/nodes"], vertical_axis(result)
    height, slope = places[:, up], result["elements/axes"][:, 0, up]
    uprights = np.where(slope[:, None] > 0, links, links[:, ::-1])[np.abs(slope) > _COLUMN_SLOPE]
    if not len(uprights):
        return Storeys(up, np.empty(0), uprights, np.empty((0, 0), bool))
    # By place, since a spring joins two nodes at one.
    joint = np.unique(places.round(3) + 0.0, axis=0, return_inverse=True)[1].ravel()
    feet, heads = joint[uprights.T]
    stops = joint[_floor_nodes(result, up)]
    if not np.isin(stops, heads).any() and not is_column_test(result):
        stops = joint[: len(given_input(result)["nodes"])]
    stops_here = set(stops.tolist()) | set(heads.tolist()) - set(feet.tolist())
    above = dict(zip(feet.tolist(), uprights[:, 1].tolist(), strict=True))
    found = []
    for foot, head in uprights[np.isin(feet, list(stops_here)) | ~np.isin(feet, heads)].tolist():
        while joint[head] not in stops_here:
            head = above[joint[head]]
        found.append((foot, head))
    columns = np.array(found)
    low, high = height[columns.T]
    heights = np.sort(high)
    gaps = np.flatnonzero(np.diff(heights) > _SAME_FLOOR * np.median(high - low)) + 1
    levels = np.array([low.min(), *(floor.mean() for floor in np.split(heights, gaps))])
    middles = (levels[1:, None] + levels[:-1, None]) / 2
    spans = (low < middles) & (middles < high)
    spans[np.abs(levels[1:, None] - high).argmin(axis=0), np.arange(len(high))] = True
    return Storeys(up, levels, columns, spans)


def _with_columns(result: RunData) -> Storeys:
    storeys = find_storeys(result)
    if not len(storeys.columns):
        raise InputError("the frame has no columns, and so no storeys and no drift")
    return storeys


def sway_axis(result: RunData, direction: str | None = None) -> int:
    """0, 1 or 2 for a horizontal "x", "y" or "z". By default the watched one, or the most moved."""
    up = vertical_axis(result)
    level = [axis for axis in range(3) if axis != up]
    if direction is not None:
        names = ["xyz"[axis] for axis in level]
        if str(direction).removeprefix("u") not in names:
            raise InputError(
                f"direction: must be horizontal, '{names[0]}' or '{names[1]}', not {direction!r}"
            )
        return "xyz".index(direction[-1])
    if (watched := int(result["control/point"][1])) in level:
        return watched
    return level[int(np.abs(result["nodes/displacement"][:, :, level]).max(axis=(0, 1)).argmax())]


def storey_drifts(result: RunData, direction: str | None = None, largest: bool = False) -> Floats:
    """(steps, storeys), lowest first: the mean drift ratio of the columns, or their `largest`."""
    storeys = _with_columns(result)
    moves = result["nodes/displacement"][:, :, sway_axis(result, direction)]
    feet, heads = storeys.columns.T
    height = result["nodes/coordinates"][:, storeys.up]
    drifts = (moves[:, heads] - moves[:, feet]) / (height[heads] - height[feet])
    if not largest:
        return np.asarray(drifts @ (storeys.spans / storeys.spans.sum(axis=1, keepdims=True)).T)
    own = (drifts[:, span] for span in storeys.spans)
    return np.column_stack([d[np.arange(len(d)), np.abs(d).argmax(axis=1)] for d in own])


def roof_displacement(result: RunData, direction: str | None = None) -> Floats:
    """(steps,): the roof's mean displacement from the base's."""
    storeys = _with_columns(result)
    moves = result["nodes/displacement"][:, :, sway_axis(result, direction)]
    roof, base = storeys.columns[storeys.spans[-1], 1], storeys.columns[storeys.spans[0], 0]
    return np.asarray(moves[:, roof].mean(axis=1) - moves[:, base].mean(axis=1))


def roof_drift(result: RunData, direction: str | None = None) -> Floats:
    return roof_displacement(result, direction) / float(np.ptp(find_storeys(result).levels))


def base_shear(result: RunData, direction: str | None = None) -> Floats:
    """(steps,): the horizontal force that the frame puts on its supports, in N.

    Left out are supports at the heads of columns, and nodes held only by a prescribed move.
    """
    axis, held = sway_axis(result, direction), result["supports/node"]
    given = given_input(result).get("supports", {"base": ("ux", "uy")})
    names = result["nodes/name"][held]
    counted = np.array([f"u{'xyz'[axis]}" in given.get(name, ()) for name in names], bool)
    counted &= ~np.isin(held, find_storeys(result).columns[:, 1])
    return np.asarray(0.0 - result["supports/reaction"][:, counted, axis].sum(axis=1))


def sway_directions(
    result: RunData, steps: slice = slice(None), least_share: float = 0.05
) -> list[str]:
    """Those in which the frame has columns and a base shear worth telling, the watched first."""
    if not len(find_storeys(result).columns):
        return []
    first, up = sway_axis(result), vertical_axis(result)
    names = "xyz"[first], "xyz"[3 - first - up]
    shears = [np.abs(base_shear(result, name)[steps]).max() for name in names]
    reactions = np.abs(result["supports/reaction"][steps, :, :3]).max()
    least = max(least_share * max(shears), 1e-5 * reactions)
    return [name for name, shear in zip(names, shears, strict=True) if shear > least]
