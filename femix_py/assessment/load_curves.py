"""The curves of force against movement on which a structure, or one of its members, is judged."""

from dataclasses import dataclass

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
from femix_py.core.arrays import Floats
from femix_py.results.run_data import (
    RunData,
    drift_height,
    given_input,
    is_column_test,
    once_per_run,
    reinforced_members,
    response_across,
)
from femix_py.results.span_rows import END, MIDDLE, START

# A direction or a span with less than this share of the largest has no strength of its own to lose.
_LEAST_SHARE = 0.2
# Damage this near the other end, as a share of the length, does not explain an end's loss.
_OTHER_END = 0.25
_SLIGHT_ECCENTRICITY = 0.02  # of the length
_REACH = {START: (0.0, 1 - _OTHER_END), END: (_OTHER_END, 1.0), MIDDLE: (0.0, 1.0)}


@dataclass(frozen=True)
class LoadCurve:
    moves: Floats
    forces: Floats
    p_delta: Floats
    """What the axial load takes from `forces` by leaning."""
    reach: tuple[float, float] = (0.0, 1.0)
    """The part of a member's length in which damage can weaken this curve."""


@dataclass(frozen=True)
class Deformation:
    """What a structure or a member went through."""

    drift: Floats
    """The roof drift or the chord rotation at every step, as a magnitude in any direction."""
    curves: list[LoadCurve]
    height: float = 1.0
    """The curves' movement per unit of drift."""
    least_side: float = _LEAST_SHARE
    """A member's moment changes sign before its rotation does, so a slight rebound is no side."""
    is_axial: bool = False
    """Whether the member was shortened or stretched more than it was bent."""


def has_p_delta(result: RunData) -> bool:
    given = given_input(result).get("column", given_input(result))
    return bool(given["p_delta"] or given.get("geometry", "linear") != "linear")


def _main(curves: list[LoadCurve]) -> list[LoadCurve]:
    furthest = max((np.abs(each.moves).max() for each in curves), default=0.0)
    return [each for each in curves if np.abs(each.moves).max() > _LEAST_SHARE * furthest]


@once_per_run
def sway_of(result: RunData) -> Deformation | None:
    """Give the base shear against the roof's displacement, or None if the structure has no sway."""
    if height := drift_height(result):
        pairs = [(result.displacement, result.force), *filter(None, [response_across(result)])]
        leans = [moves / height for moves, _ in pairs]
    elif is_column_test(result) or not reinforced_members(result):
        return None
    else:
        directions = sway_directions(result)
        pairs = [(roof_displacement(result, way), base_shear(result, way)) for way in directions]
        if not any(without_round_off(moves).any() for moves, _ in pairs):
            return None
        leans = [storey_drifts(result, way)[:, 0] for way in directions]
        height = float(np.ptp(find_storeys(result).levels))
    weight = result["supports/reaction"][:, :, vertical_axis(result)].sum(axis=1)
    curves = [
        LoadCurve(without_round_off(moves), forces, has_p_delta(result) * weight * lean)
        for (moves, forces), lean in zip(pairs, leans, strict=True)
    ]
    return Deformation(
        np.linalg.norm([c.moves for c in curves], axis=0) / height, _main(curves), height, 0.0
    )


def _lever(own: Floats, other: Floats, length: float) -> float:
    """Give the shear span of an end at its peak, over which the axial load leans on it.

    It vanishes as the other end's moment becomes the same, since such a member does not sway.
    """
    peak = np.abs(own).argmax()
    ratio = float(other[peak] / own[peak])
    return length / (1 - ratio) if ratio < 0 else length * max(1 - ratio, 0.0)


def deformation_of(result: RunData, index: int) -> Deformation:
    """Give the moments of a reinforced member's spans against their chord rotations."""
    member = reinforced_members(result)[index]
    rotation, moment = result["spans/rotation"][:, index], result["spans/moment"][:, index]
    strain, N = result["spans/axial"][:, index].T
    peaks = np.abs(moment).max(axis=0)
    is_loaded = peaks > _LEAST_SHARE * peaks.max()
    drift = np.linalg.norm(rotation[:, is_loaded.any(axis=1)], axis=2).max(axis=1, initial=0.0)
    is_straight = peaks.max() < _SLIGHT_ECCENTRICITY * np.abs(N).max() * member.length
    if is_straight and np.abs(strain).max() > drift.max():
        return Deformation(drift, [LoadCurve(strain, N, np.zeros_like(N))], is_axial=True)
    curves = []
    for span, plane in np.argwhere(is_loaded).tolist():
        turns, own, lever = rotation[:, span, plane], moment[:, span, plane], 0.0
        if span != MIDDLE and has_p_delta(result):
            lever = _lever(own, moment[:, START + END - span, plane], member.length)
        leaning = -N * turns * lever
        curves.append(LoadCurve(turns, own - leaning, leaning, _REACH[span]))
    return Deformation(drift, _main(curves))
