"""The report's tables of a frame's members, springs and storeys."""

import numpy as np

from femix_py.assessment.frames.storeys import find_storeys, storey_drifts, sway_directions
from femix_py.assessment.verdict import member_verdicts
from femix_py.core.wording import TextTable, displacement_text, drift_text, force_text
from femix_py.model.stages import DIRECTIONS
from femix_py.results.member_forces import MOMENT, member_forces
from femix_py.results.places import member_ends, member_lengths, point_members
from femix_py.results.run_data import RunData, has_springs
from femix_py.results.solver_steps import every_step

_MOST_ROWS = 300


def _events(result: RunData) -> dict[int | str, str]:
    """The causes in order of time, by a member's index or a spring's name."""
    members, causes = point_members(result), dict[int | str, dict[str, None]]()
    for event in result.events:
        owner = event.member if event.point is None else int(members[event.point])
        causes.setdefault(owner, {})[event.cause] = None
    return {owner: ", ".join(own) for owner, own in causes.items()}


def member_table(result: RunData) -> TextTable:
    *forces, moments = member_forces(result).max(axis=0).T[: MOMENT + 1]
    # Enough decimals for three digits of the largest.
    force, moment = (
        f"z.{int(np.clip(2 - np.floor(np.log10(max(largest, 1e-9))), 0, 4))}f"
        for largest in (np.max(forces) / 1e3, moments.max() / 1e6)
    )
    nodes, lengths = result["nodes/name"][member_ends(result)], member_lengths(result)
    events, rows = _events(result), []
    for index, name in enumerate(result["members/name"][:_MOST_ROWS]):
        elements = result["elements/member"] == index
        rows.append(
            (
                str(index + 1),
                name,
                " to ".join(nodes[index]),
                result["sections/name"][result["elements/section"][elements][0]],
                f"{lengths[index]:.0f}",
                str(elements.sum()),
                *(format(each[index] / 1e3, force) for each in forces),
                format(moments[index] / 1e6, moment),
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


def verdict_table(result: RunData) -> TextTable:
    def percent(drift: float | None) -> str:
        return "" if drift is None else drift_text(drift)

    verdicts, rows = member_verdicts(result), []
    for each in verdicts[:_MOST_ROWS]:
        capacity, shears = each.capacity, (each.shear_force, each.shear_strength)
        band = f"{100 * capacity.low:.2f} to {drift_text(capacity.high)}"
        is_rupture = capacity.first_failure == "jacket rupture"
        rows.append(
            (
                each.member,
                "wrap rupture" if is_rupture else each.failure_mode or "none",
                "" if each.failure_step is None else str(each.failure_step),
                percent(each.chord_rotation),
                percent(capacity.rupture_drift if is_rupture else each.failure_drift),
                percent(each.capacity_drift),
                "" if each.capacity_drift is None else band + " *" * (not capacity.is_validated),
                *("" if force is None else f"{force / 1e3:.0f}" for force in shears),
                percent(each.axial_failure_drift),
            )
        )
    header = "Member", "First failure", "Step", "Largest rotation", "At that failure", "Capacity"
    title = "Reinforced members in the order of their failures, in chord rotations"
    title += "; * marks an unvalidated band" * any(row[6].endswith("*") for row in rows)
    title += f" (the first {len(rows)} of {len(verdicts)})" * (len(rows) < len(verdicts))
    more = "Its band", "Shear (kN)", "Shear strength (kN)", "Axial failure, estimated"
    return TextTable(title, (*header, *more), rows)


def spring_table(result: RunData) -> TextTable:
    result = every_step(result)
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
    result = every_step(result)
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
