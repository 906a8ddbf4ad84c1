"""A thinned result as the solver saw it, with a row for every step that it took."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from femix_py.core.arrays import Ints
from femix_py.results.run_data import RunData, has_array, once_per_run, run_notes, run_source
from femix_py.results.schema import AT_SOLVER_STEPS, ROW_KIND


class _AtSolverSteps:
    """A source without the sections' and fibres' histories, or those of nodes within members."""

    def __init__(self, stored: RunData) -> None:
        self.stored, self._source = stored, run_source(stored)

    def names(self) -> list[str]:
        return [
            name
            for name in self._source.names()
            if name in AT_SOLVER_STEPS or ROW_KIND.get(name) not in ("steps", "fibre_steps")
        ]

    def read(self, name: str, *within_row: int | slice) -> NDArray[Any]:
        if name == "events/step":
            return np.asarray(self.stored["steps/solver_step"][self.stored[name]])
        return self._source.read(AT_SOLVER_STEPS.get(name, name), *within_row)


@once_per_run
def _unthinned(result: RunData) -> RunData:
    return RunData(_AtSolverSteps(result), run_notes(result), result.path)


def every_step(result: RunData) -> RunData:
    """Give the run with all of its steps. Every judgement is made on this."""
    return _unthinned(result) if has_array(result, "steps/solver_step") else result


def as_stored(result: RunData) -> RunData:
    """Undo `every_step`, for what needs the sections."""
    source = run_source(result)
    return source.stored if isinstance(source, _AtSolverSteps) else result


def solver_numbers(result: RunData) -> Ints:
    """Give the solver's number of each stored step."""
    stored = as_stored(result)
    if has_array(stored, "steps/solver_step"):
        return stored["steps/solver_step"]
    return np.arange(len(stored.force))


def stored_step(result: RunData, solver_step: int) -> int:
    """Find the stored step that is nearest to one of the solver's."""
    return int(np.abs(solver_numbers(result) - solver_step).argmin())
