"""Derive an OpenSees model from our meshed frame: its nodes, fibres, sections, loads and steps.

The OpenSees model is plain data for `opensees_runner`. A model in the plane xz becomes a 2-D one.
"""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.loading import build_stages
from femix_py.analysis.meshing import mesh_frame
from femix_py.benchmarks.speed.opensees_laws import Steel, opensees_law
from femix_py.benchmarks.speed.opensees_runner import (
    Command,
    OpenSeesModel,
    OpenSeesShaking,
    OpenSeesStage,
)
from femix_py.core.arrays import Floats
from femix_py.elements.building import BeamElement
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.model.frame import Model
from femix_py.results.run_data import RunData, is_shaken
from femix_py.solvers.ground_loading import Shaking
from femix_py.solvers.newton import (
    CORRECTION_TOLERANCE,
    RESIDUAL_TOLERANCE,
    RESIDUAL_TOLERANCE_IN_TIME,
)
from femix_py.solvers.schedule import Stage

ElementKind = Literal["dispBeamColumn", "forceBeamColumn"]


class _Builder:
    """Tags are our indices plus one."""

    def __init__(self, model: Model, kind: ElementKind) -> None:
        if model.plane not in (None, "xz"):
            raise ValueError("an OpenSees model is in 3-D or in the plane xz")
        self.frame, self.kind, self.is_flat = mesh_frame(model), kind, bool(model.plane)
        self.structure = self.frame.structure
        self.directions = [0, 2, 4] if self.is_flat else list(range(SIZE))
        # A force-based element spans a whole member, with the sections of all our elements.
        owner = self.frame.element_member
        if kind == "dispBeamColumn":
            owner = np.arange(len(owner))
        self.chains: list[list[BeamElement]] = [[] for _ in range(owner[-1] + 1)]
        for index, element in zip(owner, self.structure.beams, strict=True):
            self.chains[index].append(element)
        self.nodes = sorted({node for chain in self.chains for node in _ends(chain)})

    def place(self, dof: int) -> tuple[int, int]:
        return dof // SIZE + 1, self.directions.index(dof % SIZE) + 1

    def at_nodes(self, values: Any) -> Iterator[tuple[int, list[Any]]]:
        """The tag and the components of each node that has any."""
        rows = values[: self.structure.nodal_dofs].reshape(-1, SIZE)[:, self.directions]
        return ((node + 1, rows[node].tolist()) for node in self.nodes if rows[node].any())

    def _section(self, tag: int, section: FibreSection, y_sign: float) -> Iterator[Command]:
        torsion = () if self.is_flat else ("-GJ", section.torsional_stiffness)
        yield ("section", "Fiber", tag, *torsion, "-noCentroid")
        mesh = section.mesh
        columns = (y_sign * mesh.y, mesh.z, mesh.area, mesh.material + 1)
        for fibre in zip(*(column.tolist() for column in columns), strict=True):
            yield ("fiber", *fibre)

    def rule(self, chain: list[BeamElement]) -> tuple[list[float], list[float]]:
        ends = self.structure.coordinates[[element.nodes for element in chain]]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        shares = lengths / lengths.sum()
        parts = list(zip(chain, np.cumsum(shares) - shares, shares, strict=True))
        positions = [start + share * each.rule.positions for each, start, share in parts]
        weights = [share * each.rule.weights for each, _, share in parts]
        return np.concatenate(positions).tolist(), np.concatenate(weights).tolist()

    def commands(self, steel: Steel) -> Iterator[Command]:
        axes = [0, 2] if self.is_flat else [0, 1, 2]
        yield ("model", "basic", "-ndm", len(axes), "-ndf", len(self.directions))
        for node in self.nodes:
            yield ("node", node + 1, *self.structure.coordinates[node, axes].tolist())
        for tag, held in self.at_nodes(self.structure.restrained.astype(int)):
            yield ("fix", tag, *held)
        for tag, law in enumerate(self.frame.model.materials.values(), 1):
            name, *numbers = opensees_law(law, steel)
            yield ("uniaxialMaterial", name, tag, *numbers)
        geometry = "PDelta" if self.frame.model.p_delta else "Linear"
        sections: dict[tuple[FibreSection, float], int] = {}
        for tag, chain in enumerate(self.chains, 1):
            local_z = chain[0].axes[2].tolist()
            # Seen with x to the right and z up, OpenSees' local z is our global -y.
            key = (chain[0].section, -local_z[1] if self.is_flat else 1.0)
            if key not in sections:
                sections[key] = len(sections) + 1
                yield from self._section(sections[key], *key)
            positions, weights = self.rule(chain)
            tags = [sections[key]] * len(positions)
            yield ("beamIntegration", "UserDefined", tag, len(tags), *tags, *positions, *weights)
            yield ("geomTransf", geometry, tag, *([] if self.is_flat else local_z))
            yield ("element", self.kind, tag, *(node + 1 for node in _ends(chain)), tag, tag)

    def stage(self, stage: Stage, ours: RunData) -> OpenSeesStage:
        start = np.zeros(len(stage.patterns))
        if stage.control_dof >= 0:
            before = np.flatnonzero(ours["steps/stage"] < stage.number)[-1]
            start[0] = ours["nodes/displacement"][before].ravel()[stage.control_dof]
        steps, corners = np.append(0, stage.step_counts(start).cumsum()), [start, *stage.path]
        factors = [np.interp(range(steps[-1] + 1), steps, each) for each in np.transpose(corners)]
        patterns: list[list[Command]] = []
        for pattern in stage.patterns:
            loads = pattern.loads[: self.structure.nodal_dofs].reshape(-1, SIZE)
            if pattern.point_shears.any() or loads[:, 3:].any() or stage.resumes:
                raise ValueError("an OpenSees model takes no member loads, moments or `unload_to`")
            patterns.append([("load", tag, *load) for tag, load in self.at_nodes(pattern.loads)])
            for dof in np.flatnonzero(pattern.imposed).tolist():
                patterns[-1].append(("sp", *self.place(dof), float(pattern.displacements[dof])))
        is_driven = stage.control_dof >= 0
        return OpenSeesStage(
            patterns=patterns,
            factors=[each.tolist() for each in factors],
            control=self.place(stage.control_dof) if is_driven else None,
            path_steps=(steps[1:] - 1).tolist(),
        )

    def shaking(self, stage: Shaking, ours: RunData) -> OpenSeesShaking:
        """With the scales and the damping that our run chose."""
        (chosen,), masses = ours.derived["earthquakes"], self.structure.system.vectors.mass
        commands: list[Command] = [("mass", tag, *mass) for tag, mass in self.at_nodes(masses)]
        commands.append(("rayleigh", chosen["damping"]["a0"], 0.0, 0.0, chosen["damping"]["a1"]))
        samples, interval = (
            np.vstack([stage.start, stage.path]),
            stage.steps_per_sample * stage.time_step,
        )
        for index, (record, ground) in enumerate(zip(chosen["records"], stage.ground, strict=True)):
            tag, values = 1000 + index, record["scale"] * ground.sum() * samples[:, index]
            commands.append(
                ("timeSeries", "Path", tag, "-dt", interval, "-values", *values.tolist())
            )
            dof = self.place(int(ground.argmax()))[1]
            commands.append(("pattern", "UniformExcitation", tag, dof, "-accel", tag))
        method = ("HHT", 1 + stage.alpha) if stage.alpha else ("Newmark", 0.5, 0.25)
        sway = stage.collapse_drift * float(np.ptp(self.structure.coordinates[:, 2]))
        steps = int(stage.step_counts().sum())
        return OpenSeesShaking(commands, ("integrator", *method), stage.time_step, steps, sway)


def _ends(chain: list[BeamElement]) -> tuple[int, int]:
    return chain[0].nodes[0], chain[-1].nodes[1]


def _tolerances(ours: RunData, size: float) -> dict[str, float]:
    """Each of OpenSees' tests at the loosest that our two ever get in the same run.

    We ask for both a small residual and a small correction; OpenSees need pass only one.
    """
    forces: Floats = np.abs(ours["points/force"]).max(axis=(0, 1))
    force = (RESIDUAL_TOLERANCE_IN_TIME if is_shaken(ours) else RESIDUAL_TOLERANCE) * float(
        max(forces[0], forces[3:].max() / size)
    )
    move = CORRECTION_TOLERANCE * float(np.abs(ours["nodes/displacement"][..., :3]).max())
    # Its norm mixes forces with moments, so it gets the tolerance of the moments.
    return {"NormUnbalance": force * size, "NormDispIncr": move, "EnergyIncr": force * move}


def to_opensees(
    model: Model,
    ours: RunData,
    kind: ElementKind = "dispBeamColumn",
    steel: Steel = "ReinforcingSteel",
) -> OpenSeesModel:
    """`ours` is our run of the model, which scales the tolerances and tells where stages start."""
    builder = _Builder(model, kind)
    structure, (node, direction) = builder.structure, ours["control/point"].tolist()
    moving = np.arange(len(structure.restrained)) % SIZE < 3
    grounded = builder.at_nodes(structure.restrained & moving)
    size = max(element.section.size for element in structure.beams)
    *static, last = stages = build_stages(builder.frame)
    shaking = builder.shaking(last, ours) if isinstance(last, Shaking) else None
    return OpenSeesModel(
        commands=list(builder.commands(steel)),
        stages=[builder.stage(stage, ours) for stage in (static if shaking else stages)],
        directions=builder.directions,
        nodes=[each + 1 for each in builder.nodes],
        supports=[tag for tag, _ in grounded],
        watched=builder.place(SIZE * node + direction),
        sections_per_element=max(len(builder.rule(chain)[0]) for chain in builder.chains),
        tolerances=_tolerances(ours, size),
        shaking=shaking,
    )
