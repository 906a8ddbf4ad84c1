"""The calibration itself: read, search, judge."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from femix_py.assessment.axial_records import (
    as_axial_history,
    is_axial_column,
    read_measured,
    scales_of,
)
from femix_py.calibration.column_subject import ColumnSubject
from femix_py.calibration.diagnosis import undetermined
from femix_py.calibration.free_keys import Fit, Parameter, choose_parameters
from femix_py.calibration.law_subject import LawSubject
from femix_py.calibration.measurements import Curves, MeasuredCurve, read_records
from femix_py.calibration.objectives import OBJECTIVES
from femix_py.calibration.search import Landscape, search
from femix_py.calibration.subject import REFUSALS, Subject
from femix_py.core.arrays import Floats
from femix_py.core.errors import InputError
from femix_py.io.model_file import read_model
from femix_py.io.tables.histories import read_curve, read_history
from femix_py.materials.law import Law
from femix_py.model.column_test import ColumnTest

_POOR_FIT = 0.25


def subject_of(model: Any, curves: Curves, compression_sign: str | None) -> Subject:
    if isinstance(model, Law):
        return LawSubject(model, read_records(curves, read_curve), compression_sign)
    if isinstance(model, str | os.PathLike):
        model = read_model(model)
    if not isinstance(model, ColumnTest):
        raise InputError(
            "only a law with its keys, or a column test, can be fitted; of a frame, fit the laws"
        )
    if is_axial_column(model):
        # The sign of compression shows in the curve itself.
        records = read_records(curves, partial(read_measured, is_axial=True))
        pairs = ((r.name, as_axial_history(r.path, r.response, scales_of(model))) for r in records)
        return ColumnSubject(model, [MeasuredCurve(name, *pair) for name, pair in pairs])
    if compression_sign is not None:
        raise InputError("compression_sign is for stress–strain curves; leave it out")
    return ColumnSubject(model, read_records(curves, read_history))


@dataclass(frozen=True, eq=False)
class FitOutcome:
    """The best values, and the response to each measured curve before and after."""

    fitted: Law | ColumnTest
    values: dict[str, float]
    objective_before: float | None
    objective_after: float
    undetermined: dict[str, str]
    warnings: list[str]
    parameters: Sequence[Parameter]
    records: Sequence[MeasuredCurve]
    before: Sequence[Floats] | None
    after: Sequence[Floats]
    tables: dict[str, Any]
    trials: tuple[int, int]
    """All, and those that gave no result."""


def fit_subject(
    subject: Subject,
    fit: Fit,
    objective: str,
    starts: int | None,
    progress: Callable[[int], None] | None,
) -> FitOutcome:
    parameters = choose_parameters(fit, subject.value_of)
    residuals = OBJECTIVES[objective](subject)
    land = Landscape(residuals, parameters, subject.slope_step, progress)
    point = search(land, starts or subject.usual_starts)
    values, trials = land.values(point), (land.trials, land.refusals)

    reasons, after = undetermined(land, point), subject.simulate(values)
    warnings = [*subject.notes, *(f"{key} {reason}." for key, reason in reasons.items())]
    try:
        before, cost_before = subject.simulate({}), float((residuals({}) ** 2).sum())
    except REFUSALS as error:
        before, cost_before = None, None
        warnings.append(f"The model as given has no result: {error}")
    warnings += [
        f"{record.name}: the fit is poor, with an error of {100 * misfit:.0f} % of the peak; "
        "check the units, the signs and the keys that were not fitted."
        for record, simulated in zip(subject.records, after, strict=True)
        if (misfit := record.error(simulated)) > _POOR_FIT
    ]
    return FitOutcome(
        fitted=subject.build(values),
        values=values,
        objective_before=cost_before,
        objective_after=land.cost(point),
        undetermined=reasons,
        warnings=warnings + subject.warnings(values),
        parameters=parameters,
        records=subject.records,
        before=before,
        after=after,
        tables=subject.tables(values),
        trials=trials,
    )
