"""Measured curves, in whichever form a user hands them over."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.io.tables.histories import Curve, History
from femix_py.io.text import option_hint

Measured = str | os.PathLike[str] | Curve | History | tuple[ArrayLike, ArrayLike]
Curves = Measured | Sequence[Measured] | Mapping[str, Measured]

_FEWEST_POINTS = 3


@dataclass(frozen=True, eq=False)
class MeasuredCurve:
    """One test: strain and stress, or displacement and force."""

    name: str
    path: Floats
    response: Floats

    @cached_property
    def _weights(self) -> Floats:
        # By the length of path around each point, so that dense sampling gains no say.
        steps = np.abs(np.diff(self.path))
        shares = (np.append(steps, 0.0) + np.append(0.0, steps)) / (2 * steps.sum())
        return np.asarray(np.sqrt(shares) / np.abs(self.response).max())

    def misfit(self, simulated: Floats) -> Floats:
        """Weighted differences, whose norm is `error`."""
        return self._weights * (simulated - self.response)

    def error(self, simulated: Floats) -> float:
        """The root mean square difference along the path, over the measured peak."""
        return float(np.linalg.norm(self.misfit(simulated)))

    def mirrored(self) -> "MeasuredCurve":
        return MeasuredCurve(self.name, -self.path, -self.response)


def _is_file(curve: Any) -> bool:
    return isinstance(curve, str | os.PathLike)


def _is_one_curve(curves: Any) -> bool:
    if _is_file(curves) or isinstance(curves, History) or not hasattr(curves, "__len__"):
        return True
    first: Any = next(iter(curves), None)
    return not _is_file(first) and hasattr(first, "__len__") and np.isscalar(next(iter(first), 0))


def _record(name: str, curve: Any) -> MeasuredCurve:
    if isinstance(curve, History):
        if curve.force is None:
            raise InputError(
                f"{name}: has no force; name its column with {option_hint('force_column', 2)}"
            )
        curve = curve.displacement, curve.force
    try:
        path, response = np.array(curve, float)
        usable = path.ndim == 1 and np.isfinite(path + response).all()
    except (TypeError, ValueError):
        usable = False
    if not usable:
        raise InputError(
            f"{name}: give a file, or a pair of equally long lists of finite numbers: "
            "(strain, stress) or (displacement, force)"
        )
    if path.size < _FEWEST_POINTS or not (np.ptp(path) and np.ptp(response)):
        raise InputError(
            f"{name}: needs at least {_FEWEST_POINTS} points, and both of its columns must vary"
        )
    return MeasuredCurve(name, path, response)


def read_records(curves: Curves, read: Callable[[Any], Curve | History]) -> list[MeasuredCurve]:
    named: list[tuple[str, Any]]
    if isinstance(curves, Mapping):
        named = [(str(name), curve) for name, curve in curves.items()]
    else:
        listed: Any = [curves] if _is_one_curve(curves) else curves
        named = [
            (os.fspath(curve) if _is_file(curve) else f"curve {number}", curve)
            for number, curve in enumerate(listed, 1)
        ]
    if not named:
        raise InputError("no measurements; give at least one with --curve (in a script: curves=)")
    return [_record(name, read(curve) if _is_file(curve) else curve) for name, curve in named]
