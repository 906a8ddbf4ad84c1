"""The history of a run that no one node's force describes."""

from dataclasses import dataclass

import numpy as np

from femix_py.assessment.phases import leading_stage
from femix_py.core.arrays import Floats
from femix_py.results.between_sections import ElementLines, deflections_along
from femix_py.results.member_forces import MOMENT, member_forces
from femix_py.results.places import member_ends, member_labels
from femix_py.results.run_data import RunData, given_input, once_per_run
from femix_py.results.schema import COMPLETED
from femix_py.results.solver_steps import as_stored, every_step, stored_step
from femix_py.results.span_loads import stage_factors
from femix_py.results.stage_loads import StageLoad, has_spread_loads, stage_load

# Longer histories of the members are not read for a summary.
_MOST_VALUES = 50_000_000
_STEPS_AT_ONCE = 200


def is_quickly_read(result: RunData) -> bool:
    places = len(result["points/element"]) + len(result["nodes/name"])
    return 6 * places * len(every_step(result).force) <= _MOST_VALUES


@dataclass(frozen=True)
class LoadHistory:
    """A stage's load against the deflection of the place that it moves most."""

    stage: int
    load: StageLoad
    factor: Floats
    """At every step: zero before the stage, and held after it."""
    deflection: Floats
    """Positive the way that it goes furthest."""
    direction: str
    place: str


def _is_told_by_watched_node(result: RunData, stage: int) -> bool:
    keys, own = given_input(result)["stages"][stage - 1], result["steps/stage"] == stage
    if keys["control"] not in ("load", "displacement") or not own.any():
        return True
    if has_spread_loads(keys):
        return False
    # A force and a moment are weighed against each other over a metre.
    per_kind = np.array([1, 1, 1, 1e3, 1e3, 1e3])
    scale = np.abs(result["supports/reaction"] / per_kind).max()
    is_loaded = (
        np.abs(result.force[own]).max() > 1e-5 * scale * per_kind[result["control/point"][1]]
    )
    return bool(is_loaded and np.abs(result.displacement[own]).max() > 1e-12)


@once_per_run
def load_history(result: RunData) -> LoadHistory | None:
    """None where the watched node's force and displacement tell the story, as in a pushover.

    Its steps are the stored ones, since it needs the sections.
    """
    result = as_stored(result)
    if "column" in result.derived or not is_quickly_read(result):
        return None
    stage = leading_stage(result)
    if _is_told_by_watched_node(result, stage):
        return None
    factor, own = stage_factors(result, stage), np.flatnonzero(result["steps/stage"] == stage)
    before, peak, last = (
        deflections_along(result, int(step))
        for step in (own[0] - 1, np.abs(factor).argmax(), own[-1])
    )
    gain = np.maximum(np.abs(peak - before), np.abs(last - before))
    element, station, axis = np.unravel_index(gain.argmax(), gain.shape)
    blocks = (slice(at, at + _STEPS_AT_ONCE) for at in range(0, len(factor), _STEPS_AT_ONCE))
    deflection = np.concatenate(
        [deflections_along(result, block)[:, element, station, axis].copy() for block in blocks]
    )
    sign = -1 if deflection[np.abs(deflection).argmax()] < 0 else 1
    return LoadHistory(
        stage,
        stage_load(given_input(result)["stages"][stage - 1]),
        factor,
        sign * deflection + 0.0,
        "−+"[sign > 0] + "xyz"[axis],
        station_text(result, int(element), int(station)),
    )


def station_text(result: RunData, element: int, station: int) -> str:
    member = result["elements/member"][element]
    start = result["nodes/coordinates"][member_ends(result)[member, 0]]
    distance = np.linalg.norm(ElementLines.of(result).places[element, station] - start)
    return f"{distance:.0f} mm along member '{member_labels(result)[member]}'"


def key_step(result: RunData) -> int:
    """The step to draw: the last of a run that stopped, else that of the largest displacement."""
    if result.status != COMPLETED:
        return len(result.force) - 1
    history = load_history(result)
    moved = np.abs(history.deflection if history else result.displacement)
    return int(np.flatnonzero(moved >= (1 - 1e-9) * moved.max())[-1])


def largest_moment(result: RunData, steps: slice) -> tuple[int, int, Floats]:
    """Give the solver's step and the member of the largest moment, and that member's forces."""
    forces = member_forces(as_stored(result))[steps]
    is_largest = forces[..., MOMENT] >= (1 - 1e-6) * forces[..., MOMENT].max()
    # Of equal moments the last is taken, and of equal members the first by name.
    step, labels = int(np.flatnonzero(is_largest.any(axis=1))[-1]), member_labels(result)
    member = min(np.flatnonzero(is_largest[step]).tolist(), key=labels.__getitem__)
    return (steps.start or 0) + step, member, forces[step, member]


def moment_step(result: RunData) -> int:
    """Give the stored step whose moments are drawn: that of the largest in the run."""
    if not is_quickly_read(result):
        return key_step(result)
    return stored_step(result, largest_moment(result, slice(None))[0])
