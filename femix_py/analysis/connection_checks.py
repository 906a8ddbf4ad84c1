"""Find the mistakes in how a frame's members are joined.

Most of them could be meant, so they are warnings. Only a part that nothing holds is refused.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from femix_py.core.arrays import Floats, Ints
from femix_py.core.errors import InputError
from femix_py.core.run_warning import RunWarning
from femix_py.core.wording import listed_text
from femix_py.model.frame import Model, labels_of_members, names_of_members, out_of_plane
from femix_py.model.stages import DIRECTIONS, DisplacementStage, parts_of

# Closer than this share of a member's length, things touch. A free end may miss by more.
_TOUCHING, _NEAR_MISS = 0.002, 0.02
_MISSING_JOINTS = ("coincident-nodes", "unjoined-end", "crossing-members")


def _groups(nodes: Iterable[str], joins: Iterable[Sequence[str]]) -> dict[str, set[str]]:
    """For each node, all those that the joins connect it with."""
    group = {node: {node} for node in nodes}
    for first, *others in joins:
        for other in others:
            small, large = sorted((group[first], group[other]), key=len)
            if small is not large:
                large |= small
                group.update(dict.fromkeys(small, large))
    return group


def _meeting_boxes(low: Floats, high: Floats) -> Ints:
    """The pairs of boxes that overlap, by a sweep along the axis that leaves the fewest to test."""
    orders = np.argsort(low, axis=0).T
    reaches = [low[own, k].searchsorted(high[own, k], "right") for k, own in enumerate(orders)]
    axis = int(np.sum(reaches, axis=1).argmin())
    order, found = orders[axis], []
    low, high = low[order], high[order]
    for first, end in enumerate(reaches[axis].tolist()):
        later = slice(first + 1, end)
        meets = ((low[later] <= high[first]) & (high[later] >= low[first])).all(axis=1)
        found.append(first + 1 + np.flatnonzero(meets))
    firsts = np.repeat(np.arange(len(found)), [len(each) for each in found])
    return np.asarray(order[np.column_stack([firsts, np.concatenate(found)])])


def _dot(first: Floats, second: Floats) -> Floats:
    return np.asarray((first * second).sum(axis=-1))


class _Drawing:
    """The members as lines, with the pairs of members and nodes that lie close together."""

    def __init__(self, model: Model) -> None:
        self._model, self._labels, self._names = model, labels_of_members(model), [*model.nodes]
        index = {name: k for k, name in enumerate(self._names)}
        self._places = np.array([*model.nodes.values()], float)
        self._ends = np.array([[index[node] for node in each.nodes] for each in model.members])
        start, end = self._places[self._ends.T]
        self._start, self._length = start, np.linalg.norm(end - start, axis=1)
        self._along = (end - start) / np.where(self._length, self._length, 1.0)[:, None]
        self._uses = Counter(node for each in model.members for node in each.nodes)
        self._joined = _groups(
            model.nodes, (each.nodes for each in model.springs + model.links + model.dashpots)
        )
        self._spanned = {frozenset(each.nodes) for each in model.members}
        self._overlapping = set[tuple[str, int]]()

        margin, count = _NEAR_MISS * self._length[:, None], len(start)
        low = np.vstack([np.minimum(start, end) - margin, self._places])
        high = np.vstack([np.maximum(start, end) + margin, self._places])
        pairs = np.sort(_meeting_boxes(low, high), axis=1)
        has_length = np.append(self._length > 0, np.ones(len(index), bool))
        pairs = pairs[(pairs[:, 0] < count) & has_length[pairs].all(axis=1)]
        self._member_pairs = pairs[pairs[:, 1] < count]
        self._node_pairs = pairs[pairs[:, 1] >= count] - [0, count]

    def _seen_from(self, members: Ints, nodes: Ints) -> tuple[Floats, Floats]:
        """How far each node lies along a member's line, and its offset from that line."""
        arm = self._places[nodes] - self._start[members]
        station = _dot(arm, self._along[members])
        return station, arm - station[:, None] * self._along[members]

    def overlaps(self) -> Iterator[RunWarning]:
        members = self._model.members
        own, other = np.vstack([self._member_pairs, self._member_pairs[:, ::-1]]).T
        stations, offsets = zip(
            *(self._seen_from(own, e) for e in self._ends[other].T), strict=True
        )
        shared = np.ptp(np.clip(stations, 0, self._length[own]), axis=0)
        near = _TOUCHING * np.maximum(self._length[own], self._length[other])
        is_in_line = np.linalg.norm(offsets, axis=2).max(axis=0) <= near
        is_along = np.abs(_dot(self._along[own], self._along[other])) > 1 - _TOUCHING
        for k in np.flatnonzero(is_in_line & is_along & (shared > near)):
            first, second = members[own[k]], members[other[k]]
            label, other_label = self._labels[own[k]], self._labels[other[k]]
            self._overlapping |= {(node, int(own[k])) for node in second.nodes}
            if {*first.nodes} == {*second.nodes} and first.section == second.section:
                a, b = sorted(first.nodes)
                text = (
                    f"Member '{label}' is listed twice: more than one of its section joins nodes "
                    f"'{a}' and '{b}', and each adds its strength and stiffness. Remove the copy."
                )
                yield RunWarning("repeated-member", text, member=label)
            else:
                text = (
                    f"Member '{label}' overlaps member '{other_label}' for {shared[k]:.0f} mm, "
                    "where both add their strength and stiffness. Unless they lie side by side, "
                    "remove or shorten one."
                )
                yield RunWarning("overlapping-members", text, {"length": float(shared[k])}, label)

    def _is_pinned_down(self, node: str) -> bool:
        held = {DIRECTIONS.index(each) for each in self._model.supports.get(node, ())}
        return held.union(out_of_plane(self._model.plane)) >= {0, 1, 2}

    def _reach(self, node: str) -> float:
        """The share of a member's length within which this node seems meant to join it."""
        is_alone = len(self._joined[node]) == 1
        if node in self._model.supports:
            return _TOUCHING if self._uses[node] else -1.0
        if not self._uses[node]:  # the centre of a diaphragm may lie anywhere
            return -1.0 if is_alone else _TOUCHING
        return _NEAR_MISS if self._uses[node] == 1 and is_alone else _TOUCHING

    def unjoined_nodes(self) -> Iterator[RunWarning]:
        """Call it after `overlaps`, whose findings it does not repeat."""
        members, nodes = self._node_pairs.T
        is_other = (self._ends[members] != nodes[:, None]).all(axis=1)
        for index, number in self._node_pairs[is_other].tolist():
            node, label, length = self._names[number], self._labels[index], self._length[index]
            ends, place = self._model.members[index].nodes, self._places[number]
            if any(e in self._joined[node] or frozenset((e, node)) in self._spanned for e in ends):
                continue
            reach = self._reach(node) * length
            gap, end = min((math.dist(place, self._model.nodes[end]), end) for end in ends)
            if gap <= reach:
                if not (self._is_pinned_down(node) and self._is_pinned_down(end)):
                    a, b = sorted((node, end))
                    apart = f"only {gap:.3g} mm apart" if gap > 1e-3 else "at the same place"
                    yield RunWarning(
                        "coincident-nodes",
                        f"Nodes '{a}' and '{b}' are {apart}, but no member, spring or link joins "
                        "them. Unless that is a gap, use one node for both, or link them.",
                        {"distance": gap},
                    )
                continue
            [station], [offset] = self._seen_from(np.array([index]), np.array([number]))
            is_on = 0 < station < length and math.hypot(*offset) <= reach
            if is_on and (node, index) not in self._overlapping:
                miss = math.hypot(*offset)
                where = f"only {miss:.3g} mm from" if miss > 1e-3 else "on"
                yield RunWarning(
                    "unjoined-end",
                    f"Node '{node}' lies {where} member '{label}', {station:.0f} mm from node "
                    f"'{ends[0]}', but is not joined to it. To join them, divide that member into "
                    f"'{ends[0]}-{node}' and '{node}-{ends[1]}'.",
                    {"place": float(station), "distance": miss},
                    label,
                )

    def crossings(self) -> Iterator[RunWarning]:
        """Of members that carry moments. Pin-ended braces are meant to pass each other."""
        members = self._model.members
        bends = np.array(
            [not (each.truss or (each.start_release and each.end_release)) for each in members]
        )
        pairs = self._member_pairs[bends[self._member_pairs].all(axis=1)]
        normal = np.cross(*self._along[pairs.T])
        is_oblique = _dot(normal, normal) > _NEAR_MISS**2
        pairs, normal = pairs[is_oblique], normal[is_oblique]
        arm, square = self._start[pairs[:, 1]] - self._start[pairs[:, 0]], _dot(normal, normal)
        lengths = self._length[pairs.T]
        shares = _dot(np.cross(arm, self._along[pairs.T[::-1]]), normal) / square / lengths
        meets = np.abs(_dot(arm, normal)) <= _TOUCHING * lengths.min(axis=0) * np.sqrt(square)
        is_inside = (np.abs(shares - 0.5) < 0.5 - _NEAR_MISS).all(axis=0)
        for pair in pairs[meets & is_inside].tolist():
            for own, other in (pair, pair[::-1]):
                yield RunWarning(
                    "crossing-members",
                    f"Member '{self._labels[own]}' crosses member '{self._labels[other]}' without "
                    "a joint. Unless they are meant to pass each other, divide both at one node.",
                    member=self._labels[own],
                )


def _drawing_mistakes(model: Model) -> list[RunWarning]:
    drawing = _Drawing(model)
    found = [*drawing.overlaps(), *drawing.unjoined_nodes(), *drawing.crossings()]
    alike = defaultdict[tuple[str, str], list[RunWarning]](list)
    for each in sorted(found, key=lambda each: each.text):
        alike[each.code, each.member or each.text].append(each)
    return [own[0] for _, own in sorted(alike.items())]


def likely_causes(model: Model) -> str:
    """Sentences to add to the refusal of a mechanism, on the joints that seem to be missing."""
    gaps = [each.text for each in _drawing_mistakes(model) if each.code in _MISSING_JOINTS]
    return ". " + " ".join(gaps[:3]).removesuffix(".") if gaps else ""


def _moved_and_loaded(model: Model) -> tuple[set[str], set[str]]:
    """The nodes that are given a displacement, and all those on which anything acts."""
    parts = [part for stage in model.stages for part in parts_of(stage)]
    moved = {move.node for part in parts for move in getattr(part, "displacements", ())}
    loaded = {load.node for part in parts for load in part.loads} | moved | model.masses.keys()
    loaded |= {part.node for part in parts if isinstance(part, DisplacementStage)}
    names = {load.member for part in parts for load in part.member_loads}
    weighs = any(part.self_weight for part in parts)
    for member, name in zip(model.members, names_of_members(model), strict=True):
        if weighs or name in names:
            loaded.update(member.nodes)
    return moved, loaded


def check_connections(model: Model) -> list[RunWarning]:
    """Warn of members that overlap or fail to join, and refuse a part that hangs loose."""
    found, labels = _drawing_mistakes(model), labels_of_members(model)
    joining = model.members + model.springs + model.links + model.diaphragms + model.dashpots
    groups = _groups(model.nodes, (each.nodes for each in joining))
    parts: dict[int, tuple[list[str], set[str]]] = {}
    for member, label in zip(model.members, labels, strict=True):
        nodes = groups[member.nodes[0]]
        parts.setdefault(id(nodes), ([], nodes))[0].append(label)
    if len(parts) == 1:
        return found
    moved, loaded = _moved_and_loaded(model)
    held = moved | {node for node, directions in model.supports.items() if directions}
    is_explained = any(each.code in _MISSING_JOINTS for each in found)
    for members, nodes in sorted(parts.values(), key=lambda part: (len(part[0]), min(part[1]))):
        part = f"{listed_text('member', sorted(members))}, at {listed_text('node', sorted(nodes))}"
        if held and held.isdisjoint(nodes):
            raise InputError(
                f"members: the structure is a mechanism, since a part hangs loose: nothing joins "
                f"{part}, to the rest or to a support; join it, support it or remove it"
                + likely_causes(model)
            )
        if loaded.isdisjoint(nodes) and not is_explained:
            text = (
                f"Nothing loads {part}, or joins that part to the rest of the frame, so it carries "
                "nothing. Join it or remove it."
            )
            found.append(RunWarning("separate-part", text, member=min(members)))
    return found
