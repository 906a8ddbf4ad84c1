"""Check that what is reported does not depend on how a column is described, stored or stepped.

python -m femix_py.benchmarks.equivalence [COUNT]

Each seeded column is pushed, cycled and shaken. It is run as a column file, and then as a frame of
one member, with `every = 25`, and with a fifth of the step.
"""

import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

from femix_py.analysis.running import run_quietly
from femix_py.assessment.summary import summarise
from femix_py.assessment.verdict import lateral_capacity, member_verdicts
from femix_py.assessment.warning_groups import coded_warnings
from femix_py.benchmarks.random_columns import random_column
from femix_py.benchmarks.simulated_motions import simulated_motion
from femix_py.cli.terminal import print_table
from femix_py.core.wording import TextTable
from femix_py.model.column_test import ColumnTest
from femix_py.model.earthquake import Earthquake, stage_of
from femix_py.model.frame import Model
from femix_py.model.protocol import Protocol, lateral_path
from femix_py.results.run_data import RunData

LOADINGS = ("pushed", "cycled", "shaken")
_PUSH, _STEP = 0.1, 0.001  # drifts; the step is a column's default
_SECONDS, _PGA = 6.0, 0.6
_SAME, _CLOSE = 0.01, 0.05


def loaded_column(seed: int, loading: str) -> ColumnTest:
    """Give a seeded column as a cantilever. One in double curvature is analysed as that anyway."""
    test = random_column(seed)
    assert test.protocol is not None
    height = test.column.height / (2 if test.column.ends == "double-curvature" else 1)
    test = test.replace(column=test.column.replace(height=height, ends="cantilever"))
    if loading == "shaken":
        record = simulated_motion(seed, _SECONDS, _PGA)
        return test.replace(
            protocol=None, earthquake=Earthquake(records=(record,), free_vibration=1)
        )
    protocol = test.protocol if loading == "cycled" else Protocol(drifts=(_PUSH,), cycles=0)
    assert protocol is not None
    return test.replace(protocol=protocol.replace(step=_STEP * height))


def as_frame(test: ColumnTest) -> Model:
    """Describe a cantilever as its user would in a frame's file."""
    keys, column = test.model_dump(exclude_unset=True), test.column
    tables = {key: keys[key] for key in ("concrete", "bars", "ties", "wrap") if keys.get(key)}
    stages: list[Any] = [{"control": "load", "loads": [{"node": "top", "fz": -column.axial_load}]}]
    if test.earthquake:
        stages.append(stage_of(test.earthquake))
    elif test.protocol:
        path = lateral_path(test.protocol, column.height)[:, 0].tolist()
        push = {"node": "top", "direction": "ux", "path": path, "step": test.protocol.step}
        stages.append({"control": "displacement", **push})
    described = {
        "plane": "xz",
        "p_delta": column.p_delta,
        "nodes": {"base": (0, 0, 0), "top": (0, 0, column.height)},
        "members": [{"name": "column", "nodes": ("base", "top"), "section": "column"}],
        "supports": {"base": "fixed"},
        "sections": {"column": keys["section"] | tables},
        "stages": stages,
        "output": test.output,
    }
    return Model.from_keys(described, test.title)


def with_finer_steps(test: ColumnTest, result: RunData) -> ColumnTest:
    if test.earthquake:
        step = result.derived["earthquakes"][0]["time_step"]
        return test.replace(earthquake=test.earthquake.replace(step=step / 5))
    assert test.protocol is not None
    return test.replace(protocol=test.protocol.replace(step=result.derived["column"]["step"] / 5))


class Differences(NamedTuple):
    """Those of one column from its other runs. The capacities' are shares of its own."""

    mode_as_frame: bool
    codes_as_frame: bool
    capacity_as_frame: float
    anything_thinned: bool
    capacity_with_finer_steps: float


def differences(test: ColumnTest) -> Differences:
    column, frame = run_quietly(test), run_quietly(as_frame(test))
    thinned = run_quietly(test.replace(output=test.output.replace(every=25)))
    has_begun = bool(test.protocol or "earthquakes" in column.derived)
    finer = run_quietly(with_finer_steps(test, column)) if has_begun else column
    modes = {member_verdicts(each)[0].failure_mode for each in (column, frame)}
    codes = {frozenset(w.code for w in coded_warnings(each)) for each in (column, frame)}

    def shift(other: RunData) -> float:
        own, theirs = lateral_capacity(column), lateral_capacity(other)
        if own.limit == theirs.limit == "not reached":
            return 0.0
        return abs(theirs.drift - own.drift) / max(own.drift, 1e-6)

    told = [(summarise(each), member_verdicts(each)) for each in (column, thinned)]
    return Differences(
        len(modes) > 1, len(codes) > 1, shift(frame), told[0] != told[1], shift(finer)
    )


def _rows(count: int) -> Iterator[list[str]]:
    def beyond(shifts: tuple[float, ...], bound: float) -> str:
        return f"{sum(not each <= bound for each in shifts)} ({100 * max(shifts):.1f} %)"

    for loading in LOADINGS:
        found = (differences(loaded_column(seed, loading)) for seed in range(count))
        modes, codes, framed, thinned, finer = zip(*found, strict=True)
        as_frames = str(sum(modes)), str(sum(codes)), beyond(framed, _SAME)
        yield [loading, str(count), *as_frames, str(sum(thinned)), beyond(finer, _CLOSE)]


def tables(count: int = 300) -> list[TextTable]:
    header = ["loading", "columns", "as a frame: other mode", "other warnings"]
    header += ["capacity 1 % off", "thinned: anything differs", "finer steps: capacity 5 % off"]
    return [TextTable("Columns that differ, and the worst", header, [*_rows(count)])]


if __name__ == "__main__":
    print_table(*tables(*map(int, sys.argv[1:]))[0])
