"""What each earthquake of a run did: its peaks, its residual drift and its energies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from femix_py.assessment.frames.storeys import (
    find_storeys,
    storey_drifts,
    vertical_axis,
)
from femix_py.core.arrays import Floats, Ints
from femix_py.results.run_data import (
    RunData,
    drift_height,
    given_input,
    is_column_test,
    is_half_column,
    is_shaken,
)
from femix_py.results.schema import ENERGIES, FAILED
from femix_py.results.solver_steps import every_step

_ALIKE = 1 - 1e-4
_STILL = 0.01  # of the peak


@dataclass(frozen=True)
class EarthquakeResponse:
    """The response to one earthquake, in the direction of most drift. Peaks are magnitudes."""

    stage: int
    """The number of the stage, from 1."""
    direction: str
    """That direction: "x", "y" or "z"."""
    peak_displacement: float
    """The node's largest displacement from the ground, in mm."""
    peak_time: float
    """The time of that peak, in s."""
    peak_drift: float | None
    """The largest drift ratio of a column, or of the worst column in any storey."""
    peak_base_shear: float
    """The largest base shear, in N."""
    peak_acceleration: float
    """The largest absolute acceleration of any mass, in mm/s²."""
    residual_displacement: float | None
    """The displacement about which it swings in the end, in mm. It is None if the structure fell,
    or was still on its way.
    """
    residual_drift: float | None
    """The drift ratio about which the worst column swings in the end."""
    collapse_time: float | None
    """The time of a collapse in s, or None if there was none."""
    node: str = ""
    """The node of those displacements: the one given in [output], or else that which moves most."""


def stage_steps(result: RunData, stage: int) -> Ints:
    return np.flatnonzero(result["steps/stage"] == stage)


def earthquake_stages(result: RunData) -> list[int]:
    """Those in which time passed."""
    if not is_shaken(result):
        return []
    return [*map(int, np.unique(result["steps/stage"][1:][np.diff(result["steps/time"]) > 0]))]


def shaken_axes(result: RunData) -> list[int]:
    """The horizontal axes along which the ground moved, or else the watched one."""
    moved, up = np.abs(result["ground/acceleration"]).max(axis=0), vertical_axis(result)
    level = [axis for axis in range(3) if moved[axis] and axis != up]
    return level or [int(result["control/point"][1]) % 3]


def swaying_node(result: RunData, axis: int, steps: Ints | slice) -> int:
    """Choose the node of [output], a column's top, or the model's node that moves most."""
    given = given_input(result)
    if is_column_test(result) or given["output"].get("node"):
        return int(result["control/point"][0])
    # The watched node may lie within a member, as in a beam that is shaken up and down.
    nodes = np.union1d(np.arange(len(given["nodes"])), result["control/point"][:1])
    moved = np.abs(result["nodes/displacement"][steps][:, nodes, axis]).max(axis=0)
    # Of nodes that move alike, the place chooses and not the order in the file.
    alike = nodes[moved >= _ALIKE * moved.max()].tolist()
    places, names = result["nodes/coordinates"], result["nodes/name"]
    return int(min(alike, key=lambda node: (*places[node], names[node])))


def sway(result: RunData, axis: int, steps: Ints | slice = slice(None)) -> Floats:
    """Give that node's displacement along an axis in the whole run. `steps` choose the node."""
    name = result["nodes/name"][swaying_node(result, axis, steps)]
    return (1 + is_half_column(result)) * result.node_displacement(name)[:, axis]


def drifts(result: RunData, axis: int) -> Floats | None:
    """(steps, storeys)"""
    if axis == vertical_axis(result):
        return None
    if height := drift_height(result):
        return sway(result, axis)[:, None] / height
    return storey_drifts(result, "xyz"[axis], True) if len(find_storeys(result).columns) else None


def shear(result: RunData, axis: int) -> Floats:
    """Give the base shear, from the reactions."""
    return np.asarray(0.0 - result["supports/reaction"][:, :, axis].sum(axis=1))


def _resting_weights(result: RunData, steps: Ints, moves: Floats) -> Floats | None:
    """A Hann window over the later half of the free vibration, which its swings cancel in.

    None unless the structure swings to and fro there, or stands still.
    """
    time, ends = result["steps/time"][steps], result["steps/path_point"][steps]
    if ends[-1] != 1:
        return None
    start = (time[ends == 0][0] + time[-1]) / 2
    late = moves[time > start]
    turns = np.count_nonzero(np.diff(np.sign(np.diff(late))))
    if len(late) < 3 or (turns < 2 and np.ptp(late) > _STILL * np.abs(moves).max()):
        return None
    weights = np.sin(np.pi * np.maximum(time - start, 0) / (time[-1] - start)) ** 2
    return np.asarray(weights * np.gradient(time) / (weights @ np.gradient(time)))


def _responses(result: RunData, axis: int) -> Iterator[EarthquakeResponse]:
    tilts, force = drifts(result, axis), shear(result, axis)
    time, accelerations = result["steps/time"], result["masses/acceleration"][:, :, axis]
    for stage in earthquake_stages(result):
        steps = stage_steps(result, stage)
        moves = sway(result, axis, steps)
        peak, weights = (
            steps[np.abs(moves[steps]).argmax()],
            _resting_weights(result, steps, moves[steps]),
        )
        has_fallen = result.status == FAILED and steps[-1] == len(time) - 1
        left = None if weights is None or tilts is None else weights @ tilts[steps]
        yield EarthquakeResponse(
            stage,
            "xyz"[axis],
            abs(float(moves[peak])),
            float(time[peak]),
            None if tilts is None else float(np.abs(tilts[steps]).max()),
            float(np.abs(force[steps]).max()),
            float(np.abs(accelerations[steps]).max()),
            None if weights is None else float(weights @ moves[steps]),
            None if left is None else float(left[np.abs(left).argmax()]),
            float(time[-1]) if has_fallen else None,
            "top"
            if is_column_test(result)
            else result["nodes/name"][swaying_node(result, axis, steps)],
        )


def responses_by_direction(result: RunData) -> list[tuple[EarthquakeResponse, ...]]:
    """For each earthquake, one for each direction."""
    if not is_shaken(result):
        return []
    run = every_step(result)
    return list(zip(*(_responses(run, axis) for axis in shaken_axes(run)), strict=True))


def earthquake_responses(result: RunData) -> list[EarthquakeResponse]:
    return [
        max(each, key=lambda response: response.peak_drift or response.peak_displacement)
        for each in responses_by_direction(result)
    ]


def floor_acceleration(result: RunData, response: EarthquakeResponse) -> float:
    """The peak of the worst floor, as the mean of the masses at one level."""
    axis, steps = "xyz".index(response.direction), stage_steps(result, response.stage)
    if axis == vertical_axis(result):
        return response.peak_acceleration
    levels = result["nodes/coordinates"][result["masses/node"], vertical_axis(result)].round()
    weights = (levels[:, None] == np.unique(levels)) * result["masses/mass"][:, axis, None]
    weights = weights[:, weights.any(axis=0)]
    means = result["masses/acceleration"][steps, :, axis] @ (weights / weights.sum(axis=0))
    return float(np.abs(means).max(initial=0.0))


def energy_error(result: RunData) -> float:
    """The largest gap in the balance, over the largest input."""
    put_in, *spent = (result[name] for name in ENERGIES)
    return float(np.abs(put_in - sum(spent)).max() / (np.abs(put_in).max() or 1.0))
