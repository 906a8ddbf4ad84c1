"""The parts of a run that have peaks of their own: a push or its cycles, and earthquakes."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from femix_py.results.run_data import RunData, given_input, is_column_test, is_shaken, once_per_run
from femix_py.results.schema import COMPLETED, FAILED

Control = Literal["load", "displacement", "earthquake"]


@dataclass(frozen=True)
class Phase:
    """Stages in a row that drive the same node or that shake, with the loads that lead to them."""

    control: Control
    stage: int
    """The number of the first stage under that control."""
    steps: slice
    """They start with the state from which the phase begins."""


def leading_stage(result: RunData) -> int:
    """From 1: the stage in which the run stopped; else the last that drove a node, or the last."""
    reached = max(int(result["steps/stage"].max()), 1)
    stages = given_input(result)["stages"][:reached]
    driven = [n for n, stage in enumerate(stages, 1) if stage["control"] != "load"]
    return driven[-1] if driven and result.status == COMPLETED else reached


def _drive(stage: dict[str, Any]) -> tuple[Any, ...]:
    return stage["control"], stage.get("node"), stage.get("direction")


@once_per_run
def phases_of(result: RunData) -> list[Phase]:
    numbers = result["steps/stage"]
    if is_column_test(result):
        control: Control = "earthquake" if is_shaken(result) else "displacement"
        return [Phase(control, 1, slice(0, len(numbers)))]
    stages, phases = given_input(result)["stages"][: max(numbers[-1], 1)], list[Phase]()
    driven = 0  # the last stage that belongs to a phase
    for number, stage in enumerate(stages, 1):
        if stage["control"] == "load" and number < len(stages):
            continue
        start, end = np.searchsorted(numbers, [driven, number], "right").tolist()
        if phases and _drive(stage) == _drive(stages[driven - 1]):
            last = phases.pop()
            phases.append(Phase(last.control, last.stage, slice(last.steps.start, end)))
        else:
            phases.append(Phase(stage["control"], number, slice(start - 1, end)))
        driven = number
    return phases


def main_phase(result: RunData) -> Phase:
    """Give the phase of the leading stage, to which a table's one row and the loops belong."""
    phases = phases_of(result)
    ends_in_loads = len(phases) > 1 and phases[-1].control == "load" and result.status == COMPLETED
    return phases[-2 if ends_in_loads else -1]


@once_per_run
def stage_slices(result: RunData) -> list[slice]:
    """Give the steps of each stage, with the state from which it starts."""
    numbers = result["steps/stage"]
    ends = [*(np.flatnonzero(np.diff(numbers[1:])) + 2).tolist(), len(numbers)]
    return [slice(start - 1, end) for start, end in pairwise([1, *ends])]


def is_overloaded(result: RunData) -> bool:
    """Tell whether the run ended because it could carry no more of a growing load."""
    return result.status == FAILED and phases_of(result)[-1].control == "load"
