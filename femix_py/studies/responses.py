"""A run's engineering results, as the cells of one row."""

import numpy as np

from femix_py.assessment.earthquake_response import earthquake_responses
from femix_py.assessment.event_places import largest_by
from femix_py.assessment.load_curves import sway_of
from femix_py.assessment.loops.measures import without_round_off
from femix_py.assessment.phases import main_phase
from femix_py.assessment.run_loops import dissipation_of, ductility_at, measures_of, peak_step
from femix_py.assessment.verdict import capacity_of, lateral_capacity, verdict_of
from femix_py.assessment.warning_groups import warning_sentences
from femix_py.core.accelerations import GRAVITY
from femix_py.results.run_data import RunData, drift_height, watches_rotation
from femix_py.results.schema import COMPLETED, NOT_CONVERGED
from femix_py.results.solver_steps import every_step
from femix_py.studies.cases import Outcome, Row

_CAUSES = ("yield", "crushing", "buckling", "fracture", "rupture")
_VERDICT = ("failure_mode", "failure_drift", "axial_failure_drift")
_BESIDE_CAPACITY = ("shear_drift", "splice_drift", "rupture_drift", "first_failure_drift")
_JUDGED = (
    *_VERDICT,
    "capacity_limit",
    "capacity_low",
    "capacity_high",
    "capacity_band",
    *_BESIDE_CAPACITY,
)


def result_names(has_drift: bool, is_rotation: bool = False) -> list[str]:
    """Places on the curve are drifts in a lateral column test, and else as the model has them."""
    force = "moment_kNm" if is_rotation else "force_kN"
    place = "drift" if has_drift else "rotation_rad" if is_rotation else "displacement_mm"
    return [
        f"peak_{force}",
        *(f"{point}_{place}" for point in ("peak", "yield", "ultimate", "largest", "capacity")),
        "ductility",
        "energy_kJ",
        "damping",
        f"residual_{place}",
        *(f"first_{cause}_{place}" for cause in _CAUSES),
        *_JUDGED * has_drift,
    ]


def _judged(result: RunData) -> Row:
    """Give the verdict and the capacity, of a column or of a reinforced frame."""
    verdict, capacity, cells = verdict_of(result), capacity_of(result), Row()
    if verdict:
        cells |= {name: getattr(verdict, name) for name in _VERDICT}
        if not drift_height(result):
            cells["failed_member"] = None if verdict.failure_drift is None else verdict.member
    if capacity:
        # Where the solver gave up says nothing about where the structure would.
        is_unknown = result.status == NOT_CONVERGED and capacity.limit == "not reached"
        drifts = {"drift": capacity.drift, "low": capacity.low, "high": capacity.high}
        cells |= {f"capacity_{key}": None if is_unknown else each for key, each in drifts.items()}
        cells["capacity_limit"] = capacity.limit
        cells["capacity_band"] = "validated" if capacity.is_validated else "unvalidated"
        cells |= {name: getattr(capacity, name) for name in _BESIDE_CAPACITY}
        if capacity.first_failure == "not reached":
            cells["first_failure_drift"] = None
    return cells


def engineering_results(result: RunData) -> Row:
    run = every_step(result)
    height, is_rotation, sway = drift_height(run), watches_rotation(run), sway_of(run)
    length, measures = height or 1.0, measures_of(run)
    places = np.abs(without_round_off(run.displacement)) / length
    largest, sides = places[main_phase(run).steps].max(), measures.sides()
    spent = [(abs(side.ultimate.displacement) / length, side) for side in sides if side.ultimate]
    ultimate, weaker = min(spent, key=lambda pair: pair[0], default=(None, None))
    weaker = weaker or min(sides, key=lambda side: side.ductility, default=None)
    ductility = weaker and (
        ductility_at(lateral_capacity(run), sides) if height else weaker.ductility
    )
    energy, cycles, _ = dissipation_of(run)

    def first(cause: str) -> float | None:
        event = next((each for each in run.events if each.cause == cause), None)
        if event and height and sway:
            return largest_by(run, event, sway.drift)
        return places[: event.step + 1].max() if event else None

    values = [
        abs(without_round_off(run.force)[peak_step(run)]) / (1e6 if is_rotation else 1e3),
        places[peak_step(run)],
        weaker and abs(weaker.yield_point.displacement) / length,
        ultimate,
        largest,
        ultimate or (None if run.status == NOT_CONVERGED else largest),
        ductility,
        energy / 1e6,
        cycles[-1].damping if cycles else None,
        measures.residual and abs(measures.residual.displacement) / length,
        *map(first, _CAUSES),
    ]
    numbers = (float(value) if isinstance(value, float) else None for value in values)
    names = result_names(bool(height), is_rotation)
    return Row.fromkeys(names) | dict(zip(names, numbers, strict=False)) | _judged(run)


def earthquake_results(result: RunData) -> Row:
    """Over all of a run's earthquakes; the residuals are the last one's."""
    quakes = earthquake_responses(result)
    if not quakes:
        return {}
    last, height = quakes[-1], drift_height(result)
    residuals = {"drift": last.residual_drift} | (
        {} if height else {"displacement_mm": last.residual_displacement}
    )
    return {
        "largest_drift": max(each.peak_drift or 0.0 for each in quakes) or None,
        **{f"residual_{key}": value and abs(value) for key, value in residuals.items()},
        "largest_acceleration_g": max(each.peak_acceleration for each in quakes) / GRAVITY,
        "collapse_time_s": last.collapse_time,
    }


def outcome_of(result: RunData, content: object, more: Row, own_warnings: list[str]) -> Outcome:
    warnings = " ".join([*own_warnings, *warning_sentences(result)])
    message = "" if result.status == COMPLETED else result.message
    results = (
        engineering_results(result) | earthquake_results(result) | more | {"warnings": warnings}
    )
    return Outcome(result.status, message, results, content)
