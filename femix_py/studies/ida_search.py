"""One case of an incremental dynamic analysis: raise one record until the structure fails."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from femix_py.analysis.earthquakes.masses import gravity_stages
from femix_py.analysis.running import run_quietly
from femix_py.assessment.axial_failure import AT_ONCE, passed_axial_failures
from femix_py.assessment.earthquake_response import earthquake_responses
from femix_py.assessment.member_failure import member_failures
from femix_py.assessment.verdict import label_of
from femix_py.assessment.warning_groups import warning_sentences
from femix_py.core.errors import InputError
from femix_py.io.model_file import build_model
from femix_py.model.column_test import ColumnTest
from femix_py.model.earthquake import Earthquake, EarthquakeStage
from femix_py.model.frame import Model
from femix_py.model.ground_motion import GroundMotion
from femix_py.results.run_data import RunData, is_column_test
from femix_py.results.schema import COMPLETED, FAILED, NOT_CONVERGED
from femix_py.results.solver_steps import every_step
from femix_py.studies.cases import Outcome, Row

SURVIVED, COLLAPSE, DRIFT_LIMIT = "survived", "collapse", "drift limit"
_FIRST, _LOWEST, _HIGHEST = 0.1, 0.001, 30.0  # g
# Steps shorten once the structure yields, so that an early collapse is seldom stepped over.
_ELASTIC_DRIFT, _ELASTIC_GROWTH, _GROWTH = 0.005, 1.8, 1.25
_PRECISION = 1.02


class Level(NamedTuple):
    """One run, which is a point of a curve."""

    intensity_g: float
    """The intensity, in g."""
    scale: float
    """The factor on the record."""
    peak_drift: float
    """The largest drift ratio."""
    residual_drift: float | None
    """The drift ratio that is left, if the structure came to rest."""
    ending: str
    """"survived", "collapse", "drift limit" or "not converged"."""


def shaken_by(model: Model | ColumnTest, record: GroundMotion) -> Model | ColumnTest:
    """With its gravity loads and the settings of its first earthquake, under this record alone."""
    output = model.output.replace(fibre_steps="none")
    if isinstance(model, ColumnTest):
        earthquake = (model.earthquake or Earthquake()).replace(records=(record,), then=())
        return model.replace(protocol=None, earthquake=earthquake, output=output)
    own = next((s for s in model.stages if isinstance(s, EarthquakeStage)), EarthquakeStage())
    stages = (*gravity_stages(model), own.replace(records=(record,)))
    return model.replace(stages=stages, output=output)


def hunt(run: Callable[[float], Level]) -> list[Level]:
    """Go up to the first failure, and then halve the gap below it. Lowest first."""
    levels, safe, failing, intensity = [], 0.0, None, _FIRST
    while True:
        levels.append(level := run(intensity))
        safe, failing = (intensity, failing) if level.ending == SURVIVED else (safe, intensity)
        if failing is None and safe < _HIGHEST:
            growth = _ELASTIC_GROWTH if level.peak_drift < _ELASTIC_DRIFT else _GROWTH
            intensity = min(growth * safe, _HIGHEST)
        elif failing is None or failing <= max(_PRECISION * safe, _LOWEST):
            return sorted(levels)
        else:
            intensity = (safe * failing) ** 0.5 or failing / 2


def _axial_failure(result: RunData) -> str:
    """A member that has failed in shear loses its axial load, which is estimated, not simulated."""
    run = every_step(result)
    for index, estimate in sorted(passed_axial_failures(run).items(), key=lambda each: each[1]):
        failure = member_failures(run)[index]
        if failure.capacity.shear_drift is not None:
            where = f" in member '{label_of(run, failure)}'" * (not is_column_test(run))
            source = "Elwood and Moehle" if estimate.source == AT_ONCE else estimate.source
            drift = f"{100 * estimate.drift:.1f} % drift"
            return f"Axial failure after shear{where}, from {drift} ({source})."
    return ""


def run_record(described: str, own_intensity: float, drift_limit: float | None) -> Outcome:
    """`own_intensity` is the unscaled record's."""
    model = build_model(json.loads(described), "the case")
    shaking: Any = model.earthquake if isinstance(model, ColumnTest) else model.stages[-1]
    messages: dict[float, str] = {}
    warnings: dict[float, list[str]] = {}

    def run(intensity: float) -> Level:
        scale = intensity / own_intensity
        result = run_quietly(shaken_by(model, shaking.records[0].replace(scale=scale)))
        responses = earthquake_responses(result)
        if not responses:
            raise InputError(f"it fails before the ground moves: {result.message}")
        drift = responses[0].peak_drift
        if drift is None:
            raise InputError("it has no columns, and so no drift")
        ending = {COMPLETED: SURVIVED, FAILED: COLLAPSE}.get(result.status, NOT_CONVERGED)
        message = result.message
        if ending == SURVIVED and _axial_failure(result):
            ending, message = COLLAPSE, _axial_failure(result)
        if drift_limit and drift >= drift_limit and ending != COLLAPSE:
            ending = DRIFT_LIMIT
        messages[intensity], warnings[intensity] = message, warning_sentences(result)
        return Level(intensity, scale, drift, responses[0].residual_drift, ending)

    levels = hunt(run)
    last = next((level for level in levels if level.ending != SURVIVED), levels[-1])
    safe = max((level.intensity_g for level in levels if level.ending == SURVIVED), default=None)
    results: Row = {
        "ending": last.ending,
        "capacity_g": last.intensity_g if last.ending in (COLLAPSE, DRIFT_LIMIT) else None,
        "survived_g": safe,
        "runs": len(levels),
        "warnings": " ".join(warnings[safe or last.intensity_g]),
    }
    message = messages[last.intensity_g] * (last.ending in (COLLAPSE, NOT_CONVERGED))
    status = NOT_CONVERGED if last.ending == NOT_CONVERGED else COMPLETED
    return Outcome(status, message, results, [*map(tuple, levels)])
