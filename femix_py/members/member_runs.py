"""Which of a frame's reinforced members form one beam or column, and how its ends are held."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Floats
from femix_py.members.elastic_forces import ElasticForces
from femix_py.members.member_axes import Orientation, orient
from femix_py.model.frame import Model, out_of_plane, releases_of, vertical_axis
from femix_py.model.reinforced_section import ReinforcedSection
from femix_py.model.stages import DisplacementStage, parts_of

_STRAIGHT = math.cos(math.radians(2))
UPRIGHT = math.cos(math.radians(45))


@dataclass(frozen=True)
class MemberRun:
    """Members of one outline in a straight line, with no joint or support between them."""

    members: list[int]
    nodes: list[str]
    is_fixed: tuple[bool, bool]
    """Whether each end can carry a moment."""
    is_sill: tuple[bool, bool]
    """Whether the same column goes on beyond each end, with no beam or floor there."""


def _outline(section: object) -> object:
    keys = ("shape", "diameter", "depth", "width")
    is_reinforced = isinstance(section, ReinforcedSection)
    return [getattr(section, key) for key in keys] if is_reinforced else None


def direction_between(model: Model, start: str, end: str) -> Floats:
    span = np.subtract(model.nodes[end], model.nodes[start])
    return np.asarray(span / (np.linalg.norm(span) or 1.0))


def orientation_of(model: Model, index: int) -> Orientation:
    member = model.members[index]
    along, key = direction_between(model, *member.nodes), f"members[{index + 1}]"
    return orient(along, member.y_axis, model.plane, key)[0]


def loaded_places(model: Model) -> tuple[set[str], set[str]]:
    """Find the nodes on which any stage or mass acts, and the names of the loaded members."""
    nodes, members = set(model.masses), set[str]()
    for part in (part for stage in model.stages for part in parts_of(stage)):
        nodes |= {each.node for each in (*part.loads, *getattr(part, "displacements", ()))}
        nodes |= {part.node} if isinstance(part, DisplacementStage) else set()
        members |= {each.member for each in part.member_loads}
    return nodes | {node for floor in model.diaphragms for node in floor.nodes}, members


class Joints:
    def __init__(self, model: Model, forces: ElasticForces) -> None:
        self._forces = forces
        self._model, self._members = model, defaultdict[str, list[int]](list)
        for index, member in enumerate(model.members):
            for node in member.nodes:
                self._members[node].append(index)
        self.changes_of_size: list[str] = []
        others = model.springs + model.links
        self._attached = {node for each in others for node in each.nodes}
        self._in_floors = {node for floor in model.diaphragms for node in floor.nodes}

    def _is_pinned(self, index: int, node: str) -> bool:
        member = self._model.members[index]
        released = releases_of(member)[member.nodes.index(node)]
        if "mz" not in released or "my" in released:
            return "mz" in released
        return orientation_of(self._model, index).bends_about_z_only(self._model.plane)

    def _far_node(self, index: int, node: str) -> str:
        return next(each for each in self._model.members[index].nodes if each != node)

    def holds(self, node: str) -> bool:
        """Tell whether anything but two members acts at a node."""
        return (
            len(self._members[node]) > 2 or node in self._model.supports or node in self._attached
        )

    def _continuation(self, index: int, node: str) -> int | None:
        model = self._model
        here = [k for k in self._members[node] if not model.members[k].truss]
        if len(here) != 2 or index not in here:
            return None
        other = here[here[0] == index]
        first, second = (direction_between(model, node, self._far_node(k, node)) for k in here)
        is_upright = abs(first[vertical_axis(model)]) > UPRIGHT
        # A sill or a brace does not divide a column that is loaded across it.
        ends = ((k, model.members[k].nodes.index(node)) for k in here)
        if self.holds(node) and not (is_upright and self._forces.passes_through(*ends)):
            return None
        is_storey = node in self._in_floors and is_upright
        is_whole = not any(
            self._is_pinned(k, node)
            or model.members[k].rigid_ends[model.members[k].nodes.index(node)]
            for k in here
        )
        if not is_whole or is_storey or -first @ second <= _STRAIGHT:
            return None
        own, next_one = (_outline(model.sections[model.members[k].section]) for k in (index, other))
        if next_one and own != next_one:
            self.changes_of_size.append(node)
        return other if own == next_one else None

    def _is_sill(self, index: int, node: str) -> bool:
        model = self._model
        here = [k for k in self._members[node] if not model.members[k].truss]
        if len(here) != 2 or index not in here or node in self._in_floors:
            return False
        first, second = (direction_between(model, node, self._far_node(k, node)) for k in here)
        one, other = (model.sections[model.members[k].section] for k in here)
        is_upright = abs(first[vertical_axis(model)]) > UPRIGHT
        return bool(is_upright and -first @ second > _STRAIGHT and one == other)

    def _is_fixed(self, index: int, node: str) -> bool:
        model = self._model
        along = direction_between(model, node, self._far_node(index, node))
        held = set(model.supports.get(node, ())).intersection(self._turning(along))
        is_joined = any(k != index and not self._is_pinned(k, node) for k in self._members[node])
        is_held = is_joined or node in self._attached or bool(held)
        return is_held and not self._is_pinned(index, node)

    def _turning(self, along: Floats) -> list[str]:
        """The rotations that bend a member of that direction."""
        free = set(range(3, SIZE)) - set(out_of_plane(self._model.plane))
        return [f"r{'xyz'[k - 3]}" for k in free if abs(along[k - 3]) < UPRIGHT]

    def run_through(self, index: int) -> MemberRun:
        members, nodes = [index], list(self._model.members[index].nodes)
        for _ in range(2):
            while (other := self._continuation(members[-1], nodes[-1])) is not None:
                members.append(other)
                nodes.append(self._far_node(other, nodes[-1]))
            members, nodes = members[::-1], nodes[::-1]
        ends = self._is_fixed(members[0], nodes[0]), self._is_fixed(members[-1], nodes[-1])
        sills = self._is_sill(members[0], nodes[0]), self._is_sill(members[-1], nodes[-1])
        return MemberRun(members, nodes, ends, sills)
