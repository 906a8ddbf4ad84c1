"""Small versions of the benchmark's cases agree with their OpenSees models."""

import dataclasses
import math

import pytest

from femix_py.analysis.columns.preparing import prepare_column
from femix_py.analysis.running import run_quietly
from femix_py.assessment.loops.scores import score
from femix_py.benchmarks.speed import timed_models
from femix_py.benchmarks.speed.femix_runner import Recipe
from femix_py.benchmarks.speed.opensees_jobs import rms_difference
from femix_py.benchmarks.speed.opensees_model import to_opensees
from femix_py.benchmarks.speed.opensees_runner import Settings, is_installed, run_opensees
from femix_py.benchmarks.speed.paired_runs import (
    BIAXIAL_COLUMN,
    COLUMN,
    CYLINDER,
    FLAT_COLUMN,
    FRAME,
)
from femix_py.model.column_test import ColumnTest

pytestmark = pytest.mark.skipif(not is_installed(), reason="OpenSeesPy is not installed")

COARSE = {"cycles": 1, "rings": 3, "sectors": 12, "step": 1.0}


@pytest.mark.parametrize(
    ("case", "smaller"),
    [
        (CYLINDER, {"cycles": 4}),
        (COLUMN, COARSE),
        (FLAT_COLUMN, COARSE),
        (BIAXIAL_COLUMN, COARSE),
        (FRAME, {"storeys": 2, "bays": 1, "drifts": (0.015,)}),
    ],
    ids=lambda each: getattr(each, "label", "small"),
)
def test_small_case_agrees(case, smaller):
    small = dataclasses.replace(
        case, recipe=Recipe(case.recipe.function, case.recipe.keys | smaller)
    )
    their_model, ours = small.their_model()
    difference, agrees = small.agreement(
        ours, their_model, run_opensees(their_model, small.settings)
    )
    assert agrees, difference
    assert "yield" in {event.cause for event in ours.events}


def test_a_different_or_unfinished_opensees_model_does_not_agree():
    model = timed_models.column(merged=True, **COARSE)
    ours = run_quietly(model)
    steel = model.materials["steel"].replace(yield_stress=500)
    their_model = to_opensees(model.replace(materials=model.materials | {"steel": steel}), ours)
    theirs = run_opensees(their_model, FLAT_COLUMN.settings)
    assert theirs.is_finished
    assert not FLAT_COLUMN.agreement(ours, their_model, theirs)[1]
    assert (
        rms_difference(ours, their_model, dataclasses.replace(theirs, is_finished=False))
        == math.inf
    )


@pytest.mark.parametrize(("cycles", "allowed"), [(0, 0.01), (2, 0.05)], ids=["push", "cycles"])
def test_plain_column_agrees_with_a_force_based_element(cycles, allowed):
    """Concrete04 has Mander's curve, without our spalling and asymptote, but other cyclic rules."""
    test = ColumnTest.model_validate(
        {
            "column": {"height": 1350, "axial_load": 400e3},
            "section": {"shape": "circle", "diameter": 400, "cover": 27},
            "concrete": {
                "strength": 27.5,
                "core_keys": {"asymptote_ratio": 0},
                "cover_keys": {"spalling_strain": None},
            },
            "bars": {
                "count": 12,
                "diameter": 16,
                "yield_stress": 374,
                "buckling": False,
                "fatigue": False,
                "law_keys": {"pinching": 0},
            },
            "ties": {"diameter": 6, "spacing": 75, "yield_stress": 363},
            "protocol": {"drifts": [0.005, 0.01, 0.02, 0.03, 0.04], "cycles": cycles},
            "modelling": {"shear": "elastic", "shear_stiffness": timed_models.RIGID_SHEAR},
        }
    )
    ours = run_quietly(test)
    their_model = to_opensees(prepare_column(test).frame, ours, "forceBeamColumn")
    theirs = run_opensees(their_model, Settings(control="Penalty"))
    assert rms_difference(ours, their_model, theirs) < allowed
    scores = score(ours.displacement[1:], ours.force[1:], [force[0] for force in theirs.forces])
    assert scores.peak_error < 0.01
    assert scores.energy_error < allowed
