"""A run's history as a table: the watched point, and a frame's load, base shear and drifts."""

from pathlib import Path

import numpy as np

from femix_py.assessment.axial import axial_scales
from femix_py.assessment.frames.applied import is_quickly_read, load_history
from femix_py.assessment.frames.storeys import (
    base_shear,
    roof_drift,
    storey_drifts,
    sway_directions,
)
from femix_py.core.accelerations import GRAVITY
from femix_py.core.arrays import Floats
from femix_py.io.csv_writer import write_csv
from femix_py.results.run_data import RunData, is_shaken, response_across, watches_rotation
from femix_py.results.schema import ENERGIES


def _frame_columns(result: RunData) -> dict[str, Floats]:
    columns = {}
    if history := load_history(result):
        unit = history.load.unit.replace("/", "_per_").replace("kN m", "kNm")
        columns[f"load_{unit}".replace(" ", "_")] = history.load.size * history.factor
        columns["deflection_mm"] = history.deflection
    for direction in sway_directions(result):
        columns[f"base_shear_{direction}_kN"] = base_shear(result, direction) / 1e3
        columns[f"roof_drift_{direction}"] = roof_drift(result, direction)
        for number, drifts in enumerate(storey_drifts(result, direction).T, 1):
            columns[f"storey_{number}_drift_{direction}"] = drifts
    return columns


def _earthquake_columns(result: RunData) -> dict[str, Floats]:
    columns, ground = {"time_s": result["steps/time"]}, result["ground/acceleration"]
    watched = np.flatnonzero(result["masses/node"] == result["control/point"][0])
    for axis in np.flatnonzero(ground.any(axis=0)):
        columns[f"ground_acceleration_{'xyz'[axis]}_g"] = ground[:, axis] / GRAVITY
        for mass in watched:
            own = result["masses/acceleration"][:, mass, axis]
            columns[f"acceleration_{'xyz'[axis]}_g"] = own / GRAVITY
    return columns | {f"{name.partition('/')[2]}_kJ": result[name] / 1e6 for name in ENERGIES}


def export_history(result: RunData, path: Path) -> Path:
    columns = {"displacement_mm": result.displacement, "force_kN": result.force / 1e3}
    if watches_rotation(result):
        columns = {"rotation_rad": result.displacement, "moment_kNm": result.force / 1e6}
    columns |= {"step": np.arange(len(result.force), dtype=float), "stage": result["steps/stage"]}
    if scales := axial_scales(result):
        columns["strain"] = result.displacement / scales.displacement
        columns["stress_MPa"] = result.force / scales.force
    if across := response_across(result):
        columns |= {"displacement_z_mm": across[0], "force_z_kN": across[1] / 1e3}
    if "column" not in result.derived and is_quickly_read(result):
        columns |= _frame_columns(result)
    if is_shaken(result):
        columns |= _earthquake_columns(result)
    return write_csv(path, list(columns), np.column_stack(list(columns.values())) + 0.0)
