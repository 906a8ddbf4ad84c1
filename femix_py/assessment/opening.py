"""A run's outcome in plain words, and what no test has checked about it."""

from collections.abc import Iterator

import numpy as np

from femix_py.assessment.axial_failure import early_axial_failures
from femix_py.assessment.drift_capacity import Capacity
from femix_py.assessment.event_places import drift_reached
from femix_py.assessment.frames.storeys import vertical_axis
from femix_py.assessment.load_curves import sway_of
from femix_py.assessment.member_failure import MemberFailure, member_failures
from femix_py.assessment.phases import stage_slices
from femix_py.assessment.verdict import (
    capacity_of,
    failures_in_turn,
    has_higher_modes,
    label_of,
    part_name,
    roof_drift_at_failure,
)
from femix_py.core.wording import count_text, drift_text
from femix_py.results.run_data import (
    RunData,
    given_input,
    is_column_test,
    is_shaken,
    reinforced_members,
)
from femix_py.results.schema import COMPLETED, FAILED
from femix_py.results.solver_steps import every_step

# Levels of drift that are further apart than both of these skip damage that counts.
_WIDE_GAP, _WIDE_RATIO = 0.0101, 1.35
_SAME_LEVEL, _LEAST_LEVEL = 0.99, 0.02
_MORE_WEIGHT = 1.1
_MOST_FAILURES = 3
_FAILS = {
    "jacket rupture": "the wrap ruptures",
    "shear": "{} fails in shear",
    "splice": "the lap splice fails",
    "strength loss": "{} has lost a fifth of its strength",
    "collapse": "{} can no longer carry its {}",
}
_MECHANISMS = {
    "jacket rupture": "from the wrap's rupture",
    "shear": "in shear",
    "splice": "at the lap splice",
    "fracture": "as the bars fracture",
    "p-delta": "mainly from P-delta",
    "buckling": "as the bars buckle",
    "crushing": "as the concrete crushes",
}


def limit_text(capacity: Capacity, subject: str = "the column") -> str:
    """Say what happens at a capacity that is reached."""
    loss = _FAILS["collapse" if capacity.is_collapse else "strength loss"]
    loss = loss.format(subject, "axial load" if subject == "the column" else "load")
    mechanism = _MECHANISMS.get(capacity.cause or capacity.limit)
    return f"{loss}, {mechanism}" if mechanism else loss


def first_failure_text(capacity: Capacity, subject: str = "the column") -> str:
    if capacity.first_failure_drift == capacity.drift:
        return limit_text(capacity, subject)
    return _FAILS[capacity.first_failure].format(subject)


def capacity_text(capacity: Capacity) -> str:
    return "over " * (capacity.limit == "not reached") + drift_text(capacity.drift)


def _onset_sentences(capacity: Capacity, is_before: bool) -> Iterator[str]:
    """Say the failures that come before the capacity, or those that come after it."""
    drifts = {
        "jacket rupture": capacity.rupture_drift,
        "splice": capacity.splice_drift,
        "shear": capacity.shear_drift,
    }
    for drift, name in sorted((d, name) for name, d in drifts.items() if d is not None):
        if is_before == (drift <= capacity.drift):
            when = "at" if is_before else "after reaching"
            fails = _FAILS[name].format("the column").capitalize()
            yield f"{fails} {when} {drift_text(drift)} drift."


def _capacity_sentence(result: RunData, capacity: Capacity) -> str:
    name, subject = "Drift capacity", "the column"
    if not sway_of(result):
        name, subject = "Capacity in chord rotation", "the first member"
    elif not member_failures(result)[0].is_the_structure:
        name, subject = "Drift capacity of the frame, at its roof", "it"
    if capacity.limit != "not reached":
        return f"{name}: {capacity_text(capacity)}, where {limit_text(capacity, subject)}."
    if result.status not in (COMPLETED, FAILED):
        return f"{name}: unknown; the run stopped at {drift_text(capacity.drift)}."
    has_stood = capacity.first_failure == "not reached" and not early_axial_failures(result)
    before = "any limit" if has_stood else "a 20 % loss of strength"
    return f"{name}: {capacity_text(capacity)}; the loading ends before {before}."


def failure_text(result: RunData, failure: MemberFailure) -> str:
    """Say which member of a frame failed, how and when."""
    label, part, capacity = label_of(result, failure), part_name(result, failure), failure.capacity
    how = f"in {failure.mode}" if failure.mode != "splice" else "at its lap splice"
    if failure.mode == "axial":
        return f"member '{label}' under axial force (step {failure.step})"
    if capacity.first_failure == "jacket rupture":
        how = "by its wrap's rupture"
    text = f"member '{label}' {how}" + f" in its {part}" * (part != label)
    text += f" at a chord rotation of {drift_text(failure.first_drift or 0.0)}"
    roof = None if failure.is_the_structure else roof_drift_at_failure(result, failure)
    return (
        f"{text} ({'' if roof is None else f'roof drift {drift_text(roof)}, '}step {failure.step})"
    )


def _frame_failures(result: RunData) -> str:
    failures = failures_in_turn(result)
    if not failures:
        return "No reinforced member has failed" + (
            "." if result.status == COMPLETED else f" by itself, but the run is '{result.status}'."
        )
    firsts = "; then ".join(failure_text(result, each) for each in failures[:_MOST_FAILURES])
    others = len(failures) - _MOST_FAILURES
    return f"First to fail: {firsts}." + f" In all, {count_text(len(failures), 'member')} fail." * (
        others > 0
    )


def axial_caution(result: RunData) -> Iterator[str]:
    """The run does not simulate the loss of the axial load, so an early estimate is said aloud."""
    early, failures = early_axial_failures(result), member_failures(result)
    if not early:
        return
    drift, name = min((each.drift, label_of(result, failures[k])) for k, each in early.items())
    subject = "the column" if is_column_test(result) else f"member '{name}'"
    others = f", and so may {len(early) - 1} more" * (len(early) > 1)
    yield (
        f"By the published estimate, which the run does not simulate, {subject} may lose its axial "
        f"load at {drift_text(drift)} already{others}."
    )


def _level_before(result: RunData, drift: float) -> float | None:
    """Give the largest drift under this one at which the loading turned back."""
    reached = drift_reached(result)
    has_turned = (np.diff(reached) == 0) & (reached[1:] < _SAME_LEVEL * drift)
    level = float(reached[1:][has_turned].max(initial=0.0))
    return level if level > _LEAST_LEVEL * drift else None


def _is_loaded_later(result: RunData) -> bool:
    """Tell whether weight was added after the first push or earthquake had begun."""
    weight = result["supports/reaction"][:, :, vertical_axis(result)].sum(axis=1)
    if is_column_test(result):
        return False
    controls = [stage["control"] for stage in given_input(result)["stages"]]
    ends = [weight[each.stop - 1] for each in stage_slices(result)]
    first = next((k for k, control in enumerate(controls) if control != "load"), 0)
    later = [
        end for end, control in [*zip(ends, controls, strict=False)][first:] if control == "load"
    ]
    return bool(first and later and max(later) > _MORE_WEIGHT * max(ends[:first]))


def _about_loading(result: RunData, capacity: Capacity | None) -> Iterator[str]:
    sway = sway_of(result)
    axial_loads = given_input(result).get("protocol", {}).get("axial_loads")
    if (sway and sway.is_biaxial) or axial_loads:
        yield "No test checks loading in two directions, or a varying axial load."
    if _is_loaded_later(result):
        yield "Hinges and estimates of axial failure leave out the loads of later stages."
    if capacity is None or sway is None:
        return
    if capacity.is_collapse:
        yield "No test checks the drift at collapse."
    if has_higher_modes(result):
        yield "Higher modes disturb the base shear; a pushover gives the frame's capacity better."
    level = _level_before(result, capacity.drift)
    if is_shaken(result) or not capacity.drift:
        return
    if level is None:
        yield "The tests were cyclic. Under cycles the capacity may be much lower than in a push."
    elif capacity.drift > max(level + _WIDE_GAP, _WIDE_RATIO * level):
        yield (
            f"There are no cycles between {drift_text(level)} and the capacity; with some it may "
            "be much lower."
        )


def unvalidated(result: RunData) -> Iterator[str]:
    """Say what no test has checked, and last of all the band."""
    run, capacity = every_step(result), capacity_of(result)
    parts = [part for member in reinforced_members(run) for part in member.parts]
    given = given_input(run)
    sections = [given] if is_column_test(run) else given["sections"].values()
    is_wrapped = any(part.is_wrapped for part in parts)
    is_spliced = any(part.is_spliced for part in parts)
    if not parts:  # an earlier format, which has only the input to tell by
        is_wrapped = any(each.get("wrap", {}).get("layers") for each in sections)
        is_spliced = any("splice_length" in each.get("bars", ()) for each in sections)
    if is_wrapped:
        yield (
            "No wrapped column under lateral load has been compared with a test, and the strain at "
            "which a wrap ruptures is uncertain by a factor of two."
        )
    if is_spliced:
        yield "Only four tests check the lap splice."
    if not member_failures(run)[0].is_the_structure:
        yield "Capacities were checked on columns, not on beams or frames. Joints cannot fail."
    yield from _about_loading(run, capacity)
    if capacity and capacity.drift:
        yield _band_sentence(capacity)


def _band_sentence(capacity: Capacity) -> str:
    factors = f"{capacity.low / capacity.drift:.2f} to {capacity.high / capacity.drift:.2f}"
    text = f"Two in three tests of plain columns reach {factors} times the predicted capacity"
    if capacity.limit != "not reached":
        text += f", which here is {100 * capacity.low:.2f} to {drift_text(capacity.high)}"
    return text + ("." if capacity.is_validated else "; for this case that band is unvalidated.")


def opening_lines(result: RunData) -> tuple[str, ...]:
    """Give the outcome and its caveats, or nothing if no member is reinforced."""
    run, capacity = every_step(result), capacity_of(result)
    if not reinforced_members(run):
        return ()
    outcome = [_capacity_sentence(run, capacity)] if capacity else []
    if is_column_test(run) and capacity:
        outcome = [*_onset_sentences(capacity, True), *outcome, *_onset_sentences(capacity, False)]
    else:
        outcome.insert(0, _frame_failures(run))
    outcome += axial_caution(run)
    caveats = [*unvalidated(run)]
    is_checked = len(caveats) == 1 and capacity is not None and capacity.is_validated
    label = "Accuracy" if is_checked else "Not validated"
    return " ".join(outcome), *[f"{label}: {' '.join(caveats)}"] * bool(caveats)
