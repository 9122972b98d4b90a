"""Rows in every form that a caller may have them: tuples, mappings, dataclasses and tables."""

import dataclasses
import functools
import itertools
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
from spanquote._layout import CurrencyColumn, Layout, RowKind, find_layout
from spanquote._unit_names import is_currency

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
    """Each row as a mapping, in which the spare columns are empty since they are never read."""
    try:
        layout = find_layout(kind, frame.columns)
    except BadValueError as error:
        raise InvalidArgumentError(f"the table of {kind.name}s: {error}") from None
    keys = [heading.key for heading in layout.headings if heading]
    keys += [currency.key for currency in layout.currencies]
    columns = [
        cells_of_column(frame, key) if key in keys else itertools.repeat(None, len(frame))
        for key in frame.columns
    ]
    headings = frame.columns
    return (dict(zip(headings, cells, strict=True)) for cells in zip(*columns, strict=True))


class RowReader:
    """Takes the cells out of rows of one kind.

    `check_layout` is called for each set of headings, when it is first seen.
    """

    def __init__(self, kind: RowKind, check_layout: Callable[[Layout], None]) -> None:
        self._kind = kind
        self._check_layout = check_layout
        field_names = [field.name for field in dataclasses.fields(kind.row_class)]
        self._fields_of = operator.attrgetter(*field_names)
        self._width = len(kind.columns)
        self._layout_of = functools.lru_cache(maxsize=256)(self._checked_layout)

    def cells(self, row: Any) -> Sequence[object]:
        """A cell for each of the kind's columns, and then any that give a bid's currency.

        A cell that the row lacks is None.
        """
        if type(row) is tuple or type(row) is list:
            return self._cells_by_position(row)
        if type(row) is dict:
            return self._cells_by_heading(row)
        if isinstance(row, self._kind.row_class):
            fields: tuple[object, ...] = self._fields_of(row)
            return fields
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
        return tuple(row) + (None,) * (self._width - len(row))

    def _cells_by_heading(self, row: dict[object, object]) -> Sequence[object]:
        layout = self._layout_of(tuple(row))
        if isinstance(layout, str):
            raise BadValueError(layout)
        cells = [row[heading.key] if heading else None for heading in layout.headings]
        for column in layout.currencies:
            cells.append(_currency_cell(row, column))
        return _edges_from_corners(cells) if layout.has_corners else cells

    def _checked_layout(self, keys: tuple[object, ...]) -> Layout | str:
        """The layout, or why there is none. An exception would not be cached for the next row."""
        try:
            layout = find_layout(self._kind, keys)
        except BadValueError as error:
            return str(error)
        self._check_layout(layout)
        return layout


def _currency_cell(row: dict[object, object], column: CurrencyColumn) -> object:
    cell = row[column.key]
    return cell if column.is_certain or is_currency(str(cell)) else None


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
