"""A frame as it is analysed, with the names under which its results are reported."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Ints
from femix_py.core.run_warning import RunWarning
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.model.frame import Model
from femix_py.model.stages import DIRECTIONS, Direction
from femix_py.solvers.constraints import Sum
from femix_py.solvers.structure import Structure


@dataclass(frozen=True)
class MeshedFrame:
    model: Model
    structure: Structure
    node_index: dict[str, int]
    """The model's nodes, then those inside its members."""
    member_names: list[str]
    element_member: Ints
    sections: dict[FibreSection, str]
    """As analysed, with the name of the description that each came from."""
    idle: list[Sum]
    """Motions of nodes that nothing resists, and that are therefore held."""
    warnings: list[RunWarning]

    def elements_of(self, members: Sequence[int]) -> Ints:
        firsts, ends = (
            self.element_member.searchsorted(members, side) for side in ("left", "right")
        )
        return np.concatenate([np.arange(*each) for each in zip(firsts, ends, strict=True)])

    def dof(self, node: str, direction: Direction) -> int:
        return SIZE * self.node_index[node] + DIRECTIONS.index(direction)

    def describe_dof(self, dof: int) -> str:
        return f"node '{list(self.node_index)[dof // SIZE]}' in {DIRECTIONS[dof % SIZE]}"

    def spring_names(self) -> list[str]:
        return [s.name or f"{'-'.join(s.nodes)} {s.direction}" for s in self.model.springs]

    def describe_point(self, point: int) -> str:
        """The springs' points follow those of the beams."""
        owners = self.structure.point_element
        if point >= len(owners):
            return f"spring '{self.spring_names()[point - len(owners)]}'"
        element = owners[point]
        beam, member = self.structure.beams[element], self.element_member[element]
        ends = self.structure.coordinates[list(beam.nodes)]
        share = beam.rule.positions[point - owners.searchsorted(element)]
        distance = math.dist(ends[0], self.model.nodes[self.model.members[member].nodes[0]])
        distance += beam.rigid[0] + share * (math.dist(*ends) - sum(beam.rigid))
        name = self.member_names[member]
        if self.member_names.count(name) > 1:
            name = "-".join(self.model.members[member].nodes)
        return f"member '{name}' at {distance:.0f} mm (section '{self.sections[beam.section]}')"
