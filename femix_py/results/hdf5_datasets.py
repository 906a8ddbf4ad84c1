"""Create and fill datasets through h5py's low-level interface.

The usual one spends several times as long on each call, which was a third of a small run.
"""

import math
from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5d, h5p, h5s, h5t
from numpy.typing import NDArray

from femix_py.results.schema import UNITS

_CHUNK_BYTES = 1 << 18
_TEXT = h5py.string_dtype()


class DatasetMaker:
    """Each dataset gets its groups, and the units that the schema gives it."""

    def __init__(self, file: Any) -> None:
        self._file, self._scalar = file.id, h5s.create(h5s.SCALAR)
        self._text, self._python_text = h5t.py_create(_TEXT, logical=True), h5t.py_create(_TEXT)
        self._with_groups, self._contiguous = h5p.create(h5p.LINK_CREATE), self._layout()
        self._with_groups.set_create_intermediate_group(True)
        self._chunked = self._layout()
        self._chunked.set_alloc_time(h5d.ALLOC_TIME_EARLY)
        self._chunked.set_fill_time(h5d.FILL_TIME_NEVER)

    @staticmethod
    def _layout() -> Any:
        layout = h5p.create(h5p.DATASET_CREATE)
        layout.set_obj_track_times(False)
        return layout

    def _create(self, name: str, kind: Any, space: Any, layout: Any) -> Any:
        dataset = h5d.create(self._file, name.encode(), kind, space, layout, self._with_groups)
        if name in UNITS:
            self.label(dataset, "units", UNITS[name])
        return dataset

    def label(self, owner: Any, name: str, text: str) -> None:
        """Give a dataset or the file an attribute that it does not have yet."""
        attribute = h5a.create(owner, name.encode(), self._text, self._scalar)
        attribute.write(np.array(text, _TEXT), self._python_text)

    def fixed(self, name: str, values: NDArray[Any]) -> Any:
        is_text = values.dtype == object
        kind = self._text if is_text else h5t.py_create(values.dtype)
        dataset = self._create(name, kind, h5s.create_simple(values.shape), self._contiguous)
        values = np.asarray(values, _TEXT if is_text else None, order="C")
        dataset.write(h5s.ALL, h5s.ALL, values, self._python_text if is_text else kind)
        return dataset

    def growing(self, name: str, like: NDArray[Any], room: int) -> "GrowingDataset":
        """With its place in the file reserved for `room` rows like these."""
        row, kind = like.shape[1:], h5t.py_create(like.dtype)
        chunk_row = tuple(max(size, 1) for size in row)
        most_rows = max(_CHUNK_BYTES // (like.itemsize * math.prod(chunk_row)), 1)
        chunk_rows = math.ceil(room / math.ceil(room / most_rows))  # so that the last one is full
        self._chunked.set_chunk((chunk_rows, *chunk_row))
        space = h5s.create_simple((room, *row), (h5s.UNLIMITED, *chunk_row))
        return GrowingDataset(self._create(name, kind, space, self._chunked), space, like.dtype)


class GrowingDataset:
    def __init__(self, dataset: Any, space: Any, dtype: np.dtype[Any]) -> None:
        self._id, self._space, self._dtype = dataset, space, dtype
        self._kind, self._row = dataset.get_type(), space.shape[1:]

    def reserved_bytes(self) -> int:
        return int(self._id.get_storage_size())

    def resize(self, rows: int) -> None:
        self._id.set_extent((rows, *self._row))
        self._space.set_extent_simple((rows, *self._row))

    def write(self, start: int, values: NDArray[Any]) -> None:
        if values.size:
            self._space.select_hyperslab((start, *[0] * len(self._row)), values.shape)
            values = np.ascontiguousarray(values, self._dtype)
            self._id.write(h5s.create_simple(values.shape), self._space, values, self._kind)
