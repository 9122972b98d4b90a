"""Streams a CSV file of bids of any size, and prints each company's total as it comes.

    python examples/python/stream_bids.py sample examples/sample/bids.csv [--server HOST:PORT]

Needs `pip install ./clients/python`, and an instance that is already loaded.
"""

import argparse
import csv
import sys
from collections.abc import Iterable
from pathlib import Path

import spanquote


def print_totals(quotes: Iterable[spanquote.Quote]) -> str | None:
    """Prints a row for each quote, and returns the error in the first row that cannot be read."""
    output = csv.writer(sys.stdout, lineterminator="\n")
    first_error = None
    # The header is line 1.
    for line, quote in enumerate(quotes, 2):
        output.writerow([quote.company, quote.total if quote.status == "ok" else quote.status])
        if quote.status == "invalid" and quote.airport_cost is None and not first_error:
            first_error = f"line {line}: {quote.note}"
    return first_error


def main() -> None:
    parser = argparse.ArgumentParser(description="Quote a file of bids on a spanquote server.")
    parser.add_argument("instance", help="a name or an id")
    parser.add_argument("bids", type=Path, help="columns: company,airport_cost,max_airports")
    parser.add_argument("--server", help="the default is SPANQUOTE_SERVER or 127.0.0.1:50051")
    arguments = parser.parse_args()
    try:
        with (
            arguments.bids.open(newline="", encoding="utf-8-sig") as file,
            spanquote.Client(arguments.server) as client,
        ):
            first_error = print_totals(client.quote(arguments.instance, csv.DictReader(file)))
    except spanquote.Error as error:
        sys.exit(f"{error.code}: {error}")
    except (OSError, UnicodeError, csv.Error) as error:
        sys.exit(f"{arguments.bids}: {error}")
    if first_error:
        sys.exit(f"{arguments.bids} {first_error}")


if __name__ == "__main__":
    main()
