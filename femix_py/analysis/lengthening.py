"""Let members grow longer as they crack, though links or diaphragms keep their ends' distance.

The tie then carries the axial force, as a slab does, and one element between the two tied nodes
is released along its axis.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Bools, Floats
from femix_py.core.run_warning import RunWarning
from femix_py.elements.building import BeamElement
from femix_py.elements.contract import ELONGATION, MOST_RELEASES
from femix_py.model.frame import Model, labels_of_members, out_of_plane, vertical_axis
from femix_py.model.stages import load_components, parts_of
from femix_py.solvers.constraints import Sum
from femix_py.solvers.dofs import choose_slaves, substituted

# Directions that differ by less than this angle count as one, as in a floor that is nearly level.
_SLIGHT = 0.02
_SHORTEST_ARM = 1e-3  # of the distance between the tied nodes


class _TiedLine(NamedTuple):
    """Members in a straight line between two tied nodes."""

    length: float
    ends: tuple[str, ...]
    members: tuple[int, ...]
    is_offset: bool
    """Whether the tie acts through arms, so that the members are the web of a deeper beam."""


class _TiedNodes:
    def __init__(self, model: Model, equations: list[Sum], supported: Bools) -> None:
        self._model, self._supported = model, supported
        self._index = {name: index for index, name in enumerate(model.nodes)}
        self.places = {name: np.array(place) for name, place in model.nodes.items()}
        # Supports are left out, since their restraint is real.
        self._held = np.zeros_like(supported)
        self._held[:, out_of_plane(model.plane)] = True
        self._slaves = choose_slaves(equations, self._held.ravel(), ())
        self._tied = {node for each in model.links + model.diaphragms for node in each.nodes}
        self._members, self._linked = defaultdict[str, list[int]](list), defaultdict(list)
        for index, member in enumerate(model.members):
            for node in member.nodes:
                self._members[node].append(index)
        for link in model.links:
            for node, other in (link.nodes, link.nodes[::-1]):
                self._linked[node].append(other)

    def _leaving(self, node: str) -> Iterator[tuple[int, str, Floats]]:
        """Each member at a node, with its far node and its direction."""
        for index in self._members[node]:
            ends = self._model.members[index].nodes
            far = ends[ends[0] == node]
            span = self.places[far] - self.places[node]
            yield index, far, span / math.hypot(*span)

    def _arm(self, start: str, end: str, along: Floats) -> float:
        """The lever arm by which rotations part two nodes. It is infinite if they are not tied."""
        parting = {
            SIZE * self._index[node] + axis: sign * share
            for node, sign in ((start, -1), (end, 1))
            for axis, share in enumerate(along.tolist())
        }
        arm = 0.0
        for dof, factor in substituted(parting, self._slaves).items():
            if self._held.flat[dof]:
                continue
            if dof % SIZE >= 3:
                arm = max(arm, abs(factor))
            elif abs(factor) > _SLIGHT:
                return math.inf
        return arm

    def _is_supported(self, node: str, along: Floats) -> bool:
        return bool(np.abs(along[~self._supported[self._index[node], :3]]).sum() < _SLIGHT)

    def _stretches_from(self, start: str, first: int, far: str, way: Floats) -> Iterator[_TiedLine]:
        paths: list[tuple[str, tuple[int, ...]]] = [(far, (first,))]
        seen = {start, far}
        while paths:
            node, members = paths.pop()
            span = self.places[node] - self.places[start]
            length = math.hypot(*span)
            arm = self._arm(start, node, span / length) if node in self._tied else math.inf
            if arm < math.inf:
                if not (self._is_supported(start, way) and self._is_supported(node, way)):
                    ends, is_offset = tuple(sorted((start, node))), arm > _SHORTEST_ARM * length
                    yield _TiedLine(round(length, 3), ends, tuple(sorted(members)), is_offset)
                continue
            onward = [
                (other, (*members, index))
                for index, other, along in self._leaving(node)
                if math.dist(along, way) < _SLIGHT
            ]
            for other in self._linked[node]:  # such as across a spring's hinge
                gap = self.places[other] - self.places[node]
                is_ahead = math.dist(gap, math.hypot(*gap) * way) <= _SLIGHT * math.hypot(*gap)
                if is_ahead and self._arm(node, other, way) < math.inf:
                    onward.append((other, members))
            paths += [path for path in onward if path[0] not in seen]
            seen |= {other for other, _ in onward}

    def stretches(self) -> list[_TiedLine]:
        """The shortest first."""
        found = {
            stretch
            for node in self._tied
            for leaving in self._leaving(node)
            for stretch in self._stretches_from(node, *leaving)
        }
        return sorted(found)

    def pushed_nodes(self, stretch: _TiedLine) -> Iterator[str]:
        """The nodes within a stretch on which a load, a column or a brace acts along it."""
        model = self._model
        inner = {node for k in stretch.members for node in model.members[k].nodes} - {*stretch.ends}
        way = (self.places[stretch.ends[1]] - self.places[stretch.ends[0]]) / stretch.length
        for node in sorted(inner):
            others = [along for k, _, along in self._leaving(node) if k not in stretch.members]
            loads = (each for s in model.stages for part in parts_of(s) for each in part.loads)
            forces = [np.array(load_components(load)[:3]) for load in loads if load.node == node]
            is_braced = any(abs(along[vertical_axis(model)]) > _SLIGHT for along in others)
            if is_braced or any(
                abs(f @ way) > _SLIGHT * math.hypot(*f) for f in [*forces, *others]
            ):
                yield node


def _release_middle(
    members: list[list[BeamElement]], coordinates: list[Floats], middle: Floats
) -> bool:
    """Loads along the axis then go to the nearer end. Tells whether any element could take it."""

    def distance(beam: BeamElement) -> tuple[float, ...]:
        centre = (coordinates[beam.nodes[0]] + coordinates[beam.nodes[1]]) / 2
        return round(math.dist(centre, middle), 3), *centre.round(3).tolist()

    options = [
        (own, k)
        for own in members
        for k, beam in enumerate(own)
        if len(beam.released) < MOST_RELEASES
    ]
    if options:
        own, k = min(options, key=lambda option: distance(option[0][option[1]]))
        own[k] = replace(own[k], released=(ELONGATION, *own[k].released))
    return bool(options)


def free_tied_members(
    model: Model,
    of_members: list[list[BeamElement]],
    coordinates: list[Floats],
    equations: list[Sum],
    supported: Bools,
) -> list[RunWarning]:
    """Release elements in `of_members`, and warn of the members that stay restrained."""
    # Neither an elastic member nor a bar grows longer by bending.
    growing = {
        index
        for index, own in enumerate(of_members)
        if not (model.members[index].truss or all(beam.section.linear for beam in own))
    }
    if not (equations and growing):
        return []
    ties, labels = _TiedNodes(model, equations, supported), labels_of_members(model)
    freed, found = set[int](), dict[tuple[str, int], str]()
    for stretch in ties.stretches():
        own = [k for k in stretch.members if k in growing and k not in freed]
        if model.restrain_beams or stretch.is_offset:
            fix = "Compare a run without `restrain_beams`."
            if stretch.is_offset:
                fix = "Unless you mean it to act with the floor, tie nodes on its own axis."
            for index in own:
                found["squeezed-beams", index] = (
                    f"A diaphragm or link keeps beams such as '{labels[index]}' from growing "
                    "longer as they crack. That compresses them, and can make them far stronger "
                    f"than they are. {fix}"
                )
            continue
        middle = (ties.places[stretch.ends[0]] + ties.places[stretch.ends[1]]) / 2
        if _release_middle([of_members[k] for k in own], coordinates, middle):
            freed.update(stretch.members)
            for node in ties.pushed_nodes(stretch):
                for index in (k for k in own if node in model.members[k].nodes):
                    found["untied-node", index] = (
                        f"Member '{labels[index]}' is part of a beam that is free to grow longer "
                        f"between the tied nodes '{stretch.ends[0]}' and '{stretch.ends[1]}'. So a "
                        f"force along it at node '{node}' goes to one of them only. Add '{node}' "
                        "to the diaphragm or link it, or set `restrain_beams = true`."
                    )
    return [RunWarning(code, text, member=labels[index]) for (code, index), text in found.items()]
