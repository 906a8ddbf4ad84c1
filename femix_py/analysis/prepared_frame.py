"""The frame that is analysed for a model, with its reinforced members derived."""

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.loading import build_stages
from femix_py.analysis.meshing import mesh_frame
from femix_py.analysis.prepared import Prepared
from femix_py.core.arrays import Floats
from femix_py.members.reinforced_members import derived_frame
from femix_py.model.frame import Model, vertical_axis
from femix_py.model.reinforced_section import (
    ReinforcedSection,
)
from femix_py.model.stages import LoadStage
from femix_py.solvers.stage_run import elastic_axial_forces


def _gravity_compression(frame: Model) -> Floats:
    """In each member, by an elastic analysis under the vertical loads of the load stages."""
    meshed = mesh_frame(frame)
    structure, compression = meshed.structure, np.zeros(len(frame.members))
    loading = [n for n, each in enumerate(frame.stages, 1) if isinstance(each, LoadStage)]
    stages = [
        each
        for each in build_stages(meshed, count=max(loading, default=0))
        if isinstance(frame.stages[each.number - 1], LoadStage)
    ]
    loads, held = np.zeros(len(structure.restrained)), structure.restrained.copy()
    vertical = slice(vertical_axis(frame), structure.nodal_dofs, SIZE)
    for stage in stages:
        factors, held = stage.path[:, 0], held | stage.patterns[0].imposed
        loads[vertical] += factors[np.abs(factors).argmax()] * stage.patterns[0].loads[vertical]
        # The largest of any stage, so that one which takes loads off changes nothing before it.
        if stage.patterns[0].loads[vertical].any():
            axial = elastic_axial_forces(structure, loads, held)
            np.maximum.at(compression, meshed.element_member, -axial)
    return compression


def prepare_frame(model: Model) -> Prepared:
    refusal = "" if model.stages else "stages: is required for a run; add [[stages]]"
    if not any(isinstance(each, ReinforcedSection) for each in model.sections.values()):
        return Prepared(model, "frame", model, refusal=refusal)
    frame, derivation = derived_frame(model, np.zeros(len(model.members)))
    if (compression := _gravity_compression(frame)).any():
        frame, derivation = derived_frame(model, compression)
    members = {"-".join(model.members[k].nodes): notes for k, notes in derivation.notes.items()}
    derived = {"reinforced": {"members": members}}
    warnings, recorded = derivation.warnings, derivation.recorded
    return Prepared(model, "frame", frame, derived, warnings, recorded, refusal=refusal)
