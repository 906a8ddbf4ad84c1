"""A run's engineering results, as the cells of one row."""

import numpy as np

from femix_py.assessment.drift_capacity import capacity_of, ductility_at
from femix_py.assessment.earthquake_response import earthquake_responses
from femix_py.assessment.event_places import drift_before
from femix_py.assessment.loops.measures import without_round_off
from femix_py.assessment.run_loops import measures_of
from femix_py.assessment.verdict import verdict_of
from femix_py.core.accelerations import GRAVITY
from femix_py.results.run_data import RunData, drift_height, peak_step, watches_rotation
from femix_py.results.schema import COMPLETED, NOT_CONVERGED
from femix_py.studies.cases import Outcome, Row

_CAUSES = ("yield", "crushing", "buckling", "fracture", "rupture")
_VERDICT = ("failure_mode", "failure_drift", "axial_failure_drift")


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
        *(*_VERDICT, "capacity_limit") * has_drift,
    ]


def engineering_results(result: RunData) -> Row:
    height, is_rotation = drift_height(result), watches_rotation(result)
    length, measures = height or 1.0, measures_of(result)
    force = np.abs(without_round_off(result.force))
    places = np.abs(without_round_off(result.displacement)) / length
    sides = measures.sides()
    spent = [(abs(side.ultimate.displacement) / length, side) for side in sides if side.ultimate]
    ultimate, weaker = min(spent, key=lambda pair: pair[0], default=(None, None))
    weaker = weaker or min(sides, key=lambda side: side.ductility, default=None)
    # Where the solver gave up says nothing about where the structure would.
    reached = None if result.status == NOT_CONVERGED else places.max()
    capacity = capacity_of(result)
    is_bound = capacity is not None and capacity.limit == "not reached"
    ductility = weaker and (ductility_at(capacity, sides) if capacity else weaker.ductility)
    firsts = (next((e for e in result.events if e.cause == cause), None) for cause in _CAUSES)
    values = [
        force[peak_step(result)] / (1e6 if is_rotation else 1e3),
        places[peak_step(result)],
        weaker and abs(weaker.yield_point.displacement) / length,
        ultimate,
        places.max(),
        (reached if is_bound else capacity.drift) if capacity else ultimate or reached,
        ductility,
        measures.energy / 1e6,
        measures.cycles[-1].damping if measures.cycles else None,
        measures.residual and abs(measures.residual.displacement) / length,
        *(
            event and (drift_before(result, event) if height else places[: event.step + 1].max())
            for event in firsts
        ),
    ]
    if height:
        verdict = verdict_of(result)
        values += [verdict and getattr(verdict, name) for name in _VERDICT]
        values.append(capacity and capacity.limit)
    return {
        name: float(value) if isinstance(value, float) else value if type(value) is str else None
        for name, value in zip(result_names(bool(height), is_rotation), values, strict=True)
    }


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
    warnings = " ".join([*own_warnings, *result.warnings])
    message = "" if result.status == COMPLETED else result.message
    results = (
        engineering_results(result) | earthquake_results(result) | more | {"warnings": warnings}
    )
    return Outcome(result.status, message, results, content)
