"""Turn a model's stages into the solver's, and check that they can be run."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.connection_checks import likely_causes
from femix_py.analysis.earthquakes.dynamics import Dynamics
from femix_py.analysis.member_loads import add_member_loads
from femix_py.core import limits
from femix_py.core.arrays import Bools, Floats
from femix_py.core.errors import InputError
from femix_py.model.earthquake import EarthquakeStage
from femix_py.model.frame import out_of_plane
from femix_py.model.stages import (
    DIRECTIONS,
    DisplacementStage,
    LoadStage,
    load_components,
    parts_of,
)
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.constraints import collect
from femix_py.solvers.dofs import find_free_motion
from femix_py.solvers.schedule import Pattern, Stage, planned_steps
from femix_py.solvers.stage_run import moves_control_point

_LOAD_STEPS = 20
_DISPLACEMENT_STEPS = 100


def pattern_of(frame: MeshedFrame, stage: LoadStage | DisplacementStage) -> Pattern:
    pattern = frame.structure.new_pattern()
    for load in stage.loads:
        first = frame.dof(load.node, "ux")
        pattern.loads[first : first + SIZE] += load_components(load)
    add_member_loads(frame, stage, pattern)
    if isinstance(stage, LoadStage):
        for move in stage.displacements:
            for direction in DIRECTIONS:
                if (value := getattr(move, direction)) is not None:
                    pattern.displacements[frame.dof(move.node, direction)] += value
                    pattern.imposed[frame.dof(move.node, direction)] = True
    elif not (stage.loads or stage.member_loads or stage.self_weight):
        pattern.loads[frame.dof(stage.node, stage.direction)] = 1.0
    largest = np.abs(pattern.loads * frame.structure.system.vectors.length).max()
    for motion in frame.idle:
        if abs(pattern.loads[[*motion]] @ [*motion.values()]) > 1e-9 * largest:
            dof = max(motion, key=lambda dof: abs(motion[dof] * pattern.loads[dof]))
            raise InputError(
                f"stages: nothing resists the load on {frame.describe_dof(dof)}; remove that "
                "load, or a release at that node"
            )
    collect(frame.structure.system.constraints, pattern.loads)
    return pattern


def _default_step(path: Floats, steps_to_peak: int) -> float:
    return float(np.abs(path).max()) / steps_to_peak or np.inf


def _stage(frame: MeshedFrame, stage: LoadStage | DisplacementStage, number: int) -> Stage:
    parts = parts_of(stage)
    path = np.array([part.path for part in parts]).T
    steps = [
        part.step
        or _default_step(own, _LOAD_STEPS if isinstance(part, LoadStage) else _DISPLACEMENT_STEPS)
        for part, own in zip(parts, path.T, strict=True)
    ]
    dof = frame.dof(stage.node, stage.direction) if isinstance(stage, DisplacementStage) else -1
    patterns = [pattern_of(frame, part) for part in parts]
    return Stage(patterns, path, np.array(steps), dof, number=number)


def _check_loads_act(frame: MeshedFrame, stage: LoadStage | DisplacementStage, key: str) -> None:
    """Refuse loads that the model's plane or its supports would take without a word."""
    plane, held = frame.model.plane, frame.structure.restrained & ~frame.structure.is_slave
    across = out_of_plane(plane)
    for part in parts_of(stage):
        loaded = [
            frame.dof(load.node, "ux") + int(direction)
            for load in part.loads
            for direction in np.flatnonzero(load_components(load))
        ]
        lost = [frame.describe_dof(dof) for dof in loaded if dof % SIZE in across]
        lost += [
            f"member '{line.member}'"
            for line in part.member_loads
            if across and any(getattr(line, kind + "xyz"[across[0]]) for kind in "qf")
        ]
        lost += [
            f"node '{move.node}'"
            for move in getattr(part, "displacements", ())
            if any(getattr(move, DIRECTIONS[direction]) for direction in across)
        ]
        if lost:
            raise InputError(
                f"{key}: what acts on {lost[0]} is out of the plane {plane}; turn it, or remove "
                "`plane`"
            )
        only_nodal = not (
            part.member_loads or part.self_weight or getattr(part, "displacements", ())
        )
        if loaded and only_nodal and held[loaded].all():
            raise InputError(
                f"{key}: all its loads go straight into supports, such as that of "
                f"{frame.describe_dof(loaded[0])}; check their nodes and directions"
            )


def _check_restraints(frame: MeshedFrame, stage: Stage, restrained: Bools, key: str) -> None:
    structure, dof = frame.structure, stage.control_dof
    if dof >= 0 and restrained[dof]:
        raise InputError(
            f"{key}: cannot drive {frame.describe_dof(dof)}, which a support, the model's plane "
            "or a prescribed displacement holds; free it, or drive another"
        )
    loose = find_free_motion(structure, restrained)
    if loose is not None:
        raise InputError(
            f"supports: the structure is a mechanism: nothing holds {frame.describe_dof(loose)}; "
            f"add a support, or remove a release{likely_causes(frame.model)}"
        )
    if dof >= 0 and not moves_control_point(structure, stage, restrained):
        raise InputError(
            f"{key}: its loads do not move {frame.describe_dof(dof)}; load that direction, or "
            "leave `loads` out to push the node itself"
        )


def _with_unloading(stage: Stage, unload_to: float) -> Iterator[Stage]:
    back = np.array([[unload_to]])
    unloading = Stage(stage.patterns, back, None, -1, True, stage.number, first_path_point=-1)
    for point, target in enumerate(stage.path):
        yield replace(stage, path=target[None], resumes=point > 0, first_path_point=point)
        yield unloading


def _turned_dofs(frame: MeshedFrame) -> Iterator[int]:
    """Where any stage applies a moment, or gives a rotation."""
    for part in (part for stage in frame.model.stages for part in parts_of(stage)):
        for direction, moment in zip(DIRECTIONS[3:], ("mx", "my", "mz"), strict=True):
            nodes = [load.node for load in part.loads if getattr(load, moment)]
            nodes += [m.node for m in getattr(part, "displacements", ()) if getattr(m, direction)]
            if isinstance(part, DisplacementStage) and part.direction == direction:
                nodes.append(part.node)
            yield from (frame.dof(node, direction) for node in nodes)


def build_stages(
    frame: MeshedFrame, dynamics: Dynamics | None = None, count: int | None = None
) -> list[Stage]:
    """The first `count`, or all. `dynamics.begin` completes those that need modes."""
    dynamics = dynamics or Dynamics(frame)
    frame.structure.allow_for_moments([*_turned_dofs(frame)])
    restrained, stages, steps = frame.structure.restrained.copy(), list[Stage](), 0
    for number, described in enumerate(frame.model.stages[:count], 1):
        if isinstance(described, EarthquakeStage):
            _check_restraints(frame, Stage([], np.empty(0), None), restrained, f"stages[{number}]")
            stages.append(dynamics.plan_earthquake(described, number, restrained))
            check_step_count(steps := steps + planned_steps(stages[-1:]), number)
            continue
        stage, unload_to = _stage(frame, described, number), getattr(described, "unload_to", None)
        if isinstance(described, DisplacementStage) and described.mode:
            stage.patterns[0].loads[:] = dynamics.plan_push(described, number, restrained).loads
        for pattern in stage.patterns:
            restrained |= pattern.imposed
        _check_restraints(frame, stage, restrained, f"stages[{number}]")
        _check_loads_act(frame, described, f"stages[{number}]")
        own = [stage] if unload_to is None else [*_with_unloading(stage, unload_to)]
        steps += planned_steps(own)
        check_step_count(steps, number)
        stages += own
    return stages


def check_step_count(steps: int, stage_number: int) -> None:
    if steps > limits.STEPS:
        raise InputError(
            f"stages[{stage_number}]: {steps:,} steps exceed the limit of {limits.STEPS:,}; "
            "use a larger `step` or a shorter path"
        )
