"""One table, saved in a random mix of the forms that docs/files.md describes."""

import csv
import gzip
import json
import math
import re
from dataclasses import dataclass, field
from decimal import Decimal

from rankings import delimited
from sheets import LIBRARIES, Cell, Sheet

OTHER_HEADINGS = {
    "company": ["Bidder", "Supplier", "COMPANY NAME"],
    "airport_cost": ["Price", "Unit cost", "Price (EUR)"],
    "max_airports": ["Cap", "Max. airports"],
    "road_price": ["Road price"],
    "x": ["X", "Easting"],
    "y": ["Y", "Northing"],
}
MONEY = {"airport_cost", "road_price"}
SCRIPTS = ["0123456789"] * 6 + ["０１２３４５６７８９", "٠١٢٣٤٥٦٧٨٩", "०१२३४५६७८९"]
EURO_FORMATS = [None, "#,##0.00", "#,##0.00\\ [$€-407]", '"€"#,##0.00', "#,##0.00_£"]


@dataclass
class Pounds:
    amount: Decimal


@dataclass
class Euros:
    """An amount that is sure to show its currency."""

    amount: Decimal


@dataclass
class Row:
    """A Decimal is an amount and an int a count. Saving the row sets `line`."""

    values: list
    is_hidden: bool = False
    is_struck: bool = False
    line: int = 0


@dataclass
class SavedTable:
    """`is_ambiguous` says that a cell such as 1.200 could be read in two ways."""

    options: list = field(default_factory=list)
    is_ambiguous: bool = False


def with_noise(rng, amount):
    """The float next to `amount`, as a calculation may leave it."""
    return math.nextafter(float(amount), rng.choice([0, math.inf])) if amount else 0.0


class TextStyle:
    """How one text file writes its numbers."""

    def __init__(self, rng, marks):
        self.rng = rng
        self.mark = rng.choice(marks)
        self.thousands = rng.choice(["", "", " ", "\u202f", "'", ",.".replace(self.mark, "")])
        self.digits = str.maketrans("0123456789", rng.choice(SCRIPTS))
        self.money = rng.choice(["{}", "{}", "€{}", "{} €", "EUR {}"])
        self.wrapper = rng.choice(["{}"] * 5 + [" {} ", "\u200e{}", "\u202d{}\u202c", '="{}"'])
        self.is_from_a_program = rng.random() < 0.25
        self.has_two_places = rng.random() < 0.3
        self.is_ambiguous = False

    def number(self, amount):
        if self.is_from_a_program:
            forms = [f"{amount:f}", f"{amount.normalize():e}", repr(with_noise(self.rng, amount))]
            text = self.rng.choice(forms).replace(".", self.mark)
        else:
            places = max(-amount.as_tuple().exponent, 2 * self.has_two_places)
            marks = {ord(","): self.thousands, ord("."): self.mark}
            text = f"{amount:,.{places}f}".translate(marks)
        self.is_ambiguous |= bool(re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text))
        return text if self.is_from_a_program else text.translate(self.digits)

    def cell(self, column, value):
        match value:
            case Pounds(amount):
                return f"£{self.number(amount)}"
            case Euros(amount):
                return f"€{self.number(amount)}"
            case Decimal():
                money = self.money if column in MONEY else "{}"
                return self.wrapper.format(money.format(self.number(value)))
        return value


def headings_for(rng, columns):
    return [rng.choice([column, *OTHER_HEADINGS.get(column, [])]) for column in columns]


def lay_out(rng, columns, rows, write_cell):
    """A grid with titles, empty rows and a spare column, and its columns in any order."""
    order = rng.sample(range(len(columns)), len(columns))
    spare = rng.choice([None, None, "Notes", ""])
    grid = rng.choice([[], [], [["Tender of 2026"], []]])

    def add(cells, spare_cell):
        grid.append([spare_cell] * (spare is not None) + [cells[index] for index in order])

    add(headings_for(rng, columns), spare or None)
    for index, row in enumerate(rows):
        if rng.random() < 0.05:
            grid.append([])
        cells = [write_cell(row, *pair) for pair in zip(columns, row.values, strict=True)]
        add(cells, rng.choice([None, "see annex"]) if spare else index)
        row.line = len(grid)
    return grid


def encoded(rng, text):
    content = text.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    return gzip.compress(content) if rng.random() < 0.2 else content


def save_delimited(rng, file, columns, rows):
    style = TextStyle(rng, ".,")
    grid = lay_out(rng, columns, rows, lambda _, column, value: style.cell(column, value))
    text = delimited(
        grid,
        rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    file.write_bytes(encoded(rng, text))
    if style.is_ambiguous and rng.random() < 0.5:
        mark = {".": "point", ",": "comma"}[style.mark]
        return SavedTable(options=["--decimal-mark", f"{file.name}={mark}"])
    return SavedTable(is_ambiguous=style.is_ambiguous)


def save_json_lines(rng, file, columns, rows):
    style = TextStyle(rng, ".")
    style.wrapper = "{}"
    keys = headings_for(rng, columns)

    def member(column, value):
        if isinstance(value, Decimal) and rng.random() < 0.7:
            return rng.choice([float(value), with_noise(rng, value)])
        return style.cell(column, value)

    lines = []
    for row in rows:
        members = list(zip(keys, map(member, columns, row.values), strict=True))
        rng.shuffle(members)
        lines.append(json.dumps(dict(members), ensure_ascii=rng.random() < 0.5) + "\n")
        row.line = len(lines)
    file.write_bytes(encoded(rng, "".join(lines)))
    return SavedTable(is_ambiguous=style.is_ambiguous)


def save_workbook(rng, file, columns, rows):
    money_format = rng.choice(EURO_FORMATS)

    def write_cell(row, column, value):
        number_format = money_format if column in MONEY else None
        match value:
            case None | Cell():
                return value
            case Pounds(amount):
                return Cell(float(amount), "[$£-809]#,##0.00")
            case Euros(amount):
                return Cell(float(amount), "[$€-407]#,##0.00", struck=row.is_struck)
            case Decimal():
                value = rng.choice([float(value), with_noise(rng, value)])
        return Cell(value, number_format, struck=row.is_struck)

    sheet = Sheet(lay_out(rng, columns, rows, write_cell))
    sheet.hidden_rows = [row.line for row in rows if row.is_hidden]
    save = rng.choice(list(LIBRARIES.values()))
    save(file, {"Notes": Sheet([["Confidential"]]), "Table": sheet})
    return SavedTable()


SAVERS = [save_delimited, save_delimited, save_json_lines, save_workbook]
