"""The peak lateral load of bare one-storey frames, from the FRESCO database. Nothing is fitted."""

import csv
import io
import math
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from femix_py.analysis.member_checks import moment_capacity
from femix_py.analysis.meshing import mesh_frame
from femix_py.analysis.prepared_frame import prepare_frame
from femix_py.analysis.running import run_quietly
from femix_py.benchmarks.validation.outcome import Findings, Measurement, draw_parity, error_table
from femix_py.core.errors import InputError
from femix_py.core.wording import TextTable
from femix_py.io.text import read_text
from femix_py.model.frame import Model

Row = Mapping[str, str]
_BARS = re.compile(r"(\d*)#([\d.]+)(?:@([\d.]+))?")
_DRIFT_IF_NOT_REPORTED = 0.05
_OUTLIER = 0.3


def _number(row: Row, key: str) -> float:
    """0 stands for not reported, as does a cell that holds no number."""
    try:
        return float(row[key])
    except ValueError:
        return 0.0


def _bars(row: Row, key: str) -> tuple[int, float, float]:
    """Count, diameter and spacing, from such as 2#6@90."""
    found = _BARS.fullmatch(row[key].strip())
    if not found:
        raise ValueError(f"{key}: '{row[key]}' is not of the form 4#12 or 2#6@90; correct it")
    return int(found[1] or 1), float(found[2]), float(found[3] or 0)


def _alike(*groups: tuple[int, float, float]) -> dict[str, Any]:
    """As many equal bars, of the same area in all."""
    count = sum(each[0] for each in groups)
    return {"count": count, "diameter": math.sqrt(sum(n * d**2 for n, d, _ in groups) / count)}


def _section(row: Row, part: str, width: str, end: str) -> dict[str, Any]:
    corner, top, middle, bottom = (
        _bars(row, f"{part}_long_reinf_{place}_mm") for place in ("corner", "top", "mid", "bot")
    )
    corners, fy = (2, *corner[1:]), _number(row, "fy_MPa")
    bars = {"top": _alike(corners, top), "bottom": _alike(corners, bottom), "yield_stress": fy}
    bars |= {"ultimate_stress": _number(row, "fu_MPa") or None, "per_side_face": middle[0] // 2}
    bars |= {"intermediate_diameter": middle[1]} if middle[0] else {}
    at_ends = _bars(row, f"{part}_trans_crit_{end}_reinf_mm")
    count, diameter, spacing = at_ends if at_ends[0] else _bars(row, f"{part}_trans_mid_reinf_mm")
    return {
        "shape": "rectangle",
        "depth": _number(row, f"{part}_h_mm"),
        "width": _number(row, width),
        "cover": _number(row, f"{part}_cover_mm"),
        "concrete": {"strength": _number(row, "fc_MPa")},
        "bars": bars,
        "ties": {"diameter": diameter, "spacing": spacing, "yield_stress": fy, "legs": 2 * count},
    }


def frame_of(row: Row, source: str) -> Model:
    """On its centre lines with rigid joints, and pushed as far as the test went."""
    column, beam = _section(row, "col", "col_d_mm", "bot"), _section(row, "bm", "bm_t_mm", "left")
    height = _number(row, "frm_h_mm") - beam["depth"] / 2
    span, joint = _number(row, "frm_l_mm") - column["depth"], (0, beam["depth"] / 2)
    weight = 1e3 * _number(row, "inp_column_vertical_load_kN")
    gravity = {
        "control": "load",
        "self_weight": True,
        "loads": [{"node": node, "fz": -weight} for node in "bc"],
        "member_loads": [{"member": "b-c", "qz": -_number(row, "inp_beam_vertical_load_kN_per_m")}],
    }
    push = {"control": "displacement", "node": "b", "direction": "ux"}
    drift = _number(row, "glb_peak_lateral_drift_ratio") or _DRIFT_IF_NOT_REPORTED
    keys = {
        "plane": "xz",
        "p_delta": True,
        "sections": {"column": column, "beam": beam},
        "nodes": {"a": (0, 0, 0), "b": (0, 0, height), "c": (span, 0, height), "d": (span, 0, 0)},
        "members": [
            {"nodes": ("a", "b"), "section": "column", "rigid_ends": joint},
            {"nodes": ("d", "c"), "section": "column", "rigid_ends": joint},
            {"nodes": ("b", "c"), "section": "beam", "rigid_ends": (column["depth"] / 2,) * 2},
        ],
        "supports": {"a": "fixed", "d": "fixed"},
        "stages": [gravity, push | {"path": [drift * height]}],
        "output": {"fibre_steps": "none"},
    }
    return Model.from_keys(keys, source)


def _sway_load(frame: Model, compression: float) -> float:
    """With both ends of both columns at their largest moment, a rigid beam and no P-delta."""
    meshed = mesh_frame(prepare_frame(frame).frame)
    moment = moment_capacity(meshed.structure.beams[0].section, -compression, np.array([0.0, 1.0]))
    return 4 * moment / (frame.nodes["b"][2] - frame.members[0].rigid_ends[1])


def _measure(row: Row, source: str) -> tuple[Measurement, float, str]:
    """The peak load, the columns' sway load, and how the run ended."""
    try:
        frame, measured = frame_of(row, source), float(row["glb_peak_lateral_load_kN"])
        name = f"{row['entry_id']}: {row['authors'].removeprefix('Authors: ').split(',')[0]}"
    except KeyError as error:
        raise InputError(f"{source}: has no column {error}; give FRESCO's own table") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{source}: {error}") from None
    result = run_quietly(frame)
    predicted = float(result.force[result["steps/stage"] == 2].max(initial=0.0)) / 1e3
    sway = _sway_load(frame, 1e3 * _number(row, "inp_column_vertical_load_kN")) / 1e3
    group = "outliers" if abs(predicted / measured - 1) > _OUTLIER else "the others"
    return Measurement(name, "peak_load", measured, predicted, group), sway, result.status


def _draw(found: list[Measurement], figure: Figure) -> None:
    parity, ratios = figure.subplots(1, 2)
    draw_parity(parity, found, "peak load, kN")
    ratios.bar(
        [each.specimen.partition(":")[0] for each in found],
        [each.predicted / (each.measured or 1) for each in found],
    )
    ratios.axhline(1, color="0.3", linewidth=0.8)
    ratios.tick_params(axis="x", rotation=90, labelsize="small")
    ratios.set(xlabel="Entry in FRESCO (Vanian and Rousakis)", ylabel="Model output over measured")


def run(data: Path) -> Findings:
    """Give a folder with bare_frames.csv: rows of the FRESCO database (Vanian and Rousakis) for
    frames without infill."""
    path = data / "bare_frames.csv" if data.is_dir() else data
    rows = csv.DictReader(io.StringIO(read_text(path), newline=""), restval="")
    outcomes = [_measure(row, f"{path}, row {number}") for number, row in enumerate(rows, 2)]
    if not outcomes:
        raise InputError(f"{path}: has no rows; give FRESCO's own table")
    found = [each for each, _, _ in outcomes]
    loads = [
        [each.specimen, *(f"{load:.1f}" for load in (each.measured, each.predicted, sway)), status]
        for each, sway, status in outcomes
    ]
    outliers = [
        [each.specimen, f"{each.predicted / each.measured:.2f}", f"{sway / each.measured:.2f}"]
        for each, sway, _ in outcomes
        if each.measured and each.group == "outliers"
    ]
    header = ["frame", "measured, kN", "model, kN", "column sway, kN", "run"]
    groups = {
        "all": found,
        f"within {100 * _OUTLIER:g} %": [e for e in found if e.group != "outliers"],
    }
    tables = [
        TextTable("Peak lateral load", header, loads),
        error_table("Errors", {name: group for name, group in groups.items() if group}),
        TextTable("Outliers, over the measured load", ["frame", "model", "sway load"], outliers),
    ]
    notes = ["Tests from the FRESCO database (Vanian and Rousakis), which names the experimenters."]
    return Findings(found, [each for each in tables if each.rows], notes, partial(_draw, found))
