"""Bids from the caller's rows to the wire, and their quotes back."""

import contextlib
import itertools
import reprlib
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass

from spanquote._amounts import WHOLE_NUMBERS, BadValueError, Scale, is_missing
from spanquote._batcher import Batcher
from spanquote._connection import Connection
from spanquote._errors import InvalidArgumentError
from spanquote._heading import Heading
from spanquote._layout import BIDS, Layout, may_be_road_price
from spanquote._model import Instance, Quote, Units
from spanquote._rows import RowReader, read_name
from spanquote._stream import Batch, QuoteStream, Response
from spanquote._unit_names import currency_codes, whole_multiple
from spanquote.v1 import spanquote_pb2 as pb

# With the longest names, such a request has under 1 MiB.
BIDS_PER_REQUEST = 2048


@dataclass(slots=True)
class WireBid:
    """A bid in the wire's integers, in which a `road_price` of 0 means the instance's.

    A row that cannot be read has an `error`. It is still sent, with a price of 0, so that the
    server counts it as invalid and all later bids keep their positions.
    """

    company: str
    airport_cost: int
    max_airports: int
    road_price: int
    error: str = ""

    def copy_to(self, message: pb.Bid) -> None:
        message.airport_cost = self.airport_cost
        message.max_airports = self.max_airports
        if self.company:
            message.company = self.company
        if self.road_price:
            message.road_price = self.road_price


class BidConverter:
    """Converts bids and quotes by the units of one instance."""

    def __init__(self, units: Units | None) -> None:
        self._units = units
        self._money = Scale.of_money(units)
        self._lengths = Scale.of_lengths(units)
        self._rows = RowReader(BIDS, self._check_layout)
        self._default_road_price = units.road_price if units else None
        self._currency = units.currency if units else ""
        # Without units, the bids must still agree with each other, so the first to name a currency
        # sets these. A sign such as $ stands for several.
        self._possible_currencies = {units.currency} if units else set()

    def to_wire(self, row: object) -> WireBid:
        company = ""
        try:
            airport_cost, max_airports, road_price, name, *currencies = self._rows.cells(row)
            company = read_name("company", name)
            for currency in currencies:
                self._check_currency(currency)
            return WireBid(
                company,
                self._money.to_steps("airport_cost", airport_cost),
                WHOLE_NUMBERS.to_steps("max_airports", max_airports),
                0 if road_price is None else self.road_price_to_wire(road_price),
            )
        except BadValueError as error:
            return WireBid(company, 0, 0, 0, str(error))

    def road_price_to_wire(self, road_price: object) -> int:
        if is_missing(road_price):
            return 0
        if self._units is None:
            raise BadValueError("road_price needs an instance with units; load it with a currency")
        steps = self._money.to_steps("road_price", road_price)
        if steps <= 0:
            raise BadValueError(f"road_price {road_price} is not above 0")
        return steps

    def to_quote(self, bid: WireBid, answer: pb.Quote) -> Quote:
        if bid.error:
            return Quote(bid.company, None, None, None, self._currency, "invalid", note=bid.error)
        money = self._money.to_amount
        airport_cost = money(bid.airport_cost)
        road_price = money(bid.road_price) if bid.road_price else self._default_road_price
        quote = Quote(bid.company, airport_cost, bid.max_airports, road_price, self._currency, "ok")
        if answer.HasField("cost"):
            cost = answer.cost
            quote.total = money(cost.total)
            quote.airports = cost.airports
            quote.road_length = self._lengths.to_amount(cost.road_length)
            quote.road_cost = money(cost.road_cost) if self._units else quote.road_length
        else:
            quote.status = "infeasible" if answer.HasField("infeasible") else "invalid"
            quote.note = note_of(answer)
        return quote

    def _check_currency(self, cell: object) -> None:
        if is_missing(cell):
            return
        codes = currency_codes(str(cell))
        possible = self._possible_currencies or codes
        if possible.isdisjoint(codes):
            expected = " or ".join(sorted(possible))
            raise BadValueError(f"the bid is in {reprlib.repr(cell)}, not {expected}")
        self._possible_currencies = possible & codes

    def _check_layout(self, layout: Layout) -> None:
        """Refuses headings under which the prices would be misread, such as `Price (USD)`."""
        airport_cost, _, road_price, _ = layout.headings
        for heading in filter(None, [airport_cost, road_price]):
            try:
                self._check_currency(heading.currency)
            except BadValueError as error:
                raise InvalidArgumentError(f"by the heading {heading.key!r}, {error}") from None
            if self._units and heading.has_unknown_unit:
                raise InvalidArgumentError(
                    f"the heading {heading.key!r} has an unknown unit; "
                    f"if its prices are in plain {self._currency}, rename it"
                )
        if self._units is None:
            return
        if road_price is None:
            _check_no_road_price_is_missed(layout.spare)
        elif road_price.length_unit:
            _check_priced_length(road_price, self._units)


def _check_no_road_price_is_missed(spare: list[Heading]) -> None:
    for heading in spare:
        if may_be_road_price(heading):
            raise InvalidArgumentError(
                f"the column {heading.key!r} may hold road prices; "
                "rename it to road_price, or drop it"
            )


def _check_priced_length(heading: Heading, units: Units) -> None:
    if whole_multiple(heading.length_unit, units.length_unit) != units.road_price_per:
        raise InvalidArgumentError(
            f"the heading {heading.key!r} is per {heading.length_unit}, and the instance's road "
            f"prices are per {units.road_price_per} {units.length_unit}"
        )


def note_of(answer: pb.Quote) -> str:
    """Why a bid has no cost."""
    if answer.HasField("infeasible"):
        return f"the map needs at least {answer.infeasible.min_airports} airports"
    return answer.invalid.message


def stream_quotes(
    connection: Connection, instance: Instance, rows: Iterator[object]
) -> Generator[Quote, None, None]:
    """Yields a quote for each row, in order. Closing the generator ends the call."""
    converter = BidConverter(instance.units)
    stream: QuoteStream[list[WireBid], Sequence[pb.Quote]]
    stream = QuoteStream(connection, instance, _decode)
    batcher = Batcher(map(converter.to_wire, rows), BIDS_PER_REQUEST)
    answered_batches = stream.answer(map(_encode, batcher.batches()))
    batcher.start()
    with contextlib.closing(batcher), contextlib.closing(answered_batches):
        for answered in answered_batches:
            answers = itertools.chain.from_iterable(answered.parts)
            yield from map(converter.to_quote, answered.bids, answers)


def _encode(bids: list[WireBid]) -> Batch[list[WireBid]]:
    request = pb.QuoteStreamRequest()
    add_message = request.bids.add
    for bid in bids:
        bid.copy_to(add_message())
    return Batch(bids, request.SerializeToString())


def _decode(encoded: bytes) -> Response[Sequence[pb.Quote]]:
    response = pb.QuoteStreamResponse.FromString(encoded)
    return Response(response.first_index, response.quotes)
