"""Measures `quote` and `rank` on the tables that polars, Arrow and pandas read from a CSV of bids.

    PYTHONPATH=clients/python/src python3 benches/python_tables.py SERVER INSTANCE BIDS QUOTES 5

QUOTES is what `spanquote quote` writes for BIDS, and every result must have the same cells. Each
line of the output is a kind of table and the milliseconds of one round. Reading BIDS is left out.
"""

import argparse
import sys
import time
from collections.abc import Callable
from typing import Any

import pandas  # type: ignore[import-untyped]
import polars
import pyarrow.csv  # type: ignore[import-untyped]

import spanquote

# A kind of table gets no more rounds once one has taken this long, so that a run stays short.
LONG_ROUND_SECONDS = 0.7


def check_same(kind: str, quotes: Any, expected: polars.DataFrame) -> None:
    if isinstance(quotes, pandas.DataFrame):
        # Arrow takes seconds to find the type of `Decimal` objects.
        quotes = quotes.astype({name: "string" for name in quotes if quotes[name].dtype == object})
    as_text = pyarrow.schema((name, pyarrow.string()) for name in expected.columns)
    found = polars.DataFrame(pyarrow.table(quotes).select(expected.columns).cast(as_text))
    if not found.fill_null("").equals(expected.fill_null("")):
        sys.exit(f"{kind} disagrees with the command")


def measure(kind: str, quote: Callable[[], Any], rounds: int, expected: polars.DataFrame) -> None:
    first = None
    for _ in range(rounds):
        started = time.perf_counter()
        quotes = quote()
        seconds = time.perf_counter() - started
        print(kind, 1000 * seconds)
        if first is None:
            check_same(kind, quotes, expected)
            first = quotes
        elif not quotes.equals(first):
            sys.exit(f"{kind} gives other quotes than before")
        if seconds > LONG_ROUND_SECONDS:
            return
        # Freeing these must not count towards the next round.
        del quotes


def measure_rank(
    rank: Callable[[], spanquote.Ranking], rounds: int, expected: polars.DataFrame
) -> None:
    totals = expected["total"].str.replace(".", "", literal=True).cast(polars.Int64)
    cheapest = expected.filter(totals == totals.min()).row(0, named=True)
    for _ in range(rounds):
        started = time.perf_counter()
        ranking = rank()
        print("rank", 1000 * (time.perf_counter() - started))
        first = ranking.ranked[0]
        if (first.company, str(first.total)) != (cheapest["company"], cheapest["total"]):
            sys.exit("the ranking disagrees with the command")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure quotes of tables on a running server.")
    parser.add_argument("server")
    parser.add_argument("instance")
    parser.add_argument("bids")
    parser.add_argument("quotes")
    parser.add_argument("rounds", type=int)
    arguments = parser.parse_args()

    expected = polars.read_csv(arguments.quotes, infer_schema=False)
    in_polars = polars.read_csv(arguments.bids)
    in_arrow = pyarrow.csv.read_csv(arguments.bids)
    in_pandas = pandas.read_csv(arguments.bids)
    with spanquote.Client(arguments.server) as client:
        instance = arguments.instance
        jobs = {
            "polars": lambda: client.quote(instance, in_polars),
            "arrow": lambda: client.quote(instance, in_arrow),
            "pandas": lambda: client.quote(instance, in_pandas),
            "pandas_with_arrow_amounts": lambda: client.quote(instance, in_pandas, amounts="arrow"),
        }
        for kind, quote in jobs.items():
            measure(kind, quote, arguments.rounds, expected)
        measure_rank(lambda: client.rank(instance, in_polars), arguments.rounds, expected)


if __name__ == "__main__":
    main()
