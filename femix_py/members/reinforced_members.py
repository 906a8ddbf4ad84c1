"""Derive the laws, sections and hinges of a frame's reinforced members, by the column's recipe."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, count, groupby, product
from typing import Any, NamedTuple, TypeVar

import numpy as np

from femix_py.core.errors import InputError
from femix_py.core.run_warning import RunWarning
from femix_py.elements.quadrature import LARGEST_OFFSET_SHARE
from femix_py.members.cross_section import Bending
from femix_py.members.elastic_forces import ElasticForces
from femix_py.members.failure_warnings import span_warnings
from femix_py.members.input_warnings import SUSPECT_AXIAL_RATIO
from femix_py.members.member_mesh import DerivedMember, DerivedPart
from femix_py.members.member_runs import (
    UPRIGHT,
    Joints,
    MemberRun,
    direction_between,
    loaded_places,
    orientation_of,
)
from femix_py.members.recipe import SpanPart, derive_span
from femix_py.model.column_test import layout_of
from femix_py.model.frame import (
    Hinge,
    Model,
    ShearHinge,
    fibre_sections,
    labels_of_members,
    names_of_members,
    vertical_axis,
)
from femix_py.model.reinforced_section import (
    ReinforcedSection,
    SectionTables,
    tables_of,
    with_materials_renamed,
)
from femix_py.results.reinforced import ReinforcedMember

_Named = TypeVar("_Named")
_LEVER_PER_DEPTH = 0.8
_STEEPEST = 6.0  # a line load that alone yields a propped end makes it 5
_MOSTLY = 2.0  # a moment this many times the other's chooses the axis for which a hinge is sized
_SHORTEST_SPAN = 25.0  # mm; less is a length in m


class _SpanLoading(NamedTuple):
    span: float
    spans: int
    load: float
    bending: Bending
    axis: int


class _End(NamedTuple):
    """Where a shear span starts, for one section along it."""

    is_spliced: bool = False
    is_fixed: bool = False
    reach: float | None = None
    """How far the section goes, if another follows within the span."""
    is_bare: bool = False
    """Whether a partial wrap does not get there."""
    half: float | None = None
    """Where the other end's part takes over, if the span is longer than that."""


class _DerivedSpan(NamedTuple):
    parts: list[tuple[SpanPart, str]]
    """Each part, with the name of its section."""
    warnings: list[RunWarning]


def _register(known: dict[str, _Named], name: str, value: _Named) -> str:
    """The name under which the value is then known. Others of that name are numbered."""
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    return next(each for each in names if known.setdefault(each, value) == value)


class _Derivation:
    def __init__(self, model: Model, forces: ElasticForces, joints: Joints) -> None:
        self._model, self._forces, self._joints = model, forces, joints
        self._loaded_nodes, self._loaded_members = loaded_places(model)
        self._names = names_of_members(model)
        self._weighs = any(getattr(each, "self_weight", 0) for each in model.stages)
        self.materials, self.members = dict(model.materials), list(model.members)
        self.sections = fibre_sections(model)
        self.notes: dict[int, dict[str, Any]] = {}
        self.warnings: list[RunWarning] = []
        self.largest_load = (0.0, 0.0)
        """The largest compression of an upright member, and that member's fc Ag."""
        self.recorded: list[ReinforcedMember] = []
        self._labels = labels_of_members(model)
        self._spans: dict[tuple[Any, ...], _DerivedSpan] = {}

    def _section_of(self, name: str, part: SpanPart, unit_weight: float | None) -> str:
        laws = {
            key: _register(self.materials, f"{name} {key}", law) for key, law in part.laws.items()
        }
        section = with_materials_renamed(part.section, laws).replace(unit_weight=unit_weight)
        return _register(
            self.sections, f"{name}, {'wrapped' if part.stretch.wrapped else 'bare'}", section
        )

    def _span(self, name: str, loading: _SpanLoading, end: _End) -> _DerivedSpan:
        key, (span, spans, load, bending, axis) = (name, loading, end), loading
        if key not in self._spans:
            section = self._model.sections[name]
            assert isinstance(section, ReinforcedSection)
            tables = _at_end(tables_of(section), end)
            try:
                parts = derive_span(tables, span, load, bending, spans, axis)
            except InputError as error:
                if span < _SHORTEST_SPAN:
                    raise InputError(
                        f"nodes: a member of section '{name}' is only {span * spans:g} mm long; "
                        'coordinates are in mm, so write 3000 or "3 m"'
                    ) from None
                raise InputError(f"sections.{name}.{error}") from None
            warnings = [
                replace(each, text=f"Section '{name}': {each.text.replace('The column', 'It')}")
                for each in span_warnings(tables, parts[0], span, load)
            ]
            named = [(part, self._section_of(name, part, section.unit_weight)) for part in parts]
            self._spans[key] = _DerivedSpan(named, warnings)
        return self._spans[key]

    def _loadings(self, run: MemberRun, length: float) -> dict[int, _SpanLoading]:
        """Give the span at each end that has one: those that are held, or both if none is."""
        model, orientation = self._model, orientation_of(self._model, run.members[0])
        sides = [side for side in range(2) if run.is_fixed[side]] or [0, 1]
        ends = [
            (run.members[k], model.members[run.members[k]].nodes.index(run.nodes[k]))
            for k in (0, -1)
        ]
        # Rounded, so that members which differ by round-off share their laws.
        load = float(f"{max(self._forces.compression[run.members].max(), 0.0):.5g}")
        bending: Bending = "uniaxial" if orientation.bends_about_z_only(model.plane) else "biaxial"
        along = np.abs(self._forces.bending(*ends) @ orientation.axes[1:].T).max(
            axis=1, initial=0.0
        )
        axis = int(bool(len(along) and (along[:, 1] > _MOSTLY * along[:, 0]).all()))
        found = {}
        for side in sides:
            share = 1 / len(sides)
            if all(run.is_fixed):
                share = self._forces.span_share(ends[side], ends[1 - side])
            span = round(share * length, 3)
            found[side] = _SpanLoading(span, round(1 / share), load * (load > 1), bending, axis)
        return found

    def _is_loaded_within(self, run: MemberRun) -> bool:
        """If not, its shear is the same throughout, and the hinges' laws stand for all of it."""
        model = self._model
        rise = direction_between(model, run.nodes[0], run.nodes[-1])[vertical_axis(model)]
        return (
            (self._weighs and abs(rise) < 0.99)
            or any(self._names[index] in self._loaded_members for index in run.members)
            or any(
                node in self._loaded_nodes or self._joints.holds(node) for node in run.nodes[1:-1]
            )
        )

    def _steepness(
        self, run: MemberRun, tables: ReinforcedSection, span: float, ends: int
    ) -> float:
        """Give the factor by which loads along a member steepen the moment at a yielding end.

        The joint's restraint was fitted on columns, where it adds a tenth to the moment. The
        critical section moves towards the face so that it adds no more here.
        """
        along = direction_between(self._model, run.nodes[0], run.nodes[-1])
        load = self._forces.load_across(run.members, run.nodes[1:-1], along)
        if not load:
            return 1.0
        section = layout_of(tables_of(tables)).detailing
        yield_moment = (
            _LEVER_PER_DEPTH * section.depth * section.bar_area / 2 * section.bar_yield_stress
        )
        return round(min(1 + load / ends * span / yield_moment, _STEEPEST), 1)

    def _pieces(self, run: MemberRun, places: list[float]) -> Iterator[tuple[str, float, float]]:
        """The lengths of a run that have one section, under whatever names."""
        names = [self._model.members[index].section for index in run.members]
        for _, alike in groupby(range(len(names)), lambda k: self._model.sections[names[k]]):
            own = [*alike]
            yield names[own[0]], places[own[0]], places[own[-1] + 1]

    def _parts(
        self, run: MemberRun, places: list[float], start: float, end: float
    ) -> Iterator[tuple[DerivedPart, SpanPart]]:
        """Along the whole run. It has a shear span from each fixed end; with none, from both.

        Where the section changes within a span, a hinge with no slip begins the next piece.
        """
        model, loadings = self._model, self._loadings(run, end - start)
        span, is_loaded = (end - start) / len(loadings), self._is_loaded_within(run)
        rise = direction_between(model, run.nodes[0], run.nodes[-1])[vertical_axis(model)]
        sliver = 1e-4 * span
        for (side, loading), (name, *ends) in product(
            loadings.items(), [*self._pieces(run, places)]
        ):
            least, most = sorted(end - place if side else place - start for place in ends)
            if least > span - sliver:
                continue
            is_top = (rise if side else -rise) > UPRIGHT
            reach = round(most, 3) if most < span - sliver else None
            held = _End(not is_top, run.is_fixed[side], reach) if least < sliver else _End()
            tables = model.sections[name]
            assert isinstance(tables, ReinforcedSection)
            if run.is_sill[side] and tables.wrap and tables.wrap.height:
                held = held._replace(is_bare=all(run.is_sill) or tables.wrap.height < end - start)
            if loading.span > span + sliver:
                held = held._replace(half=round(span, 3))
            parts, warnings = self._span(name, loading, held)
            if abs(rise) > UPRIGHT:
                self.largest_load = max(
                    self.largest_load, (loading.load, parts[0][0].shear.squash_load)
                )
            # The cracks of the two spans add up to those of the whole length.
            others = sum(each.span for each in loadings.values()) - loading.span
            cracked = min(max(end - start - others, 0.0) / loading.span, 1.0)
            cracked = 1.0 if cracked > 0.999 or loading.span > others else cracked
            own = (k for k in run.members if model.sections[model.members[k].section] == tables)
            self.warnings += [replace(w, member=self._labels[k]) for k in own for w in warnings]
            for part, section in parts[::-1] if side else parts:
                whole = part.stretch.start, span if part is parts[-1][0] else part.stretch.end
                near, far = max(whole[0], least), min(whole[1], reach or span)
                if far - near <= sliver:
                    continue
                is_whole = (near, far) == whole and loading.span < span + sliver
                hinge = _cracked(
                    part.hinge if is_whole else _fitted(part.hinge, far - near), cracked
                )
                if hinge and hinge.offset and tables.modelling.footing_restraint is None:
                    steepness = self._steepness(run, tables, loading.span, len(loadings))
                    hinge = hinge.model_copy(update={"offset": hinge.offset / steepness})
                inner = replace(part.shear, peak_drift=0.0) if is_loaded else None
                if side:
                    yield DerivedPart(end - far, end - near, section, None, hinge, inner), part
                else:
                    yield DerivedPart(start + near, start + far, section, hinge, None, inner), part
        longest = max(loadings.values())
        for index in run.members:
            self.notes[index] = {"shear_span": longest.span, "axial_load": longest.load}

    def derive(self, run: MemberRun) -> None:
        model = self._model
        steps = (
            math.dist(model.nodes[a], model.nodes[b])
            for a, b in zip(run.nodes, run.nodes[1:], strict=False)
        )
        places = [*accumulate(steps, initial=0.0)]
        first, last = (model.members[run.members[k]] for k in (0, -1))
        start = first.rigid_ends[first.nodes.index(run.nodes[0])]
        end = places[-1] - last.rigid_ends[last.nodes.index(run.nodes[-1])]
        if end <= start:
            raise InputError(f"members[{run.members[0] + 1}]: has no length between its rigid ends")
        pairs = [*self._parts(run, places, start, end)]
        origin = model.nodes[run.nodes[0]]
        along = direction_between(model, run.nodes[0], run.nodes[-1])
        faces = (tuple((origin + place * along).tolist()) for place in (start, end))
        recorded = (
            span.recorded(
                *sorted((part.start - start, part.end - start), reverse=bool(part.end_hinge))
            )
            for part, span in pairs
        )
        self.recorded.append(
            ReinforcedMember(tuple(run.members), next(faces), next(faces), tuple(recorded))
        )
        parts = _merged([part for part, _ in pairs])
        for index, node, near, far in zip(run.members, run.nodes, places, places[1:], strict=False):
            member, own = model.members[index], [*_between(parts, near, far)]
            continues = (near > 0, far < places[-1])
            if member.nodes[0] != node:
                own, continues = [part.turned(far - near) for part in own[::-1]], continues[::-1]
            own[0] = replace(own[0], start_hinge=_kept(member.start_hinge, own[0].start_hinge))
            own[-1] = replace(own[-1], end_hinge=_kept(member.end_hinge, own[-1].end_hinge))
            if member.truss:
                own = [DerivedPart(own[0].start, own[-1].end, own[0].section, None, None)]
            keys = dict(member) | {
                "section": own[0].section,
                "parts": tuple(own),
                "continues": continues,
            }
            self.members[index] = DerivedMember.model_construct(None, **keys, origin=member.section)


def _at_end(tables: SectionTables, end: _End) -> SectionTables:
    """A column is spliced at its foot only. Bars slip, and a joint restrains, at a fixed end."""
    if not end.is_spliced and tables.bars.splice_length:
        tables = replace(tables, bars=tables.bars.replace(splice_length=None))
    if end.is_bare:
        tables = replace(tables, wrap=None)
    if tables.wrap and end.half and (tables.wrap.height or 0.0) >= end.half:  # the two wraps meet
        tables = replace(tables, wrap=tables.wrap.replace(height=None))
    if tables.wrap and end.reach:
        height = min(tables.wrap.height or end.reach, end.reach)
        tables = replace(tables, wrap=tables.wrap.replace(height=height))
    if not end.is_fixed:
        tables = replace(
            tables, modelling=tables.modelling.replace(slip_length=0, footing_restraint=0)
        )
    return tables


def _cracked(hinge: Hinge | None, share: float) -> Hinge | None:
    if share == 1 or not isinstance(hinge, ShearHinge):
        return hinge
    shear = replace(hinge.shear, peak_drift=share * hinge.shear.peak_drift)
    return hinge.model_copy(update={"shear": shear})


def _kept(stated: Hinge | None, derived: Hinge | None) -> Hinge | None:
    """A stated hinge's sizes, with the derived one's shear."""
    return derived.model_copy(update=dict(stated)) if stated and derived else stated or derived


def _merged(parts: list[DerivedPart]) -> list[DerivedPart]:
    """The two spans' parts that meet in the middle are one, if they are of one section."""
    for k in range(len(parts) - 1):
        first, second = parts[k : k + 2]
        if first.section == second.section and not (first.end_hinge or second.start_hinge):
            return [
                *parts[:k],
                replace(first, end=second.end, end_hinge=second.end_hinge),
                *parts[k + 2 :],
            ]
    return parts


def _between(parts: list[DerivedPart], near: float, far: float) -> Iterator[DerivedPart]:
    """What lies in one member of a run, counted from `near`."""
    sliver = 1e-4 * (far - near)
    inside = [part for part in parts if min(part.end, far) - max(part.start, near) > sliver]
    for part in inside:
        start = near if part is inside[0] and near else max(part.start, near)
        end = far if part is inside[-1] and part is not parts[-1] else min(part.end, far)
        first = part.start_hinge if part.start >= near - sliver else None
        last = part.end_hinge if part.end <= far + sliver else None
        room = (end - start) / (bool(first) + bool(last) or 1)
        yield DerivedPart(
            start - near,
            end - near,
            part.section,
            _fitted(first, room),
            _fitted(last, room),
            part.shear,
        )


def _fitted(hinge: Hinge | None, room: float) -> Hinge | None:
    """What does not fit into a short member still counts, beside the slip."""
    if hinge is None:
        return None
    length, offset = min(hinge.length, room), min(hinge.offset, LARGEST_OFFSET_SHARE * room)
    slip = hinge.slip_length + hinge.length - length
    return hinge.model_copy(update={"length": length, "slip_length": slip, "offset": offset})


def derived_frame(model: Model, forces: ElasticForces) -> tuple[Model, _Derivation]:
    joints = Joints(model, forces)
    derivation = _Derivation(model, forces, joints)
    for index, member in enumerate(model.members):
        is_reinforced = isinstance(model.sections[member.section], ReinforcedSection)
        if is_reinforced and index not in derivation.notes:
            derivation.derive(joints.run_through(index))
    for node in sorted(set(joints.changes_of_size)):
        text = (
            f"At node '{node}' a member changes its size, so each part is taken to be fixed there. "
            "That shortens the shear span, and can overstate the shear strength of both."
        )
        derivation.warnings.append(RunWarning("change-of-size", text))
    load, squash_load = derivation.largest_load
    if 0 < load < SUSPECT_AXIAL_RATIO * squash_load:
        text = f'No column carries more than {load:g} N; for kN give the unit, as in "-500 kN".'
        derivation.warnings.append(RunWarning("load-unit", text, {"load": load}))
    sections = derivation.sections
    changes = {
        "materials": derivation.materials,
        "sections": sections,
        "members": tuple(derivation.members),
    }
    return model.model_copy(update=changes), derivation
