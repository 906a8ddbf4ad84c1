"""Warn where concrete is twisted past cracking, since torsion stays elastic in the analysis."""

import math
from collections.abc import Iterator

import numpy as np

from femix_py.core.run_warning import RunWarning
from femix_py.core.wording import force_text
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.model.frame import labels_of_members
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.stepping import StepRows

_CRACKING_PER_ROOT = 0.33  # ACI 318, in MPa
_TORQUE = 3


def cracking_torque(section: FibreSection) -> float:
    """Give 0.33 √fc A² / p of ACI 318, or infinity if the section is not of concrete."""
    laws = (section.laws[material] for material in section.materials)
    strengths = [law.strength for law in laws if isinstance(law, ConcreteLaw)]
    if not strengths:
        return math.inf
    area, (depth, width) = float(section.mesh.area.sum()), section.extent
    # A circle fills π/4 of the square around it, and has π/4 of its perimeter too.
    perimeter = 2 * (depth + width) * max(area / (depth * width), math.pi / 4)
    return _CRACKING_PER_ROOT * math.sqrt(min(strengths)) * area**2 / perimeter


class TorsionCheck:
    """Follows every step of a run, and keeps each section's largest torque."""

    def __init__(self, frame: MeshedFrame) -> None:
        self._frame, self._torques = frame, np.zeros(len(frame.structure.point_element))

    def observe(self, rows: StepRows) -> None:
        if not self._frame.model.plane:
            torques = np.abs(rows.section_force[:, : len(self._torques), _TORQUE])
            self._torques = np.maximum(self._torques, torques.max(axis=0, initial=0.0))

    def warnings(self) -> Iterator[RunWarning]:
        if not self._torques.any():
            return
        frame, owners = self._frame, self._frame.structure.point_element
        of_sections = {section: cracking_torque(section) for section in frame.sections}
        limits = np.array([of_sections[beam.section] for beam in frame.structure.beams])[owners]
        cracked = np.flatnonzero(self._torques > limits)
        cracked = cracked[np.argsort(self._torques[cracked])]
        labels = labels_of_members(frame.model)
        for member, point in dict(
            zip(frame.element_member[owners[cracked]], cracked, strict=True)
        ).items():
            torque, limit = float(self._torques[point]), float(limits[point])
            yield RunWarning(
                "unchecked-torsion",
                f"In member '{labels[member]}' the torque reaches {force_text(torque, True)}, "
                f"where its concrete cracks at about {force_text(limit, True)}. Torsion stays "
                "elastic and cannot fail, nor lower the shear strength, so check it yourself.",
                {"torque": torque, "cracking_torque": limit},
                labels[member],
            )
