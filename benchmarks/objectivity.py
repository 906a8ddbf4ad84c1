"""How much a column's answer moves with the step, the mesh and the hinge, and with its ties.

python -m femix_py.benchmarks.objectivity
"""

from collections.abc import Callable, Mapping

import numpy as np

from femix_py.analysis.columns.preparing import prepare_column
from femix_py.assessment.loops.capacity import STANDARD_STEP
from femix_py.assessment.verdict import verdict_of
from femix_py.benchmarks.peer_columns import blind_run
from femix_py.cli.terminal import print_table
from femix_py.core.arrays import Floats
from femix_py.core.wording import TextTable
from femix_py.model.column_test import ColumnTest
from femix_py.model.frame import Output
from femix_py.model.protocol import Protocol
from femix_py.model.specimen import Bars, Column, Concrete, Modelling, Section, Ties, Wrap

_STEP = 2 * STANDARD_STEP  # the default, as a drift
_BARS = Bars(count=12, diameter=16, yield_stress=450)
_LIGHT_TIES = Ties(diameter=6, spacing=200, yield_stress=400)
_SOFTENING = ColumnTest(
    column=Column(height=1600, axial_load=1.2e6),
    section=Section(shape="rectangle", depth=400, width=400, cover=25),
    concrete=Concrete(strength=30),
    bars=_BARS,
    ties=Ties(diameter=8, spacing=100, yield_stress=400, legs=4),
    protocol=Protocol(drifts=(0.01,)),
    output=Output(fibre_steps="none"),
)
_LIGHT = _SOFTENING.replace(column=Column(height=1600, axial_load=0.5e6), ties=_LIGHT_TIES)
COLUMNS = {
    "slender": _SOFTENING,
    "wrapped": _SOFTENING.replace(
        column=Column(height=1600, axial_load=0.9e6),
        section=Section(shape="circle", diameter=400, cover=25),
        ties=Ties(diameter=6, spacing=150, yield_stress=400),
        wrap=Wrap(layers=3, ply_thickness=0.167, frp_modulus=240_000, frp_ultimate_strain=0.015),
    ),
    "lightly tied": _LIGHT.replace(column=Column(height=1300, axial_load=0.5e6)),
    "squat": _LIGHT.replace(column=Column(height=600, axial_load=0.5e6)),
    "spliced": _LIGHT.replace(bars=_BARS.replace(splice_length=300)),
}
# From the weakest to the strongest, about 4 % apart.
SWEEPS = {
    ("ties", "spacing"): np.geomspace(800, 50, 70),
    ("ties", "diameter"): np.geomspace(2, 14, 50),
    ("bars", "splice_length"): np.geomspace(100, 600, 45),
}


def figures(test: ColumnTest, step: float = _STEP) -> Floats:
    """The peak force, and the drift capacity under the standard protocol."""
    capacity, result = blind_run(test, step)
    return np.array([np.abs(result.force).max(), capacity])


def changes(test: ColumnTest) -> dict[str, Callable[[], Floats]]:
    hinge, usual = prepare_column(test).derived["column"]["hinge_length"], Modelling()

    def modelled(**keys: float) -> Callable[[], Floats]:
        return lambda: figures(test.replace(modelling=usual.replace(**keys)))

    return {
        "half the step": lambda: figures(test, _STEP / 2),
        "twice the elements": modelled(elements=2),
        "twice the fibres": modelled(fibre_layers=2 * usual.fibre_layers),
        "hinge 25 % shorter": modelled(hinge_length=0.75 * hinge),
        "hinge 25 % longer": modelled(hinge_length=1.25 * hinge),
    }


def sweep(test: ColumnTest, table: str, key: str) -> Floats:
    given = getattr(test, table)
    tests = (test.replace(**{table: given.replace(**{key: value})}) for value in SWEEPS[table, key])
    return np.array([figures(each, 2 * _STEP) for each in tests])


def _pair(form: str, ratios: Floats) -> str:
    return " / ".join(format(100 * ratio, form) for ratio in ratios)


def change_table(columns: Mapping[str, ColumnTest] = COLUMNS) -> TextTable:
    rows = []
    for name, test in columns.items():
        usual, verdict = figures(test), verdict_of(blind_run(test, _STEP)[1])
        cells = [_pair("z.1f", change() / usual - 1) for change in changes(test).values()]
        rows.append([name, verdict.failure_mode if verdict else "", f"{usual[1]:.2%}", *cells])
    header = ["column", "mode", "capacity", *changes(_SOFTENING)]
    return TextTable("Change in peak / capacity, %", header, rows)


def sweep_tables(columns: Mapping[str, ColumnTest] = COLUMNS) -> list[TextTable]:
    rows, worst = [], []
    for table, key in SWEEPS:
        found = np.array([sweep(test, table, key) for test in columns.values()])
        jump = np.abs(np.diff(np.log(found), axis=1)).max(axis=1)
        setback = (1 - found / np.maximum.accumulate(found, axis=1)).max(axis=1)
        for name, *own in zip(columns, jump, setback, strict=True):
            rows.append([f"{table}.{key}, {name}", *(_pair(".1f", each) for each in own)])
        worst.append([f"{table}.{key}", *(_pair(".1f", e.max(axis=0)) for e in (jump, setback))])
    header = ["swept", "largest step", "worst loss from more"]
    return [
        TextTable("Each column's peak / capacity, %", header, rows),
        TextTable("The worst column's peak / capacity, %", header, worst),
    ]


if __name__ == "__main__":
    for each in (change_table(), *sweep_tables()):
        print_table(*each)
