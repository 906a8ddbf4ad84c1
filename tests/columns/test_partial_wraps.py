"""A wrap is counted only where a crack must cross it, and only until it ruptures."""

import pytest
from columns.specimens import OLD_COLUMN
from columns.specimens import WRAP as SHEET
from support import first_warnings, run_quietly

import femix_py as fx
from femix_py.analysis.running import prepare
from femix_py.model.column_test import layout_of
from femix_py.retrofitting.reference_values import aci_wrap_shear

WRAP = SHEET.replace(layers=3)
BARE = OLD_COLUMN.replace(
    protocol=fx.Protocol(drifts=[0.005, 0.01, 0.015, 0.02, 0.03], cycles=2),
)
# ACI 440.2R, for a crack that is 600 mm long.
FULL_SHEAR = 0.95 * 2 * 3 * 0.167 * 920 * 400


def wrapped(test=BARE, **keys):
    return test.replace(wrap=WRAP.replace(**keys))


def wraps_shear(test, part):
    return prepare(test).derived["failure"]["shear_laws"][part]["wrap"][0]


@pytest.mark.parametrize(("height", "share"), [(1000, 0), (1200, 0), (1350, 0.5)])
def test_a_crack_can_straddle_the_middle_of_a_column_in_double_curvature(height, share):
    assert wraps_shear(wrapped(height=height), "bare part") == pytest.approx(share * FULL_SHEAR)


def test_a_crack_ends_at_the_top_of_a_cantilever():
    test = BARE.replace(column=fx.Column(height=1500, axial_load=864e3))
    assert wraps_shear(wrapped(test, height=1200), "bare part") == pytest.approx(FULL_SHEAR / 2)


@pytest.mark.parametrize(("top", "share"), [("fixed", 0.5), ("pinned", 0.75)])
def test_the_same_holds_in_a_frame(top, share):
    keys = BARE.model_dump(include={"concrete", "bars", "ties"}, exclude_none=True)
    keys["wrap"] = WRAP.replace(height=1350 if top == "fixed" else 2850)
    section = fx.ReinforcedSection(**keys, **BARE.section.model_dump(exclude_none=True))
    frame = fx.Model(
        sections={"column": section},
        nodes={"a": (0, 0, 0), "b": (0, 0, 3000)},
        members=[fx.Member(nodes=("a", "b"), section="column")],
        supports={"a": "fixed", "b": ("ry",) if top == "fixed" else ()},
        stages=[fx.LoadStage(loads=[fx.NodalLoad(node="b", fx=1e3)])],
        plane="xz",
    )
    hinge = prepare(frame).frame.members[0].parts[1].start_hinge
    assert hinge.shear.wrap[0] == pytest.approx(share * FULL_SHEAR)


@pytest.mark.parametrize(
    ("width", "gap", "crossed"), [(40, 60, 240), (150, 100, 300), (300, 450, 150), (300, 700, 0)]
)
def test_strips_count_by_the_least_that_a_crack_crosses(width, gap, crossed):
    test = wrapped(strip_width=width, strip_gap=gap)
    assert wraps_shear(test, "column") == pytest.approx(FULL_SHEAR * crossed / 600)
    assert ("between the strips" in first_warnings(test)) == (gap > 80)


def test_a_splice_between_two_strips_is_not_clamped():
    test = BARE.replace(bars=BARE.bars.replace(splice_length=400))
    bars = prepare(wrapped(test, strip_width=300, strip_gap=400)).frame.materials["wrapped bars"]
    assert bars.wrap_clamping_stress == bars.splice_delay == 0


def test_acis_shear_is_not_given_for_strips_beyond_its_spacing():
    def shear(gap):
        return aci_wrap_shear(layout_of(wrapped(strip_width=80, strip_gap=gap)).detailing)

    assert (shear(80), shear(81)) == (pytest.approx(FULL_SHEAR / 2), None)


@pytest.mark.parametrize("height", [10, 50])
def test_a_narrow_band_leaves_the_bare_column(height):
    bare, banded = run_quietly(BARE), run_quietly(wrapped(height=height))
    assert banded.verdict().failure_mode == bare.verdict().failure_mode == "flexure-shear"
    assert banded.capacity().drift == pytest.approx(bare.capacity().drift, rel=0.1)
    own, expected = (each.derived["failure"]["axial_drifts"] for each in (banded, bare))
    assert own["wrapped part"] == pytest.approx(expected["column"], rel=0.1)


def test_a_ruptured_wrap_does_not_hold_the_axial_load():
    result = run_quietly(wrapped(layers=2).replace(protocol=fx.Protocol(drifts=[0.045], cycles=0)))
    assert (result.status, result.capacity().limit) == ("completed", "jacket rupture")
    assert result.verdict().axial_failure_drift == result.capacity().rupture_drift
    assert "after ASCE 41; the run went on to 4.50 %" in result.summary()


def test_an_estimate_that_counts_on_the_wrap_says_so():
    result = run_quietly(wrapped().replace(protocol=fx.Protocol(drifts=[0.01])))
    assert "if the wrap lasts that far" in result.summary()


OBLONG = BARE.replace(section=BARE.section.replace(depth=600, width=300))
CROSS = fx.Protocol(drifts=[0.01], pattern="cross")


@pytest.mark.parametrize("keys", [{"height": 1270}, {"strip_width": 300, "strip_gap": 450}])
def test_a_crack_across_the_narrow_side_is_shorter(keys):
    """It is 450 mm long, so it fits into the bare length. Along the depth it is 900 mm long."""
    *_, weakest = prepare(wrapped(OBLONG, **keys)).derived["failure"]["shear_laws"].values()
    along, across = weakest["wrap"]
    assert across == 0 < along


def test_a_biaxial_test_takes_the_axial_failure_of_its_weaker_axis():
    turned = BARE.replace(section=BARE.section.replace(depth=300, width=600))
    weak, strong = (prepare(each).derived["failure"]["axial_drifts"] for each in (turned, OBLONG))
    crossed = prepare(OBLONG.replace(protocol=CROSS)).derived["failure"]["axial_drifts"]
    assert crossed["column"]["shear"] == pytest.approx(weak["column"]["shear"])
    assert weak["column"]["shear"] < 0.7 * strong["column"]["shear"]


def test_after_shear_the_weakest_part_loses_the_axial_load():
    brittle = BARE.replace(
        column=BARE.column.replace(height=2400, axial_load=700e3),
        bars=BARE.bars.replace(diameter=25),
    )
    result = run_quietly(wrapped(brittle, layers=6, height=110))
    verdict, estimates = result.verdict(), result.derived["failure"]["axial_drifts"]
    assert (verdict.member, verdict.failure_mode[-5:]) == ("wrapped part", "shear")
    expected = max(estimates["bare part"]["shear"], verdict.failure_drift)
    assert verdict.axial_failure_drift == expected < estimates["wrapped part"]["shear"]


def test_going_on_past_the_axial_failure_after_a_rupture_is_warned_of():
    result = run_quietly(wrapped(layers=2).replace(protocol=fx.Protocol(drifts=[0.045], cycles=0)))
    assert "may lose its axial load" in " ".join(result.warnings)


def test_a_hoop_strain_beyond_the_coupons_is_warned_of():
    assert "more than the sheet" in first_warnings(wrapped(rupture_strain=0.03))
    assert "more than the sheet" not in first_warnings(wrapped(rupture_strain=0.01))


def test_a_jacket_does_not_hold_the_bars_around_a_void():
    hollow = wrapped(layers=12).replace(
        section=fx.Section(shape="hollow-circle", diameter=1000, wall=150, cover=25),
        bars=fx.Bars(count=24, diameter=20, yield_stress=420, inner={"count": 16, "diameter": 20}),
    )
    laws = prepare(hollow).frame.materials
    assert laws["wrapped inner bars"].jacket_restraint == 0 < laws["wrapped bars"].jacket_restraint
