"""The critical section's fibres, with a slider over the stored steps. viewer.js draws them."""

import json
from typing import Any

import numpy as np
from matplotlib import colormaps

from femix_py.assessment.frames.applied import load_history
from femix_py.assessment.summary import load_text, move_text
from femix_py.core.arrays import Floats
from femix_py.core.units import shown_text, shown_unit
from femix_py.core.wording import displacement_text
from femix_py.plotting.fibre_stresses import NOT_STORED, STRESS_COLOURS, SectionView, section_view
from femix_py.plotting.hysteresis import is_only_compressed
from femix_py.report.markup import Html, tag
from femix_py.results.places import point_text
from femix_py.results.run_data import RunData

# These keep the page to a few megabytes, whatever the run stored.
_MOST_VALUES = 200_000
_MOST_STEPS = 1_000
_MOST_PATH_POINTS = 10_000


def _spread(count: int, most: int) -> Any:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _short(values: Floats, digits: int = 5) -> Any:
    largest = np.abs(values).max(initial=0.0) or 1.0
    return (values.round(digits - 1 - int(np.floor(np.log10(largest)))) + 0.0).tolist()


def _data(result: RunData, view: SectionView) -> dict[str, Any]:
    fibres, shapes = view.fibres, view.shapes
    room = min(max(_MOST_VALUES // len(fibres.area), 2), _MOST_STEPS)
    rows = np.union1d(_spread(len(fibres.steps), room), [view.worst_row])
    steps = fibres.steps[rows]
    path = np.union1d(_spread(len(result.force), _MOST_PATH_POINTS), steps)
    unit, divisor = shown_unit("MPa")
    sign = -1 if is_only_compressed(result) else 1
    moves, loads = sign * result.displacement, sign * result.force
    states = [
        f"{move_text(result, result.displacement[step])}, {load_text(result, result.force[step])}"
        for step in steps
    ]
    if history := load_history(result):
        moves, loads = history.deflection, history.factor
        states = [
            f"{displacement_text(moves[at])}, {history.load.amount(loads[at])}" for at in steps
        ]
    return {
        "outlines": [outline.round(2).tolist() for outline in shapes.outlines],
        "column": view.column.tolist(),
        "isBar": shapes.is_bar.tolist(),
        "material": fibres.material,
        "stress": _short(fibres.stress[rows] / divisor),
        "stressUnit": unit,
        "strain": _short(fibres.strain[rows]),
        "start": int(np.searchsorted(rows, view.worst_row)),
        "captions": [
            shown_text(f"Step {at}: {state}") for at, state in zip(steps, states, strict=True)
        ],
        "displacement": _short(moves[path]),
        "force": _short(loads[path]),
        "onPath": np.searchsorted(path, steps).tolist(),
        "colours": colormaps[STRESS_COLOURS](np.linspace(0, 1, 41), bytes=True)[:, :3].tolist(),
        "notStored": NOT_STORED,
    }


def fibre_viewer(result: RunData) -> list[Html]:
    view = section_view(result)
    # Within a script element only `<` could end the data early.
    data = json.dumps(_data(result, view), separators=(",", ":")).replace("<", "\\u003c")
    orientation = f"Local {view.shapes.right} runs to the right, and {view.shapes.up} up."
    choices = (tag("option", name, value=name) for name in ("stress", "strain"))
    return [
        tag(
            "p", f"The most strained section with stored fibres, {point_text(result, view.point)}."
        ),
        tag("noscript", "This view needs JavaScript."),
        tag(
            "div",
            tag("input", type="range", id="step", min="0", aria_label="Step"),
            tag("select", *choices, id="quantity", aria_label="Quantity"),
            tag("output", id="caption", for_="step"),
            class_="controls",
        ),
        tag(
            "div",
            tag(
                "figure",
                tag("svg", id="fibres", role="img", aria_label="The section's fibres"),
                tag("div", id="scales"),
                tag("figcaption", f"{orientation} Point at a fibre for its values."),
            ),
            tag(
                "figure",
                tag("svg", id="path", role="img", aria_label="The loops up to this step"),
                tag("figcaption", "Force against displacement, up to this step."),
            ),
            class_="figures",
        ),
        tag("script", Html(data), type="application/json", id="fibre-data"),
    ]
