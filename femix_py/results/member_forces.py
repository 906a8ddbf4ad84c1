"""The largest forces along each member, at every step."""

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.results.between_sections import ElementLines, moments_of
from femix_py.results.run_data import RunData, has_array, once_per_run
from femix_py.results.span_loads import held_factors

COMPRESSION, TENSION, SHEAR, MOMENT, PLACE_OF_MOMENT = range(5)
_STEPS_AT_ONCE = 200
_AS_LARGE = 1 - 1e-6


def largest_forces(lines: ElementLines, forces: Floats, factors: Floats) -> Floats:
    """(steps, members, 5), from the sections' forces and the factors on each stage's loads."""
    moments = np.linalg.norm(moments_of(lines, forces, factors), axis=-1)
    moments = moments.reshape(len(forces), lines.stations.size)
    owner = np.repeat(lines.member, lines.stations.shape[1])
    starts = np.flatnonzero(np.diff(owner, prepend=-1))
    largest = np.maximum.reduceat(moments, starts, axis=1)
    places = np.where(moments >= _AS_LARGE * largest[:, owner], lines.distances.ravel(), np.inf)
    firsts = np.flatnonzero(np.diff(lines.member[lines.owner], prepend=-1))
    at_points = -forces[..., 0], forces[..., 0], np.hypot(forces[..., 1], forces[..., 2])
    found = [np.maximum.reduceat(each, firsts, axis=1) for each in at_points]
    return np.stack([*found, largest, np.minimum.reduceat(places, starts, axis=1)], axis=-1)


@once_per_run
def member_forces(result: RunData) -> Floats:
    """Give `largest_forces` at every step of the solver, whether that step is stored or not."""
    if has_array(result, "solver_steps/member_forces"):
        return result["solver_steps/member_forces"]
    lines, forces, factors = ElementLines.of(result), result["points/force"], held_factors(result)
    blocks = (slice(at, at + _STEPS_AT_ONCE) for at in range(0, len(forces), _STEPS_AT_ONCE))
    return np.concatenate([largest_forces(lines, forces[own], factors[own]) for own in blocks])
