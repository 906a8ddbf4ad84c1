"""The arrays that only a run with an earthquake has."""

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.results.schema import ENERGIES, Arrays
from femix_py.solvers.ground_loading import Shaking
from femix_py.solvers.schedule import Stage
from femix_py.solvers.stepping import StepRows
from femix_py.solvers.structure import Structure


class MotionRows:
    """With `displacement_scale`, those of half a column become the whole one's."""

    def __init__(self, structure: Structure, displacement_scale: float) -> None:
        self._masses = structure.system.vectors.mass[: structure.nodal_dofs].reshape(-1, SIZE)
        self._nodes, self._scale = np.flatnonzero(self._masses.any(axis=1)), displacement_scale

    def description(self) -> Arrays:
        return {"masses/node": self._nodes, "masses/mass": self._masses[self._nodes] / self._scale}

    def rows(self, stage: Stage, rows: StepRows) -> Arrays:
        ground = np.zeros((len(rows.steps), 3))
        if isinstance(stage, Shaking):
            ground = rows.factors @ stage.ground
        relative = rows.acceleration.reshape(-1, *self._masses.shape)[:, self._nodes, :3]
        energies = self._scale * rows.steps["energy"].T
        return {
            "steps/time": rows.steps["time"],
            "ground/acceleration": self._scale * ground,
            "masses/acceleration": self._scale * (relative + ground[:, None]),
            **dict(zip(ENERGIES, energies, strict=True)),
        }
