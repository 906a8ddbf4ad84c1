"""The lines of a summary that only a run with an earthquake has."""

from collections.abc import Iterator
from typing import Any

from femix_py.assessment.drift_capacity import ONSETS
from femix_py.assessment.earthquake_response import (
    EarthquakeResponse,
    energy_error,
    floor_acceleration,
    responses_by_direction,
    stage_steps,
)
from femix_py.core.accelerations import GRAVITY
from femix_py.core.wording import displacement_text, drift_text, force_text, number_text
from femix_py.results.run_data import RunData, is_column_test
from femix_py.results.schema import ENERGIES

Rows = Iterator[tuple[str, str]]
_SPIKE = 1.1


def _damping_text(damping: dict[str, Any]) -> str:
    if damping["kind"] == "modal":
        shortest = f" down to {damping['periods'][-1]:.3g} s, and more in shorter ones"
        return f"{100 * damping['ratio']:g} % in every mode" + shortest * bool(damping["a1"])
    periods = " and ".join(dict.fromkeys(f"{period:.3g}" for period in damping["periods"]))
    stiffness = f"the {damping['stiffness']} stiffness"
    share = {"mass": "the mass", "stiffness": stiffness, "rayleigh": f"the mass and {stiffness}"}
    return f"{100 * damping['ratio']:g} % at {periods} s, in proportion to {share[damping['kind']]}"


def _chosen(quake: dict[str, Any]) -> Rows:
    yield "mass", f"{number_text(quake['mass'])} t; period {quake['period']:.3g} s after gravity"
    yield "damping", _damping_text(quake["damping"])
    if count := quake.get("dashpots"):
        yield "dashpots", f"{count}, which add to that damping and count in the base shear"
    method = f"HHT with α = {quake['alpha']:.3g}" if quake["alpha"] else "Newmark"
    yield "time step", f"{quake['time_step']:.3g} s; {method}"
    for record in quake["records"]:
        scale = f" × {record['scale']:.4g}" * (record["scale"] != 1)
        text = f"{record['name'] or 'a record'}{scale} in {record['direction']}"
        yield f"stage {quake['stage']}", f"{text}; PGA {record['pga']:.3g} g"


def shaking_rows(result: RunData) -> Rows:
    quakes = result.derived.get("earthquakes", ())
    yield from dict.fromkeys(row for quake in quakes for row in _chosen(quake))


def _place(displacement: float, drift: float | None) -> str:
    text = displacement_text(displacement)
    return text if drift is None else f"{text}, drift {drift_text(drift)}"


def _acceleration_text(result: RunData, each: EarthquakeResponse) -> str:
    """Cracks that close jolt the small masses along a beam."""
    peak, floor = each.peak_acceleration / GRAVITY, floor_acceleration(result, each) / GRAVITY
    if peak <= _SPIKE * floor:
        return f"{peak:.3g} g, absolute"
    return (
        f"{floor:.3g} g, absolute, as a floor's mean; one mass has {peak:.3g} g, which may be a "
        "spike that depends on the time step"
    )


def _response(result: RunData, each: EarthquakeResponse) -> Rows:
    peak = f"{_place(each.peak_displacement, each.peak_drift)}, at {each.peak_time:.2f} s"
    yield "peak", peak + f", of node '{each.node}'" * (not is_column_test(result))
    yield "base shear", force_text(each.peak_base_shear)
    yield "acceleration", _acceleration_text(result, each)
    if each.residual_displacement is not None:
        yield "residual", _place(round(each.residual_displacement, 2), each.residual_drift)
    elif each.collapse_time is None:
        yield "residual", "unknown: it had not settled; give `free_vibration` more time"


def earthquake_rows(result: RunData, names_stages: bool) -> Rows:
    quakes = responses_by_direction(result)
    for directions in quakes:
        for each in directions:
            stage = f"stage {each.stage}: " * (names_stages or len(quakes) > 1)
            way = f" in {each.direction}" * (len(directions) > 1)
            yield from ((f"{stage}{label}{way}", text) for label, text in _response(result, each))
    if any(ONSETS.get(event.cause) in ("shear", "splice") for event in result.events):
        yield "note", "peaks after a brittle failure can depend on the time step; try half of it"
    last = stage_steps(result, quakes[-1][0].stage)[-1]
    put_in, moving, damped, absorbed = (
        f"{number_text(result[n][last] / 1e6)} kJ" for n in ENERGIES
    )
    absorbed += " absorbed"
    if quakes[-1][0].collapse_time is not None:
        absorbed += f" net of gravity's work, {moving} in the fall"
    balance = f"balanced to {100 * energy_error(result):.2f} %"
    yield "energy", f"{put_in} put in, {damped} damped, {absorbed}; {balance}"
