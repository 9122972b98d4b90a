"""pandas, polars and Arrow tables, in and out. None of those libraries is imported here."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import Any, TypeAlias

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from spanquote._model import Quote, Units

Frame: TypeAlias = "nw.DataFrame[Any]"

# A table becomes Python objects only this many rows at a time.
_ROWS_AT_A_TIME = 16_384

# Any 64-bit count of steps fits this many digits.
_DECIMAL_DIGITS = 19


def as_frame(rows: object) -> "Frame | None":
    """The rows as a table, or None if they are not one."""
    # narwhals knows Arrow's tables but not its batches, and to iterate over one gives its columns.
    pyarrow = nw.dependencies.get_pyarrow()
    if pyarrow is not None and isinstance(rows, pyarrow.RecordBatch):
        rows = pyarrow.Table.from_batches([rows])
    frame = nw.from_native(rows, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        return frame.collect()
    return frame if isinstance(frame, nw.DataFrame) else None


def as_array(values: Any) -> NDArray[Any]:
    """The values as an array. A column of integers has its gaps masked, so it stays integers."""
    column = nw.from_native(values, allow_series=True, pass_through=True)
    if isinstance(column, nw.Series) and column.dtype.is_integer() and column.null_count():
        return np.ma.MaskedArray(column.fill_null(0).to_numpy(), mask=column.is_null().to_numpy())
    array: NDArray[Any] = np.asanyarray(values)
    return array


def cells_of_column(frame: Frame, key: object) -> Iterator[object]:
    """A column's values. Whatever its library counts as missing is None."""
    column = frame.get_column(key)  # type: ignore[arg-type]
    for start in range(0, len(column), _ROWS_AT_A_TIME):
        part = column[start : start + _ROWS_AT_A_TIME]
        # Widening a float32 would change its shortest decimal form.
        values = part.to_numpy() if part.dtype == nw.Float32 else part.to_list()
        for value, is_null in zip(values, part.is_null().to_list(), strict=True):
            yield None if is_null else value


def quotes_as_table(quotes: Iterable[Quote], units: Units | None, bids: Frame) -> Any:
    """A table of the same kind as `bids`, with a column for each field of a quote."""
    columns: dict[str, list[object]] = {field.name: [] for field in fields(Quote)}
    for quote in quotes:
        for name, values in columns.items():
            values.append(getattr(quote, name))

    # narwhals has no common way to make columns of decimals, or of integers with gaps.
    library = nw.get_native_namespace(bids)
    if bids.implementation.is_polars():
        types = _column_types(units, library.String, library.Int64, library.Decimal)
        return library.DataFrame(columns, schema=types)
    if bids.implementation.is_pyarrow():
        types = _column_types(units, library.string(), library.int64(), library.decimal128)
        return library.table(columns, schema=library.schema(types))
    types = _column_types(units, "string", "Int64", lambda _digits, _decimals: "object")
    arrays = {name: library.array(values, dtype=types[name]) for name, values in columns.items()}
    return library.DataFrame(arrays, index=nw.maybe_get_index(bids))


def _column_types(units: Units | None, text: Any, integer: Any, decimal: Any) -> dict[str, Any]:
    money = decimal(_DECIMAL_DIGITS, units.money_decimals) if units else integer
    length = decimal(_DECIMAL_DIGITS, units.length_decimals) if units else integer
    return {
        "company": text,
        "airport_cost": money,
        "max_airports": integer,
        "road_price": money,
        "currency": text,
        "status": text,
        "total": money,
        "airports": integer,
        "road_length": length,
        "road_cost": money,
        "note": text,
    }
