"""The peak, the backbone and the cycles of a run's watched point, from every step of the solver."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femix_py.assessment.drift_capacity import Capacity
from femix_py.assessment.load_curves import sway_of
from femix_py.assessment.loops.measures import Cycle, Measures, Side, measure_loops, work_done
from femix_py.assessment.phases import Phase, main_phase
from femix_py.assessment.verdict import exhaustion_of
from femix_py.core.arrays import Floats
from femix_py.results.run_data import RunData, drift_height, once_per_run
from femix_py.results.schema import COMPLETED
from femix_py.results.solver_steps import every_step, solver_numbers

# A cycle is whole if it ends this near where it began, as a share of its amplitude.
_CLOSED = 0.1


def peak_step(result: RunData, phase: Phase | None = None) -> int:
    """Give the solver's step at the largest force of a phase, by default the main one."""
    run = every_step(result)
    steps = (phase or main_phase(run)).steps
    force, moved = run.force[steps], run.displacement[steps] - run.displacement[steps.start]
    # A leaning column that has to be held back shows no strength by that.
    resisted = force * np.sign(moved) if sway_of(run) else np.abs(force)
    return int(steps.start + (resisted if resisted.max() > 0 else np.abs(force)).argmax())


def peak_force(result: RunData) -> float:
    return abs(float(every_step(result).force[peak_step(result)]))


def _is_whole(cycle: Cycle, moves: Floats) -> bool:
    own = moves[cycle.first_step : cycle.last_step + 1]
    return bool(abs(own[-1] - own[0]) <= _CLOSED * cycle.amplitude + np.abs(np.diff(own)).max())


@once_per_run
def _measured(run: RunData) -> Measures:
    steps = main_phase(run).steps
    found = measure_loops(run.displacement[steps], run.force[steps], drift_height(run))
    cycles = [
        replace(
            each, first_step=steps.start + each.first_step, last_step=steps.start + each.last_step
        )
        for each in found.cycles
    ]
    if cycles and run.status != COMPLETED and not _is_whole(cycles[-1], run.displacement):
        cycles.pop()
    return replace(found, cycles=cycles)


def whole_cycles(result: RunData) -> list[Cycle]:
    run = every_step(result)
    return [each for each in _measured(run).cycles if _is_whole(each, run.displacement)]


def measures_of(result: RunData) -> Measures:
    """Measure the main phase. The cycles' steps count those of `result`."""
    run = every_step(result)
    found = _measured(run)
    stored = solver_numbers(result).searchsorted if run is not result else int
    cycles = [
        replace(
            each, first_step=int(stored(each.first_step)), last_step=int(stored(each.last_step))
        )
        for each in found.cycles
    ]
    return replace(found, cycles=cycles)


class Dissipation(NamedTuple):
    energy: float
    """The work done, in N mm."""
    cycles: list[Cycle]
    """The whole cycles in which it was done."""
    ends_at_capacity: bool


def dissipation_of(result: RunData) -> Dissipation:
    """Count the main phase up to the capacity, and to the end of the cycle that shows it."""
    run = every_step(result)
    steps, exhaustion, moves = main_phase(run).steps, exhaustion_of(run), run.displacement
    ends_early = exhaustion is not None and exhaustion.step < steps.stop
    last = max(exhaustion.step, steps.start) if exhaustion and ends_early else steps.stop - 1
    cycles = [each for each in whole_cycles(run) if each.first_step < last]
    last = max([last, *(each.last_step for each in cycles)])
    counted = slice(steps.start, last + 1)
    return Dissipation(float(work_done(moves[counted], run.force[counted])[-1]), cycles, ends_early)


def ductility_at(capacity: Capacity, sides: Iterable[Side]) -> float:
    """Divide by the drift at yield, in the direction that yields later."""
    return capacity.drift / max(abs(side.yield_point.drift or np.inf) for side in sides)
