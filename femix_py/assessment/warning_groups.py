"""A run's warnings: those that it stored, those that follow from its history, and their groups."""

from collections.abc import Iterator, Sequence

import numpy as np

from femix_py.assessment.axial_failure import passed_axial_failures
from femix_py.assessment.member_failure import member_failures
from femix_py.assessment.verdict import label_of
from femix_py.core.run_warning import RunWarning
from femix_py.core.wording import listed_text
from femix_py.members.tested_range import OUTSIDE_TESTS, outside_text
from femix_py.results.run_data import (
    RunData,
    has_array,
    is_column_test,
    once_per_run,
    reinforced_members,
    run_notes,
)
from femix_py.results.solver_steps import every_step
from femix_py.results.typed_notes import EARLIER_RELEASE, read_warnings

_MOST_TEXTS = 3


def _past_axial_failure(result: RunData) -> Iterator[RunWarning]:
    for index, estimate in passed_axial_failures(result).items():
        failure = member_failures(result)[index]
        after = "its wrap ruptures"
        if failure.capacity.shear_drift is not None:
            after = "its failure in shear"
        elif failure.capacity.splice_drift is not None:
            after = "its splice fails"
        subject = "the column" if is_column_test(result) else "a member"
        yield RunWarning(
            "past-axial-failure",
            f"After {after} the run passes the drift at which {subject} may lose its axial load. "
            "That is not simulated, so the results beyond it are optimistic.",
            {"estimate": estimate.drift, "reached": float(failure.deformation.drift.max())},
            label_of(result, failure),
        )


def _past_shear_strength(result: RunData) -> Iterator[RunWarning]:
    for index, member in enumerate(reinforced_members(result)):
        if all(part.can_fail_in_shear for part in member.parts):
            continue
        force, strength = result["spans/shear"][:, index].T
        for step in np.flatnonzero(force > strength)[:1]:
            failure = member_failures(result)[index]
            drift, label = failure.deformation.drift[: step + 1].max(), label_of(result, failure)
            name = "the column" if is_column_test(result) else f"member '{label}'"
            yield RunWarning(
                "past-shear-strength",
                f"Shear governs in {name}: at {drift:.2%} drift the force passes the shear "
                f'strength of {strength[step] / 1e3:.0f} kN. With modelling.shear = "elastic" that '
                "is not simulated, so the results beyond it and the failure mode are optimistic.",
                {"drift": float(drift), "shear_strength": float(strength[step])},
                label,
            )


@once_per_run
def coded_warnings(result: RunData) -> list[RunWarning]:
    """List each warning once."""
    found, run = read_warnings(run_notes(result)), every_step(result)
    if has_array(run, "spans/shear"):  # earlier formats stored their own sentences on these
        found += [*_past_shear_strength(run), *_past_axial_failure(run)]
    unique = {(each.code, each.member or "", each.text): each for each in found}
    # A frame's are sorted, so that the order of its members does not show.
    return [unique[key] for key in (unique if is_column_test(result) else sorted(unique))]


def _sentences(group: Sequence[RunWarning], names_members: bool) -> str:
    """Say once what the warnings of one code have to say."""
    texts = sorted({each.text for each in group})
    members = sorted({each.member for each in group if each.member and names_members})
    if len(texts) > 1 and group[0].code == OUTSIDE_TESTS:
        text = f"Some members are {outside_text([each.values for each in group])}"
    else:
        # Of those that each name their own member, one stands for all.
        is_each_named = all(f"'{each.member}'" in each.text for each in group)
        most = 1 if is_each_named else _MOST_TEXTS if members else len(texts)
        text = " ".join(texts[:most])
        text += f" There are {len(texts) - most} more like it." * (len(texts) > most)
    if any(f"'{name}'" not in text for name in members):
        text += f" This concerns {listed_text('member', members)}."
    return text


def warning_sentences(result: RunData) -> list[str]:
    """Give one entry for each code."""
    groups: dict[str, list[RunWarning]] = {}
    for each in coded_warnings(result):
        groups.setdefault(each.code, []).append(each)
    if EARLIER_RELEASE in groups:
        return [*run_notes(result)["warnings"]]
    return [_sentences(group, not is_column_test(result)) for group in groups.values()]
