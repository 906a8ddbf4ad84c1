"""Loads that cover only part of an element, which its sections' forces cannot tell of."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femix_py.core.arrays import Floats
from femix_py.results.places import member_ends
from femix_py.results.run_data import RunData, given_input, once_per_run

_AT_A_NODE = 1e-6


class SpanLoad(NamedTuple):
    stage: int
    element: int
    start: float
    """From 0 to 1 along the element, as is `end`. They are equal for a point load."""
    end: float
    force: Floats
    """In all, along local y and z, at a factor of 1."""

    def simply_supported(self, at: Floats, length: float) -> Floats:
        """(places, 4): Vy, Vz, My and Mz."""
        span, centre = self.end - self.start, (self.start + self.end) / 2
        passed = np.clip((at - self.start) / span, 0, 1) if span else 1.0 * (at >= self.start)
        sag = length * ((1 - centre) * at - passed * (at - self.start - passed * span / 2))
        y, z = self.force
        return np.hstack([np.outer(1 - centre - passed, (y, z)), np.outer(sag, (z, -y))])


def partial_loads(result: RunData, starts: Floats, lengths: Floats) -> Iterator[SpanLoad]:
    """`starts` and `lengths` are the elements'."""
    owner, axes = result["elements/member"], result["elements/axes"]
    origins = result["nodes/coordinates"][member_ends(result)[owner, 0]]
    offsets, names = np.linalg.norm(starts - origins, axis=1), result["members/name"][owner]
    for number, stage in enumerate(given_input(result).get("stages", ()), 1):
        for load in stage.get("member_loads", ()):
            if load.keys().isdisjoint(("at", "start", "end")):
                continue
            is_point = "at" in load
            limits = [
                load.get("at", load.get("start", 0.0)),
                load.get("at", load.get("end", np.inf)),
            ]
            vector = np.array([load[("f" if is_point else "q") + axis] for axis in "xyz"])
            for element in np.flatnonzero(names == load["member"]).tolist():
                start, end = np.clip((limits - offsets[element]) / lengths[element], 0, 1).tolist()
                if any(_AT_A_NODE < each < 1 - _AT_A_NODE for each in (start, end)):
                    size = 1.0 if is_point else (end - start) * lengths[element]
                    yield SpanLoad(number, element, start, end, size * axes[element, 1:] @ vector)


def stage_factors(result: RunData, stage: int) -> Floats:
    """On a stage's loads at every step: zero before the stage, and held after it."""
    number, factor = result["steps/stage"], result["steps/load_factor"]
    held = factor[number == stage][-1:].sum()
    return np.where(number < stage, 0.0, np.where(number == stage, factor, held))


@once_per_run
def held_factors(result: RunData) -> Floats:
    """(steps, stages): `stage_factors` of each of a frame's stages."""
    stages = range(1, len(given_input(result).get("stages", ())) + 1)
    return np.reshape([stage_factors(result, each) for each in stages], (-1, len(result.force))).T
