"""Strain one section with the frame solver.

The rig is a single element along global x, whose end is moved so that its curvature is uniform.
The axial strain is left to equilibrium, and so is the other curvature if the neutral axis may turn.
A falling moment therefore needs no special control.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from femix_py.analysis.running import run_quietly
from femix_py.core.arrays import Floats
from femix_py.elements.sections.cells import is_lopsided
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.materials.law import Law
from femix_py.model.bars import list_bars
from femix_py.model.frame import Member, Model, Output
from femix_py.model.sections import AnySection, build_section, section_body
from femix_py.model.stages import LoadStage, NodalLoad, PrescribedDisplacement
from femix_py.results.run_data import Event

# Long and stiff in shear, so that softening cannot gather in one of the element's two sections.
_LENGTH_PER_DEPTH = 10.0
_SHEAR_PER_AXIAL_STIFFNESS = 100.0
# Steps of strain, or of curvature times depth: fine round cracking and yield, then growing.
_FIRST_STEP, _GROWTH, _LARGEST_STEP = 1e-5, 0.01, 4e-4
LARGEST_STRAIN = 0.2
# A material's extreme points are sought in these directions.
_AROUND = np.exp(2j * np.pi * np.arange(720) / 720)


@dataclass(frozen=True)
class Trace:
    """Converged states of the section, from the one at which the straining starts."""

    axial_strain: Floats
    curvature: Floats
    compression: Floats
    moment: Floats
    other_curvature: Floats
    """It shortens the side at 90° more than the driver's angle, as `other_moment` does."""
    other_moment: Floats
    events: list[tuple[int, Event]]
    """Each with its row."""
    status: str

    def strains_at(self, places: Floats) -> Floats:
        """(rows, places), for places given by their level and their offset."""
        bending = np.column_stack([self.curvature, self.other_curvature])
        return np.asarray(self.axial_strain[:, None] - bending @ places.T)


def _strain_path(end: float, coarseness: float) -> Floats:
    path = [0.0]
    while path[-1] < end:
        step = min(max(_FIRST_STEP, _GROWTH * path[-1]), _LARGEST_STEP, end / 100)
        path.append(path[-1] + coarseness * step)
    return np.multiply(path[1:], end / path[-1])


@dataclass(frozen=True)
class SectionDriver:
    """A *level* is a distance from the section's axis towards the side that bending compresses.

    An *offset* is a distance at right angles to that: along z, if the level is along y.
    """

    name: str
    section: AnySection
    laws: Mapping[str, Law]
    angle: float
    """Of that side, from local y towards z."""
    turns: bool = False
    """Whether the neutral axis may turn, so that the moment keeps the angle instead."""

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.laws)}

    @cached_property
    def _built(self) -> FibreSection:
        # Stated, since neither matters here and a custom section would solve for them.
        section = self.section.replace(shear_stiffness=1.0, torsional_stiffness=1.0)
        return build_section(section, self._indices, list(self.laws.values()))

    def _turned(self, y: Floats, z: Floats) -> Floats:
        """(..., 2): levels and offsets."""
        cosine, sine = math.cos(self.angle), math.sin(self.angle)
        return np.stack([y * cosine + z * sine, z * cosine - y * sine], axis=-1)

    @cached_property
    def extremes(self) -> dict[str, Floats]:
        """Each material's outermost places: the faces of cells, the centres of bars."""
        body = section_body(self.section, self._indices)
        solid = len(body.cells) - len(getattr(self.section, "points", ()))
        of_cells = body.material[body.cell_fibres[:solid, 0]]
        at_nodes = self._turned(body.cells[:solid, :, 0], body.cells[:solid, :, 1])
        at_points, of_points = self._turned(body.y, body.z), body.material
        if self.section.bars:
            y, z, _, names = list_bars(self.section.bars)
            at_points = np.vstack([at_points, self._turned(y, z)])
            of_points = np.append(of_points, [self._indices[name] for name in names])
        extremes, around = {}, _AROUND if self._turns else np.array([1, -1])
        for name, index in self._indices.items():
            places = np.vstack([*at_nodes[of_cells == index], at_points[of_points == index]])
            if places.size:
                outermost = {(places @ (way.real, way.imag)).argmax() for way in around}
                extremes[name] = places[sorted(outermost)]
        return extremes

    @cached_property
    def edges(self) -> dict[str, tuple[float, float]]:
        """Each material's lowest and highest level."""
        levels = {name: places[:, 0] for name, places in self.extremes.items()}
        return {name: (float(own.min()), float(own.max())) for name, own in levels.items()}

    @cached_property
    def _turns(self) -> bool:
        """A section that is symmetric about the plane of bending has no cause to."""
        stiffness = self._built.initial_stiffness
        # Fibres on one line cannot bend about it.
        if not (self.turns and np.linalg.det(stiffness) > 1e-9 * np.diag(stiffness).prod()):
            return False
        mesh = self._built.mesh
        level, offset = self._turned(mesh.y, mesh.z).T
        return is_lopsided(level, offset, mesh.area, mesh.material)

    @property
    def depth(self) -> float:
        return float(np.ptp(list(self.edges.values())))

    @property
    def is_symmetric(self) -> bool:
        """Whether bending the other way meets the same section."""
        mesh = self._built.mesh
        level, offset = self._turned(mesh.y, mesh.z).T / self.depth
        sums = [np.bincount(mesh.material, mesh.area * level**power) for power in (1, 3, 5)]
        # Half a turn reverses the offsets too, which matter once the neutral axis turns.
        if self._turns:
            mixed = offset, offset * level**2, offset**2 * level, offset**3
            sums += [np.bincount(mesh.material, mesh.area * each) for each in mixed]
        return bool(np.abs(sums).max() < 1e-9 * mesh.area.sum())

    @property
    def _length(self) -> float:
        return _LENGTH_PER_DEPTH * float(max(self._built.size, self.depth, 1.0))

    def bend(self, compression: float, curvature: float, coarseness: float = 1.0) -> Trace | None:
        """Raise the curvature under a constant load. None if the section cannot carry that."""
        length = self._length
        stages = []
        if compression:
            load = NodalLoad(node="end", fx=-compression)
            straight = PrescribedDisplacement(node="end", uy=0.0, rz=0.0)
            stages.append(LoadStage(loads=(load,), displacements=(straight,)))
        arc = PrescribedDisplacement(node="end", uy=length / 2, rz=1.0)
        rotations = _strain_path(curvature * self.depth, coarseness) * length / self.depth
        return self._run([*stages, _stage(arc, rotations)])

    def stretch(self, strain: float) -> Trace:
        """Raise the axial strain, with no curvature."""
        move = PrescribedDisplacement(
            node="end", ux=math.copysign(self._length, strain), uy=0.0, rz=0.0
        )
        trace = self._run([_stage(move, _strain_path(abs(strain), 1.0))])
        assert trace is not None
        return trace

    def _run(self, stages: list[LoadStage]) -> Trace | None:
        shear = _SHEAR_PER_AXIAL_STIFFNESS * float(self._built.initial_stiffness[0, 0])
        rigid = self.section.replace(
            shear_stiffness=shear, torsional_stiffness=shear * self.depth**2 or shear
        )
        cosine, sine = math.cos(self.angle), math.sin(self.angle)
        member = Member(
            nodes=("start", "end"), elements=1, section=self.name, y_axis=(0.0, cosine, -sine)
        )
        keys: dict[str, Any] = {
            "materials": dict(self.laws),
            "sections": {self.name: rigid},
            "nodes": {"start": (0.0, 0.0, 0.0), "end": (self._length, 0.0, 0.0)},
            "members": (member,),
            "supports": {"start": "fixed"},
            "stages": tuple(stages),
            "plane": None if self._turns else "xy",
            "output": Output(fibre_steps="none"),
        }
        result = run_quietly(Model(**keys))
        earlier = result["steps/stage"] < len(stages)
        first = int(earlier.sum()) - 1
        if (first and result["steps/path_point"][first] < 0) or (len(stages) > 1 and not first):
            return None
        # The two sections differ only once the axial force has peaked; one of them then goes on.
        point = int(np.abs(result["points/strain"][-1, :, 0]).argmax())
        strain, force = result.section_strain(point)[first:], result.section_force(point)[first:]
        about_axis, across = np.array([-sine, cosine]), np.array([-cosine, -sine])
        return Trace(
            axial_strain=strain[:, 0],
            curvature=strain[:, 4:] @ about_axis,
            compression=-force[:, 0],
            moment=force[:, 4:] @ about_axis,
            other_curvature=strain[:, 4:] @ across,
            other_moment=force[:, 4:] @ across,
            events=[(max(each.step - first, 0), each) for each in result.events],
            status=result.status,
        )


def _stage(move: PrescribedDisplacement, path: Floats) -> LoadStage:
    return LoadStage(displacements=(move,), path=tuple(path.tolist()), step=float(path[-1]))
