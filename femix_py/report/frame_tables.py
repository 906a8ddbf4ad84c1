"""The report's tables of a frame's members, springs and storeys."""

import numpy as np

from femix_py.assessment.frames.members import Spans, moments_along
from femix_py.assessment.frames.storeys import find_storeys, storey_drifts, sway_directions
from femix_py.core.wording import TextTable, displacement_text, drift_text, force_text
from femix_py.model.stages import DIRECTIONS
from femix_py.results.places import member_ends, member_lengths, point_members
from femix_py.results.run_data import RunData, has_springs

_MOST_ROWS = 300
_STEPS_AT_ONCE = 200


def _events(result: RunData) -> dict[int | str, str]:
    """The causes in order of time, by a member's index or a spring's name."""
    members, causes = point_members(result), dict[int | str, dict[str, None]]()
    for event in result.events:
        owner = event.member if event.point is None else int(members[event.point])
        causes.setdefault(owner, {})[event.cause] = None
    return {owner: ", ".join(own) for owner, own in causes.items()}


def member_table(result: RunData) -> TextTable:
    spans, forces, owner = Spans.of(result), result["points/force"], result["elements/member"]
    moments = np.zeros(len(owner))
    for first in range(0, len(forces), _STEPS_AT_ONCE):
        along = moments_along(result, spans, slice(first, first + _STEPS_AT_ONCE))
        moments = np.maximum(moments, np.linalg.norm(along, axis=-1).max(axis=(0, 2)))
    compression, tension = -forces[..., 0].min(axis=0), forces[..., 0].max(axis=0)
    shears = np.hypot(forces[..., 1], forces[..., 2]).max(axis=0)
    # Enough decimals for three digits of the largest.
    force, moment = (
        f"z.{int(np.clip(2 - np.floor(np.log10(max(top, 1e-9))), 0, 4))}f"
        for top in (np.abs(forces[..., :3]).max() / 1e3, moments.max() / 1e6)
    )
    nodes, lengths = result["nodes/name"][member_ends(result)], member_lengths(result)
    members, events, rows = point_members(result), _events(result), []
    for index, name in enumerate(result["members/name"][:_MOST_ROWS]):
        points, elements = members == index, owner == index
        rows.append(
            (
                str(index + 1),
                name,
                " to ".join(nodes[index]),
                result["sections/name"][result["elements/section"][elements][0]],
                f"{lengths[index]:.0f}",
                str(elements.sum()),
                *(
                    format(each[points].max() / 1e3, force)
                    for each in (compression, tension, shears)
                ),
                format(moments[elements].max() / 1e6, moment),
                events.get(index, ""),
            )
        )
    header = "No.", "Name", "Nodes", "Section", "Length (mm)", "Elements"
    title = "Members, with their extremes in the run"
    if len(rows) < len(lengths):
        title += f" (the first {len(rows)} of {len(lengths)})"
    return TextTable(
        title,
        (*header, "Compression (kN)", "Tension (kN)", "Shear (kN)", "Moment (kN m)", "Events"),
        rows,
    )


def spring_table(result: RunData) -> TextTable:
    rows, events = [], _events(result)
    for index, name in enumerate(
        result["springs/name"][:_MOST_ROWS] if has_springs(result) else ()
    ):
        direction = int(result["springs/direction"][index])
        force, move = (
            np.abs(result[f"springs/{key}"][:, index]).max() for key in ("force", "deformation")
        )
        rows.append(
            (
                name,
                " to ".join(result["nodes/name"][result["springs/nodes"][index]]),
                DIRECTIONS[direction],
                force_text(force, direction >= 3),
                displacement_text(move, direction >= 3),
                events.get(name, ""),
            )
        )
    header = "Name", "Nodes", "Direction", "Force", "Deformation", "Events"
    return TextTable("Springs, with their extremes in the run", header, rows)


def storey_table(result: RunData) -> TextTable:
    header, heights = ["Storey", "Height (mm)"], np.diff(find_storeys(result).levels)
    columns = [[str(n + 1) for n in range(len(heights))], [f"{each:.0f}" for each in heights]]
    directions = sway_directions(result)
    for direction in directions:
        mean, largest = (storey_drifts(result, direction, each) for each in (False, True))
        header += [f"Largest drift in {direction}", "Of one column", "At the end"]
        for drifts in (np.abs(mean).max(axis=0), np.abs(largest).max(axis=0), mean[-1]):
            columns.append([drift_text(drift) for drift in drifts])
    return TextTable(
        "Storeys", header, list(zip(*columns, strict=True))[::-1] if directions else []
    )
