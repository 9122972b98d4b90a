"""The package has rules of its own for headings and units. These hold them to the commands'."""

import csv
import dataclasses
import re

import pytest
from programs import ROOT

import spanquote
from spanquote import _layout, _unit_names

KILOMETRES = {"currency": "EUR", "length_unit": "km", "road_price": 1000}
TOWNS = "name,x,y\nAsh,18.50,-3.25\nBeck,-7.75,40\nCrag,18.5,12.125\n"
REGIONS = "name,min_x,min_y,max_x,max_y\nLake,-2.3,-1.6,4.1,5.9\n"


def rows_of(text):
    return csv.DictReader(text.splitlines())


@pytest.fixture
def check_same_id(client, server, tmp_path):
    def check_same_id(towns, regions, options):
        (tmp_path / "towns.csv").write_text(towns)
        (tmp_path / "regions.csv").write_text(regions)
        files = ["--towns", tmp_path / "towns.csv", "--regions", tmp_path / "regions.csv"]
        flags = [f"--{option.replace('_', '-')}={value}" for option, value in options.items()]
        printed = server.command("load", *files, *flags).stdout
        instance = client.load(rows_of(towns), rows_of(regions), **options)
        assert re.findall(r"sha256:\w+", printed) == [instance.id]

    return check_same_id


@pytest.mark.parametrize(
    "options",
    [
        KILOMETRES,
        KILOMETRES | {"snap": 0.5},
        KILOMETRES | {"snap": "0.250"},
        KILOMETRES | {"money_decimals": 4, "road_price": "0.0001"},
        {"currency": "JPY", "length_unit": "m", "road_price": "40000000/km"},
        {"currency": "KWD", "length_unit": "ft", "road_price": "12.345/mi"},
        {"currency": "usd", "length_unit": "Metres", "road_price": "/km"},
        {"currency": "CHF", "length_unit": "league", "road_price": "5 per league"},
        {"currency": "XBT", "length_unit": "km", "money_decimals": 1},
    ],
    ids=str,
)
def test_the_same_options_give_the_same_id(check_same_id, options):
    check_same_id(TOWNS, REGIONS, options)


@pytest.mark.parametrize(
    ("towns", "regions", "options"),
    [
        ("x,y\n1.50,0\n2.00,10.0\n", "x1,y1,x2,y2\n9,9,7.125,8\n", KILOMETRES),
        ("x,y\n100,200\n300,200\n", "x1,y1,x2,y2\n", KILOMETRES | {"snap": 0.5}),
        ("Town,X (m),y_m\nAsh,1.5,2\n", "West [m],South,East,North\n5,5,6,6\n", {}),
        ("id,city,Easting in metres,northingMetres\n1,Ash,10,2\n", REGIONS, {}),
        ("x_km, y_km, name\n10, 2, Ash \n", REGIONS, {}),
        ("x,x_km,x_old,y\n10,2,3,4\n", REGIONS, KILOMETRES),
        ("x_m,y_m\n10,2\n", REGIONS, {"length_unit": "Metres"}),
    ],
    ids=["corners", "snapped", "brackets", "words", "spaces", "spare", "label"],
)
def test_the_same_survey_gives_the_same_id(check_same_id, towns, regions, options):
    check_same_id(towns, regions, {"currency": "EUR"} | options)


def test_a_map_without_units_is_snapped_alike(check_same_id):
    check_same_id("x,y\n-3,1\n25,8\n", "x1,y1,x2,y2\n9,9,11,12\n", {"snap": 2})


def in_rust(file, pattern):
    """The texts in the commands' source that match the pattern's group."""
    source = (ROOT / "src/formats/tables" / file).read_text(encoding="utf-8")
    return re.findall(pattern, source.partition("#[cfg(test)]")[0], re.DOTALL)


def test_both_know_the_same_headings_currencies_and_length_units():
    lists = in_rust("header/columns.rs", r'&\[(\s*"[^\]]*)\]')
    kinds = [_layout.TOWNS, _layout.REGIONS, _layout.BIDS]
    columns = [column for kind in kinds for column in kind.columns] + list(_layout._CORNERS)
    headings = {" ".join(re.findall(r"\w+", text)) for text in lists}
    assert headings == {column.headings for column in columns}

    signs = in_rust("values/currency.rs", r'\("([^"]+)", "([A-Z]{3}(?: [A-Z]{3})*)"\)')
    assert len(signs) > 30
    for sign, codes in signs:
        assert _unit_names.currency_codes(sign) == set(codes.split()), sign
    [codes] = in_rust("values/currency.rs", r'const CODES: &str = "([^"]*)"')
    assert set(re.findall(r"\w+", codes)) == set(_unit_names.CURRENCY_DECIMALS)

    words = in_rust("values/length_unit.rs", r'"([a-z]+)"(?= \|| =>)')
    units = _unit_names._LENGTH_UNITS
    assert set(words) == {*units, *(word for unit in units.values() for word in unit.words.split())}


@pytest.mark.slow
def test_every_currency_has_the_same_decimals(client, server, tmp_path):
    (tmp_path / "towns.csv").write_text("x_km,y_km\n0,0\n")
    for currency in _unit_names.CURRENCY_DECIMALS:
        loaded = server.command("load", "--towns", tmp_path / "towns.csv", "--currency", currency)
        assert client.load([(0, 0)], currency=currency, length_unit="km").id in loaded.stdout


@pytest.fixture
def quote_by_command(server, euros):
    def quote_by_command(bids):
        arguments = ["quote", "--instance", euros.id, "--bids", "-"]
        return server.command(*arguments, input=bids, status=None)

    return quote_by_command


# Roads at the instance's price make the total 5500.00, and at a cent a kilometre 3000.03.
@pytest.mark.parametrize(
    ("header", "row", "total"),
    [
        ("Price (€),Max", "3000,2", "5500.00"),
        ("price_eur,cap,price_old", "3000,2,1", "5500.00"),
        ("Unit cost in euros,H", "3000,2", "5500.00"),
        ("cost,airport_cost_eur,cap", "1,3000,2", "5500.00"),
        ("airport_cost,airport_cost_usd,cap", "3000,1,2", "5500.00"),
        ("price,cap,road_price,road_price_old", "3000,2,0.01,9", "3000.03"),
        ("price,cap,Road price (EUR/km)", "3000,2,0.01", "3000.03"),
        ("price,cap,road_price_eur_per_km", "3000,2,0.01", "3000.03"),
        ("price,cap,roadPriceInEUR", "3000,2,0.01", "3000.03"),
        ("price,cap,Cost per km", "3000,2,0.01", "3000.03"),
        ("Price (€/km),cap,Price (€)", "0.01,2,3000", "3000.03"),
        ("price,cap,Währung,Original currency", "3000,2,Euro,USD", "5500.00"),
        ("price,cap,Unit", "3000,2,each", "5500.00"),
        ("price,cap,Unit", "3000,2,USD", ""),
        ("price,cap,Currency code", "3000,2,USD", ""),
        ("price,cap,Price currency", "3000,2,BTC", ""),
        ("price,cap,ccy,Road currency", "3000,2,EUR,kr", ""),
        ("price,cap", "1.200,2", ""),
    ],
)
def test_a_bid_is_read_alike(client, euros, quote_by_command, header, row, total):
    bids = f"{header}\n{row}\n"
    [quote] = client.quote(euros, rows_of(bids))
    [printed] = rows_of(quote_by_command(bids).stdout)
    assert str(quote.total or "") == printed["total"] == total


@pytest.mark.parametrize(
    "header",
    [
        "Price (USD),cap,spare",
        "price_usd,cap,spare",
        "Price in dollars,cap,spare",
        "Price (zł),cap,spare",
        "price,cap,Road price (EUR/m)",
        "price,cap,Road price ($/km)",
    ],
)
def test_both_refuse_a_heading_in_another_unit(client, euros, quote_by_command, header):
    bids = f"{header}\n3000,2,1\n"
    assert "heading" in quote_by_command(bids).stderr
    with pytest.raises(spanquote.InvalidArgumentError, match="the heading"):
        list(client.quote(euros, rows_of(bids)))


def test_neither_chooses_between_two_likely_prices(client, euros, quote_by_command):
    bids = "Cost,Unit price EUR,cap\n1,3000,2\n"
    [quote] = client.quote(euros, rows_of(bids))
    assert "could be airport_cost" in quote.note
    assert "could be airport_cost" in quote_by_command(bids).stderr


@pytest.mark.parametrize(
    "header",
    [
        "Price (thousands),cap,spare",
        "price,cap,Road price 2027",
        "price,cap,Rate",
        "airport_cost,cap,Price (km)",
    ],
)
def test_a_price_heading_that_the_commands_warn_of_is_refused(
    client, euros, quote_by_command, header
):
    bids = f"company,{header}\nAlder,3000,2,1\n"
    assert "warning" in quote_by_command(bids).stderr
    with pytest.raises(spanquote.InvalidArgumentError, match="rename it"):
        client.rank(euros, rows_of(bids))


def test_the_example_tender_gets_the_same_quotes_and_ranking(client, server, tender):
    def read(name):
        return rows_of((tender / name).read_text(encoding="utf-8"))

    def check_printed_by(command, results, names):
        arguments = [command, "--instance", instance.id, "--bids", tender / "bids.csv"]
        printed = rows_of(server.command(*arguments).stdout)
        for result, row in zip(results, printed, strict=True):
            for name in names:
                value = getattr(result, name)
                assert row[name] == ("" if value is None else str(value)), name

    instance = client.load(
        read("towns.csv"), read("regions.csv"), currency="EUR", road_price=400_000
    )
    names = [field.name for field in dataclasses.fields(spanquote.Quote)]
    check_printed_by("quote", client.quote(instance, read("bids.csv")), names)
    names = ["rank", "company", "total", "airports", "road_length", "road_cost", "price_to_win"]
    check_printed_by("rank", client.rank(instance, read("bids.csv")).ranked, names)
