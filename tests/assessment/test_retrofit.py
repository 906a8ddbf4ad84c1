"""The one drift capacity, and the search for the layers that reach a drift."""

import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from columns.specimens import OLD_COLUMN
from support import run_quietly

import femix_py as fx
from femix_py.assessment.drift_capacity import Capacity
from femix_py.assessment.event_places import largest_by
from femix_py.assessment.load_curves import sway_of
from femix_py.benchmarks.wrapped_columns import seeded_column
from femix_py.cli import main
from femix_py.model.column_test import layout_of
from femix_py.retrofitting.reference_values import reference_values
from femix_py.studies.responses import engineering_results

SHEET = fx.Wrap(layers=0, ply_thickness=0.167, frp_modulus=230_000, frp_ultimate_strain=0.015)
OLD = OLD_COLUMN.replace(
    wrap=SHEET,
    protocol=fx.Protocol(drifts=[0.01, 0.02, 0.03, 0.04, 0.06], step=6),
)
PIER = OLD.replace(
    column=fx.Column(height=2000, axial_load=500e3),
    section=fx.Section(shape="circle", diameter=400, cover=25),
    concrete=fx.Concrete(strength=30),
    ties=fx.Ties(diameter=10, spacing=80, yield_stress=400),
    protocol=fx.Protocol(drifts=[0.02, 0.04, 0.06, 0.08, 0.1], step=4),
)


def wrapped(test, layers, **keys):
    return test.replace(wrap=SHEET.replace(layers=layers, **keys))


def banner(result, folder):
    page = result.to_html(folder / "page.html").read_text("utf-8")
    return re.search(r'<div class="(\w+)"><p class="headline">(.*?)</p>', page).groups()


def test_wide_gaps_between_the_levels_are_pointed_out():
    def opening(*drifts):
        return run_quietly(wrapped(OLD, 6).replace(protocol=fx.Protocol(drifts=drifts))).summary()

    assert "no cycles between 1.00 % and the capacity" in opening(0.005, 0.01, 0.08)
    assert "no cycles between" not in opening(0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08)


def test_the_rupture_stands_beside_the_capacity_everywhere(tmp_path):
    result = run_quietly(wrapped(OLD, 3), tmp_path / "out.h5")
    capacity, row = fx.load(tmp_path / "out.h5").capacity(), engineering_results(result)
    assert capacity.limit == row["capacity_limit"] == "jacket rupture"
    assert capacity.drift == row["capacity_drift"]
    assert capacity.rupture_drift == row["first_rupture_drift"] == row["rupture_drift"]
    assert result.verdict().failure_mode == "flexure"
    assert result.verdict().failure_drift == capacity.rupture_drift
    first, second = result.summary().splitlines()[:2]
    assert f"{100 * capacity.rupture_drift:.2f} % drift." in first
    assert f"Drift capacity: {100 * capacity.drift:.2f} %, where the column has lost" in first
    assert "from the wrap's rupture" in first
    assert second.startswith("Not validated: No wrapped column")
    assert banner(result, tmp_path) == ("failed", first.replace("'", "&#x27;"))


@pytest.mark.parametrize(
    ("test", "cause", "steps"),
    [
        (wrapped(OLD, 3), "rupture", (5, 7)),
        (wrapped(OLD, 3), "yield", (4.1, 5.3)),
        (OLD.replace(column=OLD.column.replace(height=1600)), "shear", (1.3, 1.7)),
        (seeded_column(275), "splice", (13, 17, 19)),
    ],
)
def test_events_are_located_within_their_step(test, cause, steps):
    def drift(step):
        result = run_quietly(test.replace(protocol=fx.Protocol(drifts=[0.06], cycles=0, step=step)))
        event = next(each for each in result.events if each.cause.endswith(cause))
        return largest_by(result, event, sway_of(result).drift), event.drift

    located, at_steps = np.abs(np.array([drift(step) for step in steps]) / drift(0.2)[0] - 1).T
    assert located.max() < 0.03
    assert located.max() < at_steps.max()


def test_an_early_rupture_is_said_first_and_is_not_the_limit():
    bare, result = run_quietly(PIER).capacity(), run_quietly(wrapped(PIER, 1, ply_thickness=0.02))
    capacity = result.capacity()
    assert capacity.early_rupture == capacity.first_failure_drift < 0.8 * bare.drift
    assert (capacity.drift, capacity.limit) == (pytest.approx(bare.drift, rel=0.05), bare.limit)
    assert result.summary().startswith(f"The wrap ruptures at {100 * capacity.rupture_drift:.2f} %")


def test_a_column_that_lasts_is_green_and_its_capacity_a_bound(tmp_path):
    result = run_quietly(PIER.replace(protocol=fx.Protocol(drifts=[0.01])))
    style, text = banner(result, tmp_path)
    assert (style, result.capacity().limit) == ("status", "not reached")
    assert "over 1.00 %" in text


def test_a_late_event_says_how_far_the_column_had_been():
    bars = PIER.bars.replace(law_keys={"fatigue_ductility": 0.1})
    summary = run_quietly(
        PIER.replace(bars=bars, protocol=fx.Protocol(drifts=[0.05], cycles=6))
    ).summary()
    assert re.search(r"fracture +bars at -?[0-4]\.\d\d % .*, after reaching 5.00 %", summary)


def test_a_clamped_splice_fails_later():
    spliced = PIER.replace(bars=PIER.bars.replace(splice_length=300), ties=OLD.ties)
    found = [run_quietly(wrapped(spliced, layers)).capacity() for layers in (0, 2, 3)]
    assert {each.first_failure for each in found} == {"splice"}
    assert 1.1 * found[0].splice_drift < found[1].splice_drift <= found[2].splice_drift


def test_reference_values_by_hand():
    bare, two, four = (reference_values(layout_of(wrapped(OLD, n)), 1500, 864e3) for n in (0, 2, 4))
    assert bare.en_rotation == pytest.approx(
        0.016 * 0.3**0.3 * 10.8**0.225 * 3.75**0.35 * 1.004, 2e-3
    )
    assert four.en_rotation / bare.en_rotation == pytest.approx(
        25 ** (0.4896 * 0.640 * 0.552), 2e-3
    )
    assert two.aci_confined_strength == pytest.approx(18 + 0.95 * 3.3 * 0.4812 * 2.241, 1e-3)
    assert two.aci_wrap_shear == pytest.approx(0.95 * 2 * 0.334 * 920 * 400)
    assert reference_values(layout_of(wrapped(OLD, 1)), 1500, 864e3).aci_confined_strength is None
    assert reference_values(layout_of(PIER), 2000, 0).en_rotation is None


@pytest.fixture(scope="module")
def found():
    return fx.retrofit(OLD, "3 %", max_layers=3)


def test_the_answer_is_the_fewest_layers_and_its_height_is_enough(found):
    def capacity(**keys):
        result = run_quietly(found.test.replace(wrap=SHEET.replace(**keys)))
        return result.capacity().first_failure_drift

    assert (
        capacity(layers=found.layers - 1)
        < 0.03
        <= capacity(layers=found.layers, height=found.height)
    )
    assert set(found.other_laws) == {"hosotani-kawashima", "confinement field"}
    assert "circles only" in found.not_applicable["varma"]
    assert f"Wrap with {found.layers} layers" in found.summary()


def test_it_says_when_more_layers_fall_short_again(found):
    assert "More is not safer" not in found.summary()
    worse = replace(
        found.trials[-1],
        layers=4,
        capacity=Capacity(0.04, "shear", first_failure="shear", first_failure_drift=0.025),
    )
    told = replace(found, trials=(*found.trials, worse)).summary()
    assert "with 4 layers it reaches only 2.50 %, where" in told


def test_the_table_and_the_page(found, tmp_path):
    with found.to_csv(tmp_path / "layers.csv").open() as stream:
        header, *rows = csv.reader(stream)
    assert header[:3] == ["layers", "capacity_drift", "limit"]
    assert [(row[0], row[2]) for row in rows][::3] == [
        ("0", found.before.capacity().limit),
        ("3", "jacket rupture"),
    ]
    page = found.to_html(tmp_path / "client.html").read_text("utf-8")
    words = re.sub(r"<style>.*</style>|<[^>]*>", " ", page, flags=re.S)
    assert page.count("<img") == 4
    assert "not a code check" in words
    assert not re.findall(r"\w+_\w+", words)


def test_it_says_when_no_wrap_will_do_and_when_none_is_needed():
    octagon = PIER.replace(section=PIER.section.replace(shape="octagon"))
    slender = octagon.replace(
        column=fx.Column(height=4000, axial_load=1.2e6), protocol=OLD.protocol
    )
    summary = fx.retrofit(slender, 0.08, max_layers=1).summary()
    assert summary.startswith("No wrap of up to 1 layer reaches 8 % drift.")
    assert "No wrap changes that" in summary
    enough = fx.retrofit(octagon.replace(wrap=None), 0.02, max_layers=1)
    assert enough.layers == 0
    with pytest.raises(fx.InputError, match="axial test"):
        fx.retrofit(
            OLD.replace(column=fx.Column(height=900), protocol=fx.Protocol(axial_strains=[0.01])),
            0.02,
        )
    assert "usual carbon sheet is assumed" in enough.summary()


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("examples/column.toml --drift 3", "3 % is 0.03"),
        ("examples/column.toml --drift 0.03 -o page.pdf", "must end in .html"),
        ("examples/column.toml --drift 0.03 --max-layers 0", "max_layers"),
        ("examples/wrapped_frame.toml --drift 0.03", "no column test"),
    ],
)
def test_bad_requests_are_refused(words, expected, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["retrofit", *words.split()])
    assert stop.value.code == 2
    assert expected in capsys.readouterr().err


def test_the_height_still_holds_in_more_cycles():
    """Over 600 mm the bare part lasts two cycles at each level, but wears out in more."""
    test = OLD.replace(
        column=fx.Column(height=3600, ends="double-curvature", axial_load=1232e3),
        section=OLD.section.replace(corner_radius=30),
        concrete=fx.Concrete(strength=22),
        bars=fx.Bars(count=8, diameter=25, yield_stress=420, splice_length=500),
        ties=fx.Ties(diameter=8, spacing=150, yield_stress=280),
        protocol=fx.Protocol(drifts=[0.005, 0.01, 0.015, 0.02, 0.03], cycles=2),
    )
    found = fx.retrofit(test, 0.03, max_layers=5)
    finer = fx.Protocol(drifts=np.arange(1, 13) / 400, cycles=2)
    result = run_quietly(wrapped(test, found.layers, height=found.height).replace(protocol=finer))
    assert not any(event.cause.endswith("shear") for event in result.events)


def test_the_ties_of_en_1998_by_hand():
    """Four corner bars of 20 mm, in ties of 10 mm every 100 mm around a core of 340 mm."""
    test = OLD.replace(
        bars=fx.Bars(count=4, diameter=20, yield_stress=400),
        ties=fx.Ties(diameter=10, spacing=100, yield_stress=400),
    )
    tied, loose = (
        reference_values(layout_of(each), 1500, 0).en_rotation
        for each in (test, test.replace(ties=None))
    )
    alpha = (1 - 100 / 680) ** 2 * (1 - 4 * 310**2 / (6 * 340**2))
    assert tied / loose == pytest.approx(25 ** (alpha * 157.08 / (400 * 100) * 400 / 18), rel=1e-3)
