"""A run in a few lines: what was chosen, and what happened."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from femix_py.assessment.axial import axial_scales
from femix_py.assessment.axial_failure import AT_ONCE, SIMULATED, AxialFailure, axial_failure
from femix_py.assessment.earthquake_response import earthquake_stages
from femix_py.assessment.earthquake_summary import earthquake_rows, shaking_rows
from femix_py.assessment.event_places import at_event, largest_by
from femix_py.assessment.frames.applied import load_history
from femix_py.assessment.frames.summary_rows import held_rows, load_rows, phase_rows, yielded_rows
from femix_py.assessment.load_curves import sway_of
from femix_py.assessment.loops.measures import Point, Side, without_round_off
from femix_py.assessment.member_failure import member_failures
from femix_py.assessment.opening import opening_lines
from femix_py.assessment.phases import Phase, main_phase, phases_of
from femix_py.assessment.run_loops import (
    dissipation_of,
    ductility_at,
    measures_of,
    peak_step,
    whole_cycles,
)
from femix_py.assessment.verdict import (
    failures_in_turn,
    label_of,
    lateral_capacity,
    part_name,
    verdict_of,
)
from femix_py.assessment.warning_groups import warning_sentences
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
    given_input,
    is_column_test,
    is_half_column,
    is_shaken,
    response_across,
    watches_rotation,
)
from femix_py.results.solver_steps import every_step, stored_step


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
    height, sway = drift_height(result), sway_of(result)
    if height is None or sway is None:
        return place_text(result, event)
    # A field's zone is no longer in the name.
    own = next(
        e
        for e in result.events
        if (e.step, e.cause, e.point) == (event.step, event.cause, event.point)
        and _without_zone(result, e.material) == event.material
    )
    moved, before = at_event(result, own, result.displacement), largest_by(result, own, sway.drift)
    if across := response_across(result):
        moved = float(np.hypot(moved, at_event(result, own, across[0])))
    text = place_text(result, Point(moved, event.force, moved / height))
    return text + f", after reaching {drift_text(before)}" * (before > abs(moved) / height + 5e-5)


def _ductility_row(result: RunData, sides: list[Side]) -> tuple[str, str]:
    capacity = lateral_capacity(result)
    ductility = ductility_at(capacity, sides)
    if capacity.limit == "not reached":
        return "20 % loss", f"not reached; ductility over {ductility:.1f}"
    if capacity.is_collapse:
        return "ductility", f"{ductility:.1f}, at the capacity"
    return "20 % loss", f"{drift_text(capacity.drift)}; ductility {ductility:.1f}"


def _axial_failure_text(axial: AxialFailure, reached: float) -> str:
    at = f"at about {drift_text(axial.drift)}"
    if axial.source == SIMULATED:
        return f"{at}, as simulated"
    text = f"{at}, an estimate after {axial.source}"
    if axial.source == AT_ONCE:
        text = f"{at}, as soon as it fails; the estimate after Elwood and Moehle is no later"
    text += ", if the wrap lasts that far" * axial.needs_wrap
    return text + f"; the run went on to {drift_text(reached)}" * (reached > axial.drift)


def verdict_rows(result: RunData) -> Iterator[tuple[str, str]]:
    """Tell of a column, or of the first member of a frame to fail."""
    verdict, failures = verdict_of(result), member_failures(result)
    if verdict is None:
        return
    first = next(iter(failures_in_turn(result)), failures[0])
    if first.drift is None and not first.is_the_structure:
        yield "failure mode", "none; no reinforced member failed"
        return
    name, part = label_of(result, first), part_name(result, first)
    place = f" in the {part}" * (part != name)
    place += f"{' of' if place else ' in'} member '{name}'" * (not is_column_test(result))
    if first.drift is None:
        yield "failure mode", "flexure; it did not fail in this run"
    else:
        yield "failure mode", f"{first.mode}{place}, at {drift_text(first.drift)}"
    index = next(k for k, each in enumerate(failures) if each is first)
    if axial := axial_failure(result, index):
        yield "axial failure", _axial_failure_text(axial, float(first.deformation.drift.max()))


def _rows_of(result: RunData, phase: Phase, names_stage: bool) -> Iterator[tuple[str, str]]:
    is_main, history = phase == main_phase(result), load_history(result)
    rows = [] if is_column_test(result) else [*phase_rows(result, phase)]
    if phase.control == "earthquake":
        if phase == next(each for each in phases_of(result) if each.control == "earthquake"):
            yield from earthquake_rows(result, names_stage) if earthquake_stages(result) else ()
    elif is_main:
        rows[:0] = load_rows(result, history) if history else _watched_rows(result)
    for label, text in rows:
        yield f"stage {phase.stage}: " * names_stage + label, text


def outcome_rows(result: RunData) -> Iterator[tuple[str, str]]:
    run = every_step(result)
    yield from verdict_rows(run)
    if not is_column_test(run):
        yield from held_rows(run)
    phases = phases_of(run)
    several = sum(each.control != "load" for each in phases) > 1
    for phase in phases:
        yield from _rows_of(run, phase, several or phase != main_phase(run))
    if not is_column_test(run):
        yield from yielded_rows(run)


def _watched_rows(result: RunData) -> Iterator[tuple[str, str]]:
    force, displacement = without_round_off(result.force), without_round_off(result.displacement)
    rotation = watches_rotation(result)
    step = peak_step(result)
    height = drift_height(result)
    peak = Point(displacement[step], force[step], displacement[step] / height if height else None)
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
    energy, cycles, ends_at_capacity = dissipation_of(result)
    if of_the_run := whole_cycles(result):
        text = f"{float(f'{energy / 1e6:.3g}'):g} kJ" + " up to the capacity," * ends_at_capacity
        text += f" in {count_text(len(cycles), 'cycle')}"
        dampings = [f"{100 * each.damping:.0f} % in the last" for each in cycles[-1:]]
        if len(of_the_run) > len(cycles):
            dampings.append(f"{100 * of_the_run[-1].damping:.0f} % in the run's last whole cycle")
        yield "energy", f"{text}; damping {', and '.join(dampings)}"
    if measures.residual:
        yield "residual", place_text(result, measures.residual)


def first_events(result: RunData) -> list[Event]:
    """The first event of each cause and material."""
    first: dict[tuple[str, str | None], Event] = {}
    # Within a step the place chooses, so that the order of the members does not.
    places = np.vstack([result["points/coordinates"], np.zeros(3)]).round(3).tolist()
    for event in sorted(
        result.events, key=lambda e: (e.step, places[-1 if e.point is None else e.point])
    ):
        material = _without_zone(result, event.material)
        first.setdefault((event.cause, material), replace(event, material=material))
    return list(first.values())


def _is_watched(result: RunData, event: Event) -> bool:
    """Tell whether the watched point's displacement says anything about an event's stage."""
    if is_column_test(result):
        return True
    stages = given_input(result)["stages"]
    own = stages[max(result["steps/stage"][event.step], 1) - 1].get("direction")
    return own is None or own == stages[main_phase(result).stage - 1].get("direction", own)


def event_rows(result: RunData) -> Iterator[tuple[str, str]]:
    result = every_step(result)
    history = load_history(result)
    for event in first_events(result):
        what = f"{event.material} at" if event.material else "at"
        when = f"{located_text(result, event)}, step {event.step}"
        if is_shaken(result) and (time := result["steps/time"][event.step]):
            when += f", {time:.2f} s"
        if not _is_watched(result, event):
            when = f"step {event.step} of stage {result['steps/stage'][event.step]}"
        if history:
            stage = result["steps/stage"][event.step]
            load = history.load.amount(history.factor[stored_step(result, event.step)])
            when = f"{load}, " * bool(stage == history.stage) + f"step {event.step}"
        where = "" if "column" in result.derived else f", {event_place_text(result, event)}"
        yield event.cause, f"{what} {when}{where}"


def status_text(result: RunData) -> str:
    steps = count_text(len(every_step(result).force) - 1, "step")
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
    text = shown_text(
        "\n".join([*lines, *(f"Warning: {each}" for each in warning_sentences(result))])
    )
    return f"{result.title}\n{text}" if result.title else text
