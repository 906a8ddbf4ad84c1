"""The frame that is analysed for a model, with its reinforced members derived."""

from collections.abc import Iterator

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.earthquakes.masses import set_masses
from femix_py.analysis.loading import pattern_of
from femix_py.analysis.member_loads import total_loads
from femix_py.analysis.meshing import mesh_frame
from femix_py.analysis.prepared import Prepared
from femix_py.core.arrays import Bools, Floats
from femix_py.elements.contract import ELONGATION, START_Y, START_Z
from femix_py.members.elastic_forces import ElasticForces
from femix_py.members.reinforced_members import derived_frame
from femix_py.model.earthquake import EarthquakeStage
from femix_py.model.frame import Model, vertical_axis
from femix_py.model.reinforced_section import ReinforcedSection
from femix_py.model.stages import DIRECTIONS, LoadStage, parts_of
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.constraints import collect
from femix_py.solvers.dofs import find_free_motion
from femix_py.solvers.stage_run import elastic_basic_forces


def _inertia(frame: MeshedFrame, direction: str) -> Floats:
    set_masses(frame)
    mass = frame.structure.system.vectors.mass
    loads = mass * (np.arange(len(mass)) % SIZE == DIRECTIONS.index(direction))
    collect(frame.structure.system.constraints, loads)
    return np.asarray(loads)


def _first_loadings(frame: MeshedFrame, gravity: Floats) -> Iterator[Floats]:
    """Yield the loads of the first stage that does more than add gravity, or else gravity.

    No later stage counts, so that adding one changes nothing before it.
    """
    up = vertical_axis(frame.model)
    for stage in frame.model.stages:
        if isinstance(stage, EarthquakeStage):
            level = [each.direction for each in stage.records if each.direction != DIRECTIONS[up]]
            yield from (_inertia(frame, direction) for direction in level)
            return
        if not isinstance(stage, LoadStage) and stage.mode:
            yield _inertia(frame, stage.direction)
            return
        patterns = [pattern_of(frame, part) for part in parts_of(stage)]
        loads = [each.loads + each.displacements for each in patterns]
        forces = np.abs(loads[0][: frame.structure.nodal_dofs]).reshape(-1, SIZE)[:, :3].sum(axis=0)
        if not isinstance(stage, LoadStage) or forces.sum() - forces[up] > 1e-3 * forces[up]:
            yield from loads
            return
    yield gravity


def _gravity(frame: MeshedFrame, held: Bools) -> tuple[Floats, Floats]:
    """Give each member's largest compression after any stage of loads, and all those loads."""
    structure, compression = frame.structure, np.zeros(len(frame.model.members))
    total, weights = np.zeros((2, len(held)))
    vertical = slice(vertical_axis(frame.model), structure.nodal_dofs, SIZE)
    for stage in (each for each in frame.model.stages if isinstance(each, LoadStage)):
        pattern = pattern_of(frame, stage)
        total += max(stage.path, key=abs) * pattern.loads
        held, weights[vertical] = held | pattern.imposed, total[vertical]
        if pattern.loads[vertical].any():
            axial = elastic_basic_forces(structure, weights, held)[:, ELONGATION]
            np.maximum.at(compression, frame.element_member, -axial)
    return compression, total


def _elastic_forces(model: Model) -> ElasticForces:
    frame = mesh_frame(model)
    structure, held = frame.structure, frame.structure.restrained
    if find_free_motion(structure, held) is not None:
        # Prescribed displacements must hold it; if they do not, the run will say so.
        stages = (each for each in model.stages if isinstance(each, LoadStage))
        held = np.any([held, *(pattern_of(frame, each).imposed for each in stages)], axis=0)
        if find_free_motion(structure, held) is not None:
            return ElasticForces.unknown(len(model.members))
    compression, gravity = _gravity(frame, held)
    firsts = frame.element_member.searchsorted(np.arange(len(model.members) + 1))
    ends, common = np.column_stack([firsts[:-1], firsts[1:] - 1]), structure.system.elements.common
    y, z = np.moveaxis(common["axes"][ends][:, :, 1:, :3], 2, 0)
    moments, shears, sense = [], [], np.array([-1, 1])[:, None]
    for loads in _first_loadings(frame, gravity):
        q = elastic_basic_forces(structure, loads, held)[ends]
        about_y, about_z = (q[..., first : first + 2] for first in (START_Y, START_Z))
        at_ends = [each[:, [0, 1], [0, 1], None] for each in (about_y, about_z)]
        moments.append(sense * (at_ends[1] * y - at_ends[0] * z))
        slopes = [each.sum(axis=2, keepdims=True) for each in (about_y, about_z)]
        shears.append(sense * (slopes[1] * y - slopes[0] * z) / common["length"][ends][..., None])
    shape = (-1, len(model.members), 2, 3)
    return ElasticForces(
        compression, np.reshape(moments, shape), np.reshape(shears, shape), *total_loads(model)
    )


def prepare_frame(model: Model) -> Prepared:
    refusal = "" if model.stages else "stages: is required for a run; add [[stages]]"
    if not any(isinstance(each, ReinforcedSection) for each in model.sections.values()):
        return Prepared(model, "frame", model, refusal=refusal)
    frame, derivation = derived_frame(model, ElasticForces.unknown(len(model.members)))
    if model.stages:
        frame, derivation = derived_frame(model, _elastic_forces(frame))
    members = {"-".join(model.members[k].nodes): notes for k, notes in derivation.notes.items()}
    derived = {"reinforced": {"members": members}}
    warnings, recorded = derivation.warnings, derivation.recorded
    return Prepared(model, "frame", frame, derived, warnings, recorded, refusal=refusal)
