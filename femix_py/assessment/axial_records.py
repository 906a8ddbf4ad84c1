"""An axial test's measured curve, as the displacement and force that a run is compared in."""

from typing import Any

import numpy as np

from femix_py.assessment.axial import AxialScales
from femix_py.assessment.loops.turning_points import excursion_ends
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.io.tables.histories import Curve, History, read_curve, read_history
from femix_py.io.text import FilePath
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.model.protocol import is_axial

# No specimen is both shortened by so few millimetres and loaded by so few newtons.
_LARGEST_STRAIN, _LARGEST_STRESS = 0.2, 1_000.0


def is_axial_column(model: object) -> bool:
    return isinstance(model, ColumnTest) and bool(model.protocol and is_axial(model.protocol))


def scales_of(test: ColumnTest) -> AxialScales:
    return AxialScales(-test.column.height, -layout_of(test).detailing.gross_area)


def read_measured(path: FilePath, is_axial: bool, **options: Any) -> History | Curve:
    """Displacement and force, or for an axial test strain and stress, whichever the file has."""
    given = {key: value for key, value in options.items() if value is not None}
    of_curves = [key for key in given if key.startswith(("strain", "stress", "area", "gauge"))]
    of_loops = [key for key in given if key.startswith(("displacement", "force"))]
    if of_curves and (of_loops or not is_axial):
        advice = f"not with --{of_loops[0]}" if of_loops else "and this is none"
        text = f"--{of_curves[0]} is for the curve of an axial test, {advice}; leave it out"
        raise InputError(text.replace("_", "-"))
    if of_loops or not is_axial:
        return read_history(path, **given)
    if of_curves:
        return read_curve(path, **given)
    try:
        history = read_history(path, **given)
        if history.force is not None:
            return history
        doubt = None
    except InputError as error:
        doubt = error
    try:
        return read_curve(path, **given)
    except InputError as error:
        also = f"\nAs displacement and force: {doubt}" if doubt else ""
        raise InputError(f"{error}{also}") from None


def as_axial_history(path: Floats, response: Floats, scales: AxialScales) -> tuple[Floats, Floats]:
    """Strain and stress, with compression of either sign, are scaled; the rest stays."""
    if np.abs(path).max() > _LARGEST_STRAIN or np.abs(response).max() > _LARGEST_STRESS:
        return path, response
    strain, stress = (each * np.sign(each[np.abs(each).argmax()]) for each in (path, response))
    return strain * scales.displacement, stress * scales.force


def is_monotonic(path: Floats) -> bool:
    return len(excursion_ends(path)) <= 2


def on_envelope(displacement: Floats, force: Floats, measured: Floats) -> Floats:
    """A run's force on new ground, at the measured points that it reached."""
    sign = np.sign(displacement[np.abs(displacement).argmax()])
    ours, theirs = sign * displacement, sign * measured
    fresh = np.append(True, ours[1:] > np.maximum.accumulate(ours)[:-1])
    reached = np.maximum.accumulate(theirs) <= ours.max() * (1 + 1e-9)
    return np.asarray(np.interp(theirs[reached], ours[fresh], force[fresh]))
