"""Which benchmark makes each score table of the manual."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from femix_py.benchmarks import (
    column_constants,
    earthquakes,
    equivalence,
    frame_descriptions,
    objectivity,
    opensees_columns,
    random_frames,
    robustness,
    statics_audit,
    wrapped_columns,
)
from femix_py.benchmarks.manual.jobs import ManualJob
from femix_py.benchmarks.manual.markers import as_markdown
from femix_py.benchmarks.peer_columns import (
    FOLDERS,
    SCORE_HEADER,
    by_folder,
    load_folders,
    score_row,
)
from femix_py.benchmarks.speed import speed_tables
from femix_py.benchmarks.validation import (
    ferreira,
    frames,
    laws,
    peer,
    shake_table,
    steel_coupons,
    yeh_chang,
)
from femix_py.core.wording import TextTable
from femix_py.members.tested_range import TESTED


@dataclass(frozen=True)
class Benchmark(ManualJob):
    run: Callable[[Path], Sequence[TextTable]]
    """Takes the folder of the test data."""
    titles: Mapping[str, str]
    """For each marker, how its table's title starts."""
    hidden: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For a marker, the columns that the manual leaves out."""

    def markdown(self, data: Path) -> dict[str, str]:
        """By marker."""
        tables, found = self.run(data), {}
        for marker, title in self.titles.items():
            # Data that lack what a table needs leave it out, which is refused as an empty one.
            own = next((t for t in tables if t.title.startswith(title)), TextTable(title, (), ()))
            found[marker] = as_markdown(own, self.hidden.get(marker, ()))
        return found


def _column_model(_: Path) -> list[TextTable]:
    rows = [[name, f"{low:g} to {high:g}{unit}"] for name, (low, high, unit) in TESTED.items()]
    return [TextTable("Range", ["quantity", "tested"], rows), column_constants.constants_table()]


def _opensees_columns(data: Path) -> list[TextTable]:
    found = [opensees_columns.their_prediction(each, False) for each in load_folders(data)]
    return [
        TextTable("Scores", SCORE_HEADER, [score_row(*own) for own in by_folder(found).items()])
    ]


BENCHMARKS = {
    "column-model": Benchmark(
        _column_model, {"columns-range": "Range", "columns-constants": "Fitted"}, seconds=0
    ),
    "laws": Benchmark(lambda _: laws.run().tables, {"laws": "Mean"}, seconds=2),
    "ferreira": Benchmark(
        lambda _: ferreira.run().tables,
        {"ferreira-rupture": "Predicted ultimate", "ferreira-stress": "Stress at"},
        seconds=5,
    ),
    "yeh-chang": Benchmark(lambda _: yeh_chang.run().tables, {"yeh-chang": "Mean"}, seconds=7),
    "steel-coupons": Benchmark(
        lambda data: steel_coupons.run(data / "steel-coupons").tables,
        {"steel-coupons": "By fit"},
        seconds=7,
        folders=["steel-coupons"],
    ),
    "frames": Benchmark(
        lambda data: frames.run(data / "frames").tables,
        {"frames": "Errors", "frames-outliers": "Outliers"},
        seconds=4,
        folders=["frames"],
    ),
    "shake-table": Benchmark(
        lambda data: shake_table.run(data / "shake-table").tables,
        {"shake-table": "Peaks", "shake-table-choices": "With other"},
        seconds=3,
        folders=["shake-table"],
    ),
    "objectivity": Benchmark(
        lambda _: [objectivity.change_table()],
        {"objectivity": "Change"},
        seconds=3,
        hidden={"objectivity": ["mode", "capacity"]},
    ),
    "peer": Benchmark(
        lambda data: peer.run(data).tables,
        {
            "columns": "Mean errors",
            "columns-kinds": "By kind",
            "columns-modes": "Failure modes",
            "columns-capacity": "Drifts by",
        },
        seconds=25,
        folders=FOLDERS,
        hidden={
            "columns": ["count", "peak bias"],
            "columns-kinds": [
                "collapsed",
                "not converged",
                "peak bias",
                "over 1.5",
                "in its band",
                "mode right",
            ],
        },
    ),
    "tie-sweeps": Benchmark(
        lambda _: objectivity.sweep_tables(), {"tie-sweeps": "The worst"}, seconds=45
    ),
    "opensees-columns": Benchmark(
        _opensees_columns,
        {"columns-opensees": "Scores"},
        seconds=150,
        folders=FOLDERS,
        needs_opensees=True,
        hidden={"columns-opensees": ["count", "collapsed", "peak bias"]},
    ),
    "left-out": Benchmark(
        lambda data: column_constants.tables(load_folders(data)),
        {"columns-left-out": "With each", "columns-bands": "Measured over"},
        seconds=300,
        folders=FOLDERS,
        hidden={"columns-left-out": ["count", "peak bias", "in its band"]},
    ),
    "equivalence": Benchmark(
        lambda _: equivalence.tables(), {"equivalence": "Columns that"}, seconds=220
    ),
    "descriptions": Benchmark(
        lambda _: frame_descriptions.tables(), {"descriptions": "Frames that"}, seconds=90
    ),
    "statics-audit": Benchmark(
        lambda _: statics_audit.tables(), {"statics-audit": "Frames that"}, seconds=70
    ),
    "random-columns": Benchmark(
        lambda _: robustness.tables(), {"random-columns": "Endings"}, seconds=120
    ),
    "wraps": Benchmark(
        lambda _: wrapped_columns.tables(),
        {"wrap-bounds": "Columns beyond", "wrap-ratios": "Ratios"},
        seconds=400,
    ),
    "random-frames": Benchmark(
        lambda _: random_frames.tables(),
        {"random-frames": "Endings", "random-frames-variants": "Change"},
        seconds=140,
        hidden={"random-frames-variants": ["peak, median", "work, median", "work, at most"]},
    ),
    "earthquakes": Benchmark(
        lambda _: earthquakes.sweep_tables(),
        {"earthquakes": "Endings", "earthquakes-halved": "Change"},
        seconds=300,
    ),
    "earthquakes-opensees": Benchmark(
        lambda _: [earthquakes.compare_endings()],
        {"earthquakes-opensees": "Matched"},
        seconds=75,
        needs_opensees=True,
    ),
    "speed": Benchmark(
        speed_tables.against_opensees,
        {"speed": "Speed"},
        seconds=400,
        folders=["peer-columns"],
        needs_opensees=True,
    ),
    "speed-scaling": Benchmark(speed_tables.scaling, {"speed-scaling": "Scaling"}, seconds=100),
    "speed-start-up": Benchmark(speed_tables.start_up, {"speed-start-up": "Start-up"}, seconds=60),
}
