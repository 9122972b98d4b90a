"""Maps with their bids, and totals that do not come from the program under test."""

import bisect
import csv
import functools
import itertools
import random
from dataclasses import dataclass

from programs import ROOT

SAMPLE_FILE = ROOT / "examples/sample.txt"
SAMPLE_ID = "sha256:3bf3324fb809f1a422a1edbad684a31b958a5641a2b26079e6fc80283d78b1a9"


@dataclass
class Case:
    towns: list
    regions: list
    bids: list
    totals: list

    @classmethod
    def parse(cls, contest_text, totals_text):
        lines = filter(str.strip, contest_text.splitlines())
        rows = (tuple(map(int, line.split())) for line in lines)
        towns, regions, bids = (list(itertools.islice(rows, count)) for count in next(rows))
        return cls(towns, regions, bids, list(map(int, totals_text.split())))

    def map_fields(self):
        corners = ("min_x", "min_y", "max_x", "max_y")
        return {
            "towns": [{"x": x, "y": y} for x, y in self.towns],
            "regions": [dict(zip(corners, region, strict=True)) for region in self.regions],
        }

    def bids_csv(self):
        rows = (f"{price},{cap}\n" for price, cap in self.bids)
        return "airport_cost,max_airports\n" + "".join(rows)


SAMPLE = Case.parse(SAMPLE_FILE.read_text(), "28 38 -1")


def pair(distance):
    """Two towns: a map of its own for each distance, whose one bid tells which it is."""
    return Case([(0, 0), (distance, 0)], [], [(1, 1)], [distance + 1])


@functools.cache
def full_size():
    """200,000 towns in 400 rows, 200,000 regions and 500,000 bids.

    Walls part the rows, so the forest is every road within a row, and needs no search.
    """
    rng, rows, per_row = random.Random(1), 400, 500
    towns, regions, lengths = [], [], []
    for y in range(0, 10 * rows, 10):
        xs = sorted(rng.sample(range(1_000_000), per_row))
        towns += [(x, y) for x in xs]
        regions += [(0, y + 1, 1_000_000, y + 2)] + [(x, y + 3, x + 9, y + 8) for x in xs[1:]]
        lengths += [right - left for left, right in itertools.pairwise(xs)]
    rng.shuffle(towns)
    lengths.sort()
    sums = [0, *itertools.accumulate(lengths)]

    def total(price, cap):
        built = max(bisect.bisect_right(lengths, price), len(towns) - cap)
        return sums[built] + price * (len(towns) - built) if built < len(sums) else -1

    bids = [(rng.randint(1, 10_000), rng.randint(1, len(towns))) for _ in range(500_000)]
    return Case(towns, regions, bids, list(itertools.starmap(total, bids)))


def totals_in_csv(text):
    rows = csv.DictReader(text.splitlines())
    return [-1 if row["status"] == "infeasible" else int(row["total"]) for row in rows]
