"""A lateral column test's outcome in plain words, and what no test has checked about it."""

from collections.abc import Iterator

from femix_py.assessment.drift_capacity import Capacity, lateral_capacity
from femix_py.assessment.event_places import level_before
from femix_py.core.wording import drift_text
from femix_py.results.run_data import RunData, given_input, response_across
from femix_py.results.schema import COMPLETED, FAILED

SCATTER = 1.35
"""The typical factor between the predicted and the measured capacities of plain columns."""

# Levels of drift that are further apart than both of these skip damage that counts.
_WIDE_GAP, _WIDE_RATIO = 0.0101, 1.35
_LIMITS = {
    "strength loss": "the column has lost a fifth of its strength",
    "jacket rupture": "the wrap ruptures",
    "shear": "the column fails in shear",
    "splice": "the lap splice fails",
    "collapse": "the column can no longer carry its axial load",
    "not reached": "no limit is reached",
}
_CAUSES = {
    "fracture": "the bars fracture",
    "p-delta": "the axial load leans on it (P-delta)",
    "buckling": "the bars buckle",
    "crushing": "the concrete crushes",
}


def limit_text(capacity: Capacity) -> str:
    return _LIMITS[capacity.limit] + (f", as {_CAUSES[capacity.cause]}" if capacity.cause else "")


def capacity_text(capacity: Capacity) -> str:
    return "over " * (capacity.limit == "not reached") + drift_text(capacity.drift)


def capacity_sentences(result: RunData, capacity: Capacity) -> str:
    if capacity.limit != "not reached":
        text = f"Drift capacity: {capacity_text(capacity)}, where {limit_text(capacity)}."
    elif result.status in (COMPLETED, FAILED):
        text = f"Drift capacity: {capacity_text(capacity)}; the loading ends before any limit."
    else:
        text = f"Drift capacity: unknown; the run stopped at {drift_text(capacity.drift)}."
    if capacity.early_rupture is not None:
        text += (
            f" The wrap ruptures at {drift_text(capacity.early_rupture)} already and adds nothing, "
            "so the column is judged as bare."
        )
    return text


def unvalidated(result: RunData) -> Iterator[str]:
    given = given_input(result)
    if given.get("wrap", {}).get("layers"):
        yield (
            "No wrapped column under lateral load has been compared with a test, and the strain at "
            "which a wrap ruptures is uncertain by a factor of two."
        )
    if given["bars"].get("splice_length"):
        yield "Only four tests check the lap splice."
    if response_across(result) or given.get("protocol", {}).get("axial_loads"):
        yield "No test checks loading in two directions, or a varying axial load."
    capacity = lateral_capacity(result)
    if capacity.limit == "collapse":
        yield "No test checks the drift at collapse."
    level = level_before(result, capacity.drift) if given.get("protocol") else None
    if level and capacity.drift > max(level + _WIDE_GAP, _WIDE_RATIO * level):
        yield (
            f"There are no cycles between {drift_text(level)} and the capacity; with some it may "
            "be much lower."
        )
    yield f"On plain columns the capacity is typically off by a factor of {SCATTER:g} either way."


def opening(result: RunData, capacity: Capacity) -> tuple[str, str]:
    doubts = [*unvalidated(result)]
    label = "Not validated" if len(doubts) > 1 else "Accuracy"
    return capacity_sentences(result, capacity), f"{label}: {' '.join(doubts)}"
