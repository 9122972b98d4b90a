"""The three kinds of row, and the headings by which their columns are found."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from spanquote._amounts import BadValueError
from spanquote._model import Bid, Region, Town
from spanquote._unit_names import is_currency, is_length_unit, split_rate


@dataclass(frozen=True)
class Column:
    """A column, and its other headings, in lower case and without spaces or punctuation.

    `is_unit` tells which words after a heading are a unit, as in `x_km`. With any other word, as
    in `x_old`, the heading is that of a spare column. A unit in brackets is always one.
    """

    name: str
    other_headings: str = ""
    is_unit: Callable[[str], bool] = lambda _word: False
    is_required: bool = True
    is_label: bool = False


def _coordinate(name: str, other_headings: str = "") -> Column:
    return Column(name, other_headings, is_length_unit)


def _label(name: str, other_headings: str) -> Column:
    return Column(name, other_headings, is_required=False, is_label=True)


@dataclass(frozen=True)
class RowKind:
    """Towns, regions or bids. The columns begin with the fields of `row_class`, in their order."""

    name: str
    row_class: type
    columns: tuple[Column, ...]
    tuple_lengths: tuple[int, ...]


TOWNS = RowKind(
    name="town",
    row_class=Town,
    columns=(
        _coordinate("x", "xcoordinate xcoord easting east"),
        _coordinate("y", "ycoordinate ycoord northing north"),
        _label("name", "town townname city place site label id"),
    ),
    tuple_lengths=(2,),
)

_REGION_NAME = _label("name", "region regionname zone label id")

REGIONS = RowKind(
    name="region",
    row_class=Region,
    columns=(
        _coordinate("min_x", "xmin minimumx west left"),
        _coordinate("min_y", "ymin minimumy south bottom"),
        _coordinate("max_x", "xmax maximumx east right"),
        _coordinate("max_y", "ymax maximumy north top"),
        _REGION_NAME,
    ),
    tuple_lengths=(4,),
)

# A region may instead be given by any two opposite corners.
_CORNERS = (*map(_coordinate, ["x1", "y1", "x2", "y2"]), _REGION_NAME)

BIDS = RowKind(
    name="bid",
    row_class=Bid,
    columns=(
        Column(
            "airport_cost",
            "airportprice costperairport priceperairport unitprice unitcost price cost b",
            is_currency,
        ),
        Column("max_airports", "maximumairports airportlimit airportcap capacity cap limit max h"),
        # Whatever follows is checked as a unit, because passing over this column changes totals.
        Column(
            "road_price",
            "roadrate roadunitprice priceofroad ownroadprice",
            is_unit=lambda _words: True,
            is_required=False,
        ),
        _label("company", "companyname bidder contractor supplier vendor firm name id"),
        Column("currency", is_required=False),
    ),
    tuple_lengths=(2, 3),
)

# Before a length, as in `Cost per km`, these head the road price and not the airport's.
_PRICES_OF_LENGTH = "price cost rate roadcost"


@dataclass(frozen=True)
class Heading:
    """The key under which a column was found, and the unit that it states, if it does."""

    column: Column
    key: object
    unit: str


@dataclass(frozen=True)
class Layout:
    """The heading of each of a kind's columns, or None for an optional one that is absent."""

    headings: list[Heading | None]
    has_corners: bool


def find_layout(kind: RowKind, keys: Sequence[object]) -> Layout:
    """Finds the columns among a row's keys, or a table's. Spare ones are ignored."""
    has_corners = (
        kind is REGIONS
        and not _candidates(REGIONS.columns[0], keys)
        and bool(_candidates(_CORNERS[0], keys))
    )
    columns = _CORNERS if has_corners else kind.columns
    return Layout([_find(column, keys) for column in columns], has_corners)


def _find(column: Column, keys: Sequence[object]) -> Heading | None:
    candidates = _candidates(column, keys)
    if len(candidates) > 1 and not column.is_label:
        first, second = candidates[:2]
        raise BadValueError(f"both {first.key!r} and {second.key!r} could be {column.name}")
    if not candidates and column.is_required:
        raise BadValueError(f"{column.name} is missing; the columns are {list(keys)}")
    return candidates[0] if candidates else None


def _candidates(column: Column, keys: Sequence[object]) -> list[Heading]:
    """The keys that could be the column. Its own heading outranks the others."""
    own = _matches(column, column.name.replace("_", ""), keys)
    others = _matches(column, column.other_headings, keys)
    if column.name == "airport_cost":
        others = [heading for heading in others if not _is_per_length(heading)]
    if column.name == "road_price":
        others += filter(_is_per_length, _matches(column, _PRICES_OF_LENGTH, keys))
    return own or others


def _is_per_length(heading: Heading) -> bool:
    return is_length_unit(split_rate(heading.unit).length_unit)


def _matches(column: Column, headings: str, keys: Sequence[object]) -> list[Heading]:
    matches = (_match(column, heading, key) for heading in headings.split() for key in keys)
    return [found for found in matches if found]


def _match(column: Column, heading: str, key: object) -> Heading | None:
    """Compares regardless of letter case, spaces and punctuation, and splits off a unit."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(key))
    letters = r"[\W_]*".join(heading)
    pattern = rf"[\W_]*{letters}([\W_]in(?=[\W_]))?(?P<rest>[\W_].*)?"
    found = re.fullmatch(pattern, words, re.IGNORECASE | re.DOTALL)
    if not found:
        return None
    rest = (found["rest"] or "").strip(" \t\r\n_-.,:*#")
    if in_brackets := re.fullmatch(r"[(\[](.*)[)\]]", rest):
        return Heading(column, key, in_brackets[1].strip())
    if not rest or column.is_unit(rest):
        return Heading(column, key, rest)
    return None
