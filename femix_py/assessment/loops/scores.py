"""How close a simulated force history is to a measured one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from femix_py.assessment.loops.measures import as_history, work_done
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError


@dataclass(frozen=True)
class Scores:
    """The errors of a simulated force Fs against a measured one Fm, at displacements u."""

    peak_error: float
    """The magnitude of `peak_bias`, a ratio."""
    force_error: float
    """The root mean square of Fs − Fm along the path, as a ratio to the measured peak."""
    energy_error: float
    """The magnitude of `energy_bias`, a ratio."""
    peak_bias: float
    """The ratio of the simulated to the measured peak force, less 1."""
    energy_bias: float
    """The ratio of ∫ Fs du to ∫ Fm du, less 1."""


@dataclass(frozen=True)
class PeakScore:
    """What is left of `Scores` when two records have different cycles."""

    peak_error: float
    """The magnitude of `peak_bias`, a ratio."""
    peak_bias: float
    """The ratio of the simulated to the measured peak force, less 1."""
    force_error: None = None
    """It is not scored."""
    energy_error: None = None
    """It is not scored."""
    energy_bias: None = None
    """It is not scored."""


def score_peak(simulated: Floats, measured: Floats) -> PeakScore:
    if not measured.any():
        raise InputError("the measured force is zero, so nothing can be scored against it")
    bias = float(np.abs(simulated).max() / np.abs(measured).max() - 1)
    return PeakScore(abs(bias), bias)


def score(displacement: ArrayLike, simulated: ArrayLike, measured: ArrayLike) -> Scores:
    """Score a simulated force against a measured one, at the same displacements.

    Parameters
    ----------
    displacement
        The displacements, in mm.
    simulated
        The simulated force at each of them, in N.
    measured
        The measured force at each of them, in N.

    Examples
    --------
    >>> scores = fx.score([0, 10, 20], simulated=[0, 900, 900], measured=[0, 1000, 1000])
    >>> round(scores.peak_error, 3), round(scores.energy_bias, 3)
    (0.1, -0.1)
    """
    (moves, ours), (_, theirs) = (as_history(displacement, f) for f in (simulated, measured))
    travel = np.append(0.0, np.cumsum(np.abs(np.diff(moves))))
    peak, energy = np.abs(theirs).max(), work_done(moves, theirs)[-1]
    if not (peak and energy):
        raise InputError("the measured force does no work, so nothing can be scored against it")
    peak_bias = float(np.abs(ours).max() / peak - 1)
    energy_bias = float(work_done(moves, ours)[-1] / energy - 1)
    force_error = np.sqrt(work_done(travel, (ours - theirs) ** 2)[-1] / travel[-1]) / peak
    return Scores(abs(peak_bias), float(force_error), abs(energy_bias), peak_bias, energy_bias)
