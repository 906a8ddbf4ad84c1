"""The tables of docs/speed.md, for the command that regenerates the manual's tables."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from femix_py.benchmarks.speed.contest import Contest, gain_rows
from femix_py.benchmarks.speed.matches import MATCHES
from femix_py.benchmarks.speed.measuring import Bench, Rows
from femix_py.benchmarks.speed.scaling import scaling_rows
from femix_py.benchmarks.speed.start_up import start_up_rows
from femix_py.core.wording import TextTable


@contextmanager
def _bench(data: Path) -> Iterator[Bench]:
    with tempfile.TemporaryDirectory() as scratch:
        yield Bench(Path(scratch), clock="cpu", data=data)


def _table(title: str, rows: Rows) -> TextTable:
    return TextTable(title, rows[0], rows[1:])


def against_opensees(data: Path) -> list[TextTable]:
    """It takes minutes, so each case is told of on standard error, with its notes."""
    contests: list[Contest] = []
    for match in MATCHES.values():
        with _bench(data) as bench:
            for each in match.contests(bench):
                print(" | ".join(gain_rows([each])[1]), *each.notes, sep="\n  ", file=sys.stderr)
                contests.append(each)
    return [_table("Speed", gain_rows(contests))]


def scaling(data: Path) -> list[TextTable]:
    with _bench(data) as bench:
        return [_table("Scaling", scaling_rows(bench))]


def start_up(data: Path) -> list[TextTable]:
    with _bench(data) as bench:
        return [_table("Start-up", start_up_rows(bench))]
