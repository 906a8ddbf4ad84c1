"""Loads along members: line loads, point loads and self-weight."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.core.arrays import Floats, Ints
from femix_py.core.errors import InputError
from femix_py.elements.equivalent_loads import STATIONS, add_point_loads
from femix_py.materials.concrete.concrete_law import ConcreteLaw
from femix_py.members.member_mesh import SpanLoads
from femix_py.model.frame import Model, fibre_sections, names_of_members, vertical_axis
from femix_py.model.sections import section_body
from femix_py.model.stages import DIRECTIONS, DisplacementStage, LoadStage, parts_of
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.schedule import Pattern

_CONCRETE_UNIT_WEIGHT = 25e-6  # N/mm³, bars included
_UNBOUNDED = 1e12  # the factor on loads that grow until something gives way
_ROUNDING = 1e-4  # of a typed place, as a share of the member


@dataclass(frozen=True)
class _PlacedLoad:
    """A force per length between two places on a member, or a force where they are the same."""

    member: int
    start: float
    end: float
    vector: Floats


def weight_per_length(model: Model, name: str) -> float:
    """Of a section, in N/mm."""
    section, laws = fibre_sections(model)[name], list(model.materials.values())
    body = section_body(section, {key: index for index, key in enumerate(model.materials)})
    is_concrete = all(isinstance(laws[index], ConcreteLaw) for index in set(body.material))
    if section.unit_weight is None and not is_concrete:
        raise InputError(
            f'sections.{name}: `self_weight` needs its `unit_weight`, such as "25 kN/m^3" for '
            'concrete or "77 kN/m^3" for steel; add it'
        )
    weight = _CONCRETE_UNIT_WEIGHT if section.unit_weight is None else section.unit_weight
    return weight * float(body.area.sum())


def _placed(model: Model, stage: LoadStage | DisplacementStage) -> Iterator[_PlacedLoad]:
    if not (stage.member_loads or stage.self_weight):
        return
    lengths = [math.dist(*(model.nodes[node] for node in each.nodes)) for each in model.members]
    named = defaultdict[str, list[int]](list)
    for index, name in enumerate(names_of_members(model)):
        named[name].append(index)
    for load in stage.member_loads:
        for index in named[load.member]:
            length, vector = lengths[index], np.array([load.qx, load.qy, load.qz])
            start, end = load.start or 0.0, length if load.end is None else load.end
            if load.at is not None:
                start, end, vector = load.at, load.at, np.array([load.fx, load.fy, load.fz])
            if max(start, end) > length * (1 + _ROUNDING) or (load.at is None and start >= length):
                raise InputError(
                    f"stages: a load lies {max(start, end):g} mm along member '{load.member}', "
                    f"which is {length:g} mm long; places count from its first node"
                )
            yield _PlacedLoad(index, min(start, length), min(end, length), vector)
    if stage.self_weight:
        down, used = -np.eye(3)[vertical_axis(model)], {each.section for each in model.members}
        weights = {name: weight_per_length(model, name) for name in used}
        for index, member in enumerate(model.members):
            yield _PlacedLoad(index, 0.0, lengths[index], weights[member.section] * down)


def total_loads(model: Model) -> tuple[Floats, dict[str, Floats]]:
    """Add up the magnitudes of all stages' forces along each axis, by member and by node."""
    on_members, on_nodes = (
        np.zeros((len(model.members), 3)),
        defaultdict[str, Floats](lambda: np.zeros(3)),
    )
    for part in (part for stage in model.stages for part in parts_of(stage)):
        factor = max(map(abs, part.path)) if isinstance(part, LoadStage) else _UNBOUNDED
        for load in _placed(model, part):
            on_members[load.member] += factor * np.abs(load.vector) * (load.end - load.start or 1.0)
        for each in part.loads:
            on_nodes[each.node] += factor * np.abs([each.fx, each.fy, each.fz])
        if isinstance(part, DisplacementStage) and not (part.loads or part.member_loads):
            on_nodes[part.node] += factor * (np.array(DIRECTIONS[:3]) == part.direction)
    return on_members, dict(on_nodes)


def span_loads(model: Model) -> list[SpanLoads]:
    """For each member, where the loads of all stages bend it."""
    points, limits = ([set[float]() for _ in model.members] for _ in range(2))
    parts = (part for stage in model.stages for part in parts_of(stage))
    for load in (load for part in parts for load in _placed(model, part)):
        first, last = model.members[load.member].nodes
        along = np.subtract(model.nodes[last], model.nodes[first])
        # Off by a lean of 1 %, a load along the member still counts as that.
        bends = (along @ load.vector) ** 2 < 0.9998 * (along @ along) * (load.vector @ load.vector)
        if load.start == load.end:
            points[load.member].add(load.start)
        elif bends:
            limits[load.member] |= {load.start, load.end}
    return [SpanLoads((*own,), (*ends,)) for own, ends in zip(points, limits, strict=True)]


def distributed_weights(model: Model, stages: Sequence[LoadStage]) -> Floats:
    """For each member, the downward line loads and own weight after these stages, in N."""
    total, up = np.zeros(len(model.members)), vertical_axis(model)
    for stage in stages:
        for load in _placed(model, stage):
            total[load.member] -= stage.path[-1] * load.vector[up] * (load.end - load.start)
    return np.maximum(total, 0.0)


def _forces_within(limits: Floats, cuts: Floats, is_last: bool = False) -> tuple[Floats, Floats]:
    """Places and sizes of forces that equal a unit load between the first and last of the cuts,
    and that have its resultant between any two. Each row has a load's start and end, and cuts."""
    start, end = limits[:, :1], limits[:, 1:]
    is_inside = (cuts[:, :-1] <= start) & ((start < cuts[:, 1:]) | is_last)
    cuts = np.clip(cuts, start, end)
    return (cuts[:, 1:] + cuts[:, :-1]) / 2, np.where(start == end, is_inside, np.diff(cuts))


class _Loading:
    """Adds loads to a pattern, all at once. Each load is a row of the arrays."""

    def __init__(self, frame: MeshedFrame, loads: list[_PlacedLoad], pattern: Pattern) -> None:
        self._structure, self._pattern = frame.structure, pattern
        self._limits = np.array([(load.start, load.end) for load in loads])
        self._vectors = np.array([load.vector for load in loads])
        members, loaded = frame.model.members, np.array([load.member for load in loads])
        ends = frame.element_member.searchsorted(np.arange(len(members) + 1))
        self._first, self._last = ends[loaded], ends[loaded + 1] - 1
        """The elements at the ends of each load's member."""
        lengths = frame.structure.system.elements.beams["length"]
        stations = [
            member.rigid_ends[0] + np.append(0, own.cumsum())
            for member, own in zip(members, np.split(lengths, ends[1:-1]), strict=True)
        ]
        self._near = np.concatenate([each[:-1] for each in stations])
        self._far = np.concatenate([each[1:] for each in stations])
        """Of each element, from its member's first node."""
        self._length = self._far[self._last] + [members[k].rigid_ends[1] for k in loaded]
        self.is_on_bar = (self._first == self._last) & [members[k].truss for k in loaded]

    def _add_at_nodes(self, nodes: Ints, loads: Floats) -> None:
        np.add.at(self._pattern.loads, SIZE * nodes[:, None] + np.arange(loads.shape[1]), loads)

    def add_to_bars(self, rows: Ints) -> None:
        """A bar does not bend, so its nodes take the load as a lever would."""
        length = self._length[rows, None]
        places, sizes = _forces_within(self._limits[rows], length * [0.0, 1.0], True)
        for end, share in enumerate((1 - places / length, places / length)):
            nodes = self._structure.links[self._first[rows], end]
            self._add_at_nodes(nodes, share * sizes * self._vectors[rows])

    def add_to_rigid_zones(self, rows: Ints) -> None:
        first, last, length = self._first[rows], self._last[rows], self._length[rows]
        vectors, along = self._vectors[rows], self._structure.system.elements.common["axes"][first]
        turning = np.cross(along[:, 0, :3], vectors)
        zones = (first, [0 * length, self._near[first]]), (last, [self._far[last], length])
        for end, (elements, cuts) in enumerate(zones):
            places, sizes = _forces_within(self._limits[rows], np.transpose(cuts), bool(end))
            arms = places - cuts[end][:, None]
            loads = sizes * np.hstack([vectors, arms * turning])
            self._add_at_nodes(self._structure.links[elements, end], loads)

    def add_to_elements(self, rows: Ints) -> None:
        beams, by_point_count = self._structure.beams, defaultdict[int, list[tuple[int, int]]](list)
        for row in rows.tolist():
            for index in range(self._first[row], self._last[row] + 1):
                by_point_count[len(beams[index].rule.positions)].append((row, index))
        for pairs in by_point_count.values():
            self._add_to_like_elements(*np.transpose(pairs))

    def _add_to_like_elements(self, rows: Ints, indices: Ints) -> None:
        structure, pattern = self._structure, self._pattern
        at = np.array([structure.beams[index].rule.positions for index in indices.tolist()])
        near, far = self._near[indices, None], self._far[indices, None]
        shares = np.sort(np.hstack([np.tile(STATIONS, (len(at), 1)), at]))
        cuts = np.where(shares < 1, near + (far - near) * shares, far)
        places, sizes = _forces_within(self._limits[rows], cuts)
        forces, positions = (
            sizes[..., None] * self._vectors[rows, None],
            (places - near) / (far - near),
        )
        elements = structure.system.elements
        shears, moments = add_point_loads(elements, indices, at, positions, forces, pattern.loads)
        points = elements.beams["first_point"][indices, None] + np.arange(at.shape[1])
        np.add.at(pattern.point_shears, points, shears)
        np.add.at(pattern.span_moments, indices, moments)


def add_member_loads(
    frame: MeshedFrame, stage: LoadStage | DisplacementStage, pattern: Pattern
) -> None:
    if loads := [*_placed(frame.model, stage)]:
        loading = _Loading(frame, loads, pattern)
        on_beams = np.flatnonzero(~loading.is_on_bar)
        loading.add_to_bars(np.flatnonzero(loading.is_on_bar))
        loading.add_to_elements(on_beams)
        loading.add_to_rigid_zones(on_beams)
