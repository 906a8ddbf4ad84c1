"""The lines of a summary that only a frame has."""

from collections.abc import Iterator

import numpy as np

from femix_py.assessment.frames.applied import (
    LoadHistory,
    is_quickly_read,
    largest_moment,
)
from femix_py.assessment.frames.storeys import (
    base_shear,
    roof_drift,
    storey_drifts,
    sway_directions,
)
from femix_py.assessment.phases import Phase, leading_stage
from femix_py.core.wording import count_text, displacement_text, drift_text, force_text
from femix_py.results.member_forces import MOMENT, PLACE_OF_MOMENT
from femix_py.results.places import member_labels, point_members
from femix_py.results.run_data import RunData, given_input
from femix_py.results.schema import FAILED, NOT_CONVERGED
from femix_py.results.stage_loads import stage_load

Rows = Iterator[tuple[str, str]]
_MOST_LISTED = 8
_ENDINGS = {FAILED: "fails at", NOT_CONVERGED: "finds no equilibrium beyond"}


def load_rows(result: RunData, history: LoadHistory) -> Rows:
    load, factor = history.load, history.factor
    peak = factor[np.abs(factor).argmax()]
    ending = _ENDINGS.get(result.status, "ends at")
    if load.amount(peak) == load.amount(factor[-1]):
        yield "load", f"{_ENDINGS.get(result.status, 'carries')} {load.text(peak)}"
    else:
        yield "load", f"peaks at {load.text(peak)}; {ending} {load.amount(factor[-1])}"
    most = displacement_text(history.deflection.max())
    yield "deflection", f"up to {most} in {history.direction}, {history.place}"


def held_rows(result: RunData) -> Rows:
    stages, number = given_input(result)["stages"], result["steps/stage"]
    for stage in range(1, leading_stage(result))[:_MOST_LISTED]:
        factor = result["steps/load_factor"][number == stage]
        if factor.size and stages[stage - 1]["control"] == "load":
            yield f"stage {stage} load", stage_load(stages[stage - 1]).text(factor[-1])


def _sway_rows(result: RunData, direction: str, phase: Phase) -> Rows:
    shear, roof = (each(result, direction)[phase.steps] for each in (base_shear, roof_drift))
    peak = int(np.abs(shear).argmax())
    if phase.control != "earthquake":  # which gives its own
        yield (
            f"base shear in {direction}",
            f"{force_text(shear[peak])} at a roof drift of {drift_text(roof[peak])}",
        )
    mean, largest = (
        np.abs(storey_drifts(result, direction, each)[phase.steps]).max(axis=0)
        for each in (False, True)
    )
    worst = int(mean.argmax())
    text = f"up to {drift_text(mean[worst])}" + f" in storey {worst + 1}" * (len(mean) > 1)
    if 1 < len(mean) <= _MOST_LISTED:
        text += f" (from the base: {', '.join(map(drift_text, mean))})"
    if largest.max() > 1.05 * mean.max() + 1e-4:
        text += f"; one column reaches {drift_text(largest.max())}"
    yield f"storey drift in {direction}", text


def phase_rows(result: RunData, phase: Phase) -> Rows:
    """Give a frame's peaks over one phase."""
    for direction in sway_directions(result, phase.steps):
        yield from _sway_rows(result, direction, phase)
    if not is_quickly_read(result):
        return
    step, member, forces = largest_moment(result, phase.steps)
    # In N mm: less is the round-off of a member that is only pushed or twisted.
    if forces[MOMENT] > 1:
        place = f"{forces[PLACE_OF_MOMENT]:.0f} mm along member '{member_labels(result)[member]}'"
        yield "moment", f"up to {force_text(forces[MOMENT], True)} in step {step}, {place}"


def yielded_rows(result: RunData) -> Rows:
    yielded = {e.point for e in result.events if e.cause == "yield" and e.point is not None}
    if yielded:
        members = len(set(point_members(result)[list(yielded)]))
        yield "yielded", f"{count_text(len(yielded), 'section')} in {count_text(members, 'member')}"
