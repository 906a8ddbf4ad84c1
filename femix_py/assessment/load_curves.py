"""The curves of force against movement on which a structure, or one of its members, is judged."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from femix_py.assessment.frames.storeys import (
    base_shear,
    find_storeys,
    roof_displacement,
    storey_drifts,
    sway_directions,
    vertical_axis,
)
from femix_py.assessment.loops.measures import without_round_off
from femix_py.assessment.phases import stage_slices
from femix_py.core.arrays import Bools, Floats
from femix_py.results.run_data import (
    RunData,
    drift_height,
    given_input,
    is_column_test,
    is_shaken,
    once_per_run,
    reinforced_members,
    response_across,
)
from femix_py.results.span_rows import END, MIDDLE, START

# A direction or a span with less than this share of the largest has no strength of its own to lose.
_LEAST_SHARE = 0.2
# Damage this near the other end, as a share of the length, does not explain an end's loss.
_OTHER_END = 0.25
_LEAST_RATIO = 0.02  # of the two ends' moments; less is a cantilever's round-off
_SLIGHT_ECCENTRICITY = 0.02  # of the length
_REACH = {START: (0.0, 1 - _OTHER_END), END: (_OTHER_END, 1.0), MIDDLE: (0.0, 1.0)}


@dataclass(frozen=True)
class LoadCurve:
    moves: Floats
    forces: Floats
    p_delta: Floats
    """What the axial load takes from `forces` by leaning."""
    direction: int = 0
    reach: tuple[float, float] = (0.0, 1.0)
    """The part of a member's length in which damage can weaken this curve."""


@dataclass(frozen=True)
class Deformation:
    """What a structure or a member went through."""

    drifts: Floats
    """(steps, directions): the magnitudes of the roof drift or of the chord rotation."""
    curves: list[LoadCurve]
    stages: list[slice]
    height: float = 1.0
    """The curves' movement per unit of drift."""
    least_side: float = _LEAST_SHARE
    """In a member or an earthquake a slight rebound is no cycle, as it would be in a protocol."""
    is_axial: bool = False
    """Whether the member was shortened or stretched more than it was bent."""

    @cached_property
    def drift(self) -> Floats:
        """The resultant at every step."""
        return np.asarray(np.linalg.norm(self.drifts, axis=1))

    def moving(self, stage: slice) -> Bools:
        """Tell in which directions a stage moves it."""
        travel = np.ptp(self.drifts[stage], axis=0)
        return np.asarray(travel >= _LEAST_SHARE * travel.max())

    def drift_at(self, step: int) -> Floats:
        """Give the history of the drift in the directions in which that step's stage moves.

        What another stage did across them must not pass for a capacity along them.
        """
        stage = next(each for each in self.stages if step < each.stop)
        drifts = self.drifts * self.moving(stage)
        across = np.arange(drifts.shape[1]) != np.ptp(drifts[stage], axis=0).argmax()
        drifts[: stage.start, across] = 0.0
        return np.asarray(np.linalg.norm(drifts, axis=1))

    def loaded_curves(self, stage: slice) -> Iterator[LoadCurve]:
        """Yield those that have a strength of their own to lose in a stage."""
        for direction in np.flatnonzero(self.moving(stage)):
            own = [each for each in self.curves if each.direction == direction]
            sizes = np.abs([(c.moves[: stage.stop], c.forces[: stage.stop]) for c in own])
            sizes = sizes.reshape(len(own), 2, stage.stop).max(axis=2)
            is_loaded = sizes[:, 1] > _LEAST_SHARE * sizes[:, 1].max(initial=0.0)
            is_loaded &= sizes[:, 0] > _LEAST_SHARE * sizes[is_loaded, 0].max(initial=0.0)
            yield from compress(own, is_loaded)

    @property
    def is_biaxial(self) -> bool:
        furthest = self.drifts.max(axis=0)
        return bool((furthest > _LEAST_SHARE * furthest.max()).sum() > 1)


def has_p_delta(result: RunData) -> bool:
    given = given_input(result).get("column", given_input(result))
    return bool(given["p_delta"] or given.get("geometry", "linear") != "linear")


@once_per_run
def sway_of(result: RunData) -> Deformation | None:
    """Give the base shear against the roof's displacement, or None if the structure has no sway."""
    if height := drift_height(result):
        pairs = [(result.displacement, result.force), *filter(None, [response_across(result)])]
        leans = [moves / height for moves, _ in pairs]
    elif is_column_test(result) or not reinforced_members(result):
        return None
    else:
        directions = sway_directions(result, least_share=0.0)
        pairs = [(roof_displacement(result, way), base_shear(result, way)) for way in directions]
        if not any(without_round_off(moves).any() for moves, _ in pairs):
            return None
        leans = [storey_drifts(result, way)[:, 0] for way in directions]
        height = float(np.ptp(find_storeys(result).levels))
    weight = result["supports/reaction"][:, :, vertical_axis(result)].sum(axis=1)
    curves = [
        LoadCurve(without_round_off(moves), forces, has_p_delta(result) * weight * lean, direction)
        for direction, ((moves, forces), lean) in enumerate(zip(pairs, leans, strict=True))
    ]
    drifts = np.abs(np.column_stack([each.moves for each in curves])) / height
    return Deformation(
        drifts, curves, stage_slices(result), height, _LEAST_SHARE * is_shaken(result)
    )


def _curves_of_end(own: Floats, other: Floats, leaning: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Yield an end's moments, and what P-delta takes from them. `leaning` is that of the length.

    In double curvature the axial load leans over the end's own shear span. In single curvature the
    member is part of a longer one, whose lateral force shows in the difference of its moments.
    """
    peak = np.abs(own).argmax()
    ratio = float(other[peak] / own[peak])
    if ratio <= 0:
        yield own, leaning / (1 - ratio)
        return
    yield own, leaning * max(1 - ratio, 0.0)
    if _LEAST_RATIO < ratio < 1 - _LEAST_SHARE:
        yield own - other, leaning


def deformation_of(result: RunData, index: int) -> Deformation:
    """Give the moments of a reinforced member's spans against their chord rotations."""
    member = reinforced_members(result)[index]
    rotation, moment = result["spans/rotation"][:, index], result["spans/moment"][:, index]
    strain, N = result["spans/axial"][:, index].T
    peaks = np.abs(moment).max(axis=0)
    is_loaded, stages = peaks > _LEAST_SHARE * peaks.max(axis=0), stage_slices(result)
    drifts = np.abs(rotation * is_loaded).max(axis=1)
    is_straight = peaks.max() < _SLIGHT_ECCENTRICITY * np.abs(N).max() * member.length
    if is_straight and np.abs(strain).max() > drifts.max():
        axial = LoadCurve(strain, N, np.zeros_like(N))
        return Deformation(drifts.max(axis=1, keepdims=True), [axial], stages, is_axial=True)
    curves = []
    for span, plane in np.argwhere(peaks).tolist():
        turns, own = rotation[:, span, plane], moment[:, span, plane]
        leaning = -N * turns * member.length * has_p_delta(result)
        pairs = [(own, 0.0 * leaning)]
        if span != MIDDLE:
            pairs = [*_curves_of_end(own, moment[:, START + END - span, plane], leaning)]
        curves += [LoadCurve(turns, M - lost, lost, plane, _REACH[span]) for M, lost in pairs]
    return Deformation(drifts, curves, stages)
