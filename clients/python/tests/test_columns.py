"""Columns that are lost, unread or kept, and results that are given back as bids."""

import datetime
import random
import string
import sys
from decimal import Decimal

import pandas
import polars
import pyarrow
import pytest
from test_tables import column, in_every_library

import spanquote
from spanquote._table_ranking import STABLE_CHARACTERS

BIDS = {
    "Bidder": ["Alder", "Birch", "Cedar", "Dunlin", "Elm"],
    "Price": [3000, 3100, 3200, 3300, 3400],
    "Cap": [2] * 5,
}
STATUS = {"Status": ["Withdrawn", "Valid", "Valid", "Valid", "Valid"]}


def unread(ranking):
    return [each.message for each in ranking.warnings if each.code == "unread-column"]


def test_a_road_price_whose_heading_itertuples_has_lost_is_not_passed_over(client, euros):
    bids = pandas.DataFrame(BIDS | {"Road price": [None, 1, None, None, None]})
    assert client.rank(euros, bids).winner.company == "Birch"
    for call in (client.rank, lambda *arguments: list(client.quote(*arguments))):
        with pytest.raises(spanquote.InvalidArgumentError, match="'_4' may hold road prices"):
            call(euros, bids.itertuples())


def test_other_lost_headings_are_named_as_such(client, euros, caplog):
    harmless = pandas.DataFrame(BIDS | {"Sent by": list("abcde")})
    ranking = client.rank(euros, harmless.itertuples())
    assert (ranking.winner.company, ranking.warnings) == ("Alder", [])

    [quote] = client.quote(euros, pandas.DataFrame({"Unit price": [1], "Cap": [2]}).itertuples())
    assert "itertuples" in quote.note
    client.load(pandas.DataFrame({"Town name": ["Ash"], "x": [0], "y": [0]}).itertuples())
    assert "no column has the names" in caplog.text


@pytest.mark.parametrize("index", [["Currency"], ["Bidder", "Currency"], ["Price", "Currency"]])
def test_a_named_index_is_read_like_any_column(client, euros, index):
    bids = pandas.DataFrame(BIDS | {"Currency": ["USD"] + ["EUR"] * 4}).set_index(index)
    ranking = client.rank(euros, bids)
    assert (ranking.winner.company, ranking.first_invalid[0].company) == ("Birch", "Alder")
    assert client.quote(euros, bids).index.equals(bids.index)


def test_the_names_of_towns_may_be_the_index(client):
    towns = pandas.DataFrame({"name": ["Ash"], "x": [0], "y": [0]})
    assert client.load(towns.set_index("name")) == client.load(towns)


@pytest.mark.parametrize("make_table", [polars.DataFrame, pyarrow.table])
def test_where_a_library_has_nulls_a_nan_road_price_is_no_gap(client, euros, make_table):
    bids = make_table({"price": [1, 1], "cap": [2, 2], "road_price": [None, float("nan")]})
    assert column(client.quote(euros, bids), "status") == ["ok", "invalid"]


@in_every_library
def test_quoting_quotes_again_changes_no_status_and_raises_no_alarm(client, euros, make_table):
    bids = BIDS | {"road_price": [-1, None, None, None, None], "Cap": [2, 0, 2, 2, 2]}
    quotes = client.quote(euros, make_table(bids))
    for again in (quotes, list(client.quote(euros, pandas.DataFrame(bids).to_dict("records")))):
        ranking = client.rank(euros, again)
        assert (ranking.winner.company, ranking.invalid_count, unread(ranking)) == ("Cedar", 2, [])
        assert "its status is invalid (road_price -1" in ranking.first_invalid[0].note


def test_a_plan_is_for_a_winner_or_a_quote_with_its_own_road_price(client, euros):
    winner = client.rank(euros, [spanquote.Bid(3000, 2, 1, "Alder")]).winner
    plan = client.plan(euros, winner)
    assert (plan.quote.company, plan.quote.total, len(plan.roads)) == ("Alder", winner.total, 1)
    assert client.plan(euros, plan.quote) == plan


@pytest.mark.parametrize("bid", [None, "Alder", pandas.DataFrame(BIDS)], ids=type)
def test_what_is_not_one_bid_gets_no_plan(client, euros, bid):
    with pytest.raises(spanquote.InvalidArgumentError, match="is not one bid"):
        client.plan(euros, bid)


def test_quote_logs_a_doubtful_heading_and_no_cell(client, euros, caplog):
    client.quote(euros, pandas.DataFrame(BIDS | {"Road fee": [987] * 5}))
    assert "'Road fee' is not read" in caplog.text
    assert "987" not in caplog.text


def random_tender(generator):
    """Some bids, of which the first wins, and columns that could not matter."""
    count = generator.randint(5, 40)
    prices = sorted(generator.sample(range(3000, 6000), count))
    first_day = datetime.date(2027, 3, 1)
    days = [first_day + datetime.timedelta(generator.randrange(3)) for _ in prices]
    harmless = [
        [f"T-{number}" for number in generator.sample(range(1000), count)],
        generator.sample(range(4000, 4000 + count), count),
        [f"{word(generator)}@example.org" for _ in prices],
        [f"{word(generator)} {word(generator)}" for _ in prices],
        [f"+44 20 {generator.randrange(10**8)}" for _ in prices],
        days,
        [day.strftime("%d.%m.%Y") for day in days],
        ["the same"] * count,
    ]
    bids = {"company": [word(generator) for _ in prices], "price": prices, "cap": [2] * count}
    return bids | {word(generator): cells for cells in generator.sample(harmless, 3)}


def word(generator):
    return "".join(generator.choices(string.ascii_lowercase, k=9))


@pytest.mark.parametrize("seed", range(3))
def test_a_column_that_matters_is_named_in_any_language_and_no_other(client, euros, seed):
    generator = random.Random(seed)
    for _ in range(20):
        bids = random_tender(generator)
        assert unread(client.rank(euros, pandas.DataFrame(bids))) == []

        others = len(bids["price"]) - 1
        one, other = word(generator), word(generator)
        cells = generator.choice(
            [
                [one] + [other] * others,
                [one, other] + generator.choices([one, other], k=others - 1),
                [one] + [None] * others,
                [price + generator.randrange(1, 9) * 100 for price in bids["price"]],
            ]
        )
        heading = word(generator)
        table = pandas.DataFrame(bids | {heading: cells})
        [message] = unread(client.rank(euros, table))
        assert heading in message
        assert str(cells[0]) in message
        assert unread(client.rank(euros, table, keep=heading)) == []


@pytest.mark.parametrize("limit", [("_SAMPLED_ROWS", 3), ("_SAMPLED_CELLS", 12)])
def test_a_winner_beyond_the_sample_is_examined_or_said_not_to_be(
    client, euros, monkeypatch, limit
):
    monkeypatch.setattr(spanquote._ranking, *limit)
    table = pandas.DataFrame(BIDS | STATUS)[::-1]
    records = table.to_dict("records")
    for bids in (table, records):
        [message] = unread(client.rank(euros, bids))
        assert "'Alder' has 'Withdrawn'" in message
    [message] = unread(client.rank(euros, iter(records)))
    assert "too late in the iterator" in message
    assert client.rank(euros, iter(records), keep="Status").winner.kept == {"Status": "Withdrawn"}


@in_every_library
def test_kept_columns_follow_ours_as_they_were(client, euros, make_table):
    own = STATUS | {"Sent": [datetime.date(2027, 3, day) for day in range(1, 6)], "Rate": [1] * 5}
    bids = make_table(BIDS | own)
    quotes = client.quote(euros, bids, keep=own)
    names = getattr(quotes, "column_names", None) or list(quotes.columns)
    assert names[-4:] == ["note", *own]
    assert {name: column(quotes, name) for name in own} == own

    ranking = client.rank(euros, bids, keep=["status", "Sent", "Rate"])
    assert ranking.winner.kept == {"status": "Withdrawn", "Sent": own["Sent"][0], "Rate": 1}
    assert ranking.warnings == []


def test_rows_keep_their_cells_even_if_they_are_invalid(client, euros):
    bids = [{"price": 1, "cap": 2, "ref": "a"}, {"price": "?", "cap": 2, "ref": "b"}, (1, 2)]
    quotes = client.quote(euros, iter(bids), keep="ref")
    assert [(quote.status, quote.kept["ref"]) for quote in quotes] == [
        ("ok", "a"),
        ("invalid", "b"),
        ("ok", None),
    ]


def test_keeping_what_is_not_there_is_refused(client, euros):
    table = pandas.DataFrame(BIDS)
    for bids in (table, table.to_dict("records"), [(1, 2)]):
        with pytest.raises(spanquote.InvalidArgumentError, match="keep= names 'Lot'"):
            client.rank(euros, bids, keep="Lot")


@in_every_library
def test_a_kept_heading_that_is_also_ours_gets_a_prefix(client, euros, make_table):
    quotes = client.quote(euros, make_table(BIDS | STATUS | {"note": list("abcde")}), keep="note")
    assert (column(quotes, "note"), column(quotes, "kept_note")) == ([""] * 5, list("abcde"))


def test_kept_cells_stay_with_their_rows_under_an_index_that_repeats(client, euros):
    bids = pandas.DataFrame(BIDS | STATUS, index=[7, 7, 3, 3, 0])
    quotes = client.quote(euros, bids, keep="Status")
    assert list(quotes.index) == [7, 7, 3, 3, 0]
    assert list(quotes["Status"]) == STATUS["Status"]


def test_arrow_amounts_are_exact_and_pandas_can_compute_with_them(client, euros):
    bids = pandas.DataFrame({"price": ["3000.10", "?", "1"], "cap": [2, 2, 2]})
    totals = client.quote(euros, bids, amounts="arrow")["total"]
    assert totals.dtype == pandas.ArrowDtype(pyarrow.decimal256(19, 2))
    assert ((totals * 2)[0], (totals / totals)[0], totals.max()) == (
        Decimal("11000.20"),
        1,
        totals[0],
    )
    assert totals.dropna().sort_values().tolist() == [2, Decimal("5500.10")]
    assert client.quote(euros, bids)["total"].dtype == object
    for wrong_bids, amounts in [(bids, "float"), ([(1, 2)], "arrow")]:
        with pytest.raises(spanquote.InvalidArgumentError, match="amounts"):
            client.quote(euros, wrong_bids, amounts=amounts)


def test_no_character_beyond_ascii_becomes_a_stable_one_in_a_change_of_case():
    others = "".join(map(chr, range(128, sys.maxunicode + 1)))
    assert set(others.upper().lower()).isdisjoint(STABLE_CHARACTERS)
