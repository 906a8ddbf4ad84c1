"""A run in a few lines: what was chosen, and what happened."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from femix_py.assessment.axial import axial_scales
from femix_py.assessment.drift_capacity import capacity_of, ductility_at, lateral_capacity
from femix_py.assessment.earthquake_response import earthquake_stages
from femix_py.assessment.earthquake_summary import earthquake_rows, shaking_rows
from femix_py.assessment.event_places import drift_before, drift_reached, event_displacement
from femix_py.assessment.frames.applied import load_history
from femix_py.assessment.frames.summary_rows import frame_rows, load_rows
from femix_py.assessment.loops.measures import Point, Side, without_round_off
from femix_py.assessment.opening import opening
from femix_py.assessment.run_loops import measures_of
from femix_py.assessment.verdict import Verdict, axial_estimates, verdict_of
from femix_py.core.units import shown_text
from femix_py.core.wording import (
    TextTable,
    count_text,
    displacement_text,
    drift_text,
    force_text,
)
from femix_py.results.places import event_place_text
from femix_py.results.run_data import (
    Event,
    RunData,
    drift_height,
    is_half_column,
    is_shaken,
    peak_step,
    response_across,
    watches_rotation,
)
from femix_py.results.schema import FAILED


def _law_text(law: dict[str, Any]) -> str:
    text = str(law["law"])
    if {"confined_strength", "ultimate_strain"} <= law.keys():
        text += (
            f", {law['confined_strength']:.1f} MPa, ultimate strain {law['ultimate_strain']:.4f}"
        )
    if {"yield_stress", "ultimate_stress"} <= law.keys():
        text += f", {law['yield_stress']:.0f} to {law['ultimate_stress']:.0f} MPa"
    if "slenderness" in law:
        text += f", buckles over {law['slenderness']:.1f} diameters"
    if law.get("gradient_factor", 1) > 1 and "rupture_event_strain" in law:
        text += f" ({law['rupture_event_strain']:.4f} in bending)"
    if held := law.get("jacket_restraint"):
        text += f", {100 * held:.0f} % held by the wrap"
    if law.get("effectiveness", 1) < 1:
        text += f", wrap {100 * law['effectiveness']:.0f} % effective"
    return text


def _without_zone(result: RunData, material: str | None) -> str | None:
    """A confinement field numbers its zones, and a frame the laws that differ between members."""
    is_derived = {"column", "reinforced"} & result.derived.keys()
    return re.sub(r"( \d+)+$", "", material) if material and is_derived else material


def chosen_rows(result: RunData) -> Iterator[tuple[str, str]]:
    zones: dict[str | None, list[dict[str, Any]]] = {}
    for name, law in result.derived["materials"].items():
        zones.setdefault(_without_zone(result, name), []).append(law)
    for name, laws in zones.items():
        text = _law_text(laws[-1])
        if len({law.get("confined_strength") for law in laws}) > 1:
            span = f"{laws[0]['confined_strength']:.1f} to "
            text = text.replace(", ", f" in {len(laws)} zones, {span}", 1)
        yield name or "", text
    points = len(result["points/element"])
    fibres = "/".join(str(each["fibres"]) for each in result.derived["sections"].values())
    elements = count_text(len(result["elements/member"]), "element")
    part = " in the lower half" if is_half_column(result) else ""
    yield "mesh", f"{elements}{part}, {points} sections of {fibres} fibres"
    yield from shaking_rows(result)
    column = result.derived.get("column", {})
    if "per_end_face" in column:
        end, side = column["per_end_face"], column["per_side_face"]
        yield "bar layout", f"4 corners, {end} per end face, {side} per side face"
    if "legs" in column:
        yield "tie legs", f"{column['legs']:g} along the load, {column['cross_legs']:g} across"
    if "hinge_length" in column:
        yield (
            "hinge",
            f"{column['hinge_length']:.0f} mm, and {column['slip_length']:.0f} mm for bar slip",
        )
        offset = column["critical_section_offset"]
        yield "critical section", f"{offset:.0f} mm above the footing"


def move_text(result: RunData, displacement: float) -> str:
    """An axial test's is its compressive strain."""
    if scales := axial_scales(result):
        return f"{100 * displacement / scales.displacement:z.3f} % strain"
    return displacement_text(displacement, watches_rotation(result))


def load_text(result: RunData, force: float) -> str:
    """An axial test's is its compressive stress."""
    if scales := axial_scales(result):
        return f"{force / scales.force:z.1f} MPa"
    return force_text(force, watches_rotation(result))


def place_text(result: RunData, point: Point | Event) -> str:
    text = move_text(result, point.displacement)
    return text if point.drift is None else f"{drift_text(point.drift)} ({text})"


def located_text(result: RunData, event: Event) -> str:
    """In a lateral column test: within its step, and with the largest drift before it."""
    height = drift_height(result)
    if height is None:
        return place_text(result, event)
    # A field's zone is no longer in the name.
    own = next(
        e
        for e in result.events
        if (e.step, e.cause, e.point) == (event.step, event.cause, event.point)
        and _without_zone(result, e.material) == event.material
    )
    moved, before = event_displacement(result, own), drift_before(result, own)
    text = place_text(result, Point(moved, event.force, moved / height))
    return text + f", after reaching {drift_text(before)}" * (before > abs(moved) / height + 5e-5)


def _ductility_row(result: RunData, sides: list[Side]) -> tuple[str, str]:
    capacity = lateral_capacity(result)
    ductility = ductility_at(capacity, sides)
    if capacity.limit == "not reached":
        return "20 % loss", f"not reached; ductility over {ductility:.1f}"
    if capacity.limit == "strength loss":
        return "20 % loss", f"{drift_text(capacity.drift)}; ductility {ductility:.1f}"
    return "ductility", f"{ductility:.1f}, at the capacity"


def opening_lines(result: RunData) -> tuple[str, ...]:
    capacity = capacity_of(result)
    return opening(result, capacity) if capacity else ()


def _axial_failure_text(result: RunData, verdict: Verdict, axial: float) -> str:
    source = "Elwood and Moehle" if verdict.failure_mode.endswith("shear") else "ASCE 41"
    reached, at = drift_reached(result)[-1], f"at about {drift_text(axial)}"
    if result.status == FAILED and axial == reached:
        return f"{at}, as simulated"
    if axial == verdict.failure_drift:
        return f"{at}, as soon as it fails; the estimate after {source} is no later"
    estimate, bare = axial_estimates(result, verdict.member, verdict.failure_mode)
    if axial > estimate:
        return f"not in this run, though the estimate after {source} is earlier"
    needs_wrap = axial > bare and all(event.cause != "rupture" for event in result.events)
    return f"{at}, an estimate after {source}" + ", if the wrap lasts that far" * needs_wrap


def verdict_rows(result: RunData) -> Iterator[tuple[str, str]]:
    verdict = verdict_of(result)
    if verdict is None:
        return
    mode, drift = verdict.failure_mode, verdict.failure_drift
    place = "" if verdict.member == "column" else f" in the {verdict.member}"
    if drift is None:
        yield "failure mode", f"{mode}; it did not fail in this run"
    else:
        yield "failure mode", f"{mode}{place}, at {drift_text(drift)}"
    if (axial := verdict.axial_failure_drift) is not None:
        yield "axial failure", _axial_failure_text(result, verdict, axial)


def outcome_rows(result: RunData) -> Iterator[tuple[str, str]]:
    if earthquake_stages(result):
        yield from verdict_rows(result)
        yield from earthquake_rows(result)
        if result["steps/stage"][-1] == earthquake_stages(result)[-1]:
            return
    history = load_history(result)
    yield from load_rows(result, history) if history else _watched_rows(result)
    if "column" not in result.derived:
        yield from frame_rows(result)


def _watched_rows(result: RunData) -> Iterator[tuple[str, str]]:
    force, displacement = without_round_off(result.force), without_round_off(result.displacement)
    rotation = watches_rotation(result)
    top = peak_step(result)
    height = drift_height(result)
    peak = Point(displacement[top], force[top], displacement[top] / height if height else None)
    yield from verdict_rows(result)
    if axial_scales(result):
        yield "mean stress", f"{load_text(result, peak.force)} at {place_text(result, peak)}"
        moved = displacement_text(peak.displacement)
        yield "peak", f"{force_text(peak.force)} at {moved}"
    else:
        yield "peak", f"{force_text(peak.force, rotation)} at {place_text(result, peak)}"
    if across := response_across(result):
        most = int(np.abs(across[1]).argmax())
        yield (
            "peak across",
            f"{force_text(across[1][most])} at {displacement_text(across[0][most])}",
        )
        yield "peak resultant", force_text(np.hypot(force, across[1]).max())
        yield "note", "the figures below are along the depth alone"
    if height is None:
        # An unloaded end is zero only to the solver's tolerance.
        last = force[-1] * (abs(force[-1]) > 1e-6 * abs(peak.force))
        yield "end", f"{load_text(result, last)} at {move_text(result, displacement[-1])}"
        return
    measures = measures_of(result)
    if lateral_capacity(result).limit == "not reached" and not result.events:
        yield "yield", "not reached"
    elif sides := measures.sides():
        yield "yield", ", ".join(place_text(result, side.yield_point) for side in sides)
        yield _ductility_row(result, sides)
    if measures.cycles:
        work = float(f"{measures.energy / 1e6:.3g}")
        energy = f"{work:g} kJ in {count_text(len(measures.cycles), 'cycle')}"
        yield "energy", f"{energy}; damping {100 * measures.cycles[-1].damping:.0f} % in the last"
    if measures.residual:
        yield "residual", place_text(result, measures.residual)


def first_events(result: RunData) -> list[Event]:
    """The first event of each cause and material."""
    first: dict[tuple[str, str | None], Event] = {}
    for event in result.events:
        material = _without_zone(result, event.material)
        first.setdefault((event.cause, material), replace(event, material=material))
    return list(first.values())


def event_rows(result: RunData) -> Iterator[tuple[str, str]]:
    history = load_history(result)
    for event in first_events(result):
        what = f"{event.material} at" if event.material else "at"
        when = f"{located_text(result, event)}, step {event.step}"
        if is_shaken(result) and (time := result["steps/time"][event.step]):
            when += f", {time:.2f} s"
        if history:
            stage = result["steps/stage"][event.step]
            load = history.load.amount(history.factor[event.step])
            when = f"{load}, " * bool(stage == history.stage) + f"step {event.step}"
        where = "" if "column" in result.derived else f", {event_place_text(result, event)}"
        yield event.cause, f"{what} {when}{where}"


def status_text(result: RunData) -> str:
    steps = count_text(len(result.force) - 1, "step")
    return f"{result.status.capitalize()}: {steps}. {result.message}"


def summary_tables(result: RunData) -> list[TextTable]:
    parts = {"Model": chosen_rows, "Response": outcome_rows, "Events": event_rows}
    tables = (TextTable(heading, (), list(rows(result))) for heading, rows in parts.items())
    return [table for table in tables if table.rows]


def summarise(result: RunData) -> str:
    lines = [
        *opening_lines(result),
        status_text(result),
        *(table.as_text() for table in summary_tables(result)),
    ]
    text = shown_text("\n".join([*lines, *(f"Warning: {each}" for each in result.warnings)]))
    return f"{result.title}\n{text}" if result.title else text
