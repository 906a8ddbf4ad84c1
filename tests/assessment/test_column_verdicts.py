"""What is said about one column: its capacity, the failures beside it, and the caveats."""

import json
import re

import h5py
import numpy as np
import pytest
from assessment.structures import (
    BRITTLE,
    CYCLES,
    DUCTILE,
    PUSH,
    SHEET,
    SPLICED,
    WRAPPED,
    H,
    column,
    pulse,
    row,
)
from support import run_quietly

import femix_py as fx
from femix_py.assessment.bands import BANDS
from femix_py.benchmarks.equivalence import differences, loaded_column
from femix_py.benchmarks.peer_columns import blind_run, under_standard_protocol
from femix_py.studies.responses import engineering_results

SQUAT = column(BRITTLE, height=600)


def crossing(result):
    """Where a push falls through 80 % of its peak, in mm."""
    peak = result.force.argmax()
    after = peak + np.argmax(result.force[peak:] < 0.8 * result.force[peak])
    pair = [after, after - 1]
    return np.interp(0.8 * result.force[peak], result.force[pair], result.displacement[pair])


def percent(drift):
    return f"{100 * drift:.2f} %"


def test_the_capacity_of_cycles_lies_between_their_tips():
    result = run_quietly(column(DUCTILE, CYCLES | {"step": 0.75}))
    found = []
    for sign in (1, -1):
        moves, forces = sign * result.displacement, sign * result.force
        corners = np.flatnonzero((result["steps/path_point"] >= 0) & (moves > 1))
        tips = [
            forces[k - 12 : k + 1][moves[k - 12 : k + 1] >= 0.95 * moves[k]].max() for k in corners
        ]
        lost = next(k for k, tip in enumerate(tips) if k > 6 and tip < 0.8 * forces.max())
        pair = [lost, lost - 1]
        found.append(np.interp(0.8 * forces.max(), np.take(tips, pair), moves[corners[pair]]))
    assert result.capacity().drift == pytest.approx(np.min(found) / H, rel=1e-9)


def test_validation_scores_the_capacity_that_users_get():
    assert blind_run(SQUAT)[0] == run_quietly(under_standard_protocol(SQUAT)).capacity().drift


def test_a_shear_failure_is_said_first_and_the_capacity_is_the_later_loss():
    result = run_quietly(SQUAT.replace(protocol=PUSH))
    capacity, verdict = result.capacity(), result.verdict()
    assert capacity.drift == pytest.approx(crossing(result) / 600)
    assert capacity.shear_drift == pytest.approx(
        result.displacement[result.force.argmax()] / 600, abs=1e-3
    )
    assert capacity.drift > 1.2 * capacity.shear_drift
    assert (capacity.limit, capacity.cause, capacity.first_failure) == ("shear", None, "shear")
    assert capacity.first_failure_drift == capacity.shear_drift == verdict.failure_drift
    assert (capacity.splice_drift, capacity.rupture_drift, verdict.failure_mode) == (
        None,
        None,
        "shear",
    )
    assert result.summary().startswith(
        f"The column fails in shear at {percent(capacity.shear_drift)} drift. Drift capacity: "
        f"{percent(capacity.drift)}, where the column has lost a fifth of its strength, in shear.\n"
    )


def test_an_onset_is_a_failure_though_the_run_ends_before_the_loss():
    onset = run_quietly(SQUAT.replace(protocol=PUSH)).capacity().shear_drift
    result = run_quietly(SQUAT.replace(protocol={"drifts": [1.05 * onset], "cycles": 0}))
    capacity, (member,) = result.capacity(), result.member_verdicts()
    assert (capacity.limit, capacity.first_failure) == ("not reached", "shear")
    assert (member.failure_mode, member.capacity_drift) == ("shear", None)
    assert member.failure_drift == pytest.approx(onset, rel=0.01)
    assert "the loading ends before a 20 % loss of strength" in result.summary()


@pytest.mark.parametrize("seed", [8, 48])
def test_shear_after_the_loss_does_not_rename_a_failure_in_flexure(seed):
    result = run_quietly(loaded_column(seed, "cycled"))
    capacity, verdict = result.capacity(), result.verdict()
    assert capacity.shear_drift > 1.2 * capacity.drift
    assert (verdict.failure_mode, capacity.limit) == ("flexure", "strength loss")
    assert verdict.failure_drift == capacity.drift == capacity.first_failure_drift
    later = f"The column fails in shear after reaching {percent(capacity.shear_drift)} drift."
    assert re.search(f"where the column has lost .*{later}", result.summary())


def test_a_splice_is_the_mechanism_of_the_loss_that_follows_it():
    result = run_quietly(column(SPLICED, PUSH, load=200e3))
    capacity = result.capacity()
    assert (result.verdict().failure_mode, capacity.limit) == ("splice", "splice")
    assert capacity.splice_drift < capacity.drift == pytest.approx(crossing(result) / H)
    assert "Only four tests check the lap splice." in result.summary().splitlines()[1]
    assert not capacity.is_validated


def test_a_rupture_is_a_failure_though_the_run_ends_before_the_loss():
    tables = DUCTILE | {"wrap": SHEET | {"layers": 1, "rupture_strain": 0.003}}
    rupture = run_quietly(column(tables, PUSH, load=2e5)).capacity().rupture_drift
    result = run_quietly(column(tables, {"drifts": [1.02 * rupture], "cycles": 0}, load=2e5))
    (member,) = result.member_verdicts()
    assert (member.failure_mode, member.capacity.limit) == ("flexure", "not reached")
    assert member.failure_drift == pytest.approx(rupture, rel=0.02)


def test_a_film_that_ruptures_is_not_the_mechanism():
    bare = run_quietly(column(DUCTILE, PUSH, load=3e5)).capacity()
    film = DUCTILE | {"wrap": SHEET | {"layers": 1, "ply_thickness": 0.012}}
    capacity = run_quietly(column(film, PUSH, load=3e5)).capacity()
    assert capacity.drift / 1.5 < capacity.rupture_drift < capacity.drift
    assert (capacity.limit, capacity.drift) == (bare.limit, pytest.approx(bare.drift, rel=0.05))


@pytest.mark.parametrize(("height", "cause"), [(1500, "crushing"), (4500, "p-delta")])
def test_p_delta_is_blamed_only_if_it_makes_half_of_the_loss(height, cause):
    result = run_quietly(column(DUCTILE, height=height, load=540e3 if height < 2000 else 300e3))
    capacity, peak = result.capacity(), np.abs(result.force).argmax()
    leaning = result.model.column.axial_load * (
        capacity.drift - abs(result.displacement[peak]) / height
    )
    assert (leaning > 0.1 * abs(result.force[peak])) == (cause == "p-delta")
    assert capacity.cause == cause


def test_a_column_that_collapses_first_has_that_as_its_limit():
    result = run_quietly(column(DUCTILE, load=4e6))
    capacity = result.capacity()
    assert (capacity.limit, capacity.is_collapse, capacity.drift) == ("collapse", True, 0)
    assert "can no longer carry its axial load" in result.summary()
    assert "No test checks the drift at collapse" in result.summary()
    assert row(result, "axial failure").endswith("as simulated")


def test_the_part_that_is_damaged_is_the_part_that_is_named():
    short = DUCTILE | {"wrap": SHEET | {"layers": 8, "height": 600}}
    result = run_quietly(column(short, PUSH, height=3000, load=1.1e6, column={"p_delta": False}))
    assert {e.member for e in result.events if e.cause == "crushing"} == {"bare part"}
    assert result.verdict().member == result.member_verdicts()[0].part == "bare part"
    assert row(result, "failure mode").startswith("flexure in the bare part, at ")


@pytest.mark.parametrize("reach", [0.02, 0.06])
def test_the_estimate_of_axial_failure_is_the_formulas_wherever_the_run_ends(reach):
    ties = {"diameter": 10, "spacing": 100, "yield_stress": 400}
    result = run_quietly(
        column(DUCTILE | {"ties": ties}, {"drifts": [reach], "cycles": 0}, load=700e3)
    )
    formula = result.derived["failure"]["axial_drifts"]["column"]["other"]
    assert 0.02 < formula < 0.06
    assert result.verdict().axial_failure_drift == formula
    told = f"at about {percent(formula)}, an estimate after ASCE 41"
    assert row(result, "axial failure") == told + "; the run went on to 6.00 %" * (reach > formula)


def test_a_shear_crack_does_not_put_off_an_estimate_that_was_passed_before_it():
    result = run_quietly(column(BRITTLE, PUSH, 600, 800e3))
    formulas = result.derived["failure"]["axial_drifts"]["column"]
    assert formulas["other"] < formulas["shear"] < result.capacity().shear_drift
    assert result.verdict().axial_failure_drift == formulas["other"]


def test_a_crack_cannot_slide_before_it_has_formed(tmp_path):
    """The stored estimates are changed, since few columns have them in this order."""
    path = run_quietly(column(BRITTLE, PUSH, 600, 800e3), tmp_path / "out.h5").path
    with h5py.File(path, "r+") as file:
        notes = json.loads(file["reinforced"][()])
        notes["members"][0]["parts"][0]["axial"]["otherwise"] = 0.05
        file["reinforced"][()] = json.dumps(notes)
    result = fx.load(path)
    assert result.verdict().axial_failure_drift == result.capacity().shear_drift
    assert "as soon as it fails" in row(result, "axial failure")


def test_only_a_run_past_the_estimate_is_warned_of():
    def warned(reach):
        result = run_quietly(SQUAT.replace(protocol={"drifts": [reach], "cycles": 0}))
        return result, [w for w in result.coded_warnings() if w.code == "past-axial-failure"]

    result, (warning,) = warned(0.03)
    formula = result.derived["failure"]["axial_drifts"]["column"]["shear"]
    assert warning.values == pytest.approx({"estimate": formula, "reached": 0.03})
    assert (warning.member, warning.text in result.warnings) == ("column", True)
    assert not warned(0.98 * formula)[1]
    assert run_quietly(column(BRITTLE, PUSH, 600, load=0)).verdict().axial_failure_drift is None


def test_elastic_shear_is_warned_of_where_the_force_passes_the_strength():
    test = SQUAT.replace(protocol=PUSH, modelling={"shear": "elastic"})
    result = run_quietly(test.replace(column=test.column.replace(p_delta=False)))
    (warning,) = (each for each in result.coded_warnings() if each.code == "past-shear-strength")
    strength = result.derived["column"]["shear_strength"]["column"][0]
    assert warning.values["shear_strength"] == pytest.approx(strength, rel=0.01)
    step = np.argmax(result.force > warning.values["shear_strength"])
    assert warning.values["drift"] == pytest.approx(result.displacement[step] / 600)


@pytest.mark.parametrize(("test", "mode"), [(column(DUCTILE), "flexure"), (SQUAT, "shear")])
def test_the_band_is_that_of_the_failure_mode(test, mode):
    result = run_quietly(test)
    capacity, cells = result.capacity(), engineering_results(result)
    low, high = (factor * capacity.drift for factor in BANDS[mode])
    assert (
        (capacity.low, capacity.high)
        == (cells["capacity_low"], cells["capacity_high"])
        == (low, high)
    )
    assert (low < capacity.drift < high, cells["capacity_band"]) == (True, "validated")
    caveats = result.summary().splitlines()[1]
    assert caveats.startswith("Accuracy: Two in three tests")
    assert caveats.endswith(f"which here is {100 * low:.2f} to {percent(high)}.")


def test_a_wrapped_columns_band_is_no_narrower_and_is_marked():
    result = run_quietly(column(WRAPPED))
    capacity = result.capacity()
    for low, high in BANDS.values():
        assert capacity.low <= low * capacity.drift < high * capacity.drift <= capacity.high
    assert engineering_results(result)["capacity_band"] == "unvalidated"
    assert result.summary().splitlines()[1].endswith("that band is unvalidated.")


def test_a_push_says_that_cycles_may_give_less():
    assert (
        "Under cycles the capacity may be much lower"
        in run_quietly(column(DUCTILE, PUSH)).summary()
    )


def test_energy_and_damping_end_with_the_cycle_that_shows_the_loss():
    result = run_quietly(column(DUCTILE, CYCLES | {"drifts": [*CYCLES["drifts"], 0.07, 0.08]}))
    cycles, cells = result.measures().cycles, engineering_results(result)
    step = result.member_verdicts()[0].failure_step
    counted = [each for each in cycles if each.first_step < step]
    assert (result.status, len(counted) < len(cycles) - 4) == ("failed", True)
    assert cells["energy_kJ"] == pytest.approx(sum(each.energy for each in counted) / 1e6, rel=0.01)
    assert cells["damping"] == counted[-1].damping
    assert result.displacement[cycles[-1].last_step] == pytest.approx(0, abs=1.5), "a whole cycle"
    assert row(result, "energy") == (
        f"{cells['energy_kJ']:.3g} kJ up to the capacity, in {len(counted)} cycles; damping "
        f"{100 * cells['damping']:.0f} % in the last, and {100 * cycles[-1].damping:.0f} % in the "
        "run's last whole cycle"
    )


def test_the_onset_of_shear_does_not_depend_on_the_step():
    """The cover crushes at 1.9 %, and the strength falls below the force within that step."""
    test = fx.ColumnTest(
        column={"height": 1085, "axial_load": 600e3},
        section={"shape": "rectangle", "depth": 400, "width": 300, "cover": 25},
        concrete={"strength": 30},
        bars={"count": 8, "diameter": 18, "yield_stress": 450},
        ties={"diameter": 8, "spacing": 180, "yield_stress": 400},
    )
    cycles = {"drifts": [0.005, 0.01, 0.02, 0.03], "cycles": 2}
    usual, fine = (
        run_quietly(test.replace(protocol=cycles | step)).capacity()
        for step in ({}, {"step": 0.05})
    )
    assert (usual.shear_drift, usual.drift) == pytest.approx(
        (fine.shear_drift, fine.drift), rel=0.03
    )


def test_a_column_shaken_across_is_judged_across():
    result = run_quietly(column(DUCTILE, None, earthquake={"records": [pulse(0.25, "uy")]}))
    (quake,), first = result.earthquakes(), result.events[0]
    moved = result.node_displacement("top")[:, 1]
    assert (quake.direction, quake.peak_displacement) == ("y", np.abs(moved).max())
    told = float(re.match(r"bars at (\S+) %", row(result, "yield"))[1]) / 100
    assert told == pytest.approx(moved[first.step] / H, abs=6e-4)


def test_the_direction_of_most_drift_is_reported():
    records = [pulse(0.03), pulse(0.1, "uy")]
    result = run_quietly(
        column(DUCTILE, None, earthquake={"records": records, "free_vibration": 0})
    )
    (quake,) = result.earthquakes()
    assert quake.direction == "y"
    assert quake.peak_drift == pytest.approx(
        np.abs(result.node_displacement("top")[:, 1]).max() / H
    )
    assert "No test checks loading in two directions" in result.summary()


@pytest.mark.parametrize("loading", ["pushed", "cycled", "shaken"])
@pytest.mark.parametrize("seed", [0, 85, 154])
def test_the_description_the_storage_and_the_step_change_nothing(seed, loading):
    found = differences(loaded_column(seed, loading))
    assert (found.mode_as_frame, found.codes_as_frame, found.anything_thinned) == (False,) * 3
    assert found.capacity_as_frame < 0.01
    assert found.capacity_with_finer_steps < 0.05


def test_an_estimate_of_axial_failure_before_any_failure_is_said_in_the_opening():
    def opening(reach):
        result = run_quietly(
            column(
                DUCTILE | {"ties": BRITTLE["ties"]}, {"drifts": [reach], "cycles": 0}, 2400, 1.1e6
            )
        )
        return result.verdict(), result.summary().splitlines()[0]

    verdict, told = opening(0.017)
    assert verdict.failure_drift is None
    assert told.endswith(
        f"may lose its axial load at {percent(verdict.axial_failure_drift)} already."
    )
    assert "before any limit" not in told
    assert opening(0.9 * verdict.axial_failure_drift)[1].endswith("before any limit.")


def test_a_slight_rebound_in_an_earthquake_is_no_loss():
    capacity = run_quietly(loaded_column(294, "shaken")).capacity()
    assert capacity.drift > 0.8 * capacity.rupture_drift > 0.02
