"""The bids of a table, as arrays of the wire's integers.

Plain cells are read by whole columns. A row with any other cell goes through `BidConverter`, in its
turn, so a table gets the verdicts and notes that its rows would.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from spanquote._bids import ROWS_AHEAD, BidConverter, WireBid, checked_spare_keys
from spanquote._frames import ROWS_AT_A_TIME, Column, Frame, columns_of, rows_of_frame
from spanquote._layout import BIDS, Layout
from spanquote._model import Units
from spanquote._plain_cells import is_gap, is_gap_or_among, plain_names, positive_steps
from spanquote._rows import iterate_rows
from spanquote._wire_columns import BidColumns


@dataclass
class TableBids:
    """`errors` has the rows that cannot be read, by position. Their numbers are 0, as in `WireBid`.

    `companies` is None if the table has no column of them.
    """

    numbers: BidColumns
    companies: "Column | list[str] | None"
    errors: dict[int, str] = field(default_factory=dict)
    has_unread_columns: bool = False

    def wire_bids(self, positions: NDArray[np.intp], names: Iterable[Any]) -> Iterator[WireBid]:
        """These bids under these names, for a request of rows."""
        numbers = self.numbers
        costs = numbers.airport_costs[positions].tolist()
        caps = numbers.max_airports[positions].tolist()
        own_prices = numbers.road_prices
        road_prices = [0] * len(costs) if own_prices is None else own_prices[positions].tolist()
        return map(WireBid, names, costs, caps, road_prices)

    def named_wire_bids(
        self, first: int, end: int, is_named: NDArray[np.bool_]
    ) -> Iterator[WireBid]:
        """The bids from `first` up to `end`. Only those that `is_named` marks have their names."""
        for start in range(first, end, ROWS_AT_A_TIME):
            stop = min(start + ROWS_AT_A_TIME, end)
            names = itertools.repeat("") if self.companies is None else self.companies[start:stop]
            listed = names.to_list() if isinstance(names, nw.Series) else names
            marks = is_named[start:stop].tolist()
            shown = (name if mark else "" for name, mark in zip(listed, marks, strict=False))
            yield from self.wire_bids(np.arange(start, stop), shown)

    def put(self, positions: Iterable[int], bids: Iterable[WireBid]) -> None:
        numbers = self.numbers
        for position, bid in zip(positions, bids, strict=True):
            numbers.airport_costs[position] = bid.airport_cost
            numbers.max_airports[position] = bid.max_airports
            if numbers.road_prices is not None:
                numbers.road_prices[position] = bid.road_price
            if bid.error:
                self.errors[position] = bid.error


def read_bids(
    frame: Frame, converter: BidConverter, units: Units | None, keep: Sequence[str]
) -> TableBids:
    first_rows: list[Any] = list(
        converter.read_ahead(iterate_rows(BIDS, frame.head(ROWS_AHEAD), keep))
    )
    if not first_rows:
        return TableBids(BidColumns(np.zeros(0, np.int64), np.zeros(0, np.int64), None), None)
    layout = converter.layout_of(first_rows[0])
    columns = columns_of(frame)
    bids, is_read = _read_plain_cells(columns, layout, units)
    bids.has_unread_columns = bool(converter.unread_headings(layout))

    # A currency or a status is plain if a valid bid among the first has the same.
    if keys := checked_spare_keys(layout):
        bids.put(range(len(first_rows)), map(converter.to_wire, first_rows))
        valid_rows = [row for position, row in enumerate(first_rows) if position not in bids.errors]
        for key in keys:
            is_read &= is_gap_or_among(columns[key], (row[key] for row in valid_rows))
        is_read[: len(first_rows)] = True

    others = np.flatnonzero(~is_read).tolist()
    bids.put(others, map(converter.to_wire, rows_of_frame(columns, keep, others)))
    return bids


def _read_plain_cells(
    columns: dict[object, Column], layout: Layout, units: Units | None
) -> tuple[TableBids, NDArray[np.bool_]]:
    """The bids, and whether all four cells of each are plain."""
    airport_cost, max_airports, road_price, company = (
        columns[heading.key] if heading else None for heading in layout.headings
    )
    assert airport_cost is not None and max_airports is not None
    decimals = units.money_decimals if units else 0
    costs = positive_steps(airport_cost, decimals)
    caps = positive_steps(max_airports, 0)
    bids = TableBids(BidColumns(costs, caps, None), None)
    is_plain = (costs > 0) & (caps > 0)

    if road_price is not None and units is None:
        is_plain &= is_gap(road_price)
    elif road_price is not None:
        bids.numbers.road_prices = positive_steps(road_price, decimals)
        is_plain &= (bids.numbers.road_prices > 0) | is_gap(road_price)
    if company is not None:
        bids.companies, misfits = plain_names(company)
        is_plain[misfits] = False
    return bids, is_plain
