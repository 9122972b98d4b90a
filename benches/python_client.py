"""Measures the Python package against one bid to a message with plain grpcio.

    PYTHONPATH=clients/python/src python3 benches/python_client.py 127.0.0.1:50051 INSTANCE 5000000

It checks that all three ways give the same totals, and then prints each one's bids per second. The
slower ways take only the first of the bids, so that a run stays short. `cargo bench -- python` runs
this several times, beside the Rust client.
"""

import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import grpc
import numpy as np
from numpy.typing import ArrayLike

import spanquote
from spanquote.v1 import spanquote_pb2, spanquote_pb2_grpc

MOST_BIDS_FOR_QUOTE = 500_000
MOST_BIDS_FOR_PLAIN_GRPCIO = 10_000


@dataclass
class Measurement:
    bids_per_second: float
    answers: Any


def measure(run: Callable[[], Any]) -> Measurement:
    started = time.perf_counter()
    answers = run()
    seconds = time.perf_counter() - started
    return Measurement(len(answers) / seconds, answers)


def one_bid_to_a_message(
    server: str, instance: spanquote.Instance, bids: list[tuple[int, int]]
) -> list[int]:
    """The obvious program. It reads while it writes, so it never waits for a round trip."""
    requests = (
        spanquote_pb2.QuoteStreamRequest(
            instance=instance.id,
            currency=instance.currency,
            bids=[spanquote_pb2.Bid(airport_cost=cost, max_airports=cap)],
        )
        for cost, cap in bids
    )
    with grpc.insecure_channel(server.removeprefix("http://")) as channel:
        stub = spanquote_pb2_grpc.QuoteServiceStub(channel)  # type: ignore[no-untyped-call]
        return [
            quote.cost.total if quote.HasField("cost") else spanquote.INFEASIBLE
            for response in stub.QuoteStream(requests)
            for quote in response.quotes
        ]


def check_same(name: str, found: ArrayLike, expected: ArrayLike) -> None:
    if not np.array_equal(found, expected):
        sys.exit(f"{name} and totals give different answers")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the Python client on a running server.")
    parser.add_argument("server")
    parser.add_argument("instance", help="a name or an id; if it has units, it needs a road price")
    parser.add_argument("bids", type=int, help="how many bids totals() takes")
    arguments = parser.parse_args()

    with spanquote.Client(arguments.server) as client:
        instance = client.get(arguments.instance)
        random = np.random.default_rng(1)
        costs = random.integers(1, 1_000_000_000, arguments.bids, endpoint=True)
        caps = random.integers(1, instance.town_count, arguments.bids, endpoint=True)
        totals = measure(lambda: client.totals(instance, costs, caps))

        first = slice(MOST_BIDS_FOR_QUOTE)
        wire_bids = list(zip(costs[first].tolist(), caps[first].tolist(), strict=True))
        money_step = Decimal(1).scaleb(-instance.units.money_decimals) if instance.units else 1
        bids = [(cost * money_step, cap) for cost, cap in wire_bids]
        quote = measure(lambda: [quote.total for quote in client.quote(instance, iter(bids))])

    plain_bids = wire_bids[:MOST_BIDS_FOR_PLAIN_GRPCIO]
    plain = measure(lambda: one_bid_to_a_message(arguments.server, instance, plain_bids))

    quoted = [total // money_step if total else spanquote.INFEASIBLE for total in quote.answers]
    check_same("quote", list(map(int, quoted)), totals.answers[: len(bids)])
    check_same("plain grpcio", plain.answers, totals.answers[: len(plain_bids)])
    print(f"totals {totals.bids_per_second:.0f}")
    print(f"quote {quote.bids_per_second:.0f}")
    print(f"plain_grpcio {plain.bids_per_second:.0f}")


if __name__ == "__main__":
    main()
