"""Random tenders, as rows of exact values."""

from dataclasses import dataclass
from decimal import Decimal

NAMES = [
    "Alder",
    "Köln Bau",
    "Pike, Lunn & Co",
    "O'Hara",
    'The "Yard"',
    "榛建設",
    "A|B",
    "x;y",
    "Maxwell",
]


@dataclass
class Tender:
    """`tables` maps "towns", "regions" and "bids" to their rows, the header first."""

    tables: dict
    has_units: bool

    @property
    def options(self):
        return [
            "--currency",
            "EUR",
            "--length-unit",
            "km",
            "--road-price",
            "9000.50",
        ] * self.has_units


def amount(rng, low, high, most_decimals):
    """From `low` to `high`. Half are round, since those are the ones that get an exponent."""
    if rng.random() < 0.5:
        return Decimal(rng.randint(low, high) // 1000 * 1000 or low)
    steps = 10 ** rng.randint(0, most_decimals)
    return Decimal(rng.randint(low * steps, high * steps)) / steps


def grid_lines(rng, has_units):
    """Six coordinates in order. Towns lie on the first two and the last two, a region between."""
    lines = set()
    while len(lines) < 6:
        if has_units:
            steps = 10 ** rng.randint(0, 3)
            lines.add(Decimal(rng.randint(-50 * steps, 1500 * steps)) / steps)
        else:
            lines.add(amount(rng, -500_000, 9_000_000, 0))
    return sorted(lines)


def random_tender(rng):
    has_units = rng.random() < 0.5
    xs = grid_lines(rng, has_units)
    ys = grid_lines(rng, has_units)
    points = [(x, y) for x in xs[:2] + xs[4:] for y in ys if not ys[2] <= y <= ys[3]]
    points = rng.sample(points, rng.randint(5, 12))
    towns = [[f"Town {index}", x, y] for index, (x, y) in enumerate(points)]
    wall = ["Wall", xs[2], ys[0], xs[3], ys[rng.randint(1, 4)]]
    lake = ["Lake", xs[0], ys[2], xs[1], ys[3]]

    bids = []
    for name in rng.sample(NAMES, rng.randint(3, 7)):
        price = amount(rng, 900_000, 4_000_000, 2 * has_units)
        bids.append([name, price, rng.randint(len(towns), 40)])
    header = ["company", "airport_cost", "max_airports"]
    if has_units and rng.random() < 0.5:
        header.append("road_price")
        for bid in bids:
            bid.append(rng.choice([None, amount(rng, 7000, 11_000, 2)]))

    tables = {
        "towns": [["name", "x", "y"], *towns],
        "regions": [["name", "min_x", "min_y", "max_x", "max_y"], wall, lake],
        "bids": [header, *bids],
    }
    return Tender(tables, has_units)
