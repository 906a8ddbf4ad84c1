"""The point whose displacement and force a result follows."""

from collections.abc import Sequence

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Ints
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.ground_loading import Shaking
from femix_py.solvers.schedule import Stage
from femix_py.solvers.stage_run import elastic_response


def leading(stages: Sequence[Stage]) -> Stage:
    """The last stage that drives or shakes, or else the last."""
    driving = (each for each in stages[::-1] if each.control_dof >= 0 or isinstance(each, Shaking))
    return next(driving, stages[-1])


def watched_dof(frame: MeshedFrame, stages: Sequence[Stage]) -> int:
    """It is the user's; else the last one driven or shaken; else where the last stage acts most."""
    stage = leading(stages)
    pattern, output = stage.patterns[0], frame.model.output
    loads = pattern.loads[: frame.structure.nodal_dofs]
    is_force = np.arange(len(loads)) % SIZE < 3
    if output.node and output.direction:
        dof = frame.dof(output.node, output.direction)
    elif isinstance(stage, Shaking):
        dof = stage.watched_dof
    elif stage.control_dof >= 0:
        dof = stage.control_dof
    elif pattern.displacements.any():
        dof = int(np.abs(pattern.displacements).argmax())
    else:
        free = np.abs(loads) * ~frame.structure.restrained[: len(loads)]
        dof = int((free * is_force if (free * is_force).any() else free).argmax())
        if pattern.point_shears.any() or dof >= SIZE * len(frame.model.nodes):
            # Along members, that is where they move most.
            imposed = [each.imposed for earlier in stages for each in earlier.patterns]
            held = np.any([frame.structure.restrained, *imposed], axis=0)
            way = int(np.abs(loads).reshape(-1, SIZE)[:, :3].sum(axis=0).argmax())
            moves = np.abs(elastic_response(frame.structure, pattern.loads, held))[
                way : len(loads) : SIZE
            ]
            dof = SIZE * int((moves >= (1 - 1e-6) * moves.max()).argmax()) + way
    return dof


def watched_forces(frame: MeshedFrame, stage: Stage, dof: int) -> tuple[Ints, float]:
    """Give the DOFs whose forces add up to the watched force under a stage, and its sign."""
    loads = stage.patterns[0].loads[: frame.structure.nodal_dofs]
    alike = np.arange(dof % SIZE, len(loads), SIZE)
    if dof % SIZE >= 3:
        return np.array([dof]), 1.0
    if isinstance(stage, Shaking):
        return alike[~frame.structure.restrained[alike]], 1.0  # which gives the base shear
    totals = loads.reshape(-1, SIZE)[:, :3].sum(axis=0)
    if dof == stage.control_dof and totals.any() and not loads[alike].any():
        # The node only steers loads that act another way, as in a test of an eccentric column.
        way = int(np.abs(totals).argmax())
        return SIZE * np.flatnonzero(loads[way::SIZE]) + way, float(np.sign(totals[way]))
    return np.union1d(alike[loads[alike] != 0], [dof]), 1.0
