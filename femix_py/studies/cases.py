"""One case of a batch or a study: what is sent to a worker, and what comes back."""

import hashlib
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from femix_py._version import __version__
from femix_py.core.errors import InputError
from femix_py.results.schema import COMPLETED, FAILED, NOT_CONVERGED

BAD_INPUT, ERROR, TIMED_OUT, CRASHED = "bad input", "error", "timed out", "crashed"
WITH_RESULT = (COMPLETED, FAILED, NOT_CONVERGED)

Row = dict[str, float | str | None]

_ANALYSIS_PACKAGES = (
    "_jit core materials elements solvers model results confinement members analysis assessment"
)


@dataclass(frozen=True)
class Outcome:
    status: str
    message: str = ""
    results: Row = field(default_factory=dict)
    content: Any = None
    """Of the case's file. Workers write none, so they need no shared file system."""

    def cells(self) -> Row:
        message = "; ".join(self.message.splitlines())
        return {"status": self.status, **self.results, "message": message}


Job = Callable[[], Outcome]


@dataclass(frozen=True)
class CaseFile:
    path: Path
    write: Callable[[Path, Any], Path]
    """Returns where the file is, as `write_output` does."""


@dataclass(frozen=True)
class Case:
    labels: Row
    """The first cells of its row in the summary."""
    work: Job | Outcome
    """Something to pickle and run, or else why the case cannot run."""
    key: str = ""
    """Its place in the journal. A new result for a key replaces the old one."""
    fingerprint: str = ""
    file: CaseFile | None = None


def attempt(job: Job) -> Outcome:
    """Run a job. Whatever it raises concerns that case alone."""
    try:
        return job()
    except InputError as error:
        return Outcome(BAD_INPUT, str(error))
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{Path(place.filename).name}, line {place.lineno}"
        return Outcome(ERROR, f"{type(error).__name__}: {error!s:.500} ({where})")


@cache
def _program() -> bytes:
    """The version, and the source too, since it changes under one version in a working copy."""
    digest = hashlib.sha256(__version__.encode())
    for name in _ANALYSIS_PACKAGES.split():
        for file in sorted(Path(import_module(f"femix_py.{name}").__path__[0]).rglob("*.py")):
            digest.update(file.read_bytes())
    return digest.digest()


def fingerprint(*inputs: str | bytes) -> str:
    """Changes when any of `inputs` or the program does."""
    digest = hashlib.sha256(_program())
    for each in inputs:
        digest.update(hashlib.sha256(each.encode() if isinstance(each, str) else each).digest())
    return digest.hexdigest()
