"""What `output.every` leaves out of a result, and what it keeps of every step all the same."""

import numpy as np

from femix_py.core.arrays import Bools, Floats
from femix_py.results.between_sections import ElementLines
from femix_py.results.member_forces import largest_forces
from femix_py.results.run_data import RunData, given_input
from femix_py.results.schema import AT_SOLVER_STEPS, Arrays


class Thinning:
    """`described` holds the arrays that do not grow. The first `nodes` are kept at every step."""

    def __init__(self, described: RunData, nodes: int) -> None:
        self._lines, self._nodes = ElementLines.of(described), nodes
        self._factors = np.zeros(len(given_input(described).get("stages", ())))
        self.begin()

    def begin(self) -> None:
        """Start a stage, which has its own peaks."""
        self._peaks, self._was_rising = np.zeros(4), np.zeros(4, bool)

    def solver_rows(self, rows: Arrays) -> Arrays:
        """Give what is kept of all these steps."""
        kept = {own: rows[name] for name, own in AT_SOLVER_STEPS.items() if name in rows}
        kept[AT_SOLVER_STEPS["nodes/displacement"]] = rows["nodes/displacement"][:, : self._nodes]
        factors = np.tile(self._factors, (len(rows["steps/stage"]), 1))
        if factors.size and rows["steps/stage"][0]:
            factors[:, rows["steps/stage"][0] - 1] = rows["steps/load_factor"]
            self._factors = factors[-1]
        forces = largest_forces(self._lines, rows["points/force"], factors)
        return kept | {"solver_steps/member_forces": forces}

    def peaks(self, displacement: Floats, force: Floats) -> Bools:
        """Tell which steps end a rise beyond all before it in the stage.

        The flags start at the step before these. The last step's comes with the next block.
        """
        signed = np.column_stack([displacement, -displacement, force, -force])
        so_far = np.maximum.accumulate(np.vstack([self._peaks, signed]))
        # A plateau's round-off is no rise.
        rising = np.vstack([self._was_rising, signed > (1 + 1e-9) * so_far[:-1] + 1e-9])
        self._peaks, self._was_rising = so_far[-1], rising[-1]
        return np.asarray((rising[:-1] & ~rising[1:]).any(axis=1))
