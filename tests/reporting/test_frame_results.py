"""Storeys, base shear, moments, deflections and places, against statics and closed forms."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import run_quietly

import femix_py as fx
from femix_py.results.between_sections import ElementLines, deflections_along, moments_along

MODULUS, SPAN = 30_000.0, 6000.0
EI_Z, EI_Y = MODULUS * 300 * 500**3 / 12, MODULUS * 500 * 300**3 / 12
LAWS = {"body": fx.Elastic(modulus=MODULUS), "steel": fx.Bilinear(modulus=2e5, yield_stress=400)}
SECTION = fx.RectangleSection(depth=500, width=300, material="body", shear_stiffness=1e9)
PLASTIC = fx.RectangleSection(depth=200, width=50, material="steel", divisions=(20, 2))
HINGE = fx.Hinge(length=100)


def beam(supports, load, section=SECTION, **member):
    return fx.Model(
        materials=LAWS,
        sections={"s": section},
        nodes={"a": (0, 0, 0), "b": (SPAN, 0, 0)},
        members=[fx.Member(nodes=("a", "b"), section="s", **member)],
        supports=supports,
        stages=[fx.LoadStage(member_loads=[fx.MemberLoad(member="a-b", **load)])],
    )


def building(up="z", sway="x", **keys):
    """Two storeys and one bay. One column is drawn downwards, the other split at mid-height."""

    def place(along, height):
        return tuple({sway: along, up: height}.get(axis, 0) for axis in "xyz")

    nodes = {
        f"{a}{k}": place(x, z)
        for a, x in (("a", 0), ("b", 5000))
        for k, z in enumerate((0, 4000, 7000))
    }
    pairs = [("a0", "m"), ("m", "a1"), ("a1", "a2"), ("b1", "b0"), ("b1", "b2")]
    members = [fx.Member(nodes=pair, section="s", elements=2) for pair in pairs]
    members += [fx.Member(nodes=(f"a{k}", f"b{k}"), section="s", name="beams") for k in (1, 2)]
    loads = [fx.NodalLoad(node=f"a{k}", **{f"f{sway}": k * 1e4}) for k in (1, 2)]
    described = {
        "materials": LAWS,
        "sections": {"s": SECTION},
        "nodes": nodes | {"m": place(0, 2000)},
        "members": members,
        "supports": {"a0": "fixed", "b0": "fixed"},
        "stages": [fx.LoadStage(loads=loads, step=0.5)],
    }
    return fx.Model(**described | keys)


def drawn(result, kind, **options):
    return result.plot(Figure().subplots(), kind, **options)


@pytest.fixture(scope="module")
def pushed():
    return run_quietly(building())


@pytest.fixture(scope="module")
def collapsed():
    keys = {"elements": 9, "start_hinge": HINGE, "end_hinge": HINGE}
    model = beam({"a": "fixed", "b": ["uz", "ry"]}, {"qz": -200}, PLASTIC, **keys)
    return run_quietly(model.replace(plane="xz"))


@pytest.mark.parametrize(("up", "sway"), ["zx", "zy", "yx"])
def test_base_shear_and_drifts(up, sway):
    result = run_quietly(building(up, sway))
    ends = {
        name: result.node_displacement(name)[-1, "xyz".index(sway)]
        for name in ("a1", "b1", "a2", "b2")
    }
    first, roof = ((ends[f"a{k}"] + ends[f"b{k}"]) / 2 for k in (1, 2))
    assert result.base_shear() == pytest.approx([0, 15e3, 30e3])
    assert result.roof_drift()[-1] == pytest.approx(roof / 7000)
    assert result.storey_drifts()[-1] == pytest.approx([first / 4000, (roof - first) / 3000])
    assert result.storey_drifts(sway, largest=True)[-1, 0] == pytest.approx(ends["a1"] / 4000)
    assert re.search(f"base shear in {sway} +30 kN at a roof drift", result.summary())
    with pytest.raises(fx.InputError, match="must be horizontal"):
        result.base_shear(up)


def test_a_node_moved_by_a_jack_is_not_part_of_the_base():
    jack = fx.LoadStage(displacements=[fx.PrescribedDisplacement(node="a2", ux=10)], step=1)
    result = run_quietly(building(stages=[jack], plane="xz"))
    assert result.base_shear()[-1] == pytest.approx(result.reaction("a2")[-1, 0])
    assert result.base_shear()[-1] > 1e4


@pytest.mark.parametrize(
    "member", [{"elements": 1}, {"elements": 2, "gauss_points": 4}, {"start_hinge": HINGE}]
)
def test_moments_and_deflections_between_the_sections(member):
    supports = {"a": ["ux", "uy", "uz", "rx"], "b": ["uy", "uz"]}
    result = run_quietly(beam(supports, {"qy": 4, "qz": -10}, **member))
    spans = ElementLines.of(result)
    x = spans.places[..., 0]
    # Local y is up, and local z along −y.
    moments = x[..., None] * (SPAN - x[..., None]) / 2 * (-4, 10)
    np.testing.assert_allclose(moments_along(result, spans, -1), moments, atol=1e3)
    bending = x * (SPAN**3 - 2 * SPAN * x**2 + x**3) / 24
    expected = [q * (bending / ei + x * (SPAN - x) / 2e9) for q, ei in ((4, EI_Y), (-10, EI_Z))]
    actual = deflections_along(result, -1)[..., 1:].transpose(2, 0, 1)
    np.testing.assert_allclose(actual, expected, atol=0.15 if "start_hinge" in member else 1e-6)


@pytest.mark.parametrize("member", [{}, {"elements": 1}, {"elements": 1, "rigid_ends": (300, 500)}])
def test_moments_under_a_point_load_and_a_part_span_load(member):
    supports = {"a": ["ux", "uy", "uz", "rx"], "b": ["uy", "uz"]}
    model = beam(supports, {"at": 2200, "fz": -5e4}, **member)
    patch = fx.MemberLoad(member="a-b", qy=10, start=1000, end=4000)
    result = run_quietly(model.replace(stages=[*model.stages, fx.LoadStage(member_loads=[patch])]))
    spans = ElementLines.of(result)
    x, (my, mz) = spans.places[..., 0], moments_along(result, spans, -1).transpose(2, 0, 1)
    np.testing.assert_allclose(mz, 5e4 * np.minimum(3800 * x, 2200 * (SPAN - x)) / SPAN, atol=1e3)
    loaded = np.clip(x - 1000, 0, 3000)
    expected = 17_500 * x - 10 * loaded * (x - 1000 - loaded / 2)
    np.testing.assert_allclose(-my, expected, atol=2e5)
    assert mz.max() == pytest.approx(5e4 * 2200 * 3800 / SPAN)


def test_a_beam_s_summary_speaks_of_its_line_load(collapsed, tmp_path):
    summary = collapsed.summary()
    load = float(re.search(r"fails at ([\d.]+) kN/m on member 'a-b'", summary)[1])
    assert load == pytest.approx(16 * 400 * 50 * 200**2 / 4 / SPAN**2, rel=0.02)
    assert f"at {load:g} kN/m" in collapsed.message
    assert not re.search(r"\d kN[ .,](?!m)|point \d", summary)
    assert re.search(r"yield +steel at [\d.]+ kN/m, step \d+, (0|6000) mm along member", summary)
    assert drawn(collapsed, "loops").lines[0].get_ydata().max() == pytest.approx(load, rel=0.005)
    collapsed.to_csv(tmp_path / "beam.csv")
    *_, last = csv.DictReader((tmp_path / "beam.csv").read_text().splitlines())
    assert float(last["load_kN_per_m"]) == pytest.approx(load, rel=0.005)


def test_a_load_that_the_watched_node_does_not_feel_is_still_told():
    result = run_quietly(building(output=fx.Output(node="b2", direction="uz")))
    assert "carries 30 kN in all, from 2 forces" in result.summary()


def test_the_hinge_map_and_the_moment_diagram_of_a_clamped_beam(collapsed):
    marks = [line for line in drawn(collapsed, "deformed").lines if line.get_label()[0] != "_"]
    places = np.concatenate([line.get_xdata() for line in marks])
    for hinge in (0, SPAN / 2, SPAN):
        assert np.abs(places - hinge).min() < 0.05 * SPAN
    assert not [
        line for line in drawn(collapsed, "deformed", step=1).lines if line.get_label()[0] != "_"
    ]
    x, height = drawn(collapsed, "moments").collections[-1].get_paths()[0].vertices.T
    assert x[height.argmin()] == pytest.approx(SPAN / 2)
    assert height[1] == pytest.approx(-height.min(), rel=0.02)
    along = drawn(collapsed, "moments", member="a-b").lines[0].get_ydata()
    assert (along[0], along.max()) == pytest.approx((-200, 200), rel=0.02)


def test_the_figures_and_the_table_of_a_building(pushed, tmp_path):
    drift, shear = drawn(pushed, "pushover").lines[0].get_data()
    assert (drift[-1], shear[-1]) == pytest.approx((100 * pushed.roof_drift()[-1], 30))
    drifts, heights = drawn(pushed, "drifts").lines[0].get_data()
    assert drifts[1:-1:2] == pytest.approx(100 * pushed.storey_drifts()[-1])
    assert heights == pytest.approx([0, 0, 4000, 4000, 7000, 7000])
    pushed.to_csv(tmp_path / "frame.csv")
    *_, last = csv.DictReader((tmp_path / "frame.csv").read_text().splitlines())
    assert fx.read_history(tmp_path / "frame.csv").force == pytest.approx(pushed.force)
    assert float(last["base_shear_x_kN"]) == pytest.approx(30)
    assert float(last["storey_2_drift_x"]) == pytest.approx(pushed.storey_drifts()[-1, 1])


def test_a_section_is_found_by_member_and_position(pushed, collapsed):
    distance = collapsed["points/distance"]
    assert distance[collapsed.point_at("a-b", "end")] == pytest.approx(SPAN)
    assert len({collapsed.point_at(1, each) for each in (1500, "1.5 m", "25 %")}) == 1
    assert distance[collapsed.point_at(1, 1500)] == pytest.approx(1500, abs=170)
    assert collapsed.events[0].position == distance[collapsed.events[0].point]
    assert pushed["points/coordinates"][pushed.point_at("a2-b2", "start"), 2] == 7000
    assert "6000 mm along" in drawn(collapsed, "section", position="end").get_title()
    for member, position, words in (
        ("beams", 0, "choose one: 'a1-b1'"),
        ("a1-b2", 0, "did you mean"),
        ("a1-b1", "6 m", "5000 mm long"),
        ("a1-b1", "top", 'must be "start"'),
    ):
        with pytest.raises(fx.InputError, match=words):
            pushed.point_at(member, position)


@pytest.mark.parametrize(
    ("y_axis", "bar", "label"),
    [((0, 0, 1), (-200, 0), "y"), ((0, 0, -1), (200, 0), "−y"), ((0, 1, 0), (0, -100), "z")],
)
def test_a_beam_s_bottom_bar_is_drawn_at_the_bottom(y_axis, bar, label):
    section = SECTION.replace(bars=[fx.Bar(material="steel", diameter=20, y=bar[0], z=bar[1])])
    axes = drawn(run_quietly(beam({"a": "fixed"}, {"qz": -1}, section, y_axis=y_axis)), "section")
    right, up = axes.collections[0].get_paths()[0].vertices[:-1].mean(axis=0)
    assert (right, up) == pytest.approx((0, -abs(sum(bar))), abs=1e-6)
    assert axes.get_ylabel() == f"{label} (mm)"


def test_a_frame_on_springs_in_its_report(tmp_path):
    model = building(plane="xz")
    spring = fx.Spring(
        nodes=("ground", "a0"), direction="ux", material="steel", area=10, name="pad"
    )
    result = run_quietly(
        model.replace(
            nodes=model.nodes | {"ground": (0, 0, 0)},
            springs=[spring],
            supports={"ground": "fixed", "a0": ["uz"], "b0": "fixed"},
        )
    )
    assert result.base_shear()[-1] == pytest.approx(30e3)
    assert "in spring 'pad'" in result.summary()
    result.to_html(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "<td>pad</td><td>ground to a0</td><td>ux</td><td>4 kN</td>" in page
    assert "<td>7</td><td>beams</td><td>a2 to b2</td><td>s</td><td>5000</td>" in page
    for caption in ("Base shear against", "The deformed shape", "Bending moments", "Storeys"):
        assert caption in page


def test_a_result_of_format_1():
    result = fx.load(Path(__file__).parents[1] / "project" / "format-1.h5")
    assert result.base_shear() == pytest.approx(result.force, abs=1)
    for kind in ("pushover", "drifts", "deformed", "moments"):
        assert drawn(result, kind).has_data()
