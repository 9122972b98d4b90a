"""Rows in every form that a caller may have them: tuples, mappings, dataclasses and tables."""

import dataclasses
import functools
import math
import operator
import os
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from spanquote._amounts import BadValueError, exact_number
from spanquote._errors import InvalidArgumentError
from spanquote._frames import Frame, as_frame, cells_of_column
from spanquote._headings import Heading, Layout, RowKind, find_layout

_MAX_NAME_BYTES = 256


def iterate_rows(kind: RowKind, rows: Any) -> Iterator[object]:
    """The rows of an iterable or a table."""
    frame = as_frame(rows)
    if frame is not None:
        return _rows_of_frame(kind, frame)
    if isinstance(rows, str | bytes | os.PathLike | Mapping):
        raise TypeError(f"{kind.name}s must be rows or a table, not {type(rows).__name__}")
    iterator: Iterator[object] = iter(rows)
    return iterator


def _rows_of_frame(kind: RowKind, frame: Frame) -> Iterator[object]:
    try:
        layout = find_layout(kind, frame.columns)
    except BadValueError as error:
        raise InvalidArgumentError(f"the table of {kind.name}s: {error}") from None
    keys = [heading.key for heading in layout.headings if heading]
    columns = [cells_of_column(frame, key) for key in keys]
    return (dict(zip(keys, cells, strict=True)) for cells in zip(*columns, strict=True))


class RowReader:
    """Takes the cells out of rows of one kind.

    `check_heading` is called for each heading that states a unit, when it is first seen.
    """

    def __init__(self, kind: RowKind, check_heading: Callable[[Heading], None]) -> None:
        self._kind = kind
        self._check_heading = check_heading
        field_names = [field.name for field in dataclasses.fields(kind.row_class)]
        self._fields_of = operator.attrgetter(*field_names)
        self._width = len(kind.columns)
        self._layout_of = functools.lru_cache(maxsize=256)(self._checked_layout)

    def cells(self, row: Any) -> Sequence[object]:
        """A cell for each of the kind's columns, with None for one that the row lacks."""
        if type(row) is tuple or type(row) is list:
            return self._cells_by_position(row)
        if type(row) is dict:
            return self._cells_by_heading(row)
        if isinstance(row, self._kind.row_class):
            return self._padded(self._fields_of(row))
        # A named tuple goes by its names, since one from pandas has the index in front.
        if hasattr(row, "_asdict"):
            return self._cells_by_heading(row._asdict())
        if hasattr(row, "keys"):
            return self._cells_by_heading(dict(row))
        if isinstance(row, np.ndarray) and row.ndim == 1:
            return self._cells_by_position(tuple(row))
        if isinstance(row, Sequence) and not isinstance(row, str | bytes):
            return self._cells_by_position(row)
        class_name = self._kind.row_class.__name__
        raise BadValueError(f"{reprlib.repr(row)} is not a tuple, a mapping or a {class_name}")

    def _cells_by_position(self, row: Sequence[object]) -> Sequence[object]:
        if len(row) not in self._kind.tuple_lengths:
            columns = self._kind.columns[: self._kind.tuple_lengths[0]]
            expected = ", ".join(column.name for column in columns)
            raise BadValueError(f"the row has {len(row)} values, where ({expected}) is expected")
        return self._padded(row)

    def _padded(self, cells: Sequence[object]) -> Sequence[object]:
        return tuple(cells) + (None,) * (self._width - len(cells))

    def _cells_by_heading(self, row: dict[object, object]) -> Sequence[object]:
        layout = self._layout_of(tuple(row))
        cells = [row[heading.key] if heading else None for heading in layout.headings]
        return _edges_from_corners(cells) if layout.has_corners else cells

    def _checked_layout(self, keys: tuple[object, ...]) -> Layout:
        # csv.DictReader puts the cells that have no heading under None.
        if None in keys:
            raise BadValueError("the row has more cells than the header")
        layout = find_layout(self._kind, keys)
        for heading in layout.headings:
            if heading and heading.unit:
                self._check_heading(heading)
        return layout


def _edges_from_corners(cells: Sequence[object]) -> Sequence[object]:
    x1, y1, x2, y2 = map(exact_number, ["x1", "y1", "x2", "y2"], cells)
    name = cells[-1]
    return [min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2), name]


def read_name(column: str, value: object) -> str:
    """A label as text. A number, as from a column of ids, becomes its digits."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    name = str(value)
    try:
        size = len(name.encode())
    except UnicodeEncodeError:
        raise BadValueError(f"{column} {reprlib.repr(name)} is not valid Unicode") from None
    if size > _MAX_NAME_BYTES:
        raise BadValueError(f"{column} has {size} bytes, and may have {_MAX_NAME_BYTES}")
    return name
