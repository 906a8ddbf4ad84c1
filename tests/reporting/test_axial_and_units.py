"""Axial tests in stress and strain, and output in US units."""

import csv
import math
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import run_quietly

import femix_py as fx
from femix_py.cli import main
from femix_py.core.units import shown_text
from femix_py.core.wording import TextTable

SHEET = {"layers": 2, "ply_thickness": 0.17, "frp_modulus": 230_000, "frp_ultimate_strain": 0.015}
CYLINDER = fx.ColumnTest(
    column=fx.Column(height=300),
    section=fx.Section(shape="circle", diameter=150),
    concrete=fx.Concrete(strength=35),
    wrap=fx.Wrap(**SHEET),
    protocol=fx.Protocol(axial_strains=[0.004, 0.012]),
)
STRAINS = np.linspace(0, 0.012, 40)


def stresses(strength):
    return fx.LamTeng(strength=strength, diameter=150, **SHEET).envelope().stress(STRAINS)


def curve_file(folder, strength, sign=1):
    rows = sign * np.column_stack([100 * STRAINS, stresses(strength)])
    header = "Axial strain (%),Stress (MPa)"
    np.savetxt(folder / "curve.csv", rows, delimiter=",", header=header, comments="")
    return folder / "curve.csv"


@pytest.fixture(scope="module")
def cylinder():
    return run_quietly(CYLINDER)


def test_a_cylinder_is_drawn_and_exported_in_stress_and_strain(cylinder, tmp_path):
    axes = cylinder.plot(Figure().subplots())
    assert axes.get_ylabel() == "Compressive stress (MPa)"
    assert not axes.yaxis_inverted()
    assert axes.lines[0].get_xydata().max(axis=0) == pytest.approx([1.2, stresses(35)[-1]], 1e-3)
    with cylinder.to_csv(tmp_path / "out.csv").open() as stream:
        rows = np.array(
            [(row["strain"], row["stress_MPa"]) for row in csv.DictReader(stream)], float
        )
    assert rows.max(axis=0) == pytest.approx([0.012, stresses(35)[-1]], 1e-3)


@pytest.mark.parametrize(("moves", "expected"), [({"uz": -3}, "strain"), ({"ux": 3}, "Displ")])
def test_a_frame_that_is_only_a_cylinder_counts_as_one(moves, expected):
    ((direction, target),) = moves.items()
    model = fx.Model(
        materials={"concrete": fx.Mander(strength=30, tensile_strength=3)},
        sections={"round": fx.CircleSection(diameter=200, material="concrete")},
        nodes={"base": (0, 0, 0), "top": (0, 0, 6000)},
        members=[fx.Member(nodes=("base", "top"), section="round")],
        supports={"base": "fixed"},
        stages=[fx.DisplacementStage(node="top", direction=direction, path=[target])],
    )
    result = run_quietly(model)
    axes = result.plot(Figure().subplots())
    assert expected in axes.get_xlabel()
    if direction == "uz":
        stress = -result.force[-1] / (math.pi * 100**2)
        assert axes.lines[0].get_xydata()[-1] == pytest.approx([0.05, stress], 1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_monotonic_curve_is_compared_with_the_envelope(cylinder, tmp_path, sign):
    comparison = fx.compare(cylinder, curve_file(tmp_path, 35, sign))
    assert comparison.share == 1
    assert comparison.scores.peak_error < 0.002
    assert comparison.scores.force_error < 0.02
    assert f"{stresses(35)[-1]:.1f} MPa" in comparison.summary()
    assert fx.compare(cylinder, (STRAINS, 2 * stresses(35))).scores.peak_bias == pytest.approx(
        -0.5, 0.01
    )


def test_a_cylinder_is_calibrated_on_its_curve(tmp_path):
    found = fx.calibrate(CYLINDER, curve_file(tmp_path, 41), ["concrete.strength"])
    assert found.values["concrete.strength"] == pytest.approx(41, rel=0.005)
    assert found.plot().axes[0].lines[0].get_ydata().max() == pytest.approx(stresses(41)[-1])


def test_text_and_tables_in_us_units():
    table = TextTable("", ["layers", "force, kN"], [["2", "444.8"]])
    with fx.display_units("us"):
        text = shown_text('414 to 621 MPa, -254 mm, 135.6 kN m, 1.13 kJ; write "185 kN"')
        assert table.as_text().split() == ["layers", "force,", "kip", "2", "100"]
    assert text == '60 to 90.1 ksi, -10 in, 100 kip ft, 10 kip in; write "185 kN"'
    assert table.as_text().split()[-1] == "444.8"


def test_a_figure_in_us_units_has_its_ticks_in_the_right_places(cylinder):
    with fx.display_units("us"):
        axes = cylinder.plot(Figure().subplots())
    assert axes.get_ylabel() == "Compressive stress (ksi)"
    shown = [float(label.get_text().replace("−", "-")) for label in axes.get_yticklabels()]
    assert 6.894757 * np.array(shown) == pytest.approx(axes.get_yticks())
    assert shown == [round(each) for each in shown]


def test_a_report_in_us_units_keeps_no_si_but_the_title(tmp_path, capsys):
    test = fx.read_model("examples/column.toml")
    test = test.replace(title="Pier of 400 mm", protocol=fx.Protocol(drifts=[0.01]))
    run_quietly(test, tmp_path / "out.h5")
    with pytest.raises(SystemExit):
        main(["report", str(tmp_path / "out.h5"), "--units", "us"])
    page = re.sub(
        r'src="data:[^"]*"|<style>.*</style>',
        "",
        (tmp_path / "out.html").read_text("utf-8"),
        flags=re.S,
    )
    assert set(re.findall(r"[\d.]+ (?:mm|kN|MPa|kJ)\b", page)) == {"400 mm"}
    assert "15.7 in" in page
    assert shown_text("1 mm") == "1 mm"


def test_a_data_sheets_us_values_come_back_as_they_were_given():
    wrap = fx.Wrap(**SHEET | {"frp_modulus": "33 Msi"})
    assert wrap.frp_modulus == pytest.approx(33e6 * 4.4482216152605 / 25.4**2)
    with fx.display_units("us"):
        assert shown_text(f"{wrap.frp_modulus / 1e3:.4g} GPa") == "33000 ksi"


def test_a_rupture_that_distorts_a_fit_is_pointed_out(tmp_path):
    early = CYLINDER.replace(wrap=CYLINDER.wrap.replace(frp_ultimate_strain=0.008))
    for test in (early, CYLINDER):
        found = fx.calibrate(test, curve_file(tmp_path, 35), ["concrete.strength"])
        assert ("ruptures before the measured peak" in " ".join(found.warnings)) == (test is early)
