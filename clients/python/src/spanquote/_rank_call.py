"""The call that ranks bids.

grpcio hides an exception that a request iterator raises, and may then end the requests as if they
were complete. So the caller's rows are read here, on the caller's thread, and grpcio reads only a
queue, which is ended only after the last bid or after the call is cancelled.
"""

import contextlib
import itertools
import queue
from collections.abc import Iterator
from typing import Any

from spanquote._bids import BIDS_PER_REQUEST, WireBid
from spanquote._call import Call
from spanquote._connection import Connection
from spanquote._errors import ProtocolError
from spanquote._model import Instance
from spanquote.v1 import spanquote_pb2 as pb

_QUEUED_REQUESTS = 4
_POLL_SECONDS = 0.1


def in_rows(bids: Iterator[WireBid]) -> Iterator[pb.RankBidsRequest]:
    while True:
        request = pb.RankBidsRequest()
        add_message = request.bids.add
        for bid in itertools.islice(bids, BIDS_PER_REQUEST):
            bid.copy_to(add_message())
        if not request.bids:
            return
        yield request


def send_all(
    connection: Connection,
    instance: Instance,
    top: int,
    requests: Iterator[pb.RankBidsRequest],
    if_lost: str = "",
) -> pb.RankBidsResponse:
    opening = pb.RankBidsRequest(instance=instance.id, top=top, currency=instance.currency)
    # None ends the requests.
    queued: queue.Queue[pb.RankBidsRequest | None] = queue.Queue(_QUEUED_REQUESTS)
    try:
        with connection.open("RankBids", iter(queued.get, None), if_lost) as call:
            ended_requests = itertools.chain([opening], requests, [None])
            is_complete = all(_put(queued, request, call) for request in ended_requests)
            response: pb.RankBidsResponse = call.result()
    finally:
        # This frees grpcio's thread if it is waiting for a request.
        with contextlib.suppress(queue.Full):
            queued.put_nowait(None)
    if not is_complete:
        raise ProtocolError("the server ranked the bids before it had them all")
    return response


def _put(queued: queue.Queue[Any], request: pb.RankBidsRequest | None, call: Call) -> bool:
    """Waits for room in the queue. Returns False if the call ends first."""
    with call.waiting():
        while not call.has_ended.is_set():
            with contextlib.suppress(queue.Full):
                queued.put(request, timeout=_POLL_SECONDS)
                return True
    return False
