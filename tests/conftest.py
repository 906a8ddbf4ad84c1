from dataclasses import dataclass

import pytest

from femix_py.cli import main


@dataclass(frozen=True)
class Ending:
    """Unpacks to the exit code and all that was printed."""

    code: int
    out: str
    err: str

    def __iter__(self):
        return iter((self.code, self.out + self.err))


@pytest.fixture
def femix(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, with `tmp_path` as the current folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Ending(ending.value.code, *capsys.readouterr())

    return run
