"""The decisions of a retrofit search, on capacities that are given rather than simulated."""

import csv
from dataclasses import replace
from types import SimpleNamespace

import pytest
from assessment.structures import BRITTLE, SHEET, column

import femix_py as fx
from femix_py.assessment.drift_capacity import Capacity
from femix_py.retrofitting import advice, layer_search

TEST = column(BRITTLE | {"wrap": SHEET | {"layers": 0}}, {"drifts": [0.01], "cycles": 0}, 900)


def capacity(drift, first=None, limit="strength loss", mechanism="shear"):
    """Its band is from 0.5 to 1.25 times the drift."""
    name = mechanism if first else limit
    keys = {"first_failure": name, "first_failure_drift": first or drift}
    return Capacity(drift, limit, low=0.5 * drift, high=1.25 * drift, **keys)


@pytest.fixture(scope="module")
def searched():
    return fx.retrofit(TEST, 0.02, max_layers=1)


def with_trials(searched, *capacities, drift=0.03):
    trials = tuple(
        replace(searched.trials[0], layers=layers, capacity=each)
        for layers, each in enumerate(capacities)
    )
    layers = layer_search.fewest(trials, drift)
    return replace(searched, trials=trials, drift=drift, layers=layers, height=None, other_laws={})


def test_a_wrap_is_enough_only_if_nothing_fails_before_the_target(searched):
    rupture = capacity(0.05, 0.029, mechanism="jacket rupture")
    found = with_trials(searched, capacity(0.035, 0.01), rupture, capacity(0.03))
    assert found.layers == 2
    assert [row[:5] for row in advice.layer_table(found).rows] == [
        ["0", "1.00 %", "shear", "no", "3.50 %"],
        ["1", "2.90 %", "wrap rupture", "no", "5.00 %"],
        ["2", "3.00 %", "20 % loss", "yes", "3.00 %"],
    ]
    assert advice.layer_table(found).rows[1][5] == "2.5 to 6.2 % *"
    assert next(advice.findings(found)) == (
        "As it stands the column reaches 1.00 %, where the column fails in shear (its capacity is "
        "3.50 %)."
    )


def test_the_scatter_asks_for_more_layers_and_not_for_fewer(searched, tmp_path):
    found = with_trials(searched, *map(capacity, (0.01, 0.025, 0.04, 0.05, 0.06)))
    assert found.layers == 2
    assert advice.spread_table(found).rows[0][1:] == ["2", "4.00 %"]
    assert advice.spread_table(found).rows[-2:] == [
        ["The upper end of the band", "1", "5.00 %"],
        ["The lower end of the band", "4", "2.00 %"],
    ]
    page = found.to_html(tmp_path / "client.html").read_text("utf-8")
    assert "at the lower end of its band, it takes 4 layers." in page
    with found.to_csv(tmp_path / "layers.csv").open() as stream:
        last = [*csv.DictReader(stream)][-1]
    assert (float(last["capacity_low"]), float(last["capacity_high"])) == (0.03, 0.075)
    assert last["capacity_band"] == "unvalidated"


def test_a_wrap_that_does_harm_is_reported(searched):
    def told(*drifts):
        return " ".join(advice.findings(with_trials(searched, *map(capacity, drifts))))

    assert "With 1 layer the capacity is lower than with none, at 1.80 %." in told(
        0.02, 0.018, 0.04
    )
    assert "lower than with none" not in told(0.02, 0.0195, 0.04)
    assert "More is not safer here: with 2 layers it reaches only 2.90 %" in told(0.02, 0.04, 0.029)


def test_the_remedy_is_that_of_the_first_failure(searched):
    found = with_trials(searched, capacity(0.01), capacity(0.04, 0.02), capacity(0.015))
    assert advice.headline(found) == "No wrap of up to 2 layers reaches 3 % drift."
    assert "With 1 layer it reaches at best 2.00 %" in " ".join(advice.findings(found))
    assert "the section itself must grow" in " ".join(advice.findings(found))


def shortest(monkeypatch, drift_at, whole=0.04, strength=200e3, wears_out_below=0, splice=None):
    """The height for a target of 3 %, if the peak force is 100 kN."""
    notes = {"hinge_zone_length": 300, "shear_strength": {"bare part": [strength, 0]}}

    def run(layers, height=None):
        return SimpleNamespace(height=height, derived={"column": notes})

    runner = SimpleNamespace(
        bare=run(0), run=run, outlasts_wear=lambda _, height, __: height >= wears_out_below
    )
    monkeypatch.setattr(layer_search, "peak_force", lambda _: 100e3)
    monkeypatch.setattr(
        layer_search, "lateral_capacity", lambda r: capacity(0.1, drift_at(r.height))
    )
    test = column(BRITTLE | {"bars": BRITTLE["bars"] | {"splice_length": splice}})
    trial = SimpleNamespace(layers=2, capacity=capacity(0.1, whole))
    return layer_search._shortest(runner, test, trial, 0.03)[0]


def test_the_height_starts_from_one_and_a_half_depths_or_the_splice(monkeypatch):
    assert shortest(monkeypatch, lambda _: 0.04) == 450
    assert shortest(monkeypatch, lambda _: 0.04, splice=620) == 650


def test_the_height_must_reach_the_target_and_nearly_the_whole_wraps_drift(monkeypatch):
    assert shortest(monkeypatch, lambda h: 0.0295 if h < 700 else 0.0301, whole=0.0302) == 750
    assert shortest(monkeypatch, lambda h: 0.0379 if h < 500 else 0.0381) == 600


def test_the_bare_part_must_carry_the_shear_with_a_margin_and_outlast_the_wear(monkeypatch):
    assert shortest(monkeypatch, lambda _: 0.04, strength=117e3) is None
    assert shortest(monkeypatch, lambda _: 0.04, strength=118e3) == 450
    assert shortest(monkeypatch, lambda _: 0.04, wears_out_below=800) == 900


def test_the_protocol_is_carried_on_past_the_target():
    longer = layer_search._longer_protocol(fx.Protocol(drifts=[0.01, 0.029], cycles=3), 0.1)
    assert longer.drifts == (0.01, 0.029, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15)
    assert set(longer.cycles) == {3}
