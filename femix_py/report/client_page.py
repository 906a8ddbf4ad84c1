"""A retrofit search as one HTML page, for a client."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from femix_py._version import __version__
from femix_py.assessment.opening import unvalidated
from femix_py.assessment.verdict import lateral_capacity
from femix_py.core.wording import TextTable, count_text, force_text
from femix_py.model.column_test import layout_of
from femix_py.plotting.drawings import draw_elevation
from femix_py.plotting.retrofit_plots import draw_capacities, draw_retrofit_loops
from femix_py.report.markup import tag, verbatim
from femix_py.report.page_parts import page_head, svg_figure, table_group, write_page
from femix_py.results.run_data import given_input
from femix_py.retrofitting import advice
from femix_py.retrofitting.layer_search import RetrofitData, law_in_use


def _column_rows(found: RetrofitData) -> Iterator[tuple[str, str]]:
    test, section = found.test, layout_of(found.test).detailing
    held = "fixed at both ends" if test.column.ends == "double-curvature" else "a cantilever"
    yield "Height", f"{test.column.height:.0f} mm, {held}"
    size = f"{section.depth:.0f} mm across"
    if section.shape == "rectangle":
        size = f"{section.depth:.0f} × {section.width:.0f} mm (along × across the load)"
        size += f", with corners rounded to {section.corner_radius:.3g} mm"
    yield "Section", f"{test.section.shape.replace('-', ' ')}, {size}"
    ratio = test.column.axial_load / (section.gross_area * section.strength)
    yield "Axial load", f"{force_text(test.column.axial_load)}, {100 * ratio:.0f} % of fc Ag"
    yield "Concrete", f"{section.strength:.3g} MPa, with {test.section.cover:.3g} mm of cover"
    if bars := test.bars:
        yield (
            "Bars",
            f"{bars.count} of {bars.diameter:.3g} mm, yielding at {bars.yield_stress:.0f} MPa",
        )
        yield "Lap splice", f"{bars.splice_length:.0f} mm" if bars.splice_length else "none"
    if ties := test.ties:
        spaced = f"{ties.diameter:.3g} mm every {ties.spacing:.0f} mm"
        yield "Ties", f"{spaced}, yielding at {ties.yield_stress:.0f} MPa"


def _assumptions(found: RetrofitData) -> Iterator[str]:
    yield (
        "Drift is the sideways movement over the height. The capacity is the drift at which the "
        "column has lost a fifth of its strength, or collapses. A wrap is enough only if the "
        "column reaches the target before that, and before it fails in shear, at a lap splice or "
        "by the wrap's rupture."
    )
    yield advice.sheet_text(found)
    yield advice.protocol_text(found)
    law = advice.law_title(law_in_use(advice.wrap_of(found)))
    yield f"The model of the wrapped concrete is: {law}. A ruptured wrap confines nothing."
    yield (
        "Strengths are taken as given, with no safety factor. The footing, the joints and the "
        "beams are not checked, and must carry the wrapped column's peak force."
    )
    yield from unvalidated(found.after)


def _loops(found: RetrofitData) -> list[str]:
    layers = given_input(found.after)["wrap"]["layers"]
    runs, height = {"As it stands": found.before}, advice.height_text(found)
    runs |= {f"With {count_text(layers, 'layer')} {height}": found.after} if layers else {}
    return [
        svg_figure(
            partial(draw_retrofit_loops, found, result),
            f"{name}, it reaches {advice.usable_text(lateral_capacity(result))} before it fails.",
        )
        for name, result in runs.items()
    ]


def _client_page(found: RetrofitData) -> str:
    title = found.test.title or "Column retrofit"
    verdict = tag(
        "div",
        tag("p", advice.headline(found), class_="headline"),
        *(tag("p", sentence) for sentence in advice.findings(found)),
        class_="failed" if found.layers is None else "status",
    )
    caveat = "This is model output, for an engineer to judge. It is not a design to any code."
    chart = svg_figure(
        partial(draw_capacities, found), "The drift at the first failure, against layers of wrap."
    )
    drawing = svg_figure(partial(draw_elevation, found.after), "The column, in mm.")
    column = TextTable("As described", (), list(_column_rows(found)))
    parts = {
        "Before and after": [tag("div", *_loops(found), class_="figures")],
        "How many layers": [
            tag("div", chart, table_group([advice.spread_table(found)], ""), class_="figures"),
            table_group([advice.layer_table(found)], "worded"),
        ],
        "The column": [tag("div", drawing, table_group([column], ""), class_="figures")],
        "Assumptions and limits": [
            tag("ul", *(tag("li", each) for each in _assumptions(found))),
            *(tag("p", f"Warning: {each}", class_="warning") for each in found.warnings),
        ],
        "Beside the standards": [
            table_group([advice.reference_table(found)], ""),
            tag("p", advice.REFERENCE_NOTE),
        ],
    }
    header = tag("header", tag("h1", verbatim(title)), tag("p", caveat), verdict)
    sections = (tag("section", tag("h2", name), *content) for name, content in parts.items())
    footer = tag("footer", f"Fibre-section analysis by femix-py {__version__}")
    body = tag("body", header, *sections, footer, class_="client")
    return "<!DOCTYPE html>\n" + tag("html", page_head(title, ""), body, lang="en")


def write_client_page(found: RetrofitData, path: str | os.PathLike[str]) -> Path:
    return write_page(path, partial(_client_page, found))
