"""How a column fails: in shear, at a splice or in flexure; and what the run says of it."""

from math import pi, sqrt

import numpy as np
import pytest
from columns.specimens import WRAP, completed, peak
from support import run_quietly

import femix_py as fx
from femix_py.assessment.loops.capacity import strength_loss
from femix_py.members.recipe import derive_span
from femix_py.studies.responses import engineering_results

LOAD = 480e3
SLENDER = fx.ColumnTest(
    column=fx.Column(height=2400, axial_load=LOAD),
    section=fx.Section(shape="rectangle", depth=400, width=400, cover=25),
    concrete=fx.Concrete(strength=30),
    bars=fx.Bars(count=8, diameter=25, yield_stress=420),
    ties=fx.Ties(diameter=6, spacing=200, yield_stress=400),
    protocol=fx.Protocol(drifts=[0.005, 0.01, 0.02, 0.03, 0.04]),
)
SHORT, SQUAT = (SLENDER.replace(column=SLENDER.column.replace(height=h)) for h in (1600, 600))
SPLICED = SLENDER.replace(bars=SLENDER.bars.replace(splice_length=500))
PUSH = fx.Protocol(drifts=[0.015], cycles=0, step=0.1)
TIES = 2 * pi * 9 * 400 / 200  # N per mm of height
# Kowalsky and Priestley (2000), at n = 0.1 and L/h = 1.5, times 0.8 for a rectangle.
SQUAT_CONCRETE = 0.8 * 1.5 * (0.5 + 20 * 8 * pi * 12.5**2 / 400**2) * 0.29 * sqrt(30) * 128e3
SQUAT_STRENGTH = SQUAT_CONCRETE + 0.8 * (TIES * (372 - 106) * sqrt(3) + LOAD * (400 - 106) / 1200)


@pytest.mark.parametrize(
    ("test", "mode"),
    [(SLENDER, "flexure"), (SHORT, "flexure-shear"), (SQUAT, "shear"), (SPLICED, "splice")],
)
def test_the_verdict_is_in_the_summary_and_the_table(test, mode):
    result = completed(test)
    verdict, row = result.verdict(), engineering_results(result)
    assert verdict.failure_mode == row["failure_mode"] == mode
    assert (row["failure_drift"], row["axial_failure_drift"]) == (
        verdict.failure_drift,
        verdict.axial_failure_drift,
    )
    assert mode in result.summary().split("failure mode")[1].splitlines()[0]


def test_the_tables_ductility_ends_at_the_capacity():
    row = engineering_results(completed(SQUAT))
    assert row["capacity_limit"] == "shear"
    assert row["ductility"] == pytest.approx(row["capacity_drift"] / row["yield_drift"], rel=0.05)


def test_a_squat_column_peaks_at_its_shear_strength(tmp_path):
    test = SQUAT.replace(column=SQUAT.column.replace(p_delta=False), protocol=PUSH)
    result = fx.load(fx.run(test, tmp_path / "out.h5").path)
    assert result.derived["column"]["shear_strength"]["column"] == pytest.approx(
        [SQUAT_STRENGTH, SQUAT_STRENGTH - SQUAT_CONCRETE * 24 / 29]
    )
    assert peak(result) == pytest.approx(SQUAT_STRENGTH, rel=0.02), "less a little wear"
    top = result.force.argmax()
    assert result.verdict().failure_drift == pytest.approx(result.displacement[top] / 600, abs=3e-4)
    verdict = result.member_verdicts()[0]
    assert (verdict.shear_force, verdict.shear_strength) == pytest.approx(
        [peak(result)] * 2, rel=0.005
    )
    lines = {line.get_label(): line for line in result.plot(kind="backbone").lines}
    assert lines["shear strength"].get_ydata()[0] == pytest.approx(SQUAT_STRENGTH / 1e3)
    result.to_html(tmp_path / "out.html")
    assert "failure mode" in (tmp_path / "out.html").read_text()


def test_axial_failure_is_estimated_and_warned_of():
    """Elwood and Moehle (2005), with tan 65° = 2.1445 and a core of 344 mm."""
    drift = 0.04 * (1 + 2.1445**2) / (2.1445 + LOAD / (TIES * 344 * 2.1445))
    result = completed(SQUAT)
    assert result.verdict().axial_failure_drift == pytest.approx(drift, rel=1e-4)
    assert "may lose its axial load" in result.warnings[-1]
    assert not completed(SQUAT, protocol=PUSH).warnings


def test_a_column_with_no_lateral_strength_left_collapses():
    """Or the axial load on its lean would give the largest force of all, the wrong way round."""
    protocol = fx.Protocol(drifts=[0.15], cycles=0)
    result = run_quietly(SHORT.replace(protocol=protocol))
    assert result.status == "failed"
    assert "After failing in shear" in result.message
    assert abs(result.force[-1]) < 0.03 * result.force.max()


def test_elastic_shear_never_fails_but_warns():
    result = completed(SQUAT, modelling=fx.Modelling(shear="elastic"))
    GA = result.derived["sections"]["bare"]["shear_stiffness"]
    assert result.section_force(0)[:, 1] == pytest.approx(GA * result.section_strain(0)[:, 1])
    assert peak(result) > 1.2 * SQUAT_STRENGTH
    assert "Shear governs in the column" in result.warnings[-1]


@pytest.mark.parametrize("test", [SHORT, SPLICED])
def test_a_wrap_prevents_the_failure_and_a_film_does_not(test):
    test = test.replace(section=test.section.replace(corner_radius=60))
    assert completed(test, wrap=WRAP.replace(layers=10)).verdict().failure_mode == "flexure"
    bare, film = (
        completed(test, wrap=w) for w in (None, WRAP.replace(layers=1, ply_thickness=0.01))
    )
    assert film.verdict().failure_mode == bare.verdict().failure_mode
    assert peak(film) == pytest.approx(peak(bare), rel=0.04)


def test_the_bare_part_above_a_short_wrap_fails_in_shear():
    test = SHORT.replace(bars=SHORT.bars.replace(diameter=32), wrap=WRAP.replace(height=600))
    verdict = completed(test).verdict()
    assert (verdict.failure_mode, verdict.member) == ("shear", "bare part")


def test_shear_is_as_strong_across_a_square_and_along_its_diagonal():
    for angle in ("90 deg", "45 deg"):
        column = SQUAT.column.replace(p_delta=False)
        result = completed(SQUAT, column=column, protocol=PUSH.replace(angle=angle))
        strongest = np.hypot(*result.reaction("base")[:, :2].T).max()
        assert strongest == pytest.approx(SQUAT_STRENGTH, rel=0.02)


@pytest.mark.parametrize("test", [SQUAT, SHORT, SPLICED])
def test_a_mirrored_protocol_mirrors_a_failure(test):
    mirrored = completed(test, protocol=fx.Protocol(drifts=-np.array(test.protocol.drifts)))
    assert mirrored.force == pytest.approx(-completed(test).force, abs=5.0)


def test_the_splices_strength():
    """Cho and Pincheira on ACI 318's development length; Priestley's friction."""
    cover_term = (25 + 6 + 12.5 + 40 * (2 * pi * 9 / 200) / 3) / 25
    development = 420 * 25 / (1.1 * sqrt(30) * cover_term)
    pressure = 2 * pi * 9 * 300 / (200 * 344)
    bars = completed(SPLICED, protocol=PUSH).derived["materials"]["bars"]
    assert bars["splice_strength"] == pytest.approx(1.25 * (500 / development) ** (2 / 3) * 420)
    friction = 1.4 * pressure * 2 * sqrt(2) * (25 + 31) * 500 / (pi * 12.5**2)
    assert bars["tie_clamping_stress"] == pytest.approx(friction)


def test_plain_bars_slip_more_and_say_so():
    plain = completed(SPLICED, bars=SPLICED.bars.replace(surface="plain"))
    assert plain.derived["column"]["slip_length"] == pytest.approx(2 * 0.022 * 420 * 25)
    assert peak(plain) < 0.9 * peak(completed(SPLICED))
    assert "Only four tests" in plain.warnings[0]
    assert "not validated" in plain.warnings[1]


@pytest.mark.parametrize("law", ["mander", "modified-kent-park"])
def test_vanishing_ties_leave_the_core_nothing(law):
    ties = fx.Ties(diameter=4, spacing=1500, yield_stress=400)
    stub = SLENDER.replace(column=fx.Column(height=1600), concrete={"strength": 30, "law": law})
    for given in (ties, None):
        result = completed(stub, ties=given, protocol=fx.Protocol(axial_strains=[0.06], cycles=0))
        fibres = result.fibres(0)
        assert np.abs(fibres.stress[-1][np.array(fibres.material) == "core"]).max() < 0.05 * 30


def test_soft_ties_let_a_bar_buckle_over_several():
    """Dhakal and Maekawa's (2002) stiffnesses of the bar and of a tie."""
    bar = pi**4 * 0.5 * pi * 25**4 / 64 * sqrt(420 / 400) / 50**3
    tie = pi * 9 / 344 * 2 / 3
    close = completed(SLENDER, ties=SLENDER.ties.replace(spacing=50), protocol=PUSH)
    expected = 50 / 25 * (0.75 * bar / tie) ** 0.25
    assert close.derived["materials"]["bars"]["slenderness"] == pytest.approx(expected)


def test_a_column_outside_the_tests_is_warned_of():
    strong = completed(SLENDER, bars=SLENDER.bars.replace(yield_stress=900), protocol=PUSH)
    assert "bars' yield stress 900 MPa (tested 290 to 590)" in strong.warnings[0]


def test_the_published_drifts():
    limits = derive_span(SHORT, 1600, LOAD, "uniaxial")[0].limits
    rho, root = 2 * pi * 9 / (400 * 200), 0.5 * sqrt(30)
    stress = 200e3 / (400 * 320 * sqrt(30))
    assert limits.elwood_moehle_shear(200e3) == pytest.approx(
        0.03 + 4 * rho - 0.0241 * stress - 0.0025
    )
    strength = TIES * 320 + root / 4 * sqrt(1 + LOAD / (root * 160e3)) * 128e3
    a = 0.042 - 0.0043 + 0.63 * rho - 0.023 * 200e3 / strength
    assert limits.asce_strength_loss(200e3) - limits.yield_drift == pytest.approx(a)
    b = 0.5 / (5 + 0.1 / 0.8 / rho * 30 / 400) - 0.01
    assert limits.asce_axial() - limits.yield_drift == pytest.approx(b)


@pytest.mark.parametrize(
    ("tips", "expected"), [([100, 90, 70], 2.5), ([100, 90, 85], None), ([60, 100, 0], 2.2)]
)
def test_the_capacity_is_interpolated_between_tips(tips, expected):
    moves = np.array([[0, k, 0, -k] for k in (1, 2, 3)], float).ravel()
    forces = np.array([[0, tip, 0, -100] for tip in tips], float).ravel()
    loss = strength_loss(moves, forces)
    assert (loss and loss.displacement) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"splice_length": 0.6}, "splice_length.*mm"),
        ({"splice_length": 3000}, "bars.splice_length: exceeds"),
        ({"splice_length": 500, "law": "bilinear"}, "needs the default `law`"),
    ],
)
def test_bad_splices_are_refused(keys, message):
    with pytest.raises(fx.InputError, match=message):
        SLENDER.replace(bars=SLENDER.bars.replace(**keys))


def test_a_column_that_stays_elastic_is_given_no_yield_or_ductility():
    told = completed(SLENDER, protocol=fx.Protocol(drifts=[0.001])).summary()
    assert "ductility" not in told
    assert "Two in three tests of plain columns" in told
