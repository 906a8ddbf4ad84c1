"""The chord rotations and moments of the reinforced members, from those of their sections.

A member has three spans: one from each end, and its middle. By virtual work, with the curvature κ
and the shear strain γ along the clear length L, their rotations are

    θ start = ∫ [κ (L − x) + γ] dx / L        θ end = ∫ [κ x − γ] dx / L        θ middle = 2 δ / L

where δ is the middle's deflection from the chord. The moment of an end is that at the joint's face.
That of the middle is what loads within the member add to the line between the two.
"""

from collections.abc import Sequence

import numpy as np

from femix_py.core.arrays import Floats, Ints
from femix_py.results.reinforced import ReinforcedMember
from femix_py.results.schema import Arrays

START, END, MIDDLE = range(3)
_COMPONENTS = 6  # of a section's strains, and of its forces
_OUTPUTS = 7  # three spans in two planes, and the axis
_TOUCHING = 1e-6  # of the length


def _line_weights(x: Floats, owner: Ints, ends: Floats, place: float) -> Floats:
    """Weigh the sections so as to continue their line to a place, in the elements that touch it."""
    gap = np.maximum(ends[:, 0] - place, place - ends[:, 1])
    weights, touching = np.zeros(len(x)), np.unique(owner[gap <= gap.min() + _TOUCHING])
    for element in touching:
        first, last = np.flatnonzero(owner == element)[[0, -1]]
        share = (place - x[first]) / (x[last] - x[first])
        weights[[first, last]] = 1 - share, share
    return weights / len(touching)


def _maps(fixed: Arrays, member: ReinforcedMember, points: Ints) -> Floats:
    """(2, points, 6, outputs): the factors on one member's section strains, and on its forces."""
    start, owner = np.array(member.start), fixed["points/element"][points]
    length = member.length
    along, axes = (member.end - start) / length**2, fixed["elements/axes"][owner]
    x = (fixed["points/coordinates"][points] - start) @ along
    nodes = fixed["nodes/coordinates"][fixed["elements/nodes"][owner]]
    ends = np.sort(np.clip((nodes - start) @ along, 0, 1), axis=1)
    each = 1 / np.bincount(owner - owner.min())[owner - owner.min()]
    share, weight = each * (ends[:, 1] - ends[:, 0]), fixed["points/length"][points]
    first_half = each * np.maximum(np.minimum(ends[:, 1], 0.5) - ends[:, 0], 0)

    of_curvature = weight[:, None] * np.column_stack([1 - x, x, np.minimum(x, 1 - x)])
    of_shear = np.column_stack([share, -share, share - 2 * first_half])
    of_moment = np.column_stack([_line_weights(x, owner, ends, at) for at in (0, 1, 0.5)])
    of_moment[:, MIDDLE] -= (of_moment[:, START] + of_moment[:, END]) / 2
    # The members of one column may be drawn either way, and with their own axes.
    y, z = (axes[:, k] @ axes[0, 1:].T for k in (1, 2))
    sense = np.sign(axes[:, 0] @ along)[:, None]

    maps = np.zeros((2, len(points), _COMPONENTS, _OUTPUTS))
    for kind, component, factors, way in (
        (0, 1, of_shear, sense * y),
        (0, 2, of_shear, sense * z),
        (0, 4, of_curvature, -z),
        (0, 5, of_curvature, y),
        (1, 4, of_moment, -z),
        (1, 5, of_moment, y),
    ):
        maps[kind, :, component, :-1] = (factors[:, :, None] * way[:, None]).reshape(len(x), -1)
    maps[:, :, 0, -1] = weight / length, share
    return maps


def _padded(lists: Sequence[Ints]) -> Ints:
    """Make a table of lists of any lengths, filled up with −1."""
    table = np.full((len(lists), max(1, *map(len, lists))), -1)
    for row, own in zip(table, lists, strict=True):
        row[: len(own)] = own
    return table


class SpanRows:
    """`fixed` are the result's arrays that do not grow."""

    def __init__(
        self, fixed: Arrays, members: Sequence[ReinforcedMember], shear_points: Ints
    ) -> None:
        owner = fixed["elements/member"][fixed["points/element"]]
        firsts = owner.searchsorted(np.arange(owner[-1] + 2))
        points = [
            np.concatenate([np.arange(firsts[k], firsts[k + 1]) for k in each.members])
            for each in members
        ]
        self._points = _padded(points)
        maps = np.zeros((2, *self._points.shape, _COMPONENTS, _OUTPUTS))
        for index, (member, own) in enumerate(zip(members, points, strict=True)):
            maps[:, index, : len(own)] = _maps(fixed, member, own)
        self._maps = maps.reshape(2, len(members), -1, _OUTPUTS)
        law_at = np.full(len(owner), -1)
        law_at[shear_points] = np.arange(len(shear_points))
        self._laws = _padded([law_at[own][law_at[own] >= 0] for own in points])

    def of_sections(self, strains: Floats, forces: Floats) -> Arrays:
        shape = len(strains), *self._maps.shape[1:3]
        turns, moments = (
            (values[:, self._points].reshape(shape).swapaxes(0, 1) @ own).swapaxes(0, 1)
            for values, own in zip((strains, forces), self._maps, strict=True)
        )
        return {
            "spans/rotation": turns[..., :-1].reshape(*shape[:2], 3, 2),
            "spans/moment": moments[..., :-1].reshape(*shape[:2], 3, 2),
            "spans/axial": np.stack([turns[..., -1], moments[..., -1]], axis=-1),
        }

    def of_shear_laws(self, shears: Floats) -> Arrays:
        """Give each member's shear and strength, where the two are closest."""
        # The place −1 of a member that has no law, such as a truss bar, holds zeros.
        own = np.concatenate([shears, np.zeros((len(shears), 1, 2))], axis=1)[:, self._laws]
        ratio = np.where(self._laws < 0, -1, own[..., 0] / np.maximum(own[..., 1], 1e-9))
        closest = ratio.argmax(axis=2)[..., None, None]
        return {"spans/shear": np.take_along_axis(own, closest, axis=2)[:, :, 0]}
