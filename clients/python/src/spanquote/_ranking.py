"""Ranks rows or a table, and adds to the server's ranking what only the caller's rows show."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from spanquote._amounts import Scale
from spanquote._bids import BidConverter, WireBid, note_of
from spanquote._connection import Connection
from spanquote._frames import Frame, as_frame, columns_of, rows_of_frame
from spanquote._layout import BIDS
from spanquote._model import Bid, Instance, RankedBid, Ranking, RankingWarning, RejectedBid
from spanquote._rank_call import in_rows, send_all
from spanquote._rows import is_repeatable, iterate_rows, plain_row, row_at
from spanquote._table_bids import read_bids
from spanquote._table_ranking import rank_table
from spanquote._unread import SampledBid, about_unseen_winner, examine_winner
from spanquote.v1 import spanquote_pb2 as pb

# The server describes only this many invalid bids.
_DESCRIBED_BIDS = 10

# The winner's row is compared with this many. An iterator's later rows cannot be examined.
_SAMPLED_ROWS = 20_000
_SAMPLED_CELLS = 400_000

_IF_LOST = (
    "the ranking cannot be repeated, because its iterator of bids is used up; "
    "rank them again, as a list or a table if that should happen by itself"
)


def rank_bids(
    connection: Connection, instance: Instance, bids: object, top: int, keep: Sequence[str]
) -> Ranking:
    """Streams the bids to the server, and returns the `top` cheapest."""
    frame = as_frame(bids)
    if frame is not None:
        return _rank_frame(connection, instance, frame, top, keep)

    def attempt(if_lost: str = "") -> Ranking:
        converter = BidConverter(instance.units, keep)
        rows = converter.read_ahead(iterate_rows(BIDS, bids, keep))
        tender = _Tender(instance, bids, converter)
        requests = in_rows(itertools.starmap(tender.take, enumerate(rows)))
        return tender.ranking(send_all(connection, instance, top, requests, if_lost))

    return connection.retry(attempt) if is_repeatable(bids) else attempt(_IF_LOST)


def _rank_frame(
    connection: Connection, instance: Instance, frame: Frame, top: int, keep: Sequence[str]
) -> Ranking:
    converter = BidConverter(instance.units, keep)
    bids = read_bids(frame, converter, instance.units, keep)
    response = connection.retry(lambda: rank_table(connection, instance, bids, top))

    # The tender needs only the rows that are ranked, and those that the winner's is compared with.
    tender = _Tender(instance, frame, converter)
    tender.errors |= bids.errors
    positions = {message.index for message in response.ranking}
    if bids.has_unread_columns:
        positions.update(range(min(len(frame), _SAMPLED_ROWS)))
    needed = sorted(positions - bids.errors.keys())
    for position, row in zip(needed, rows_of_frame(columns_of(frame), keep, needed), strict=True):
        tender.take(position, row)
    return tender.ranking(response)


class _Tender:
    """Remembers what the server is not told of the rows, and adds it to the server's ranking."""

    def __init__(self, instance: Instance, bids: object, converter: BidConverter) -> None:
        self._instance = instance
        self._bids = bids
        self._converter = converter
        # These go by the bids' positions.
        self.errors: dict[int, str] = {}
        self._sample: dict[int, SampledBid] = {}
        self._sample_end = _SAMPLED_ROWS
        self._kept: dict[int, dict[str, Any]] = {}

    def take(self, index: int, row: object) -> WireBid:
        """Takes the rows in their order."""
        bid = self._converter.to_wire(row)
        if bid.error:
            if len(self.errors) < _DESCRIBED_BIDS:
                self.errors[index] = bid.error
            return bid
        if bid.kept:
            self._kept[index] = bid.kept
        if index < self._sample_end and isinstance(plain := plain_row(row), dict):
            self._sample[index] = SampledBid(bid, plain)
            if len(self._sample) * len(plain) >= _SAMPLED_CELLS:
                self._sample_end = index + 1
        return bid

    def ranking(self, response: pb.RankBidsResponse) -> Ranking:
        ranked = [
            _ranked_bid(message, self._instance, self._kept.get(message.index, {}))
            for message in response.ranking
        ]
        warnings = list(self._converter.warnings.values())
        if ranked and self._sample:
            warnings += self._examine(ranked[0].index)
        warnings += _server_warnings(response)
        return Ranking(
            instance=self._instance,
            ranked=ranked,
            tied_beyond_top=response.tied_beyond_top,
            bid_count=response.bid_count,
            infeasible_count=response.infeasible_count,
            first_infeasible=_rejected_bids(response.first_infeasible, self.errors),
            invalid_count=response.invalid_count,
            first_invalid=_rejected_bids(response.first_invalid, self.errors),
            warnings=warnings,
        )

    def _examine(self, position: int) -> Iterable[RankingWarning]:
        """The warnings about the unread cells of the winner, which is at this position."""
        winner = self._sample.pop(position, None)
        others = list(self._sample.values())
        if position >= self._sample_end:
            if not is_repeatable(self._bids):
                return about_unseen_winner(others[0].row, self._converter)
            row = plain_row(row_at(self._bids, position))
            if isinstance(row, dict):
                winner = SampledBid(self._converter.to_wire(row), row)
        if winner is None:
            return []
        return examine_winner(winner, others, self._converter, self._instance.units)


def _ranked_bid(message: pb.RankedBid, instance: Instance, kept: dict[str, Any]) -> RankedBid:
    money = Scale.of_money(instance.units).to_amount
    road_length = Scale.of_lengths(instance.units).to_amount(message.cost.road_length)
    bid = Bid(
        airport_cost=money(message.bid.airport_cost),
        max_airports=message.bid.max_airports,
        road_price=money(message.bid.road_price) if message.bid.road_price else None,
        company=message.bid.company,
    )
    return RankedBid(
        rank=message.rank,
        index=message.index,
        bid=bid,
        total=money(message.cost.total),
        airports=message.cost.airports,
        road_length=road_length,
        road_cost=money(message.cost.road_cost) if instance.units else road_length,
        price_to_win=money(message.price_to_win) if message.HasField("price_to_win") else None,
        kept=kept,
    )


def _server_warnings(response: Any) -> Iterator[RankingWarning]:
    """A server from before warnings sends none. Its counts still show the two gravest."""
    if response.warnings:
        yield from (RankingWarning(each.code, each.message) for each in response.warnings)
        return
    firsts = sum(row.rank == 1 for row in response.ranking)
    if firsts > 1 or (firsts == len(response.ranking) and response.tied_beyond_top):
        yield RankingWarning("tie", "several bids tie for first place")
    if response.invalid_count:
        counts = f"{response.invalid_count} of {response.bid_count}"
        yield RankingWarning("invalid-bids", f"left out as invalid: {counts} bids")


def _rejected_bids(
    messages: Iterable[pb.RejectedBid], row_errors: dict[int, str]
) -> list[RejectedBid]:
    return [
        RejectedBid(
            index=message.index,
            company=message.quote.company,
            note=row_errors.get(message.index) or note_of(message.quote),
        )
        for message in messages
    ]
