"""A wrap's effects vanish with it, and what data sheets give is accepted."""

import numpy as np
import pytest
from columns.specimens import OBLONG, ROUND, WRAP, completed
from support import first_warnings, run_quietly

import femix_py as fx
from femix_py.analysis.running import prepare
from femix_py.benchmarks.wrapped_columns import layer_sweep, seeded_column
from femix_py.materials.strain_path import follow_strains

LIGHT_TIES = fx.Ties(diameter=6, spacing=250, yield_stress=240)
FILM = WRAP.replace(layers=1, ply_thickness=0.01)
CYCLES = -np.interp(np.linspace(0, 7, 700), range(8), [0, 3, 0, 8, 2, 60, 20, 70]) / 1e3


def laws_of(test):
    return prepare(test).frame.materials


@pytest.mark.parametrize("law", ["lam-teng", "varma", "hosotani-kawashima", "li-fang"])
def test_a_film_leaves_the_bare_column(law):
    test = ROUND.replace(ties=LIGHT_TIES, protocol=fx.Protocol(drifts=[0.01, 0.02, 0.04]))
    bare, film = run_quietly(test), run_quietly(test.replace(wrap=FILM.replace(law=law)))
    assert film.measures().energy == pytest.approx(bare.measures().energy, rel=0.03)
    assert 0.995 < film.force.max() / bare.force.max() < 1.02
    assert "buckling" in {event.cause for event in film.events}
    stiffness = bare.derived["sections"]["bare"]["shear_stiffness"]
    assert film.derived["sections"]["wrapped"]["shear_stiffness"] == pytest.approx(stiffness)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(8, id="the film ruptures in the step of the loss"),
        pytest.param(51, id="the loss comes on the way back"),
        pytest.param(110, id="shear is barely critical"),
        pytest.param(103, id="the wrap's shear is at its limit"),
        pytest.param(251, id="a splice weaker than its bar"),
        pytest.param(293, id="a splice stronger than its bar"),
    ],
)
def test_capacity_grows_from_the_bare_columns_with_the_wrap(seed):
    sweep = layer_sweep(seed, "lam-teng", run_quietly(seeded_column(seed)))
    assert sweep.film.capacity.drift == pytest.approx(sweep.bare.capacity.drift, rel=0.02)
    assert sweep.film.energy == pytest.approx(sweep.bare.energy, rel=0.02)
    assert sweep.layered[0].capacity.drift > 0.95 * sweep.bare.capacity.drift
    assert np.max(sweep.falls()) < 0.02


def wraps_shear(wrap):
    return prepare(ROUND.replace(wrap=wrap)).derived["failure"]["shear_laws"]["column"]["wrap"][0]


def test_a_sheet_under_the_least_ties_counts_in_part_and_a_layer_in_full():
    """ACI 318 asks for 0.35 MPa of ties; ACI 440.2R gives the sheet's force."""
    layer, per_mm = WRAP.replace(layers=1), 0.95 * np.pi / 2 * 920 * 400
    assert wraps_shear(layer) == pytest.approx(0.167 * per_mm)
    assert wraps_shear(FILM) == pytest.approx(0.01 * per_mm * (2 * 0.01 * 920 / 400 / 0.35) ** 2)
    assert "only 1.7 % of it is counted" in first_warnings(ROUND.replace(wrap=FILM))
    assert "is counted" not in first_warnings(ROUND.replace(wrap=layer))


def test_the_limit_on_a_wraps_shear_is_that_of_its_confined_concrete():
    confined = 30 + 3.3 * 2 * 1.67 * 920 / 400
    most = 0.66 * np.sqrt(confined) * 0.8 * np.pi * 200**2
    assert wraps_shear(WRAP.replace(layers=10)) == pytest.approx(most)


@pytest.mark.parametrize("zone", ["core", "cover"])
def test_rupture_leaves_the_bare_columns_own_law(zone):
    test = ROUND.replace(concrete=fx.Concrete(strength=30, law="hoshikuma"))
    law = laws_of(test.replace(wrap=WRAP))[f"wrapped {zone}"]
    wrapped, bare = (follow_strains(each.kernel(), CYCLES) for each in (law, laws_of(test)[zone]))
    assert -CYCLES[wrapped.events["rupture"]] == pytest.approx(2 * law.ultimate_strain, abs=6e-4)
    after = wrapped.events["rupture"] + 5
    assert -wrapped.stress[after - 10] > 1.2 * 30
    np.testing.assert_allclose(wrapped.stress[after:], bare.stress[after:], atol=1e-9)


def test_the_blended_tangent_is_the_slope_through_rupture():
    law = laws_of(ROUND.replace(wrap=WRAP.replace(layers=1, ply_thickness=0.1)))["wrapped core"]
    assert law.effectiveness == pytest.approx(2 * 230_000 * 0.1 * 0.002 / (400 * 30) / 0.01)
    for strain in (0.003, law.rupture_event_strain + 0.001):
        low, high = (follow_strains(law.kernel(), [-strain + each]) for each in (0, 1e-8))
        assert (high.stress - low.stress) / 1e-8 == pytest.approx(low.tangent, rel=1e-3)


def test_bars_buckle_once_the_jacket_has_ruptured():
    test = OBLONG.replace(column=fx.Column(height=1500, axial_load=1.2e6), ties=LIGHT_TIES)
    test = test.replace(wrap=WRAP, protocol=fx.Protocol(drifts=[0.02, 0.04, 0.06, 0.08]))
    assert laws_of(test)["wrapped bars"].jacket_restraint == 1
    first = {event.cause: event.step for event in reversed(run_quietly(test).events)}
    assert first["rupture"] <= first["buckling"]


def test_bars_buckle_between_wide_strips():
    def restraint(gap):
        wrap = WRAP.replace(strip_width=200, strip_gap=gap)
        return laws_of(ROUND.replace(ties=LIGHT_TIES, wrap=wrap))["wrapped bars"].jacket_restraint

    assert [restraint(gap) for gap in (0, 125, 250, 400)] == pytest.approx([1, 0.5, 0, 0])


@pytest.mark.parametrize("height", [15, 50, 300, 420])
def test_a_short_wrap_never_weakens_and_is_warned_of(height):
    test = ROUND.replace(ties=ROUND.ties.replace(spacing=150), protocol=fx.Protocol(drifts=[0.03]))
    bare, short = completed(test), completed(test, wrap=WRAP.replace(height=height))
    assert 0.99 < short.force.max() / bare.force.max() < (1.02 if height < 100 else 1.3)
    assert ("shorter than the hinge zone" in " ".join(short.warnings)) == (height < 405)


def test_a_rectangles_strength_has_no_step():
    keys = {"strength": 30, "depth": 300, "width": 300, "corner_radius": 30, "layers": 1}
    keys |= {"frp_modulus": 230_000, "frp_ultimate_strain": 0.015}
    plies = np.arange(0.05, 1.5, 0.01)
    gains = np.diff([fx.LamTeng(**keys, ply_thickness=t).confined_strength for t in plies]) / 30
    assert 0 <= gains.min() < gains.max() < 0.02


def test_a_sheets_strength_stands_for_its_strain():
    sheet = {"layers": 4, "ply_thickness": 0.167, "frp_modulus": "230 GPa"}
    expected = laws_of(ROUND.replace(wrap=WRAP))
    for more in ({}, {"frp_ultimate_strain": 0.017}):
        wrap = fx.Wrap(**sheet, frp_tensile_strength=3450, **more)
        assert laws_of(ROUND.replace(wrap=wrap)) == expected
    with pytest.raises(fx.InputError, match="check their units"):
        fx.Wrap(**sheet, frp_tensile_strength=150)


def test_us_bar_sizes():
    bars = [fx.Bars(count=8, diameter=size, yield_stress=420) for size in ("#6", "No. 9", "#18")]
    assert [each.diameter for each in bars] == pytest.approx([19.05, 28.65, 57.33], abs=0.005)
    with pytest.raises(fx.InputError, match="'#13' is no US bar size"):
        fx.Ties(diameter="#13", spacing=100, yield_stress=420)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"section": OBLONG.section.replace(corner_radius=5)}, "sharp corners"),
        ({"section": OBLONG.section.replace(cover=0)}, "no cover"),
        ({"wrap": WRAP.replace(fibre="basalt", law="hosotani-kawashima")}, "fitted on carbon"),
        ({"wrap": WRAP.replace(frp_modulus=73_000, frp_ultimate_strain=0.03)}, "glass or basalt"),
    ],
)
def test_doubtful_detailing_is_warned_of(changes, expected):
    test = OBLONG.replace(wrap=WRAP)
    assert expected not in first_warnings(test)
    assert expected in first_warnings(test.replace(**changes))


def test_a_stated_unwrapped_law_is_what_rupture_leaves():
    wrap = WRAP.replace(law_keys={"unwrapped": {"law": "mander", "strength": 20}})
    result = completed(ROUND, wrap=wrap, protocol=fx.Protocol(drifts=[0.002]))
    assert result.derived["materials"]["wrapped core"]["bare"]["strength"] == 20
