"""Divide a model's members into elements, and build the solver's structure from them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from femix_py._jit.six import SIZE
from femix_py.analysis.connecting import build_springs, idle_motions, link_equations, slaves_of
from femix_py.analysis.earthquakes.dashpots import dashpot_dofs
from femix_py.analysis.lengthening import free_tied_members
from femix_py.analysis.member_loads import span_loads
from femix_py.core import limits
from femix_py.core.arrays import Bools, Floats
from femix_py.core.errors import InputError
from femix_py.core.run_warning import RunWarning
from femix_py.elements.building import BeamElement
from femix_py.elements.contract import START_Y, START_Z, TWIST
from femix_py.elements.quadrature import Rule
from femix_py.elements.sections.fibre_section import FibreSection
from femix_py.elements.transformations import COROTATIONAL, LINEAR, P_DELTA
from femix_py.members.member_axes import Orientation, is_ambiguous, looks_the_same, orient
from femix_py.members.member_mesh import (
    DerivedMember,
    MemberMesher,
    MemberPart,
    is_automatic,
    is_reinforced,
)
from femix_py.model.frame import (
    Member,
    Model,
    fibre_sections,
    geometry_of,
    labels_of_members,
    names_of_members,
    out_of_plane,
    releases_of,
)
from femix_py.model.sections import build_section
from femix_py.model.stages import DIRECTIONS
from femix_py.results.meshed_frame import MeshedFrame
from femix_py.solvers.structure import Structure

_TRANSFORMATIONS = {"linear": LINEAR, "p-delta": P_DELTA, "corotational": COROTATIONAL}
# Shorter than this share of its section's size, a member was probably entered in metres.
_SHORTEST_MEMBER = 0.05
_MIRROR = np.diag([1.0, -1.0])


def _supported(model: Model, node_index: dict[str, int]) -> Bools:
    supported = np.zeros((len(node_index), SIZE), bool)
    for node, directions in model.supports.items():
        supported[node_index[node]] = [direction in directions for direction in DIRECTIONS]
    supported[:, out_of_plane(model.plane)] = True
    return supported


class _Sections:
    """Builds each section once in each form: merged for bending in a plane, or mirrored."""

    def __init__(self, model: Model) -> None:
        self._model, self._described = model, fibre_sections(model)
        self._indices = {name: index for index, name in enumerate(model.materials)}
        self._built: dict[tuple[str, bool, bool], FibreSection] = {}
        self.used: dict[FibreSection, str] = {}

    def whole(self, name: str) -> FibreSection:
        return self._form(name, False, False)

    def _form(self, name: str, is_merged: bool, is_mirrored: bool) -> FibreSection:
        if (name, is_merged, is_mirrored) in self._built:
            return self._built[name, is_merged, is_mirrored]
        if is_mirrored:
            section = self._form(name, is_merged, False)
            if not looks_the_same(section.mesh, _MIRROR, 1e-9):
                section = replace(section, mesh=section.mesh.mirrored())
        elif is_merged:
            section = replace(self.whole(name), mesh=self.whole(name).mesh.merged_by_depth())
        else:
            laws = list(self._model.materials.values())
            section = build_section(self._described[name], self._indices, laws)
        return self._built.setdefault((name, is_merged, is_mirrored), section)

    def get(self, name: str, orientation: Orientation, key: str) -> FibreSection:
        bends_about_z_only = orientation.bends_about_z_only(self._model.plane)
        section = self._form(name, bends_about_z_only, orientation.is_backwards)
        if section not in self.used:
            size = np.sqrt(np.diag(section.initial_stiffness))
            used = [0, 2] if bends_about_z_only else [0, 1, 2]
            stiffness = section.initial_stiffness[np.ix_(used, used)]
            has_layers = getattr(self._described[name], "fibres", "") == "layers"
            if has_layers and not bends_about_z_only:
                raise InputError(
                    f"{key}: section '{name}' has layers, which bend about local z only; give the "
                    'model a `plane` that holds the member\'s local y, or use fibres = "points"'
                )
            if not np.linalg.det(stiffness) > 1e-10 * np.prod(size[used] ** 2):
                raise InputError(
                    f"sections.{name}: its fibres lie on one line, so bending about that line is "
                    "a mechanism; add fibres away from it"
                )
            self.used[section] = name
        return section


def _released(
    member: Member, section: FibreSection, is_first: bool, is_last: bool
) -> tuple[int, ...]:
    found = set()
    for end, (keys, is_here) in enumerate(
        zip(releases_of(member), (is_first, is_last), strict=True)
    ):
        deformations = {"t": TWIST, "my": START_Y + end, "mz": START_Z + end}
        # One release frees the whole member's twist; a second would let it spin.
        once = {"t"} & releases_of(member)[0] if end else set()
        found |= {deformations[key] for key in keys - once if is_here}
    if not section.initial_stiffness[1, 1]:  # merged fibres have no My to release
        found -= {START_Y, START_Y + 1}
    return tuple(sorted(found))


class _Plan(NamedTuple):
    """The mesh of all members that differ only in their place."""

    inner_places: Floats
    """Of the nodes between its elements, from its first node."""
    elements: list[tuple[Floats, FibreSection, Rule, tuple[float, float], tuple[int, ...], bool]]
    """The arguments of each `BeamElement` after its nodes."""
    is_ambiguous: bool


class _Mesher:
    def __init__(self, model: Model, mass_elements: Mapping[int, int]) -> None:
        self._model, self._loads = model, span_loads(model)
        joining = model.members + model.springs + model.links + model.diaphragms + model.dashpots
        uses = Counter([*model.supports, *(node for each in joining for node in each.nodes)])
        for index, count in mass_elements.items():
            tips = tuple(uses[node] == 1 for node in model.members[index].nodes)
            self._loads[index] = replace(self._loads[index], mass_elements=count, free_tips=tips)
        self.node_index = {name: index for index, name in enumerate(model.nodes)}
        self.coordinates: list[Floats] = [np.array(place) for place in model.nodes.values()]
        self.sections = _Sections(model)
        self._plans: dict[tuple[object, ...], _Plan] = {}
        self.ambiguous = dict[int, str]()

    def _add_node(self, name: str, place: Floats) -> int:
        while name in self.node_index:
            name += "'"
        self.node_index[name] = len(self.coordinates)
        self.coordinates.append(place)
        return self.node_index[name]

    def _parts(
        self, member: Member, length: float, orientation: Orientation, key: str
    ) -> Iterator[MemberPart]:
        if isinstance(member, DerivedMember):
            for part in member.parts:
                section = self.sections.get(part.section, orientation, key)
                self.sections.used[section] = member.origin
                at_ends = part is member.parts[0], part is member.parts[-1]
                may_hinge = at_ends[0] and member.continues[0], at_ends[1] and member.continues[1]
                hinges = part.start_hinge, part.end_hinge
                yield MemberPart(part.start, part.end, section, *hinges, may_hinge, part.shear)
            return
        section = self.sections.get(member.section, orientation, key)
        start, end = member.rigid_ends[0], length - member.rigid_ends[1]
        # A column test's part has the one hinge that was derived for it.
        is_free = not is_reinforced(member)
        first, last = (is_free and not {"my", "mz"} <= each for each in releases_of(member))
        yield MemberPart(start, end, section, member.start_hinge, member.end_hinge, (first, last))

    def _plan(self, index: int, span: Floats) -> _Plan:
        model, member, key = self._model, self._model.members[index], f"members[{index + 1}]"
        length, whole = float(np.linalg.norm(span)), self.sections.whole(member.section)
        if length == 0:
            raise InputError(f"{key}.nodes: both ends are at the same place; move one")
        if length < _SHORTEST_MEMBER * whole.size:
            raise InputError(
                f"{key}: is only {length:g} mm long, far less than its section is wide; "
                "coordinates are in mm, not m"
            )
        if length - sum(member.rigid_ends) < _SHORTEST_MEMBER * whole.size:
            raise InputError(f"{key}.rigid_ends: leave nothing of its {length:g} mm; shorten them")
        orientations = orient(span / length, member.y_axis, model.plane, key)
        mesher, axes = MemberMesher(model, member, length, self._loads[index]), orientations[0].axes
        pieces: list[tuple[float, Rule, FibreSection]] = [
            (*piece, part.section)
            for part in self._parts(member, length, orientations[0], key)
            for piece in mesher.divide(part, key)
        ]
        geometry = geometry_of(model)
        by_itself = is_automatic(member) or is_reinforced(member)
        bows = geometry == "corotational" or (geometry == "p-delta" and by_itself)
        bows &= not (member.truss and len(pieces) == 1)
        elements = []
        for number, (_, rule, section) in enumerate(pieces, 1):
            is_first, is_last = number == 1, number == len(pieces)
            rigid = (member.rigid_ends[0] * is_first, member.rigid_ends[1] * is_last)
            released = _released(member, section, is_first, is_last)
            # Sliding in a hinge's cracks would count as bowing, and add a false P-delta.
            slides = geometry == "p-delta" and bool(rule.shear and rule.shear.peak_drift)
            elements.append((axes, section, rule, rigid, released, bows and not slides))
        places = np.outer([station for station, _, _ in pieces[:-1]], axes[0])
        return _Plan(places, elements, is_ambiguous(whole.mesh, orientations) and not member.truss)

    def elements_of(self, index: int) -> list[BeamElement]:
        member = self._model.members[index]
        first, last = (self.node_index[node] for node in member.nodes)
        span, name = self.coordinates[last] - self.coordinates[first], "-".join(member.nodes)
        keys = (value for key, value in vars(member).items() if key not in ("name", "nodes"))
        likeness = (span.tobytes(), self._loads[index], *keys)
        if (plan := self._plans.get(likeness)) is None:
            plan = self._plans[likeness] = self._plan(index, span)
        if plan.is_ambiguous:
            self.ambiguous[index] = getattr(member, "origin", member.section)
        places = enumerate(self.coordinates[first] + plan.inner_places, 1)
        nodes = [first, *(self._add_node(f"{name}:{k}", place) for k, place in places), last]
        return [
            BeamElement(ends, *own)
            for ends, own in zip(pairwise(nodes), plan.elements, strict=True)
        ]


def _check_size(beams: list[BeamElement]) -> None:
    fibres = sum(len(each.rule.positions) * len(each.section.mesh.area) for each in beams)
    for count, limit, noun in (
        (fibres, limits.FIBRES, "fibres"),
        (len(beams), limits.ELEMENTS, "elements"),
    ):
        if count > limit:
            raise InputError(
                f"members: {count:,} {noun} in all exceed the limit of {limit:,}; "
                "use fewer elements or coarser sections"
            )


def mesh_frame(model: Model, mass_elements: Mapping[int, int] | None = None) -> MeshedFrame:
    """`mass_elements` asks for at least so many elements in the members of those indices."""
    mesher = _Mesher(model, mass_elements or {})
    of_members = [mesher.elements_of(index) for index in range(len(model.members))]
    beams, node_index = [beam for each in of_members for beam in each], mesher.node_index
    _check_size(beams)
    supported, springs = _supported(model, node_index), [*build_springs(model, node_index)]
    links = [*link_equations(model, node_index)]
    idle = [*idle_motions(beams, springs, links, supported)]
    slaves, leaning = slaves_of(model, node_index, links + idle, supported)
    warnings = free_tied_members(model, of_members, mesher.coordinates, links, supported)
    beams, places = [beam for each in of_members for beam in each], np.array(mesher.coordinates)
    geometry = _TRANSFORMATIONS[geometry_of(model)]
    dashpots = dashpot_dofs(model, node_index, idle)
    structure = Structure(places, beams, springs, supported, geometry, slaves, leaning, dashpots)
    labels = labels_of_members(model)
    warnings += [
        RunWarning(
            "ambiguous-axes",
            f"The default axes switch near the direction of member '{labels[index]}', so section "
            f"'{name}' may not face as you mean. Give `y_axis`.",
            member=labels[index],
        )
        for index, name in mesher.ambiguous.items()
    ]
    element_member = np.repeat(range(len(of_members)), [len(each) for each in of_members])
    names, sections = names_of_members(model), mesher.sections.used
    return MeshedFrame(
        model, structure, node_index, names, element_member, sections, idle, warnings
    )
