import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure

from femix_py.confinement import shortening as jacketed
from femix_py.confinement.field import compute_field
from femix_py.core.errors import InputError
from femix_py.materials.concrete.detailing import (
    Detailing,
    NotApplicable,
    TieDetails,
    WrapDetails,
)
from femix_py.materials.concrete.tie_confinement import mander_strength_ratio, tie_confinement
from femix_py.materials.laws.lam_teng import LamTeng
from femix_py.materials.laws.tabulated import Tabulated
from femix_py.plotting.field_plots import draw_field

analyse = cache(compute_field)


def section(depth=300, width=300, radius=30, frp_ratio=0.01, strength=30):
    area = depth * width - (4 - math.pi) * radius**2
    perimeter = 2 * (depth + width) - (8 - 2 * math.pi) * radius
    wrap = WrapDetails(1, frp_ratio * area / perimeter, 230_000, rupture_strain=0.01)
    return Detailing("rectangle", depth, width, strength, corner_radius=radius, wrap=wrap)


CIRCLE = replace(section(radius=150), shape="circle", corner_radius=0)
RING_PRESSURE = 2 * 230_000 * CIRCLE.wrap.thickness * 0.01 / 300
TIES = {"core_depth": 240, "core_width": 240, "ties": TieDetails(10, 80, 400, 0.1)}
SHAPES = [section(), section(radius=0), section(600, 300), section(300, 900, 150), CIRCLE]


@pytest.mark.parametrize("circle", [CIRCLE, section(radius=150)])
def test_a_circle_has_the_thin_ring_pressure(circle):
    field = analyse(circle)
    assert field.ended_by == "jacket rupture"
    assert field.jacket_strains == pytest.approx(0.01, rel=1e-3)
    assert field.smaller_pressures == pytest.approx(RING_PRESSURE, rel=2e-3)
    assert field.larger_pressures == pytest.approx(RING_PRESSURE, rel=2e-3)
    assert len(field.zones()) == 1


def test_a_circle_ends_at_the_closed_form_point():
    pressure = RING_PRESSURE / 30
    peak_strain, modulus = 0.002 * (1 + 20.5 * pressure), 4730 * math.sqrt(30)
    lateral = (0.01 + 0.72 * RING_PRESSURE / modulus) / (0.2 * peak_strain)
    x = np.roots([8.586, -5.36, 1.3763, 1, -lateral]).real.max()
    strength = 30 * mander_strength_ratio(pressure)
    r = modulus / (modulus - strength / peak_strain)
    field = analyse(CIRCLE)
    assert field.ultimate_strain == pytest.approx(x * peak_strain, rel=1e-3)
    assert field.strength == pytest.approx(strength * x * r / (r - 1 + x**r), rel=4e-3)


def test_yielding_ties_add_their_pressure():
    tied = replace(CIRCLE, **TIES)
    added = tie_confinement(tied, tied.ties).pressures[0] * (240 / 300) ** 2
    assert analyse(tied).smaller_pressures == pytest.approx(RING_PRESSURE + added, rel=2e-3)


def test_ties_press_along_their_legs():
    def strength(**legs):
        ties = TieDetails(10, 80, 400, 0.1, clear_gaps=(100,) * 12, **legs)
        return analyse(
            replace(section(600, 300), core_depth=540, core_width=240, ties=ties)
        ).strength

    # The jacket holds a long section poorly across its width, so legs that way help more.
    assert strength(legs_along_width=6.5) > strength(legs_along_depth=4) > strength()


def test_bars_replace_concrete_and_yield():
    plain = analyse(section())
    field = analyse(replace(section(), bar_area=1800, bar_yield_stress=420))
    area = section().gross_area
    force = plain.stresses * (area - 1800) + np.minimum(200_000 * plain.strains, 420) * 1800
    assert field.stresses * area == pytest.approx(force)
    assert field.concrete_stresses == pytest.approx(plain.stresses)


def test_the_pressures_balance_the_jacket():
    # The virial theorem: the integral of the two pressures is that of the jacket's tension.
    detailing = section(450, 300)
    field = analyse(detailing)
    pressing = field.point_areas @ (field.smaller_pressures + field.larger_pressures)
    length = np.linalg.norm(np.diff(field.outline, axis=0), axis=1).sum()
    strains = np.interp(np.linspace(0, length, 999), field.jacket_positions, field.jacket_strains)
    pulling = 4 * length * strains.mean() * 230_000 * detailing.wrap.thickness
    assert pressing == pytest.approx(pulling, rel=0.02)


@pytest.mark.parametrize("detailing", [*SHAPES, section(radius=5, frp_ratio=0.03)])
def test_halving_the_mesh_moves_the_strength_by_under_one_percent(detailing):
    coarse, fine = analyse(detailing), analyse(detailing, 300 / 16)
    assert len(fine.points) > 3 * len(coarse.points)
    assert fine.strength == pytest.approx(coarse.strength, rel=0.01)
    assert fine.ultimate_strain == pytest.approx(coarse.ultimate_strain, rel=0.02)


@pytest.mark.parametrize("twin", [section(600 * 3.7, 300 * 3.7, 30 * 3.7), section(300, 600)])
def test_scaling_or_turning_the_section_changes_nothing(twin):
    field = analyse(section(600, 300))
    assert analyse(twin).strains == pytest.approx(field.strains, rel=1e-4)
    assert analyse(twin).stresses == pytest.approx(field.stresses, rel=1e-4)


@pytest.mark.parametrize(
    "weakening",
    [
        [section(radius=300 / ratio) for ratio in (2, 4, 10, 20, 60)],
        [section(depth=300 * ratio) for ratio in (1, 1.5, 2, 3)],
        [section(depth=300 * ratio, frp_ratio=0.005) for ratio in (1, 1.5, 2, 4)],
        [section(frp_ratio=ratio) for ratio in (0.03, 0.02, 0.01, 0.005, 0.001)],
    ],
    ids=["D/r", "B/D", "B/D, light wrap", "CFRP ratio"],
)
def test_the_papers_trends_in_strength(weakening):
    assert (np.diff([analyse(each).strength for each in weakening]) < 0).all()


def test_corners_are_confined_and_flat_sides_crack():
    field = analyse(section())
    corner, side = (
        np.linalg.norm(field.points - place, axis=1).argmin() for place in [(141, 141), (150, 0)]
    )
    assert field.smaller_pressures[corner] > field.smaller_pressures.mean() > 0
    assert field.smaller_pressures[side] < 0.02 * 30
    assert field.cracked.any()
    assert not field.cracked[corner]
    assert field.zone_at(-141, 141) == 7
    assert field.zone_at(0, -150) < 4


def test_a_light_wrap_ends_by_crushing_near_the_plain_strength():
    light = section(frp_ratio=0.00002)
    field = analyse(replace(light, wrap=replace(light.wrap, rupture_strain=0.1)))
    assert field.ended_by == "concrete crushing"
    assert field.strength == pytest.approx(30, rel=0.01)
    assert field.stresses[-1] == pytest.approx(0.8 * field.strength, rel=1e-4)
    assert field.crushed.any()


@pytest.mark.parametrize("detailing", SHAPES)
def test_zones_give_the_sections_curve(detailing):
    field = analyse(detailing)
    zones = field.zones(8)
    assert sum(zone.area for zone in zones) == pytest.approx(detailing.gross_area, rel=1e-4)
    weighted = sum(zone.area * zone.stresses for zone in zones) / detailing.gross_area
    assert weighted == pytest.approx(field.concrete_stresses, rel=1e-4)

    centres = (np.arange(40) + 0.5) / 40 - 0.5
    y, z = np.meshgrid(detailing.depth * centres, detailing.width * centres)
    radius = 150 if detailing.shape == "circle" else detailing.corner_radius
    past_y = np.maximum(abs(y) - detailing.depth / 2 + radius, 0)
    past_z = np.maximum(abs(z) - detailing.width / 2 + radius, 0)
    fibres = field.zone_at(y, z, 8)[np.hypot(past_y, past_z) <= radius]
    sampled = np.array([zone.stresses for zone in zones])[fibres].mean(axis=0)
    assert sampled == pytest.approx(field.concrete_stresses, rel=0.01)


def random_section(seed):
    random = np.random.default_rng(seed)

    def spread(low, high):
        return math.exp(random.uniform(math.log(low), math.log(high)))

    radius = random.choice([0, spread(0.1, 150), spread(10, 150), 150])
    detailing = section(300 * spread(1, 4), 300, radius, spread(1e-4, 0.05), spread(5, 200))
    wrap = replace(detailing.wrap, rupture_strain=spread(0.001, 0.1))
    return replace(detailing, wrap=wrap, **(TIES if seed % 2 else {}))


@pytest.mark.parametrize("detailing", [*SHAPES, *map(random_section, range(16))])
def test_any_section_fails_physically_and_its_zones_make_tabulated_laws(detailing):
    field = analyse(detailing)
    assert np.isfinite(field.point_stresses).all()
    if field.ended_by == "jacket rupture":
        strain = np.maximum(field.lateral_strain, field.jacket_strains.max())
        assert strain == pytest.approx(detailing.wrap.rupture_strain, rel=1e-3)
    else:
        assert field.stresses[-1] == pytest.approx(0.8 * field.strength, rel=1e-3)
    for zone in field.zones():
        points = {"strains": zone.strains.tolist(), "stresses": zone.stresses.tolist()}
        law = Tabulated(strength=detailing.strength, rupture=True, **points)
        assert law.ultimate_strain == field.ultimate_strain
        assert law.confined_strength == pytest.approx(zone.stresses.max())


def test_an_unconverged_step_is_never_returned(monkeypatch):
    monkeypatch.setattr(jacketed, "_FORCE_TOLERANCE", 0.0)
    monkeypatch.setattr(jacketed, "_MOST_ITERATIONS", 3)
    with pytest.raises(jacketed.NoEquilibrium, match="beyond an axial strain of 0;"):
        compute_field(section())


def test_a_coupon_strain_is_reduced_as_lam_and_teng_do():
    wrap = replace(CIRCLE.wrap, rupture_strain=None, frp_ultimate_strain=0.015)
    field = analyse(replace(CIRCLE, wrap=wrap))
    assert field.jacket_strains == pytest.approx(
        LamTeng.for_section(field.detailing, "core").hoop_rupture_strain, rel=1e-3
    )


@pytest.mark.parametrize(
    ("changes", "error", "reason"),
    [
        ({"wrap": None}, NotApplicable, "no wrap"),
        ({"shape": "octagon"}, NotApplicable, "octagons"),
        ({"wrap": replace(CIRCLE.wrap, strip_width=50, strip_gap=50)}, NotApplicable, "strips"),
        ({"ties": TIES["ties"]}, NotApplicable, "enclose no concrete"),
        ({"wrap": replace(CIRCLE.wrap, rupture_strain=None)}, InputError, "rupture_strain"),
        ({"corner_radius": 151}, InputError, "half the short side"),
        ({"modulus": 12_000}, InputError, "raise the modulus"),
    ],
)
def test_refusals_give_the_reason(changes, error, reason):
    with pytest.raises(error, match=reason):
        compute_field(replace(section(), **changes))


@pytest.mark.parametrize("size", [0, -5, 0.02, 400, math.nan])
def test_a_useless_mesh_size_is_refused(size):
    with pytest.raises(InputError, match=r"leave it out for 37\.5 mm"):
        compute_field(section(), size)


def test_no_zones_is_refused():
    with pytest.raises(InputError, match="at least 1"):
        analyse(section()).zones(0)


@pytest.mark.parametrize("detailing", [section(radius=0), CIRCLE])
def test_summary_and_plot_show_the_result(detailing, tmp_path):
    field = analyse(detailing)
    assert f"{field.strength:.1f} MPa" in field.summary()
    assert f"{field.ultimate_strain:.4f}, ended by jacket rupture" in field.summary()
    figure = Figure()
    assert draw_field(field, figure) is figure
    curves = {line.get_label(): line.get_ydata() for line in figure.axes[0].lines}
    assert curves["concrete"] == pytest.approx(field.concrete_stresses)
    figure.savefig(tmp_path / "field.png")
