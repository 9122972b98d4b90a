"""Bids and answers as arrays, and the messages that carry them.

A packed field of fixed width has the same bytes as a little-endian array, so these messages are put
together and taken apart here. protobuf would make a Python object of every number.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from google.protobuf.empty_pb2 import Empty
from google.protobuf.unknown_fields import UnknownFieldSet
from numpy.typing import NDArray

from spanquote._stream import Batch, Response
from spanquote.v1 import spanquote_pb2 as pb

# With road prices, such a request has 768 KiB.
_BIDS_PER_REQUEST = 32_768

_SFIXED32 = np.dtype("<i4")
_SFIXED64 = np.dtype("<i8")
_LENGTH_DELIMITED = 2


@dataclass
class BidColumns:
    """Bids in the wire's integers. Without `road_prices`, each has the instance's."""

    airport_costs: NDArray[np.int64]
    max_airports: NDArray[np.int64]
    road_prices: NDArray[np.int64] | None

    def __len__(self) -> int:
        return len(self.airport_costs)

    def between(self, start: int, stop: int) -> "BidColumns":
        road_prices = None if self.road_prices is None else self.road_prices[start:stop]
        return BidColumns(
            self.airport_costs[start:stop], self.max_airports[start:stop], road_prices
        )


@dataclass
class QuoteColumns:
    """Answers in the wire's integers. All but `totals` are empty unless they were asked for."""

    totals: NDArray[np.int64]
    airports: NDArray[np.integer[Any]]
    road_lengths: NDArray[np.int64]
    road_costs: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.totals)


def column_batches(
    bids: BidColumns, field_number: int = pb.QuoteStreamRequest.COLUMNS_FIELD_NUMBER
) -> Iterator[Batch[range]]:
    """Requests that have the bids in this field, each with the positions of its bids."""
    for start in range(0, len(bids), _BIDS_PER_REQUEST):
        stop = min(start + _BIDS_PER_REQUEST, len(bids))
        yield Batch(range(start, stop), _encode(field_number, bids.between(start, stop)))


def _encode(field_number: int, bids: BidColumns) -> bytes:
    """A request with these bids.

    Its parts are joined at the end, so each is copied once. That gains about a quarter of the rate.
    """
    columns = {
        pb.BidColumns.AIRPORT_COSTS_FIELD_NUMBER: bids.airport_costs,
        pb.BidColumns.MAX_AIRPORTS_FIELD_NUMBER: bids.max_airports,
    }
    if bids.road_prices is not None:
        columns[pb.BidColumns.ROAD_PRICES_FIELD_NUMBER] = bids.road_prices
    parts: list[bytes | memoryview] = []
    for number, column in columns.items():
        packed = np.ascontiguousarray(column, _SFIXED64).data.cast("B")
        parts += [_field_start(number, len(packed)), packed]
    start = _field_start(field_number, sum(map(len, parts)))
    return b"".join([start, *parts])


def _field_start(number: int, length: int) -> bytes:
    return _varint(number << 3 | _LENGTH_DELIMITED) + _varint(length)


def _varint(number: int) -> bytes:
    encoded = bytearray()
    while number >= 0x80:
        encoded.append(number & 0x7F | 0x80)
        number >>= 7
    encoded.append(number)
    return bytes(encoded)


def decode_columns(encoded: bytes) -> Response[QuoteColumns]:
    first_index = 0
    packed: defaultdict[int, bytes] = defaultdict(bytes)
    for field in _raw_fields(encoded):
        if field.field_number == pb.QuoteStreamResponse.FIRST_INDEX_FIELD_NUMBER:
            first_index = field.data
        elif field.field_number == pb.QuoteStreamResponse.COLUMNS_FIELD_NUMBER:
            for column in _raw_fields(field.data):
                packed[column.field_number] += column.data
    answers = QuoteColumns(
        totals=np.frombuffer(packed[pb.QuoteColumns.TOTALS_FIELD_NUMBER], _SFIXED64),
        airports=np.frombuffer(packed[pb.QuoteColumns.AIRPORTS_FIELD_NUMBER], _SFIXED32),
        road_lengths=np.frombuffer(packed[pb.QuoteColumns.ROAD_LENGTHS_FIELD_NUMBER], _SFIXED64),
        road_costs=np.frombuffer(packed[pb.QuoteColumns.ROAD_COSTS_FIELD_NUMBER], _SFIXED64),
    )
    return Response(first_index, answers)


def _raw_fields(encoded: bytes) -> Any:
    """A message's fields, undecoded. To an empty message, every field is unknown."""
    return UnknownFieldSet(Empty.FromString(encoded))
