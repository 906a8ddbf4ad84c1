"""Build the frame of a column test.

A column in double curvature is antisymmetric, so its lower half is analysed as a cantilever. That
also keeps rounding error from deciding which of two equal hinges softens first.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from femix_py.analysis.columns.column_stages import (
    Stages,
    axial_stages,
    lateral_stages,
    lateral_step,
)
from femix_py.analysis.prepared import Prepared
from femix_py.core.errors import InputError
from femix_py.members.cross_section import Bending, CrossSection, cross_section
from femix_py.members.failure_warnings import (
    span_warnings,
)
from femix_py.members.hinge import size_hinge
from femix_py.members.input_warnings import input_warnings
from femix_py.members.jacket import hinge_zone
from femix_py.members.recipe import SpanPart, Stretch, derive_span, stretches
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.model.frame import Hinge, Member, Model
from femix_py.model.protocol import Protocol, is_axial, lateral_path
from femix_py.model.reinforcement import Layout
from femix_py.results.reinforced import ReinforcedMember

_Part = tuple[Stretch, CrossSection | SpanPart, Hinge | None]


def shear_span(test: ColumnTest) -> float:
    return test.column.height / (2 if test.column.ends == "double-curvature" else 1)


def _frame(
    test: ColumnTest, parts: Sequence[_Part], top: str, stages: Stages, bending: Bending
) -> Model:
    sections = {"wrapped" if stretch.wrapped else "bare": cut for stretch, cut, _ in parts}
    nodes = ["base", *["wrap top"] * (len(parts) - 1), top]
    levels = [0.0, *(stretch.end for stretch, _, _ in parts)]
    members = [
        Member(
            name=stretch.name,
            nodes=(nodes[index], nodes[index + 1]),
            section=section,
            elements=test.modelling.elements or (1 if bending == "none" else None),
            start_hinge=hinge,
        )
        for index, ((stretch, _, hinge), section) in enumerate(zip(parts, sections, strict=True))
    ]
    return Model(
        title=test.title,
        materials={name: law for each in sections.values() for name, law in each.laws.items()},
        sections={name: each.section for name, each in sections.items()},
        nodes={name: (0.0, 0.0, level) for name, level in zip(nodes, levels, strict=True)},
        members=tuple(members),
        supports={"base": "fixed", top: ("ux", "ry") if bending == "none" else ()},
        stages=tuple(stages),
        p_delta=test.column.p_delta and bending != "none",
        plane=None if bending == "biaxial" else "xz",
        output=test.output,
    )


def _arrangement(layout: Layout) -> dict[str, float]:
    """What a rectangle's bars and ties may have been left to choose."""
    if layout.detailing.shape != "rectangle" or not layout.bars:
        return {}
    ties = layout.detailing.ties
    legs = {"legs": ties.legs_along_depth, "cross_legs": ties.legs_along_width} if ties else {}
    if any(bar.group in ("top", "bottom") for bar in layout.bars):
        return legs
    return {"per_end_face": layout.per_end_face, "per_side_face": layout.per_side_face} | legs


def _prepare_axial(test: ColumnTest, protocol: Protocol, layout: Layout) -> Prepared:
    height = test.column.height
    stages = axial_stages(protocol, height, "top")
    parts = [
        (each, cross_section(test, layout, each.wrapped, "none", height), None)
        for each in stretches(test, height)
    ]
    frame = _frame(test, parts, "top", stages, "none")
    derived = {"height": height, "gross_area": layout.detailing.gross_area, **_arrangement(layout)}
    warnings = [*input_warnings(test, protocol, layout.detailing)]
    return Prepared(test, "column", frame, {"column": derived}, warnings)


def _prepare_lateral(test: ColumnTest, protocol: Protocol, layout: Layout) -> Prepared:
    column, detailing, span = test.column, layout.detailing, shear_span(test)
    halves = column.height / span
    top = "top" if halves == 1 else "mid-height"
    path = lateral_path(protocol, column.height)
    step = lateral_step(protocol, path, column.height)
    stages = lateral_stages(column, protocol, path / halves, step / halves, top)
    bending: Bending = "biaxial" if path[:, 1].any() else "uniaxial"
    loads = protocol.axial_loads or (column.axial_load,)
    axis = int(bending == "biaxial" and not path[:, 0].any())
    parts = derive_span(test, span, max(loads), bending, round(halves), axis)
    frame = _frame(test, [(each.stretch, each, each.hinge) for each in parts], top, stages, bending)

    squash_load = detailing.gross_area * detailing.strength
    hinge = size_hinge(test, span, max(*loads, 0.0) / squash_load, axis)
    zone = hinge_zone(hinge, (detailing.depth, detailing.width)[axis], span)
    derived: dict[str, Any] = {
        "height": column.height,
        "drift_height": column.height,
        "shear_span": span,
        "axial_load_ratio": loads[0] / squash_load,
        "hinge_length": hinge.length,
        "hinge_zone_length": zone,
        "slip_length": hinge.slip_length,
        "critical_section_offset": hinge.offset,
        **_arrangement(layout),
        "lateral_stage": len(stages),
        "step": step,
        "shear_strength": {
            each.stretch.name: [each.shear_strength(min(loads), mu) for mu in (1, 8)]
            for each in parts
        },
    }
    warnings = [
        replace(each, member="column") for each in span_warnings(test, parts[0], span, max(loads))
    ]
    warnings[:0] = input_warnings(test, protocol, detailing)
    recorded = tuple(each.recorded(each.stretch.start, each.stretch.end) for each in parts)
    member = ReinforcedMember(tuple(range(len(parts))), (0, 0, 0), (0, 0, span), recorded)
    notes = {"column": derived, "failure": _failure_notes(parts)}
    return Prepared(test, "column", frame, notes, warnings, [member], halves)


def _failure_notes(parts: Sequence[SpanPart]) -> dict[str, Any]:
    """Give the values behind the column's failure, as `result.derived` shows them to scripts."""
    notes: dict[str, Any] = {}
    for part in parts:
        keys = ["axial_drifts"] + ["bare_axial_drifts"] * parts[0].stretch.wrapped
        for key, limits in zip(keys, part.axial_limits, strict=False):
            drifts = {"shear": limits.after_shear, "other": limits.otherwise}
            notes.setdefault(key, {})[part.stretch.name] = drifts
        if part.shear.can_fail:
            notes.setdefault("shear_laws", {})[part.stretch.name] = asdict(part.shear)
    return notes


def prepare_column(test: ColumnTest) -> Prepared:
    if test.protocol is None:
        raise InputError(
            "protocol: is required for a run; add [protocol] with its `drifts`, or [earthquake]"
        )
    prepare = _prepare_axial if is_axial(test.protocol) else _prepare_lateral
    return prepare(test, test.protocol, layout_of(test))
