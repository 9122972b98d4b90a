"""Has a server rank a table's bids in columns, though columns have no names.

A ranking names its bids, and the server finds some warnings by names. So a table with names is
ranked twice. The first ranking shows which bids the result can mention. In the second those go as
rows with their names, and the rest as columns again.
"""

import contextlib
import itertools
import re
from collections.abc import Iterator

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from spanquote._connection import Connection
from spanquote._errors import ResourceExhaustedError
from spanquote._frames import Column
from spanquote._model import Instance
from spanquote._rank_call import in_rows, send_all
from spanquote._table_bids import TableBids
from spanquote._wire_columns import column_batches
from spanquote.v1 import spanquote_pb2 as pb

# A block with a named bid goes as rows, so that scattered names do not make countless requests.
_BLOCK_BIDS = 64

# No other character becomes one of these in a change of letter case, as "ß" becomes "ss".
STABLE_CHARACTERS = "0123456789bcdegmopqruvxz"


class _ColumnsSkippedError(Exception):
    """The server is older than columns."""


def rank_table(
    connection: Connection, instance: Instance, bids: TableBids, top: int
) -> pb.RankBidsResponse:
    """The response that the bids would get as rows."""
    count = len(bids.numbers)

    def rank(top: int, is_named: NDArray[np.bool_]) -> pb.RankBidsResponse:
        response = send_all(connection, instance, top, _requests(bids, is_named))
        if response.bid_count != count:
            raise _ColumnsSkippedError
        return response

    # A server may also have limits that only a request of rows is within.
    with contextlib.suppress(_ColumnsSkippedError, ResourceExhaustedError):
        if bids.companies is None:
            return rank(top, np.zeros(count, bool))
        # A warning may name the runner-up, even if only the winner is asked for.
        unnamed = rank(max(top, 2), np.zeros(count, bool))
        return rank(top, _may_be_mentioned(unnamed, bids.companies))
    rows = bids.named_wire_bids(0, count, np.ones(count, bool))
    return send_all(connection, instance, top, in_rows(rows))


def _may_be_mentioned(
    response: pb.RankBidsResponse, companies: "Column | list[str]"
) -> NDArray[np.bool_]:
    """Whether each bid is listed in the response, or may be from the company of its first."""
    is_mentioned = np.zeros(len(companies), bool)
    for listed in (response.ranking, response.first_infeasible, response.first_invalid):
        is_mentioned[[message.index for message in listed]] = True
    if response.ranking:
        is_mentioned |= _may_be_alike(companies, companies[response.ranking[0].index])
    return is_mentioned


def _may_be_alike(companies: "Column | list[str]", name: str) -> NDArray[np.bool_]:
    """Finds all names that differ from this one only in letter case and spacing, and a few more.

    The server decides which of them do.
    """
    if not name:
        return np.zeros(len(companies), bool)
    stable = STABLE_CHARACTERS + STABLE_CHARACTERS.upper()
    wanted = [f"[{each.lower()}{each.upper()}]" for each in name if each in stable]
    pattern = f"[^{stable}]*".join(["^", *wanted, "$"])
    if isinstance(companies, nw.Series):
        return np.asarray(companies.str.contains(pattern).to_numpy(), bool)
    return np.fromiter(map(bool, map(re.compile(pattern).match, companies)), bool)


def _requests(bids: TableBids, is_named: NDArray[np.bool_]) -> Iterator[pb.RankBidsRequest]:
    block_starts = np.arange(0, len(is_named), _BLOCK_BIDS)
    blocks_have_names = np.logical_or.reduceat(is_named, block_starts).tolist()
    start = 0
    for has_names, blocks in itertools.groupby(blocks_have_names):
        stop = min(start + len(list(blocks)) * _BLOCK_BIDS, len(is_named))
        if has_names:
            yield from in_rows(bids.named_wire_bids(start, stop, is_named))
        else:
            field = pb.RankBidsRequest.COLUMNS_FIELD_NUMBER
            for batch in column_batches(bids.numbers.between(start, stop), field):
                yield pb.RankBidsRequest.FromString(batch.request)
        start = stop
