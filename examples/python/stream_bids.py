"""Streams a CSV file of bids of any size, and prints each company's total as it comes.

    python examples/python/stream_bids.py sample examples/sample/bids.csv [--server HOST:PORT]

Needs grpcio and grpcio-tools, and an instance that is already loaded.
"""

import argparse
import csv
import itertools
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import grpc

BIDS_PER_REQUEST = 4096

# Compiles the .proto on import, finding it on sys.path as it would a module.
sys.path.append(str(Path(__file__).resolve().parents[2] / "proto"))
protos, services = grpc.protos_and_services("spanquote/v1/spanquote.proto")


def requests(instance: str, lines: Iterable[str], faults: list[str]) -> Iterator[Any]:
    """grpcio would hide an exception raised here, so a bad row is left in `faults` instead."""
    yield protos.QuoteStreamRequest(instance=instance)
    rows = csv.DictReader(lines, restval="")
    bids = (
        protos.Bid(
            company=row.get("company"),
            airport_cost=int(row["airport_cost"]),
            max_airports=int(row["max_airports"]),
        )
        for row in rows
    )
    try:
        while batch := list(itertools.islice(bids, BIDS_PER_REQUEST)):
            yield protos.QuoteStreamRequest(bids=batch)
    except (KeyError, ValueError, csv.Error) as error:
        faults.append(f"line {rows.line_num}: {error!r}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Quote a file of bids on a spanquote server.")
    parser.add_argument("instance", help="a name or an id")
    parser.add_argument("bids", type=Path, help="columns: company,airport_cost,max_airports")
    parser.add_argument("--server", default="127.0.0.1:50051")
    arguments = parser.parse_args()

    output = csv.writer(sys.stdout, lineterminator="\n")
    faults: list[str] = []
    try:
        with (
            arguments.bids.open(newline="", encoding="utf-8-sig") as lines,
            grpc.insecure_channel(arguments.server) as channel,
        ):
            # grpcio draws requests on a thread of its own, so this loop reads while that writes.
            # A client that wrote everything first would block for ever once the buffers filled.
            service = services.QuoteServiceStub(channel)
            for response in service.QuoteStream(requests(arguments.instance, lines, faults)):
                for quote in response.quotes:
                    outcome = quote.WhichOneof("outcome")
                    total = quote.cost.total if outcome == "cost" else outcome
                    output.writerow([quote.company, total])
    except grpc.RpcError as error:
        sys.exit(f"{arguments.server}: {error.code().name}: {error.details()}")
    except OSError as error:
        sys.exit(str(error))
    if faults:
        sys.exit(f"{arguments.bids} {faults[0]}")


if __name__ == "__main__":
    main()
