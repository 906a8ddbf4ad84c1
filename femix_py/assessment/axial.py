"""A concrete specimen in plain compression, which is read as stress against strain."""

from typing import NamedTuple

import numpy as np

from femix_py.results.run_data import RunData, is_axial_test, watches_rotation
from femix_py.results.solver_steps import as_stored

_NEGLIGIBLE = 1e-4


class AxialScales(NamedTuple):
    """The watched displacement and force, per unit of compressive mean strain and stress."""

    displacement: float
    force: float


def _of_frame(result: RunData) -> AxialScales | None:
    """A frame counts if it is one concrete member, shortened from one end and never bent."""
    is_concrete = any("confined_strength" in law for law in result.derived["materials"].values())
    if len(result["members/name"]) > 1 or watches_rotation(result) or not is_concrete:
        return None
    step = int(np.abs(result.displacement).argmax())
    lengths, strains = result["points/length"], result["points/strain"][step]
    moved, shortening = result.displacement[step], -strains[:, 0] @ lengths
    size = np.abs(result["section_fibres/y"]).max()
    is_bent = np.abs(strains[:, 4:]).max() * size > _NEGLIGIBLE * np.abs(strains[:, 0]).max()
    if is_bent or not abs(abs(moved) - shortening) < _NEGLIGIBLE * shortening:
        return None
    sign, axial_forces = np.sign(moved), result["points/force"][:, :, 0]
    unbalanced = np.abs(axial_forces + sign * result.force[:, None]).max()
    if unbalanced > _NEGLIGIBLE * np.abs(axial_forces).max():
        return None
    area = result["section_fibres/area"][
        result["section_fibres/section"] == result["elements/section"][0]
    ]
    return AxialScales(float(sign * lengths.sum()), float(sign * area.sum()))


def axial_scales(result: RunData) -> AxialScales | None:
    """None unless the run is an axial test."""
    if "column" not in result.derived:
        return _of_frame(as_stored(result))
    column = result.derived["column"]
    return AxialScales(-column["height"], -column["gross_area"]) if is_axial_test(result) else None
