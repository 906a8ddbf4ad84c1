"""What a fit minimises. Each objective is the sum of the squares of its residuals."""

from collections.abc import Callable

import numpy as np

from femix_py.assessment.loops.measures import work_done
from femix_py.calibration.law_subject import LawSubject
from femix_py.calibration.measurements import MeasuredCurve
from femix_py.calibration.subject import Subject, Values
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.materials.strain_path import follow_strains

Residuals = Callable[[Values], Floats]
LEAST_SQUARES, LEE_CHOI_CHA = "least-squares", "lee-choi-cha"

_LATE_STRAIN = 0.015
_MODEL_POINTS = 4_001
_LARGEST_RETREAT = 0.05  # of the largest strain; more is an unloading, not noise
_LEAST_LATE_STRESS = 0.01  # of the peak
_INSTEAD = f"or use the objective {LEAST_SQUARES}"


def least_squares(subject: Subject) -> Residuals:
    """The mean over the records of the squared error along the path."""

    def residuals(values: Values) -> Floats:
        pairs = zip(subject.records, subject.simulate(values), strict=True)
        misfits = [record.misfit(simulated) for record, simulated in pairs]
        return np.asarray(np.concatenate(misfits) / np.sqrt(len(misfits)))

    return residuals


def _characteristics(strain: Floats, stress: Floats, late: float) -> Floats:
    """Peak stress, its strain, the stress at the strain `late`, and the area up to there."""
    top, early = stress.argmax(), strain < late
    late_stress = np.interp(late, strain, stress)
    area = work_done(np.append(strain[early], late), np.append(stress[early], late_stress))[-1]
    return np.array([stress[top], strain[top], late_stress, area])


def _smooth_peak_strain(strain: Floats, stress: Floats) -> float:
    """By a parabola through evenly spaced points, so that the peak does not move in jumps."""
    top = int(stress.argmax())
    if top in (0, strain.size - 1):
        return float(strain[top])
    rise, fall = stress[top] - stress[top - 1], stress[top] - stress[top + 1]
    return float(strain[top] + (strain[1] - strain[0]) * (rise - fall) / (rise + fall) / 2)


class _Monotonic:
    """A record as positive magnitudes from the origin, and what Eq. 10 takes from it."""

    def __init__(self, record: MeasuredCurve) -> None:
        self.sign = np.sign(record.path[np.abs(record.path).argmax()])
        end = np.abs(record.path).argmax() + 1
        strain, stress = (
            np.append(0.0, self.sign * each[:end]) for each in (record.path, record.response)
        )
        reached = np.maximum.accumulate(strain)
        if (reached - strain).max() > _LARGEST_RETREAT * strain[-1]:
            raise InputError(
                f"{record.name}: has cycles, but {LEE_CHOI_CHA} is for monotonic curves; give "
                f"its envelope, {_INSTEAD}"
            )
        self.late = min(_LATE_STRAIN, float(strain[-1]))
        self.measured = _characteristics(reached, stress, self.late)
        if self.measured[2] <= _LEAST_LATE_STRESS * self.measured[0] or self.measured.min() <= 0:
            raise InputError(
                f"{record.name}: has next to no stress at a strain of {self.late:g}, by which "
                f"{LEE_CHOI_CHA} divides; cut the curve earlier, {_INSTEAD}"
            )
        self.strain = np.linspace(0.0, strain[-1], _MODEL_POINTS)


def lee_choi_cha(subject: Subject) -> Residuals:
    """Eqs. 9 and 10 of Lee, Choi and Cha (2001), with their weights of 1."""
    if not isinstance(subject, LawSubject):
        raise InputError(f"{LEE_CHOI_CHA} compares stress–strain curves; fit a law, {_INSTEAD}")
    curves = [_Monotonic(record) for record in subject.records]
    subject.notes += [
        f"{record.name}: ends before a strain of {_LATE_STRAIN}, so the late stress and the area "
        f"are taken at {curve.late:.4g}."
        for record, curve in zip(subject.records, curves, strict=True)
        if curve.late < _LATE_STRAIN
    ]

    def residuals(values: Values) -> Floats:
        kernel, errors = subject.build(values).kernel(), []
        for curve in curves:
            stress = curve.sign * follow_strains(kernel, curve.sign * curve.strain).stress
            found = _characteristics(curve.strain, stress, curve.late)
            found[1] = _smooth_peak_strain(curve.strain, stress)
            errors.append(1 - found / curve.measured)
        return np.asarray(np.concatenate(errors) / np.sqrt(len(curves)))

    return residuals


OBJECTIVES = {LEAST_SQUARES: least_squares, LEE_CHOI_CHA: lee_choi_cha}
