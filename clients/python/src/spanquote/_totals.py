"""The fast form: arrays of bids in, and an array of totals out.

A packed field of sfixed64 has the same bytes as a little-endian array, so these messages are put
together and taken apart here. protobuf would make a Python object of every number.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from google.protobuf.empty_pb2 import Empty
from google.protobuf.unknown_fields import UnknownFieldSet
from numpy.typing import ArrayLike, NDArray

from spanquote._amounts import MAX_INT64, WHOLE_NUMBERS, BadValueError
from spanquote._connection import Connection
from spanquote._errors import InvalidArgumentError
from spanquote._frames import as_array
from spanquote._model import Instance
from spanquote._stream import Batch, QuoteStream, Response
from spanquote.v1 import spanquote_pb2 as pb

# With road prices, such a request has 768 KiB.
_BIDS_PER_REQUEST = 32_768

_SFIXED64 = np.dtype("<i8")
_LENGTH_DELIMITED = 2

# No column allows this value, so the server answers INVALID for it.
_NEVER_VALID = -1


def stream_totals(
    connection: Connection,
    instance: Instance,
    airport_costs: ArrayLike,
    max_airports: ArrayLike,
    road_prices: ArrayLike | None,
) -> NDArray[np.int64]:
    """The total of each bid, in order."""
    costs = _prices("airport_costs", airport_costs, instance)
    if costs.ndim != 1:
        raise InvalidArgumentError(f"airport_costs has {costs.ndim} dimensions; it must have one")
    caps = _one_for_each_bid("max_airports", _integers(as_array(max_airports)), len(costs))
    columns = {
        pb.BidColumns.AIRPORT_COSTS_FIELD_NUMBER: costs,
        pb.BidColumns.MAX_AIRPORTS_FIELD_NUMBER: caps,
    }
    if road_prices is not None:
        if instance.units is None:
            raise InvalidArgumentError("road_prices need an instance with units")
        prices = _prices("road_prices", road_prices, instance)
        prices = _one_for_each_bid("road_prices", prices, len(costs))
        columns[pb.BidColumns.ROAD_PRICES_FIELD_NUMBER] = prices

    totals = np.empty(len(costs), dtype=np.int64)
    stream: QuoteStream[range, NDArray[np.int64]] = QuoteStream(connection, instance, _decode)
    with contextlib.closing(stream.answer(_batches(columns, len(costs)))) as answered_batches:
        for answered in answered_batches:
            np.concatenate(answered.parts, out=totals[answered.bids.start : answered.bids.stop])
    return totals


def _prices(name: str, values: ArrayLike, instance: Instance) -> NDArray[np.int64]:
    """Refuses real amounts where it can tell, since 7400000.0 EUR must not be sent as cents."""
    array = as_array(values)
    decimals = instance.units.money_decimals if instance.units else 0
    if decimals and array.dtype.kind not in "iu":
        for value in array.flat:
            if not isinstance(value, int | np.integer) and value is not None:
                raise InvalidArgumentError(
                    f"{name} must be integers that count 10^-{decimals} {instance.currency}, "
                    f"not {type(value).__name__}; quote() takes real amounts"
                )
    return _integers(array)


def _integers(values: NDArray[Any]) -> NDArray[np.int64]:
    """The values as integers. A gap, a fraction or a value too large makes its bid invalid."""
    array = np.asarray(values)
    if array.dtype.kind == "i":
        integers = array.astype(np.int64, copy=False)
    elif array.dtype.kind in "uf":
        fits = (array == np.floor(array)) & (np.abs(array) < np.float64(MAX_INT64))
        integers = np.where(fits, array, 0).astype(np.int64)
        integers[~fits] = _NEVER_VALID
    else:
        integers = np.array([_integer(value) for value in array.flat], dtype=np.int64)
        integers = integers.reshape(array.shape)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, _NEVER_VALID, integers)
    return integers


def _integer(value: object) -> int:
    try:
        return WHOLE_NUMBERS.to_steps("the value", value)
    except BadValueError:
        return _NEVER_VALID


def _one_for_each_bid(name: str, column: NDArray[np.int64], count: int) -> NDArray[np.int64]:
    if column.shape not in ((), (count,)):
        raise InvalidArgumentError(f"{name} has the shape {column.shape}, for {count} bids")
    return np.broadcast_to(column, count)


def _batches(columns: dict[int, NDArray[np.int64]], count: int) -> Iterator[Batch[range]]:
    for start in range(0, count, _BIDS_PER_REQUEST):
        stop = min(start + _BIDS_PER_REQUEST, count)
        request = _encode({number: column[start:stop] for number, column in columns.items()})
        yield Batch(range(start, stop), request)


def _encode(columns: dict[int, NDArray[np.int64]]) -> bytes:
    """A request with these columns.

    Its parts are joined at the end, so each is copied once. That gains about a quarter of the rate.
    """
    parts: list[bytes | memoryview] = []
    for number, column in columns.items():
        packed = np.ascontiguousarray(column, _SFIXED64).data.cast("B")
        parts += [_field_start(number, len(packed)), packed]
    start = _field_start(pb.QuoteStreamRequest.COLUMNS_FIELD_NUMBER, sum(map(len, parts)))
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


def _decode(encoded: bytes) -> Response[NDArray[np.int64]]:
    first_index = 0
    packed_totals = b""
    for field in _raw_fields(encoded):
        if field.field_number == pb.QuoteStreamResponse.FIRST_INDEX_FIELD_NUMBER:
            first_index = field.data
        elif field.field_number == pb.QuoteStreamResponse.COLUMNS_FIELD_NUMBER:
            for column in _raw_fields(field.data):
                if column.field_number == pb.QuoteColumns.TOTALS_FIELD_NUMBER:
                    packed_totals += column.data
    return Response(first_index, np.frombuffer(packed_totals, _SFIXED64))


def _raw_fields(encoded: bytes) -> Any:
    """A message's fields, undecoded. To an empty message, every field is unknown."""
    return UnknownFieldSet(Empty.FromString(encoded))
