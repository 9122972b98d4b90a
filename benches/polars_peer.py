"""The yardstick for `quote --instance`: polars, given an instance's curve.

`polars_peer.py CURVE BIDS` writes the command's CSV, and its own milliseconds to standard error.
It checks nothing, and takes every bid to be valid.
"""

import sys
import time

import polars as pl


def quote(curve: pl.DataFrame, bids: pl.DataFrame) -> pl.DataFrame:
    from_cost = curve["from_airport_cost"]
    min_airports: int = curve["airports"][-1]
    price = pl.col("airport_cost")
    cap = pl.col("max_airports")
    is_feasible = cap >= min_airports

    by_price = from_cost.search_sorted(bids["airport_cost"], side="right") - 1
    by_cap = (-curve["airports"]).search_sorted(-bids["max_airports"], side="right")
    # A cap can stop between two segments. The roads between them all have one length, which is
    # the price at which the later segment begins.
    later = by_cap.clip(upper_bound=len(curve) - 1)
    spare_airports = cap - pl.lit(curve["airports"].gather(later))
    spared_length = spare_airports * pl.lit(from_cost.gather(later))
    capped_length = pl.lit(curve["road_length"].gather(later)) - spared_length

    free_airports = pl.lit(curve["airports"].gather(by_price))
    free_length = pl.lit(curve["road_length"].gather(by_price))
    airports = pl.min_horizontal(cap, free_airports)
    road_length = pl.when(cap < free_airports).then(capped_length).otherwise(free_length)
    note = f"the map needs at least {min_airports} airports"
    quotes = bids.lazy().with_columns(
        status=pl.when(is_feasible).then(pl.lit("ok")).otherwise(pl.lit("infeasible")),
        total=pl.when(is_feasible).then(road_length + price * airports),
        airports=pl.when(is_feasible).then(airports),
        road_length=pl.when(is_feasible).then(road_length),
        note=pl.when(~is_feasible).then(pl.lit(note)),
    )
    return quotes.collect()


def main() -> None:
    curve = pl.read_csv(sys.argv[1])
    started = time.perf_counter()
    quote(curve, pl.read_csv(sys.argv[2])).write_csv(sys.stdout.buffer)
    print(1000 * (time.perf_counter() - started), file=sys.stderr)


if __name__ == "__main__":
    main()
