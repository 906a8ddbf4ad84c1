"""A run as one HTML page that needs no other file."""

import os
from functools import partial
from pathlib import Path

from femix_py.assessment.axial import axial_scales
from femix_py.assessment.comparison import ComparisonData
from femix_py.assessment.frames.applied import load_history
from femix_py.assessment.opening import opening_lines
from femix_py.assessment.side_by_side import comparison_tables
from femix_py.assessment.summary import (
    event_rows,
    first_events,
    load_text,
    located_text,
    outcome_rows,
    status_text,
)
from femix_py.assessment.verdict import capacity_of, member_verdicts
from femix_py.assessment.warning_groups import warning_sentences
from femix_py.core.wording import TextTable
from femix_py.plotting.canvas import NothingToDraw
from femix_py.plotting.drawings import draw_cross_section, draw_elevation
from femix_py.plotting.frame_drawings import draw_frame
from femix_py.plotting.kinds import COMPARED_KINDS, plot_comparison, plot_result
from femix_py.report.frame_tables import member_table, spring_table, storey_table, verdict_table
from femix_py.report.markup import Html, tag, verbatim
from femix_py.report.page_parts import asset, page_head, svg_figure, table_group, write_page
from femix_py.report.parameters import assumptions, derived_tables, input_tables
from femix_py.report.viewer import fibre_viewer
from femix_py.results.places import event_place_text
from femix_py.results.run_data import RunData, is_shaken, run_notes
from femix_py.results.schema import COMPLETED
from femix_py.results.solver_steps import every_step

_MOST_SECTIONS = 23
_CAPTIONS = {
    "loops": "Force against displacement, with each material's first event of each kind.",
    "across": "The same along the width.",
    "plan": "The path of the top, in plan.",
    "backbone": "Backbone. Yield is where the secant through 75 % of the peak reaches the peak.",
    "energy": "Energy dissipated in each cycle.",
    "stiffness": "Secant stiffness of each cycle, from tip to tip.",
    "curvature": "Curvature at the integration points, on first reaching each displacement.",
}
_AXIAL_CAPTIONS = {
    "loops": "Mean stress against strain, with each material's first event of each kind.",
    "backbone": "The envelope.",
}
_EARTHQUAKE_CAPTIONS = {
    "history": "Displacement relative to the ground.",
    "acceleration": "Absolute acceleration of the ground, and of the mass that is shaken hardest.",
    "shear": "Base shear, without the forces of damping.",
    "balance": "The energy that the ground put in, and where it went.",
}
_FRAME_CAPTIONS = {
    "pushover": "Base shear against roof drift, with each material's first event of each kind.",
    "drifts": "The largest drift of each storey.",
    "deformed": "The deformed shape, with the gravest event that each section reached in the run.",
    "moments": "Bending moments on the side in tension, in kN m.",
}


def _specimen(result: RunData) -> list[str]:
    if "column" in result.derived:
        figures = [svg_figure(partial(draw_elevation, result), "Elevation, in mm.")]
        # The section at the base stands for all: the others differ only in the wrap.
        names = {int(result["elements/section"][0]): "The base section and its mesh, in mm."}
    else:
        figures = [svg_figure(partial(draw_frame, result), "The frame and its supports.")]
        # A name comes again if some of its members have merged or mirrored fibres.
        every = result["sections/name"].tolist()
        names = {
            every.index(name): f"Section '{name}', with its local axes, in mm."
            for name in list(dict.fromkeys(every))[:_MOST_SECTIONS]
        }
    for index, caption in names.items():
        figures.append(svg_figure(partial(draw_cross_section, result, section=index), caption))
    return [tag("div", *figures, class_="figures"), table_group(input_tables(result))]


def _event_table(result: RunData) -> TextTable:
    if load_history(result):
        return TextTable("First events", (), list(event_rows(result)))
    result = every_step(result)
    rows = [
        (
            event.cause,
            f"{event.material or 'the structure'} at {located_text(result, event)} and "
            f"{load_text(result, event.force)}; step {event.step}, "
            f"{event_place_text(result, event)}",
        )
        for event in first_events(result)
    ]
    return TextTable("First events", (), rows)


def _response(result: RunData, comparison: ComparisonData | None) -> list[str]:
    figures, is_frame = [], "column" not in result.derived
    captions = {"loops": ""} | (_FRAME_CAPTIONS if is_frame else {}) | _CAPTIONS
    captions |= _AXIAL_CAPTIONS if axial_scales(result) else {}
    if is_shaken(result):
        captions = _EARTHQUAKE_CAPTIONS | captions
        del captions["backbone"], captions["energy"], captions["stiffness"]
    if load_history(result):
        captions["loops"] = (
            "Load against deflection, with each material's first event of each kind."
        )
    for kind, caption in captions.items():
        draw = partial(plot_result, result, kind=kind)
        if comparison and kind in COMPARED_KINDS:
            draw = partial(plot_comparison, comparison, kind=kind)
        figures.append(
            svg_figure(
                draw, caption, kind in ("history", "acceleration", "loops", "deformed", "moments")
            )
        )
    tables = TextTable("Model output", (), list(outcome_rows(result))), _event_table(result)
    lists = [
        each(result)
        for each in (verdict_table, storey_table, member_table, spring_table)
        if is_frame
    ]
    return [
        table_group(tables, "tables broad"),
        tag("div", *figures, class_="figures"),
        table_group(lists, "lists"),
    ]


def _banners(result: RunData) -> list[Html]:
    """The first one's colour follows the members' fate, and only otherwise the run's."""
    style, lines = "status" if result.status == COMPLETED else "warning", opening_lines(result)
    if not lines:
        return [tag("p", status_text(result), class_=style)]
    run, capacity = (
        tag("p", status_text(result), class_=style.replace("status", "")),
        capacity_of(result),
    )
    has_failed = any(each.failure_mode for each in member_verdicts(result))
    if has_failed or (capacity and capacity.limit != "not reached"):
        style = "failed"
    caveats = (tag("p", line) for line in lines[1:])
    return [tag("div", tag("p", lines[0], class_="headline"), *caveats, class_=style), run]


def _page(result: RunData, comparison: ComparisonData | None) -> str:
    script = asset("viewer.js")
    try:
        viewer = [*fibre_viewer(result), tag("script", script)]
    except NothingToDraw as reason:
        viewer = [tag("p", f"Not shown: {reason}.")]
    parts = {"Specimen": _specimen(result), "Response": _response(result, comparison)}
    if comparison:
        notes = (tag("p", note) for note in comparison.notes)
        parts["Against the test"] = [
            *notes,
            table_group(comparison_tables(comparison), "tables broad"),
        ]
    parts |= {
        "Critical section": [*viewer],
        "Assumptions": [tag("ul", *(tag("li", each) for each in assumptions(result)))],
        "Derived parameters": [table_group(derived_tables(result))],
    }
    anchors = {heading: heading.lower().replace(" ", "-") for heading in parts}
    title = result.title or (result.path.stem if result.path else "Analysis report")
    header = tag(
        "header",
        tag("h1", verbatim(title)),
        tag("p", f"Fibre-section analysis by femix-py {run_notes(result)['program_version']}"),
        tag("nav", *(tag("a", heading, href=f"#{anchor}") for heading, anchor in anchors.items())),
        *_banners(result),
        *(
            tag("p", f"Warning: {warning}", class_="warning")
            for warning in warning_sentences(result)
        ),
    )
    sections = (
        tag("section", tag("h2", heading), *content, id=anchors[heading])
        for heading, content in parts.items()
    )
    body = tag("body", header, *sections, tag("footer", f"Run {run_notes(result)['run_id']}"))
    return "<!DOCTYPE html>\n" + tag("html", page_head(title, script), body, lang="en")


def write_report(
    result: RunData, path: str | os.PathLike[str], comparison: ComparisonData | None = None
) -> Path:
    return write_page(path, partial(_page, result, comparison))
