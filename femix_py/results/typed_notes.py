"""The typed parts of a result's notes, to JSON's plain values and back."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from femix_py.core.run_warning import RunWarning
from femix_py.results.reinforced import AxialLimits, RecordedPart, ReinforcedMember

EARLIER_RELEASE = "earlier-release"
"""The code of every warning in a result of format 1 or 2."""


def warning_notes(warnings: Sequence[RunWarning]) -> dict[str, Any]:
    """Give the sentences alone, as earlier formats have them, and the warnings in full."""
    sentences = list(dict.fromkeys(each.text for each in warnings))
    return {"warnings": sentences, "coded_warnings": [dict(vars(each)) for each in warnings]}


def read_warnings(notes: dict[str, Any]) -> list[RunWarning]:
    return [RunWarning(**keys) for keys in notes["coded_warnings"]]


def reinforced_notes(members: Sequence[ReinforcedMember]) -> dict[str, Any]:
    """Other things that can fail, such as joints, get a list of their own beside `members`."""
    return {"members": [asdict(each) for each in members]}


def _part(keys: dict[str, Any]) -> RecordedPart:
    limits: dict[str, Any] = {
        key: AxialLimits(**keys[key]) for key in ("axial", "axial_without_wrap")
    }
    return RecordedPart(**keys | limits)


def read_reinforced(notes: dict[str, Any]) -> list[ReinforcedMember]:
    return [
        ReinforcedMember(
            tuple(keys["members"]),
            tuple(keys["start"]),
            tuple(keys["end"]),
            tuple(map(_part, keys["parts"])),
        )
        for keys in notes["reinforced"]["members"]
    ]
