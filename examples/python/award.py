"""Loads a tender from CSV files, ranks its bids, and sums up the winner's plan.

    python examples/python/award.py examples/tender [--server HOST:PORT]

Needs grpcio and grpcio-tools. It reads clean UTF-8 CSV; `spanquote rank` reads the rest.
"""

import argparse
import csv
import itertools
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import grpc

BIDS_PER_REQUEST = 4096

# Compiles the .proto on import, finding it on sys.path as it would a module.
sys.path.append(str(Path(__file__).resolve().parents[2] / "proto"))
protos, services = grpc.protos_and_services("spanquote/v1/spanquote.proto")


def read(path: Path) -> Iterator[dict[str, str | int]]:
    """Yields each row as a message's fields: the columns have the fields' names."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        for row in csv.DictReader(file, restval=""):
            if None in row:
                raise ValueError(f"a row of {path.name} has more cells than the header")
            yield {
                column: cell if column in ("name", "company") else int(cell)
                for column, cell in row.items()
            }


def rank_requests(instance: str, bids: Iterator[dict[str, str | int]]) -> list[Any]:
    """All at once, since gRPC would report a bad row met in mid-stream only as UNKNOWN."""
    requests = [protos.RankBidsRequest(instance=instance, top=3)]
    while batch := list(itertools.islice(bids, BIDS_PER_REQUEST)):
        requests.append(protos.RankBidsRequest(bids=batch))
    return requests


def award(channel: grpc.Channel, tender: Path) -> None:
    service = services.QuoteServiceStub(channel)
    request = protos.LoadInstanceRequest(
        towns=read(tender / "towns.csv"), regions=read(tender / "regions.csv")
    )
    instance = service.LoadInstance(request).instance.id
    print(f"instance {instance}")

    result = service.RankBids(iter(rank_requests(instance, read(tender / "bids.csv"))))
    for row in result.ranking:
        to_win = f", wins at up to {row.price_to_win:,}" if row.HasField("price_to_win") else ""
        print(f"{row.rank}. {row.bid.company}: {row.cost.total:,}{to_win}")
    print(f"left out: {result.infeasible_count} infeasible, {result.invalid_count} invalid")

    if result.invalid_count:
        first = result.first_invalid[0]
        sys.exit(f"no award: bid {first.index + 1} is invalid: {first.quote.invalid.message}")
    winners = [row.bid for row in result.ranking if row.rank == 1]
    if len(winners) != 1:
        sys.exit("no award: " + ("first place is tied" if winners else "no bid is feasible"))

    plan = list(service.GetPlan(protos.GetPlanRequest(instance=instance, bid=winners[0])))
    print("airports:", ", ".join(town.name for part in plan for town in part.airports))
    print("roads:", sum(len(part.roads) for part in plan))


def main() -> None:
    parser = argparse.ArgumentParser(description="Award a tender on a spanquote server.")
    parser.add_argument("tender", type=Path, help="holds towns.csv, regions.csv and bids.csv")
    parser.add_argument("--server", default=os.environ.get("SPANQUOTE_SERVER", "127.0.0.1:50051"))
    arguments = parser.parse_args()
    server = arguments.server.removeprefix("http://")
    try:
        with grpc.insecure_channel(server) as channel:
            award(channel, arguments.tender)
    except grpc.RpcError as error:
        sys.exit(f"{server}: {error.code().name}: {error.details()}")
    except (OSError, ValueError) as error:
        sys.exit(f"cannot read the tender: {error}")


if __name__ == "__main__":
    main()
