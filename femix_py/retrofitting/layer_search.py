"""Run a column bare and under more and more layers, and find the least wrap for a drift."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from femix_py.analysis.columns.preparing import shear_span
from femix_py.analysis.running import run_quietly
from femix_py.assessment.drift_capacity import Capacity
from femix_py.assessment.run_loops import peak_force
from femix_py.assessment.verdict import lateral_capacity
from femix_py.assessment.warning_groups import warning_sentences
from femix_py.core.errors import InputError
from femix_py.core.inputs import Spec
from femix_py.core.quantities import PositiveCount, Ratio, between
from femix_py.materials.concrete.jacketed_law import WrappedLaw
from femix_py.materials.law import known_laws
from femix_py.members.jacket import DEFAULT_LAW
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.model.frame import Output
from femix_py.model.protocol import Protocol, is_axial, level_cycles
from femix_py.model.specimen import Wrap
from femix_py.results.run_data import RunData
from femix_py.retrofitting.reference_values import ReferenceValues, reference_values

FIELD = "confinement field"
USUAL_SHEET = {"ply_thickness": 0.167, "frp_modulus": 230_000.0, "frp_ultimate_strain": 0.015}
_LEVELS = (0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.18, 0.21)
_USUAL_CYCLES, _LEAST_REACH, _REACH_PER_TARGET = 2, 0.1, 1.4
# A shorter wrap must keep this share of the whole one's capacity.
_CAPACITY_KEPT = 0.95
# The bare part above it may be counted on for this share of its shear strength (Priestley).
_SHEAR_REDUCTION = 0.85
_WEARING_STEP, _WEARING_CYCLES = 0.0025, 3
_LEAST_HEIGHT_PER_DEPTH, _HEIGHT_ROUNDING = 1.5, 50.0


class Request(Spec):
    drift: Annotated[Ratio, between(0.001, 0.15, "", "drifts are ratios, so 3 % is 0.03")]
    max_layers: PositiveCount = Field(le=100)


@dataclass(frozen=True)
class LayerTrial:
    """One count of layers, over the whole height."""

    layers: int
    """The number of layers."""
    capacity: Capacity
    """The drift capacity with them, its limit, and the failures beside it."""
    peak_force: float
    """The largest lateral force, in N."""
    status: str
    """How the run ended."""
    reference: ReferenceValues
    """What the standards' formulas give."""


def usable_drift(trial: LayerTrial) -> float:
    """Give the drift up to which nothing has failed: the capacity, or an onset before it."""
    return trial.capacity.first_failure_drift


def fewest(
    trials: Sequence[LayerTrial], drift: float, reach: Callable[[LayerTrial], float] = usable_drift
) -> int | None:
    return next((each.layers for each in trials if reach(each) >= drift), None)


@dataclass(frozen=True, eq=False, repr=False)
class RetrofitData:
    """In N and mm. All of it is model output."""

    test: ColumnTest
    """The column as it was run, with the longer protocol and one layer over the whole height."""
    drift: float
    """The drift to reach, as a ratio."""
    layers: int | None
    """The fewest layers with which nothing fails before it, or None if none that were tried do."""
    height: float | None
    """The height to wrap from each fixed end, in mm. None means the whole column."""
    trials: tuple[LayerTrial, ...]
    """Each count of layers from 0, under the model's own law."""
    other_laws: dict[str, tuple[LayerTrial, ...]]
    """The counts that were tried under each other law, by its name."""
    not_applicable: dict[str, str]
    """The laws that were not run, each with the reason."""
    before: RunData
    """The run of the bare column."""
    after: RunData
    """The run with `layers` over `height`. If no wrap will do, it has the count that gets furthest.
    """
    warnings: list[str]
    """What to beware of, a sentence each."""


def law_in_use(wrap: Wrap) -> str:
    return FIELD if wrap.confinement == "field" else wrap.law or DEFAULT_LAW


def _longer_protocol(own: Protocol | None, drift: float) -> Protocol:
    """The model's own cycles, and more like its last until a capacity has room to show."""
    own = own if own and own.drifts else Protocol(drifts=_LEVELS[:1], cycles=_USUAL_CYCLES)
    levels, reach = level_cycles(own), max(_LEAST_REACH, _REACH_PER_TARGET * drift)
    last, cycles = levels[-1]
    for level in _LEVELS:
        furthest = max(abs(each) for each, _ in levels)
        if furthest < reach and level > 1.1 * furthest:
            levels.append((math.copysign(level, last), cycles))
    drifts, counts = zip(*levels, strict=True)
    return own.replace(drifts=drifts, cycles=counts)


def _as_run(test: ColumnTest, drift: float, notes: list[str]) -> ColumnTest:
    own, column = test.protocol, test.column
    if own and is_axial(own):
        raise InputError("protocol: is an axial test, which has no drift; give `drifts` instead")
    if own and not own.drifts:
        notes.append("The model's history is replaced by two cycles at each of growing drifts.")
        column = column.replace(axial_load=max(own.axial_loads or (column.axial_load,)))
    if test.earthquake:
        notes.append("The model's earthquake is set aside, since a capacity is found in cycles.")
    if test.wrap is None:
        notes.append("The model has no [wrap], so a usual carbon sheet is assumed.")
    elif test.wrap.height:
        notes.append("The model's wrap.height is set aside, since the height is searched for.")
    wrap = test.wrap or Wrap.from_keys(USUAL_SHEET | {"layers": 1}, "wrap")
    return test.replace(
        column=column,
        earthquake=None,
        wrap=wrap.replace(layers=1, height=None),
        protocol=_longer_protocol(own, drift),
        output=Output(fibre_steps="none"),
    )


class _Runner:
    def __init__(self, test: ColumnTest, progress: Callable[[int], None] | None) -> None:
        self._test, self._progress, self._count = test, progress, 0
        self.bare = run_quietly(self._with(layers=0))

    def _with(self, **keys: Any) -> ColumnTest:
        assert self._test.wrap is not None
        return self._test.replace(wrap=self._test.wrap.replace(**keys))

    def run(self, layers: int, **keys: Any) -> RunData:
        self._count += 1
        if self._progress:
            self._progress(self._count)
        return run_quietly(self._with(layers=layers, **keys)) if layers else self.bare

    def outlasts_wear(self, layers: int, height: float, drift: float) -> bool:
        """Whether the bare part, whose cracks wear, also gets to the drift in many more cycles."""
        levels = np.linspace(0, drift, math.ceil(drift / _WEARING_STEP) + 1)[1:]
        protocol = Protocol(drifts=levels.tolist(), cycles=_WEARING_CYCLES)
        test = self._with(layers=layers, height=height).replace(protocol=protocol)
        events = run_quietly(test).events
        return not any(e.cause.endswith("shear") and e.member == "bare part" for e in events)

    def trial(self, layers: int, **keys: Any) -> LayerTrial:
        result, test = self.run(layers, **keys), self._test
        layout = layout_of(self._with(layers=layers))
        reference = reference_values(layout, shear_span(test), test.column.axial_load)
        peak = peak_force(result)
        return LayerTrial(layers, lateral_capacity(result), peak, result.status, reference)


def _counting_up(runner: _Runner, most: int, notes: list[str], **keys: Any) -> list[LayerTrial]:
    """As far as the law's formulas go. Raises `InputError` if that is not one layer."""
    trials = [runner.trial(0), runner.trial(1, **keys)]
    for layers in range(2, most + 1):
        try:
            trials.append(runner.trial(layers, **keys))
        except InputError as reason:
            notes.append(f"{layers} layers and more were not run: {reason}")
            break
    return trials


def _bisecting(runner: _Runner, request: Request, guess: int, **keys: Any) -> list[LayerTrial]:
    """For the confinement field, whose runs are slow."""
    trials, too_few, enough = [runner.trial(0)], 0, request.max_layers + 1
    while enough - too_few > 1:
        layers = min(max(guess, too_few + 1), enough - 1)
        trials.append(runner.trial(layers, **keys))
        reaches = usable_drift(trials[-1]) >= request.drift
        too_few, enough = (too_few, layers) if reaches else (layers, enough)
        guess = layers + (-1 if reaches else 1) if len(trials) < 3 else (too_few + enough) // 2
    return sorted(trials, key=lambda each: each.layers)


def _other_laws(wrap: Wrap) -> Iterator[tuple[str, dict[str, Any]]]:
    names = [name for name, kind in known_laws().items() if issubclass(kind, WrappedLaw)]
    for name in (name for name in (*names, FIELD) if name != law_in_use(wrap)):
        law, confinement = (None, "field") if name == FIELD else (name, "formula")
        yield name, {"law": law, "confinement": confinement, "law_keys": {}}


def _shortest(
    runner: _Runner, test: ColumnTest, whole: LayerTrial, drift: float
) -> tuple[float | None, RunData]:
    depth, span = layout_of(test).detailing.depth, shear_span(test)
    splice = (test.bars and test.bars.splice_length) or 0.0
    zone = runner.bare.derived["column"]["hinge_zone_length"]
    wanted = max(drift, _CAPACITY_KEPT * usable_drift(whole))
    least = max(zone, _LEAST_HEIGHT_PER_DEPTH * depth, splice)
    for exact in np.arange(least, span - depth / 2, depth / 2):
        height = _HEIGHT_ROUNDING * math.ceil(exact / _HEIGHT_ROUNDING - 1e-9)
        result = runner.run(whole.layers, height=height)
        strength = result.derived["column"]["shear_strength"].get("bare part", [0.0])[0]
        is_safe = _SHEAR_REDUCTION * strength >= peak_force(result)
        reaches = lateral_capacity(result).first_failure_drift >= wanted
        if is_safe and reaches and runner.outlasts_wear(whole.layers, height, drift):
            return height, result
    return None, runner.run(whole.layers)


def search_layers(
    given: ColumnTest, request: Request, progress: Callable[[int], None] | None = None
) -> RetrofitData:
    notes: list[str] = []
    test = _as_run(given, request.drift, notes)
    assert test.wrap is not None
    runner = _Runner(test, progress)
    trials = _counting_up(runner, request.max_layers, notes)
    layers, best = fewest(trials, request.drift), max(trials, key=usable_drift)
    others, reasons = {}, {}
    for name, keys in _other_laws(test.wrap) if layers != 0 else ():
        try:
            if name == FIELD:
                found = _bisecting(runner, request, layers or request.max_layers, **keys)
            else:
                found = _counting_up(runner, request.max_layers, [], **keys)
            others[name] = tuple(found)
        except InputError as reason:
            reasons[name] = (
                str(reason)
                .rpartition("section: ")[2]
                .partition(";")[0]
                .removeprefix(name)
                .lstrip(": ")
            )
    if layers:
        height, after = _shortest(runner, test, trials[layers], request.drift)
    else:
        height, after = None, runner.run(best.layers if layers is None else 0)
    notes += [
        f"The run with {each.layers} layers ended as '{each.status}', so its capacity is a bound."
        for each in trials
        if each.capacity.limit == "not reached" and each.status != "completed"
    ]
    notes += warning_sentences(after)
    return RetrofitData(
        test,
        request.drift,
        layers,
        height,
        tuple(trials),
        others,
        reasons,
        runner.bare,
        after,
        notes,
    )
