"""Hold the wrap's effect to its limits on seeded columns, and set it beside two standards.

python -m femix_py.benchmarks.wrapped_columns [COUNT] [FIGURE]
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, islice
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from femix_py.analysis.columns.preparing import shear_span
from femix_py.analysis.running import run_quietly
from femix_py.assessment.drift_capacity import Capacity
from femix_py.assessment.run_loops import measures_of, peak_force
from femix_py.assessment.verdict import lateral_capacity, verdict_of
from femix_py.benchmarks.random_columns import random_column
from femix_py.cli.terminal import print_table
from femix_py.core.errors import InputError
from femix_py.core.wording import TextTable
from femix_py.members.jacket import DEFAULT_LAW
from femix_py.model.column_test import ColumnTest, layout_of
from femix_py.model.protocol import Protocol
from femix_py.model.specimen import Modelling, Ties, Wrap
from femix_py.plotting.canvas import INK, SIMULATED, finish, new_figure, save_figure
from femix_py.results.run_data import RunData
from femix_py.retrofitting.layer_search import FIELD, USUAL_SHEET
from femix_py.retrofitting.reference_values import aci_wrap_shear, en_rotation

LAYERS = (1, 3, 6, 10)
DRIFTS = (0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1)
COARSE_DRIFTS = (0.01, 0.025, 0.05, 0.1)
_STEP = 0.002
_FILM = {"layers": 1, "ply_thickness": 0.01}
_JACKETS: list[dict[str, float]] = [{"layers": each} for each in LAYERS]
# How many columns each gets, for one under the default law.
_OTHER_LAWS = {"hosotani-kawashima": 0.2, "varma": 0.2, "li-fang": 0.2, FIELD: 0.05}
_FRESH_SHARE = 0.15


def seeded_column(seed: int) -> ColumnTest:
    """A random column as it would be before a retrofit, with a wrap of no layers yet.

    The seeds take turns: plain, short with light ties, and spliced with light ties.
    """
    test, draw, kind = random_column(seed), np.random.default_rng([seed, 1]).uniform, seed % 3
    assert test.bars is not None
    detailing, ends = layout_of(test).detailing, test.column.height / shear_span(test)
    height = ends * detailing.depth * (draw(1.5, 3) if kind == 1 else draw(3, 7))
    strength, ties = draw(18, 45), test.ties
    if kind:
        ties = Ties(diameter=6, spacing=draw(200, 350), yield_stress=draw(250, 400))
    rounded = {"corner_radius": draw(20, 40)} if detailing.shape == "rectangle" else {}
    splice = test.bars.diameter * draw(20, 30) if kind == 2 else None
    load = draw(0.05, 0.45) * strength * detailing.gross_area
    return test.replace(
        column=test.column.replace(height=height, axial_load=load),
        section=test.section.replace(**rounded),
        concrete=test.concrete.replace(strength=strength),
        bars=test.bars.replace(splice_length=splice and min(splice, height / ends)),
        ties=ties,
        wrap=Wrap.from_keys(USUAL_SHEET | {"layers": 0}, "wrap"),
        protocol=Protocol(drifts=DRIFTS, cycles=2, step=_STEP * height),
    )


def _wrapped(test: ColumnTest, **keys: Any) -> ColumnTest:
    assert test.wrap is not None
    return test.replace(wrap=test.wrap.replace(**keys))


@dataclass(frozen=True)
class Figures:
    capacity: Capacity
    peak: float
    energy: float
    mode: str
    status: str


def _figures(result: RunData) -> Figures:
    verdict, capacity = verdict_of(result), lateral_capacity(result)
    peak, energy = peak_force(result), measures_of(result).energy
    mode = verdict.failure_mode if verdict else ""
    return Figures(capacity, peak, energy, mode, result.status)


@dataclass(frozen=True)
class LayerSweep:
    seed: int
    law: str
    bare: Figures
    film: Figures
    layered: list[Figures]
    """For `LAYERS`, as far as the law's formulas go."""

    def falls(self) -> list[float]:
        """Of each count's capacity, from the best of fewer layers."""
        drifts = [each.capacity.drift for each in self.layered]
        best = accumulate(drifts, max)
        return [1 - drift / most for drift, most in zip(drifts, best, strict=True)]


def layer_sweep(seed: int, law: str, bare: RunData) -> LayerSweep | None:
    """None if the law does not apply to the column."""
    test, found = seeded_column(seed), []
    keys = {"confinement": "field"} if law == FIELD else {"law": law}
    for wrap in (_FILM, *_JACKETS):
        try:
            found.append(_figures(run_quietly(_wrapped(test, **keys, **wrap))))
        except InputError:
            break
    return LayerSweep(seed, law, _figures(bare), found[0], found[1:]) if found[1:] else None


@cache
def sweeps(law: str, count: int, seeds: range) -> list[LayerSweep]:
    """Of the first columns to which the law applies."""
    found = (layer_sweep(seed, law, run_quietly(seeded_column(seed))) for seed in seeds)
    return [*islice(filter(None, found), count)]


def _count(values: Sequence[float], limit: float) -> str:
    return f"{sum(value > limit for value in values)} ({100 * np.max(values):z.0f} %)"


def limit_row(law: str, own: Sequence[LayerSweep]) -> list[str]:
    def worst_loss(each: LayerSweep, of: Any) -> float:
        return float(1 - min(map(of, [each.film, *each.layered])) / of(each.bare))

    falls = [max(each.falls()) for each in own]
    return [
        law,
        str(len(own)),
        _count([abs(e.film.capacity.drift / e.bare.capacity.drift - 1) for e in own], 0.1),
        _count([abs(e.film.energy / e.bare.energy - 1) for e in own], 0.1),
        _count([worst_loss(e, lambda figures: figures.peak) for e in own], 0.02),
        _count([worst_loss(e, lambda figures: figures.capacity.drift) for e in own], 0.05),
        _count(falls, 0.1),
        str(sum(fall > 0.02 for fall in falls)),
        str(sum(f.status == "not converged" for e in own for f in (e.film, *e.layered))),
    ]


def coarse_over_fine(sweep: LayerSweep) -> Iterator[float]:
    """Bare and with three layers, where both protocols find a limit."""
    test = seeded_column(sweep.seed)
    assert test.protocol is not None
    test = test.replace(protocol=test.protocol.replace(drifts=COARSE_DRIFTS))
    bare = run_quietly(test)
    wrapped = run_quietly(_wrapped(test, layers=LAYERS[1]))
    for coarse, fine in ((bare, sweep.bare), (wrapped, sweep.layered[1])):
        if "not reached" not in (lateral_capacity(coarse).limit, fine.capacity.limit):
            yield lateral_capacity(coarse).drift / fine.capacity.drift


def thickness_over_acis(sweep: LayerSweep) -> float | None:
    """The least wrap that ends a failure in shear, over that which ACI's Vf asks for.

    Vf must make up what the flexural strength exceeds the bare shear strength by, once the hinge
    has formed.
    """
    test = seeded_column(sweep.seed)
    modes = [each.mode for each in sweep.layered]
    if not sweep.bare.mode.endswith("shear") or "flexure" not in modes:
        return None
    enough, ply = modes.index("flexure"), USUAL_SHEET["ply_thickness"]
    low, high = (0, *LAYERS)[enough] * ply, LAYERS[enough] * ply
    for _ in range(3):
        middle = (low + high) / 2
        mode = _figures(run_quietly(_wrapped(test, layers=1, ply_thickness=middle))).mode
        low, high = (low, middle) if mode == "flexure" else (middle, high)
    wrapped = _wrapped(test, layers=1, ply_thickness=(low + high) / 2)
    result = run_quietly(wrapped.replace(modelling=Modelling(shear="elastic")))
    bare = run_quietly(test).derived["column"]["shear_strength"]["column"][1]
    wanted = np.abs(result.section_force(0)[:, 1]).max() - bare
    given = aci_wrap_shear(replace(layout_of(wrapped).detailing, ties=None))
    return float(given / wanted) if given and wanted > 0 else None


def gains(sweep: LayerSweep) -> Iterator[tuple[float, float]]:
    """EN 1998-3's and ours, for a rectangle."""
    test = seeded_column(sweep.seed)
    bare, *wrapped = (
        en_rotation(layout_of(_wrapped(test, layers=n)), shear_span(test), test.column.axial_load)
        for n in (0, *LAYERS)
    )
    for rotation, ours in zip(wrapped, sweep.layered, strict=False):
        if bare and rotation and sweep.bare.capacity.limit != "not reached":
            yield rotation / bare, ours.capacity.drift / sweep.bare.capacity.drift


def _spread(name: str, ratios: Sequence[float]) -> list[str]:
    if not ratios:
        return [name, "0", "", "", ""]
    low, median, high = np.percentile(ratios, (16, 50, 84))
    near = np.mean(np.abs(np.subtract(ratios, 1)) <= 0.15)
    return [name, str(len(ratios)), f"{median:.2f}", f"{low:.2f} to {high:.2f}", f"{near:.0%}"]


def _gain_groups(found: Sequence[LayerSweep]) -> dict[str, list[tuple[float, float]]]:
    return {
        name: [gain for e in found if (e.bare.mode == "flexure") == bends for gain in gains(e)]
        for name, bends in (("bare fails in flexure", True), ("in shear or at a splice", False))
    }


def draw_gain(figure: Figure, count: int = 300) -> None:
    axes, groups = figure.subplots(), _gain_groups(sweeps(DEFAULT_LAW, count, range(count)))
    for (name, points), colour in zip(groups.items(), (SIMULATED, "#e69f00"), strict=True):
        axes.loglog(*np.reshape(points, (-1, 2)).T, "o", ms=2.5, alpha=0.6, c=colour, label=name)
    axes.plot([1, 3.5], [1, 3.5], color=INK, lw=0.8, label="equal")
    for axis, ticks in ((axes.xaxis, [1, 1.5, 2, 3]), (axes.yaxis, [1, 2, 3, 5, 10, 20])):
        axis.set_ticks(ticks, list(map(str, ticks)))
        axis.set_ticks([], minor=True)
    finish(
        axes, "Gain in rotation by EN 1998-3 (log scales)", "Gain in drift capacity (model output)"
    )


def tables(count: int = 300) -> list[TextTable]:
    """The fresh seeds follow the others, and played no part in shaping the model."""
    usual = sweeps(DEFAULT_LAW, count, range(count))
    more = round(_FRESH_SHARE * count)
    fresh = sweeps(DEFAULT_LAW, more, range(count, count + more))
    groups = {DEFAULT_LAW: usual, "the same, fresh seeds": fresh}
    groups |= {
        law: sweeps(law, round(share * count), range(count)) for law, share in _OTHER_LAWS.items()
    }
    header = ["law", "columns", "film moves capacity 10 %", "film moves energy 10 %"]
    header += ["wrap costs 2 % of peak", "wrap costs 5 % of capacity"]
    header += ["more layers cost 10 % of it", "more layers cost 2 %"]
    limits = [limit_row(name, own) for name, own in groups.items() if own]

    def over_en(found: Iterable[LayerSweep]) -> list[float]:
        return [ours / en for each in found for en, ours in gains(each)]

    ratios = {
        "gain over EN 1998-3's": over_en(usual),
        "where the bare column fails in flexure": over_en(
            each for each in usual if each.bare.mode == "flexure"
        ),
        "all, on fresh seeds": over_en(fresh),
        "coarse over fine protocol": [ratio for each in usual for ratio in coarse_over_fine(each)],
        "thickness over ACI 440.2R's": [*filter(None, map(thickness_over_acis, usual[::2]))],
    }
    return [
        TextTable("Columns beyond each bound, and the worst", [*header, "not converged"], limits),
        TextTable(
            "Ratios",
            ["ratio", "count", "median", "16 to 84 %", "share within 0.85 to 1.15"],
            [_spread(*each) for each in ratios.items()],
        ),
    ]


def main(count: int, path: str | None = None) -> None:
    for table in tables(count):
        print_table(*table)
    if path:
        draw_gain(figure := new_figure(6.4, 4.6), count)
        save_figure(figure, path, dpi=110)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300, *sys.argv[2:3])
