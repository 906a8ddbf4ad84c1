"""Incremental dynamic analysis, and the fit of a fragility."""

import numpy as np
import pytest
from earthquakes.structures import HEIGHT, G, noise, oscillator, pier, pulse
from scipy import optimize, stats

import femix_py as fx
from femix_py.assessment.fragility import fit_fragility
from femix_py.studies.ida_search import Level, hunt


@pytest.mark.parametrize("capacity", [0.004, 0.1, 0.73, 29])
def test_the_hunt_brackets_a_capacity(capacity):
    levels = hunt(lambda g: Level(g, 1, g / 50, 0, "survived" if g < capacity else "collapse"))
    first = next(level for level in levels if level.ending == "collapse")
    assert capacity <= first.intensity_g <= 1.02 * capacity


def test_the_hunt_ends_on_a_structure_that_never_fails():
    assert hunt(lambda g: Level(g, 1, 0.01, 0, "survived"))[-1].intensity_g == 30


def test_the_fit_is_the_likeliest():
    plain = fit_fragility([1, np.e**2])
    assert (plain.median, plain.dispersion) == pytest.approx((np.e, 1))
    assert plain.probability(np.e**2) == pytest.approx(0.8413, abs=1e-4)

    def unlikelihood(numbers):
        law = stats.lognorm(numbers[1], scale=numbers[0])
        return -law.logpdf([0.6, 0.9, 1.3]).sum() - law.logsf([1.5, 1.5]).sum()

    censored = fit_fragility([0.6, 0.9, 1.3], [1.5, 1.5])
    best = optimize.minimize(unlikelihood, [1, 0.5], method="Nelder-Mead").x
    np.testing.assert_allclose([censored.median, censored.dispersion], best, rtol=0.002)
    assert fit_fragility([], [1.0]).median is None


def test_an_oscillator_reaches_a_drift_at_the_sa_of_its_spectrum_and_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr("femix_py.plotting.canvas.save_figure", lambda *_: None)
    model, records = oscillator(1, damping={"ratio": 0.05}, free_vibration=1), [noise(1), noise(2)]
    found = fx.run_ida(model, records, tmp_path, drift_limit=0.02, workers=1)
    exact = 0.02 * HEIGHT * (2 * np.pi) ** 2 / G
    np.testing.assert_allclose(found.fragilities["model 1"].capacities, 1.01 * exact, rtol=0.015)
    again = fx.run_ida(model, records, tmp_path, drift_limit=0.02, workers=1)
    assert (again.summary.reused, again.curves) == (2, found.curves)
    assert fx.run_ida(model, records, tmp_path, drift_limit=0.01, workers=1).summary.reused == 0


def test_a_pier_collapses_just_at_its_capacity(tmp_path):
    found = fx.run_ida({"pier": pier()}, [pulse(1, 1.0)], tmp_path, measure="PGA", workers=1)
    (row,) = found.summary
    assert found.intensity == "PGA"
    endings = [fx.run(pier(pulse(row[key], 1.0))).status for key in ("survived_g", "capacity_g")]
    assert endings == ["completed", "failed"]
    assert (tmp_path / "ida.png").exists()
