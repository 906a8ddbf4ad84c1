"""Give a result of format 1 or 2 what format 3 has added, as far as it follows from the rest."""

import json
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from femix_py.core.run_warning import RunWarning
from femix_py.results.reinforced import AxialLimits, RecordedPart, ReinforcedMember
from femix_py.results.schema import ROW_KIND, Arrays
from femix_py.results.span_rows import SpanRows
from femix_py.results.store import Source
from femix_py.results.typed_notes import EARLIER_RELEASE, reinforced_notes, warning_notes

_AT_THE_END = (b"collapse", b"instability", b"divergence", b"jump")
_OF_SPANS = ("spans/rotation", "spans/moment", "spans/axial")


def _column_parts(source: Source, given: Any, failure: Any) -> Iterator[RecordedPart]:
    levels = source.read("nodes/coordinates")[:, 2].tolist()
    is_wrapped = bool(given.get("wrap", {}).get("layers"))
    is_spliced = bool(given.get("bars", {}).get("splice_length"))
    for index, (name, drifts) in enumerate(failure.get("axial_drifts", {}).items()):
        bare = failure.get("bare_axial_drifts", {}).get(name, drifts)
        axial, without_wrap = (AxialLimits(each["shear"], each["other"]) for each in (drifts, bare))
        kind = is_wrapped and not index, is_spliced and not index
        yield RecordedPart(name, levels[index], levels[index + 1], *kind, axial, without_wrap)


def _members(source: Source, notes: dict[str, Any]) -> Iterator[ReinforcedMember]:
    given, derived = json.loads(notes["input"]), notes["derived"]
    if span := derived.get("column", {}).get("shear_span"):
        parts = tuple(_column_parts(source, given, derived.get("failure", {})))
        members = tuple(range(len(source.read("members/name"))))
        yield ReinforcedMember(members, (0, 0, 0), (0, 0, span), parts)
    for index, member in enumerate(given["members"] if "reinforced" in derived else ()):
        if "-".join(member["nodes"]) in derived["reinforced"]["members"]:
            start, end = (np.array(given["nodes"][node], float) for node in member["nodes"])
            along, rigid = (end - start) / np.linalg.norm(end - start), member["rigid_ends"]
            start, end = start + rigid[0] * along, end - rigid[1] * along
            yield ReinforcedMember((index,), tuple(start.tolist()), tuple(end.tolist()))


class Upgraded:
    """A source with the added arrays, which are worked out when they are first asked for."""

    def __init__(self, source: Source, notes: dict[str, Any]) -> None:
        self._source, self._members = source, [*_members(source, notes)]
        self.notes = notes | {"reinforced": reinforced_notes(self._members)}
        self.notes |= warning_notes([RunWarning(EARLIER_RELEASE, t) for t in notes["warnings"]])
        self._added = ["events/share", "events/strain_before", *_OF_SPANS * bool(self._members)]

    @cached_property
    def _arrays(self) -> Arrays:
        read = self._source.read
        steps, points, strains = read("events/step"), read("events/point"), read("points/strain")
        found = {
            "events/share": np.where(np.isin(read("events/cause"), _AT_THE_END), 1.0, 0.5),
            "events/strain_before": strains[np.maximum(steps - 1, 0), points],
        }
        if self._members:
            fixed = {name: read(name) for name in self._source.names() if name not in ROW_KIND}
            spans = SpanRows(fixed, self._members, np.empty(0, np.int64))
            found |= spans.of_sections(strains, read("points/force"))
        return found

    def names(self) -> list[str]:
        return [*self._source.names(), *self._added]

    def read(self, name: str, *within_row: int | slice) -> NDArray[Any]:
        if name in self._added:
            return self._arrays[name][:, *within_row]
        return self._source.read(name, *within_row)
