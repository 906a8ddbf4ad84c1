"""A section's place as users give it: a member, and a position along it."""

import numpy as np

from femix_py.core.arrays import Floats, Ints
from femix_py.core.errors import InputError, suggest
from femix_py.core.quantities import in_unit
from femix_py.core.wording import distinct_labels
from femix_py.results.run_data import Event, RunData, given_input

_SHARES = {"start": 0.0, "middle": 0.5, "end": 1.0}


def point_members(result: RunData) -> Ints:
    return np.asarray(result["elements/member"][result["points/element"]])


def member_ends(result: RunData) -> Ints:
    """(members, 2): each member's first and last node."""
    given = given_input(result).get("members")
    if given is not None:
        index = {name: number for number, name in enumerate(result["nodes/name"].tolist())}
        return np.array([[index[node] for node in member["nodes"]] for member in given])
    links, owner = result["elements/nodes"], result["elements/member"]
    return np.array([links[owner == member].ravel()[[0, -1]] for member in np.unique(owner)])


def member_lengths(result: RunData) -> Floats:
    start, end = result["nodes/coordinates"][member_ends(result).T]
    return np.asarray(np.linalg.norm(end - start, axis=1))


def _node_pairs(result: RunData) -> list[str]:
    return ["-".join(pair) for pair in result["nodes/name"][member_ends(result)].tolist()]


def member_labels(result: RunData) -> list[str]:
    """Names that tell the members apart: their own, or else those of their nodes."""
    return distinct_labels(result["members/name"].tolist(), _node_pairs(result))


def find_member(result: RunData, member: str | int) -> int:
    """By its name, by its nodes as in "a-b", or by its number from 1."""
    names, pairs = result["members/name"].tolist(), _node_pairs(result)
    for known in (names, pairs, [str(number + 1) for number in range(len(names))]):
        found = [index for index, name in enumerate(known) if name == str(member)]
        if len(found) == 1:
            return found[0]
        if found:
            choices = ", ".join(f"'{pairs[index]}' (number {index + 1})" for index in found[:6])
            raise InputError(f"member: {len(found)} are named '{member}'; choose one: {choices}")
    raise InputError(
        f"there is no member '{member}'; {suggest(str(member), member_labels(result))}"
    )


def _distance(position: float | str, length: float) -> float:
    text = str(position).strip().lower()
    try:
        if text in _SHARES:
            return _SHARES[text] * length
        if text.endswith("%"):
            return float(text[:-1]) / 100 * length
        return float(in_unit("mm").func(position))
    except (ValueError, TypeError):
        raise InputError(
            f'position: must be "start", "middle", "end", a length in mm or a share such as '
            f'"25 %", not {position!r}'
        ) from None


def point_at(result: RunData, member: str | int, position: float | str) -> int:
    """The integration point of a member that lies nearest to a position along it."""
    index = find_member(result, member)
    length = float(member_lengths(result)[index])
    distance = _distance(position, length)
    if not -0.5 <= distance <= length + 0.5:
        raise InputError(
            f"position: {distance:g} mm is not on member '{member}', which is {length:g} mm long"
        )
    own = np.flatnonzero(point_members(result) == index)
    return int(own[np.abs(result["points/distance"][own] - distance).argmin()])


def point_text(result: RunData, point: int) -> str:
    if "column" in result.derived:
        return f"{result['points/coordinates'][point, 2]:.0f} mm above the base"
    member = member_labels(result)[point_members(result)[point]]
    return f"{result['points/distance'][point]:.0f} mm along member '{member}'"


def event_place_text(result: RunData, event: Event) -> str:
    return f"in spring '{event.member}'" if event.point is None else point_text(result, event.point)
