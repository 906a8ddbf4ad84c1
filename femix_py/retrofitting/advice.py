"""A retrofit search in words and tables, for the terminal and for the client's page."""

from collections.abc import Iterator

from femix_py.assessment.bands import WIDEST
from femix_py.assessment.drift_capacity import Capacity
from femix_py.assessment.opening import axial_caution, capacity_text, first_failure_text
from femix_py.assessment.verdict import lateral_capacity, member_verdicts
from femix_py.core.wording import TextTable, count_text, drift_text, force_text
from femix_py.model.protocol import level_cycles
from femix_py.model.specimen import Wrap, coupon_strain
from femix_py.retrofitting.layer_search import (
    FIELD,
    LayerTrial,
    RetrofitData,
    fewest,
    law_in_use,
    usable_drift,
)

_REMEDIES = {
    "jacket rupture": "More layers, a more extensible sheet or a rounder section would help.",
    "shear": "A wrap can add only so much shear strength; the section itself must grow.",
    "splice": "A wrap cannot clamp these bars enough; a round jacket or welded laps would.",
    "fracture": "No wrap protects the bars from that.",
    "p-delta": "No wrap changes that; the axial load or the drift must come down.",
}
_CAUSE_NAMES = {
    "fracture": "bars fracture",
    "p-delta": "P-delta",
    "buckling": "bars buckle",
    "crushing": "concrete crushes",
}
_AS_MUCH = 0.95  # a smaller difference is within what the step can make
REFERENCE_NOTE = (
    "These are reference values and no code check: they have no safety factors, and the formulas "
    "were not read in the standards themselves. EN 1998-3's is the mean for a rectangle with "
    "seismic detailing that fails in flexure, with no lap splice. A dash means that a formula does "
    "not apply: ACI's confinement needs a full wrap, a pressure of 8 % of the strength, and "
    "rounded sides of up to 900 mm in a ratio of up to 2; its shear needs strips at most a fifth "
    "of the depth apart."
)


def wrap_of(found: RetrofitData) -> Wrap:
    assert found.test.wrap is not None
    return found.test.wrap


def law_title(name: str) -> str:
    return name.capitalize() if name == FIELD else name.title().replace("-", "–")


def height_text(found: RetrofitData) -> str:
    if found.height is None:
        return "over the whole height"
    end = "each end" if found.test.column.ends == "double-curvature" else "the footing"
    return f"over {found.height:.0f} mm from {end}"


def best_trial(found: RetrofitData) -> LayerTrial:
    return max(found.trials, key=usable_drift)


def headline(found: RetrofitData) -> str:
    target = f"{100 * found.drift:g} % drift"
    if found.layers is None:
        return f"No wrap of up to {count_text(found.trials[-1].layers, 'layer')} reaches {target}."
    if not found.layers:
        return f"The column reaches {target} without a wrap."
    return f"Wrap with {count_text(found.layers, 'layer')} {height_text(found)} to reach {target}."


def usable_text(capacity: Capacity) -> str:
    is_bound = capacity.first_failure == "not reached"
    return "over " * is_bound + drift_text(capacity.first_failure_drift)


def _reach(capacity: Capacity) -> str:
    """Say the first failure, and then the capacity if that comes later."""
    if capacity.first_failure == "not reached":
        return usable_text(capacity)
    text = f"{usable_text(capacity)}, where {first_failure_text(capacity)}"
    is_later = capacity.drift > capacity.first_failure_drift
    return text + f" (its capacity is {capacity_text(capacity)})" * is_later


def _scatter(trial: LayerTrial) -> tuple[float, float]:
    """Give the ends of the capacity's band as factors, which the failures beside it get too."""
    capacity = trial.capacity
    return (
        (capacity.low / capacity.drift, capacity.high / capacity.drift)
        if capacity.drift
        else WIDEST
    )


def poorer(trial: LayerTrial) -> float:
    return _scatter(trial)[0] * usable_drift(trial)


def better(trial: LayerTrial) -> float:
    return _scatter(trial)[1] * usable_drift(trial)


def _count(found: RetrofitData, layers: int | None, most: int | None = None) -> str:
    return f"more than {most or found.trials[-1].layers}" if layers is None else str(layers)


def _mechanism(capacity: Capacity) -> str:
    is_first = capacity.first_failure == capacity.limit
    return (capacity.cause if is_first else None) or capacity.first_failure


def _below_bare(found: RetrofitData) -> Iterator[str]:
    bare, *wrapped = found.trials
    worse = [
        each.layers for each in wrapped if each.capacity.drift < _AS_MUCH * bare.capacity.drift
    ]
    if worse:
        yield (
            f"With {count_text(worse[0], 'layer')} the capacity is lower than with none, at "
            f"{capacity_text(found.trials[worse[0]].capacity)}."
        )


def _setback(found: RetrofitData) -> Iterator[str]:
    """Layers are added for margin, but a stronger hinge draws more shear."""
    further = found.trials[found.layers :] if found.layers is not None else ()
    if short := next((each for each in further if usable_drift(each) < found.drift), None):
        layers = count_text(short.layers, "layer")
        yield f"More is not safer here: with {layers} it reaches only {_reach(short.capacity)}."


def findings(found: RetrofitData) -> Iterator[str]:
    yield f"As it stands the column reaches {_reach(found.trials[0].capacity)}."
    if found.layers:
        yield f"With this wrap it reaches {_reach(lateral_capacity(found.after))}."
        if found.height is not None:
            whole = usable_text(found.trials[found.layers].capacity)
            yield f"Wrapped over its whole height, as in the tables, it reaches {whole}."
    elif found.layers is None:
        best = best_trial(found)
        end = best.capacity if best.layers else found.trials[-1].capacity
        layers = count_text(best.layers or found.trials[-1].layers, "layer")
        remedy = _REMEDIES.get(_mechanism(end), "The section itself must be strengthened.")
        yield f"With {layers} it reaches {'at best ' * bool(best.layers)}{_reach(end)}. {remedy}"
    axial = member_verdicts(found.after)[0].axial_failure_drift
    if found.layers is not None and axial is not None and axial < found.drift:
        yield from axial_caution(found.after)
    yield from _setback(found)
    yield from _below_bare(found)
    counts = [fewest(each, found.drift) for each in (found.trials, *found.other_laws.values())]
    counts.sort(key=lambda count: (count is None, count))
    if counts[0] != counts[-1]:
        span = f"{_count(found, counts[0])} to {_count(found, counts[-1])}"
        yield f"Depending on the model of the wrapped concrete, {span} layers are needed."
    cautious = fewest(found.trials, found.drift, poorer)
    if cautious != found.layers:
        layers = f"{_count(found, cautious)} {'layer' if cautious == 1 else 'layers'}"
        yield (
            "Allowing for the scatter of tests on plain columns, at the lower end of its band, it "
            f"takes {layers}."
        )


def _governs(capacity: Capacity) -> str:
    text = capacity.first_failure.replace("strength loss", "20 % loss").replace("jacket", "wrap")
    cause = _CAUSE_NAMES.get(_mechanism(capacity))
    return f"{text}: {cause}" if cause else text


def layer_table(found: RetrofitData) -> TextTable:
    rows = [
        [
            str(each.layers),
            usable_text(each.capacity),
            _governs(each.capacity),
            "yes" if usable_drift(each) >= found.drift else "no",
            capacity_text(each.capacity),
            ""
            if each.capacity.limit == "not reached"
            else f"{100 * each.capacity.low:.1f} to {100 * each.capacity.high:.1f} %"
            + " *" * (not each.capacity.is_validated),
            force_text(each.peak_force),
        ]
        for each in found.trials
    ]
    header = [
        "layers",
        "first failure",
        "what governs",
        "enough",
        "capacity",
        "its band",
        "peak force",
    ]
    return TextTable("Wrapped over the whole height; * marks an unvalidated band", header, rows)


def spread_table(found: RetrofitData) -> TextTable:
    shown = best_trial(found).layers if found.layers is None else found.layers
    laws = {f"{law_title(law_in_use(wrap_of(found)))} (in use)": found.trials}
    laws |= {law_title(name): trials for name, trials in found.other_laws.items()}
    rows = [
        [
            name,
            _count(found, fewest(trials, found.drift), trials[-1].layers),
            next((usable_text(each.capacity) for each in trials if each.layers == shown), "–"),
        ]
        for name, trials in laws.items()
    ]
    for name, reach in (("upper", better), ("lower", poorer)):
        layers = _count(found, fewest(found.trials, found.drift, reach))
        rows.append([f"The {name} end of the band", layers, drift_text(reach(found.trials[shown]))])
    header = ["assumption", "fewest layers", f"with {count_text(shown, 'layer')}"]
    return TextTable("How far the answer moves", header, rows)


def reference_table(found: RetrofitData) -> TextTable:
    def cell(value: float | None, text: str, scale: float = 1.0) -> str:
        return "–" if value is None else text.format(scale * value)

    rows = [
        [
            str(each.layers),
            cell(each.reference.en_rotation, "{:.2f} %", 100),
            cell(each.reference.aci_confined_strength, "{:.1f} MPa"),
            cell(each.reference.aci_ultimate_strain, "{:.4f}"),
            cell(each.reference.aci_wrap_shear, "{:.0f} kN", 1e-3),
        ]
        for each in found.trials
    ]
    header = [
        "layers",
        "EN 1998-3 rotation",
        "ACI 440.2R strength",
        "its strain",
        "its added shear",
    ]
    return TextTable("Reference values, not a code check", header, rows)


def sheet_text(found: RetrofitData) -> str:
    wrap = wrap_of(found)
    strain = coupon_strain(wrap)
    text = f"Each layer is {wrap.ply_thickness:g} mm of {wrap.fibre or 'fibre'} sheet, with a "
    text += f"modulus of {wrap.frp_modulus / 1e3:.4g} GPa"
    text += f" and an ultimate strain of {100 * strain:.3g} %" if strain else ""
    if wrap.rupture_strain:
        text += f", and ruptures at a hoop strain of {100 * wrap.rupture_strain:.3g} %"
    if wrap.strip_width:
        text += f", in strips {wrap.strip_width:.0f} mm wide and {wrap.strip_gap:.0f} mm apart"
    return f"{text}."


def protocol_text(found: RetrofitData) -> str:
    assert found.test.protocol is not None
    drifts, counts = zip(*level_cycles(found.test.protocol), strict=True)
    levels = ", ".join(f"{100 * abs(each):.3g}" for each in drifts)
    if not any(counts):
        return f"The column is pushed once, to {100 * max(map(abs, drifts)):.3g} % drift."
    cycles = count_text(counts[0], "cycle") if len(set(counts)) == 1 else "cycles"
    return f"The column goes through {cycles} at each of {levels} % drift."
