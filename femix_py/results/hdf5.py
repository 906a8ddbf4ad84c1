"""Write a result to HDF5 as the run goes, and read one back.

A killed process can leave HDF5's own bookkeeping half written. So room for the rows is reserved
ahead, a run then writes nothing but raw numbers, and `rows` says last how many are valid.
"""

import json
import shutil
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from h5py import h5s
from numpy.typing import NDArray

from femix_py.core.errors import InputError
from femix_py.core.outputs import (
    free_name,
    refusing_unwritable,
    remove_output,
    rename_output,
    sole_writer,
    write_output,
)
from femix_py.results.hdf5_datasets import DatasetMaker
from femix_py.results.memory import MemoryStore
from femix_py.results.schema import (
    FORMAT,
    FORMAT_VERSION,
    GROWING,
    OPTIONAL,
    ROW_KIND,
    Arrays,
    planned_bytes,
)
from femix_py.results.store import Source

# A closed file is copied into a shorter one if this share of it, and this many bytes, are unused.
_UNUSED_SHARE, _UNUSED_BYTES = 0.05, 32_000
# Smaller results are read whole, so that they outlive their file; of larger ones, the small arrays.
_READ_AT_ONCE_BYTES = 32e6
_JSON = ("input", "derived", "warnings", "coded_warnings", "reinforced")
# The datasets that count the valid rows. Scripts unpack `rows` into three, so it stays at that.
_COUNTS = {"solver_rows": ("solver_steps",), "rows": ("steps", "events", "fibre_steps")}
_ATTRIBUTES = ("status", "message", "title", "run_id")


def partial_path(path: Path) -> Path:
    return path.with_name(f"{path.stem}.partial{path.suffix}")


def _is_other_file(path: Path) -> bool:
    if path.suffix.lower() in (".h5", ".hdf5") or not path.is_file():
        return False
    return path.stat().st_size > 0 and not h5py.is_hdf5(path)


@contextmanager
def _keeping_interrupts() -> Iterator[None]:
    """Python drops a Ctrl-C that lands in a finaliser, of which h5py has many. Raise it again."""
    usual_hook, dropped = sys.unraisablehook, False

    def hook(error: "sys.UnraisableHookArgs") -> None:
        nonlocal dropped
        if error.exc_type is KeyboardInterrupt:
            dropped = True
        else:
            usual_hook(error)

    if threading.current_thread() is threading.main_thread():  # no other gets signals
        sys.unraisablehook = hook
    try:
        yield
    finally:
        if sys.unraisablehook is hook:
            sys.unraisablehook = usual_hook
    if dropped:
        raise KeyboardInterrupt


class FileStore:
    """Rows go to `OUT.partial.h5`, which takes the place of `OUT.h5` only when asked to."""

    def __init__(
        self, path: Path, notes: dict[str, Any], fixed: Arrays, first: Arrays, rows: dict[str, int]
    ) -> None:
        if path.is_dir():
            raise InputError(f"{path}: is a folder; give a file name such as {path / 'out.h5'}")
        if _is_other_file(path):
            raise InputError(
                f"{path}: is no result, and would be overwritten; end the output's name in .h5"
            )
        self._final, self.path = path, partial_path(path)
        with refusing_unwritable(path), ExitStack() as held:
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(sole_writer(path))
            if not remove_output(self.path):
                self.path = free_name(path, "partial")
            # HDF5's own lock would keep readers out on Windows, where locks are mandatory.
            self._file = held.enter_context(h5py.File(self.path, "w", rdcc_nbytes=0, locking=False))
            self._begin(notes, fixed, first, rows)
            self._held = held.pop_all()

    def _lay_out(self, file: Any, notes: dict[str, Any], rows: dict[str, int]) -> None:
        """Write what is known into a new file, and reserve room for the rest."""
        self._file, self._maker, self._notes = file, DatasetMaker(file), dict[str, str]()
        file.attrs["format_version"] = FORMAT_VERSION
        self._write_notes(notes)
        for name, values in self._fixed.items():
            self._maker.fixed(name, values)
        self._room = {kind: max(count, 1) for kind, count in rows.items()}
        self._growing = {
            name: self._maker.growing(name, values, self._room[ROW_KIND[name]])
            for name, values in self._first.items()
        }
        self._valid_rows = {}
        for name, kinds in _COUNTS.items():
            self._valid_rows[name] = self._maker.fixed(name, np.zeros(len(kinds), np.int64))
            self._maker.label(self._valid_rows[name], "of", ", ".join(kinds))

    def _begin(
        self, notes: dict[str, Any], fixed: Arrays, first: Arrays, rows: dict[str, int]
    ) -> None:
        self._fixed, self._first, self._counts = fixed, first, dict.fromkeys(GROWING, 0)
        self._lay_out(self._file, {"format": FORMAT, "units": "N, mm, MPa"} | notes, rows)
        self._write(first)
        # A small result is also kept at hand, which saves reading it back.
        is_small = planned_bytes(first, rows) <= _READ_AT_ONCE_BYTES
        self._copy = MemoryStore(fixed, first, rows) if is_small else None

    def _write_notes(self, notes: dict[str, Any]) -> None:
        for name, value in notes.items():
            text = value if isinstance(value, str) else json.dumps(value)
            if self._notes.get(name) == text:
                continue
            if name in self._notes:
                del (self._file if name in _JSON else self._file.attrs)[name]
            self._notes[name] = text
            if name in _JSON:
                self._maker.fixed(name, np.array(text, object))
            else:
                self._maker.label(self._file.id, name, text)

    def _resize(self, kind: str, rows: int) -> None:
        for name in self._growing.keys() & GROWING[kind]:
            self._growing[name].resize(rows)
        self._room[kind] = rows

    def append(self, arrays: Arrays) -> None:
        with _keeping_interrupts():
            self._write(arrays)
        if planned_bytes(self._first, self._counts) > _READ_AT_ONCE_BYTES:
            self._copy = None  # it has outgrown its plan
        if self._copy:
            self._copy.append(arrays)

    def _write(self, arrays: Arrays) -> None:
        counts = {}
        for kind, names in GROWING.items():
            start = self._counts[kind]
            counts[kind] = end = start + next((len(arrays[n]) for n in names if n in arrays), 0)
            if end > self._room[kind]:
                self._resize(kind, end + end // 2)
            for name in arrays.keys() & names:
                self._growing[name].write(start, arrays[name])
        self._counts = counts
        self._declare_valid()

    def _declare_valid(self) -> None:
        self._file.flush()
        for name, kinds in _COUNTS.items():
            counts = np.array([self._counts[kind] for kind in kinds], np.int64)
            self._valid_rows[name].write(h5s.ALL, h5s.ALL, counts)
        self._file.flush()

    def read(self, name: str, *within_row: int | slice) -> NDArray[Any]:
        if self._copy:
            return self._copy.read(name, *within_row)
        if name in self._fixed:
            return self._fixed[name][:, *within_row]
        return np.asarray(self._file[name][: self._counts[ROW_KIND[name]], *within_row])

    def close(self, notes: dict[str, Any], replace_final: bool) -> Path:
        with self._held:
            reserved = sum(each.reserved_bytes() for each in self._growing.values())
            used = planned_bytes(self._first, self._counts)
            self._finish(notes)
            if reserved - used > max(_UNUSED_SHARE * used, _UNUSED_BYTES):
                # The longer file is as valid, and stays if the disk is full or a viewer holds it.
                with suppress(InputError):
                    write_output(self.path, self._write_tightly)
            if replace_final:
                self.path = self._publish()
        if self._copy:
            self._copy.close(notes, replace_final)
        return self.path

    def _finish(self, notes: dict[str, Any]) -> None:
        self._declare_valid()  # Ctrl-C may have fallen in the middle of `append`
        for kind, count in self._counts.items():
            self._resize(kind, count)
        self._write_notes(notes)
        self._file.close()

    def _write_tightly(self, draft: Path) -> None:
        """HDF5 never gives room back, so the rows of a run that ended early are copied."""
        with _open_for_reading(self.path) as old, h5py.File(draft, "w", locking=False) as new:
            self._lay_out(new, self._notes, self._counts)
            for name, dataset in self._growing.items():
                rows = self._copy.read(name) if self._copy else old[name]
                count = self._counts[ROW_KIND[name]]
                at_once = int(_READ_AT_ONCE_BYTES // max(self._first[name][:1].nbytes, 64)) + 1
                for start in range(0, count, at_once):
                    dataset.write(start, rows[start : min(start + at_once, count)])
            self._finish({})

    def _publish(self) -> Path:
        with suppress(OSError):
            return rename_output(self.path, self._final)
        # A viewer is watching the run, so its file can be copied but not renamed.
        try:
            return write_output(self._final, lambda draft: shutil.copyfile(self.path, draft))
        except InputError as error:
            warnings.warn(f"{error}. The whole result is in {self.path}.", stacklevel=2)
            return self.path

    def source(self) -> Source:
        return self._copy or FileSource(self.path)


def _open_for_reading(path: Path) -> Any:
    try:
        # Without the lock, a run can be looked at while it goes.
        return h5py.File(path, "r", locking=False)
    except OSError:
        # HDF5 refuses that if this process has the file open already, with a lock.
        return h5py.File(path, "r")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    if not path.is_file():
        partial = partial_path(path) if path.name else path
        hint = f"an unfinished run left {partial}" if partial.is_file() else "check the name"
        raise InputError(f"{path}: no such file; {hint}")
    try:
        with _open_for_reading(path) as file:
            yield file
    except (OSError, KeyError, RuntimeError, json.JSONDecodeError) as error:
        if isinstance(error, PermissionError):
            cause = "may not be read; check its permissions"
        elif h5py.is_hdf5(path):
            cause = "is truncated or damaged; copy it again, or rerun the model"
        else:
            cause = "is not an HDF5 file; give the output of `femix run`"
        raise InputError(f"{path}: {cause}") from None


class FileSource:
    """A stored result's arrays, cut to their valid rows. Large ones are read when asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        with _opened(path) as file:
            _check_format(path, file.attrs)
            self.notes: dict[str, Any] = dict(file.attrs)
            texts = _JSON[1:3] if file.attrs["format_version"] < 3 else _JSON[1:]
            self.notes |= {name: json.loads(file[name][()]) for name in texts}
            self.notes["input"] = file["input"].asstr()[()]
            self._rows = dict(zip(_COUNTS["rows"], file["rows"][:].tolist(), strict=True))
            is_thinned = "steps/solver_step" in file
            self._rows["solver_steps"] = int(file["solver_rows" if is_thinned else "rows"][0])
            datasets = {
                f"{group}/{name}": dataset
                for group, members in file.items()
                if isinstance(members, h5py.Group)
                for name, dataset in members.items()
            }
            if missing := {*ROW_KIND, *_ATTRIBUTES} - {*datasets, *self.notes, *OPTIONAL}:
                raise KeyError(missing)
            self._names = list(datasets)
            self._loaded: Arrays = {}
            is_small = sum(each.nbytes for each in datasets.values()) <= _READ_AT_ONCE_BYTES
            for name, dataset in datasets.items():
                if is_small or dataset.nbytes < _READ_AT_ONCE_BYTES / 100:
                    self._loaded[name] = self._read(name, dataset, ())

    def _read(self, name: str, dataset: Any, within_row: tuple[Any, ...]) -> NDArray[Any]:
        if dataset.dtype == object:
            return np.asarray(dataset.asstr()[()], object)
        rows = slice(self._rows[ROW_KIND[name]]) if name in ROW_KIND else slice(None)
        return np.asarray(dataset[rows, *within_row])

    def names(self) -> list[str]:
        return self._names

    def read(self, name: str, *within_row: int | slice) -> NDArray[Any]:
        if name in self._loaded:
            return self._loaded[name][:, *within_row]
        with _opened(self.path) as file:
            if file.attrs["run_id"] != self.notes["run_id"]:
                raise InputError(f"{self.path}: a later run has replaced it; load it again")
            values = self._read(name, file[name], within_row)
        if not within_row:
            self._loaded[name] = values
        return values


def _check_format(path: Path, attributes: Mapping[str, Any]) -> None:
    if str(attributes.get("format")) != FORMAT:
        raise InputError(f"{path}: is HDF5, but no femix-py result; give the output of `femix run`")
    if attributes["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {attributes['format_version']}, and this femix-py reads "
            f"up to {FORMAT_VERSION}; upgrade femix-py"
        )
