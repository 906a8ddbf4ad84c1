"""A quarter of a rounded rectangle as one mapped block of eight-node elements."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from femix_py.core.arrays import Floats, Ints

_SMALLEST_SHARE = 0.12  # of the mesh size, at a sharp corner
_LONGEST_SHARE = 4.0  # of the mesh size, far along a long side
_GROWTH = 2.0  # of that share, per short half-side travelled from the corner
_SLIVER = 0.05  # a flat or an arc shorter than this share of an element gets none of its own
# Grid offsets of an element's nodes: corners anticlockwise, then mid-sides.
NODE_OFFSETS = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)])


@dataclass(frozen=True)
class QuarterMesh:
    nodes: Floats
    """(y, z) of each node, both positive, numbered for a narrow band."""
    elements: Ints
    edges: Ints
    """Start, middle and end node of each outer edge, from the y axis round to the z axis."""
    on_axis: tuple[Ints, Ints]
    """The nodes with y = 0, and those with z = 0."""


def _stations(flat: float, radius: float, short_half: float, size: float) -> Floats:
    """Distances of the nodes from the middle of a side, up to the middle of the corner."""
    arc = math.pi / 4 * radius
    corner_share = min(1.0, _SMALLEST_SHARE + 0.6 * radius / short_half)
    sliver = _SLIVER * corner_share * size
    if min(flat, arc) < sliver:
        flat, arc = (flat + arc, 0.0) if flat > arc else (0.0, flat + arc)
    ends = np.zeros(1)
    if flat:
        along = np.linspace(0, flat, 401)
        to_corner = flat - (along[1:] + along[:-1]) / 2
        share = np.minimum(corner_share + _GROWTH * to_corner / short_half, _LONGEST_SHARE)
        counted = np.append(0, np.cumsum(np.diff(along) / (share * size)))
        ends = np.interp(np.linspace(0, counted[-1], _whole(counted[-1]) + 1), counted, along)
    if arc:
        count = _whole(arc / (corner_share * size))
        ends = np.append(ends, np.linspace(flat, flat + arc, count + 1)[1:])
    return np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)


def _whole(count: float) -> int:
    # The margin keeps round-off from changing the mesh when a section is scaled.
    return max(1, math.ceil(count - 1e-6))


def _side(half: float, offset: float, radius: float, size: float) -> tuple[Floats, Floats]:
    """A side's nodes as (along it, across it), and their shares of its length."""
    flat = half - radius
    stations = _stations(flat, radius, min(half, offset), size)
    angle = np.maximum(stations - flat, 0) / radius if radius else np.zeros_like(stations)
    along = np.minimum(stations, flat) + radius * np.sin(angle)
    across = offset - radius * (1 - np.cos(angle))
    return np.column_stack([along, across]), stations / stations[-1]


def mesh_quarter(depth: float, width: float, corner_radius: float, size: float) -> QuarterMesh:
    """Elements of about `size`, smaller towards a tight corner and longer away from it."""
    half_depth, half_width = depth / 2, width / 2
    top, along_y = _side(half_depth, half_width, corner_radius, size)
    right, along_z = _side(half_width, half_depth, corner_radius, size)
    u, v = along_y[:, None, None], along_z[None, :, None]
    # A Coons patch, in which the terms of the two axes cancel.
    grid = v * top[:, None] + u * right[None, :, ::-1] - u * v * top[-1]

    used = np.ones(grid.shape[:2], dtype=bool)
    used[1::2, 1::2] = False
    order: Literal["C", "F"] = "C" if len(top) >= len(right) else "F"
    numbers = (np.cumsum(used.ravel(order)) - 1).reshape(used.shape, order=order)
    nodes = np.empty((used.sum(), 2))
    nodes[numbers[used]] = grid[used]
    rows, columns = np.mgrid[: len(top) - 1 : 2, : len(right) - 1 : 2].reshape(2, -1, 1)
    outline = np.append(numbers[-1, :], numbers[-2::-1, -1])
    return QuarterMesh(
        nodes=nodes,
        elements=numbers[rows + NODE_OFFSETS[:, 0], columns + NODE_OFFSETS[:, 1]],
        edges=np.column_stack([outline[:-1:2], outline[1::2], outline[2::2]]),
        on_axis=(numbers[0, :], numbers[:, 0]),
    )
