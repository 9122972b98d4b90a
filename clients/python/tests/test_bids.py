"""What bids and their answers mean: quotes, totals, rankings, plans and curves."""

import collections
import decimal
from decimal import Decimal

import numpy as np
import pytest

import spanquote
from spanquote import INFEASIBLE, INVALID, Bid, CurveSegment, Quote, RejectedBid, Road, Town

NAN = float("nan")


def quote_one(client, instance, bid):
    [quote] = client.quote(instance, [bid])
    return quote


def test_quotes_without_units_are_ints(client):
    quotes = list(client.quote("sample", [Bid(10, 3, company="Birch"), (1, 1)]))
    assert quotes == [
        Quote("Birch", 10, 3, None, "", "ok", total=38, airports=2, road_length=18, road_cost=18),
        Quote("", 1, 1, None, "", "infeasible", note="the map needs at least 2 airports"),
    ]
    assert type(quotes[0].total) is int


def test_quotes_with_units_are_decimals_with_all_their_places(client, euros):
    quote = quote_one(client, euros, (3000, 2))
    amounts = [quote.airport_cost, quote.road_price, quote.total, quote.road_length]
    assert list(map(str, amounts)) == ["3000.00", "1000.00", "5500.00", "2.5"]
    assert (quote.road_cost, quote.currency) == (Decimal(2500), "EUR")


FromPandas = collections.namedtuple("FromPandas", "Index airport_cost max_airports")


@pytest.mark.parametrize(
    "bid",
    [
        (3000.1, 2),
        [Decimal("3000.1000"), 2.0, None],
        ("3000.10", "2", ""),
        (np.float32(3000.1), np.int8(2)),
        np.array([3000.1, 2]),
        Bid(3000.1, 2),
        FromPandas(7, 3000.1, 2),
        {"Bidder": None, "Price (€)": 3000.1, "Max airports": 2, "currency": "eur", "notes": "-"},
        {"airport_cost": 3000.1, "airport_cost_old": 1, "price": 1, "cap": 2},
    ],
)
def test_every_form_of_bid_gets_the_same_total(client, euros, bid):
    assert quote_one(client, euros, bid).total == Decimal("5500.10")


def test_a_bid_may_have_its_own_road_price(client, euros):
    quote = quote_one(client, euros, (3000, 2, 0.01))
    assert (quote.road_price, quote.total) == (Decimal("0.01"), Decimal("3000.03"))


@pytest.mark.parametrize(
    ("bid", "note"),
    [
        ((NAN, 2), "airport_cost is NaN"),
        ((Decimal("sNaN"), 2), "airport_cost is sNaN"),
        ((float("inf"), 2), "airport_cost is Infinity"),
        ((None, 2), "airport_cost is missing"),
        ((5, ""), "max_airports is missing"),
        ({"airport_cost": 5}, "max_airports is missing"),
        ((0.1 + 0.2, 2), "airport_cost 0.30000000000000004 has more than 2 decimals"),
        (("1.200", 2), "could mean thousands or decimals"),
        (("1,200", 2), "is not a plain number"),
        ((True, 2), "is not a plain number"),
        ((5, 1.5), "max_airports 1.5 is not a whole number"),
        ((2**64 + 5, 2), "airport_cost is out of range"),
        ((Decimal("1e-999999999"), 2), "airport_cost is out of range"),
        ((5, 2, 0), "road_price 0 is not above 0"),
        ((5, 2, NAN), "road_price is NaN"),
        ((5,), "the row has 1 values"),
        (None, "None is not a tuple"),
        (Bid(5, 2, company="\ud800"), "not valid Unicode"),
        (Bid(5, 2, company="x" * 40_000_000), "company has 40000000 bytes"),
        ({"price": 5, "cap": 2, "currency": "USD"}, "the bid is in 'USD', not EUR"),
        ((5, 0), "max_airports"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_bid_is_invalid_and_spoils_no_other(client, euros, bid, note):
    before, quote, after = client.quote(euros, [(1, 2), bid, (2, 2)])
    assert (quote.status, quote.total) == ("invalid", None)
    assert note in quote.note
    assert (before.total, after.total) == (2, 4)


def test_a_road_price_without_units_is_invalid(client):
    assert "needs an instance with units" in quote_one(client, "sample", (7, 4, 2)).note


def test_bids_without_units_must_still_share_one_currency(client):
    bids = [{"price": 7, "cap": 4, "currency": cell} for cell in ("$", "", "CAD", "USD", "€")]
    notes = [quote.note for quote in client.quote("sample", bids)]
    assert notes == ["", "", "", "the bid is in 'USD', not CAD", "the bid is in '€', not CAD"]


def test_a_stated_currency_must_be_the_instances(client, euros):
    assert client.totals(euros, [100], 2, currency="EUR").tolist() == [200]
    with pytest.raises(spanquote.FailedPreconditionError, match="in USD, and the instance has EUR"):
        client.rank(euros, [(1, 2)], currency="USD")


def test_the_programs_decimal_precision_rounds_nothing(client, euros):
    with decimal.localcontext(decimal.Context(prec=3)):
        quote = quote_one(client, euros, (Decimal("1234567.89"), 2))
    assert quote.total == Decimal("1237067.89")


def test_a_row_that_the_iterator_reuses_is_read_before_it_changes(client):
    def bids():
        row = [0, 4]
        for row[0] in range(1, 8):
            yield row

    assert [quote.total for quote in client.quote("sample", bids())] == list(range(4, 32, 4))


def test_no_bids_get_no_answers(client):
    assert list(client.quote("sample", [])) == []
    assert client.totals("sample", [], []).tolist() == []
    assert client.rank("sample", []).winner is None


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "costs",
    [
        np.array([7, 0, 10, -3], dtype=np.int16),
        np.array([7, 0, 0, 0, 10, 0, 0, 0], dtype=">i8")[::2],
        np.array([7, 2**64 - 1, 10, 2**63 + 7], dtype=np.uint64),
        np.array([7, NAN, 10, 7.5], dtype=np.float16),
        np.array([7, np.inf, 10, 1e30]),
        np.ma.array([7, 7, 10, 7], mask=[0, 1, 0, 1]),
        [7, None, 10, 2**64 + 7],
    ],
)
def test_totals_take_any_array_and_wrap_nothing(client, costs):
    totals = client.totals("sample", costs, [4, 4, 1, 4])
    assert totals.dtype == np.int64
    assert totals.tolist() == [28, INVALID, INFEASIBLE, INVALID]


def test_totals_with_units_are_in_cents(client, euros):
    totals = client.totals(euros, [300_000] * 3, 2, road_prices=[0, 1, None])
    assert totals.tolist() == [550_000, 300_003, INVALID]


@pytest.mark.parametrize("costs", [[3000.0], [Decimal(3000)]])
def test_totals_refuse_what_look_like_real_amounts(client, euros, costs):
    with pytest.raises(spanquote.InvalidArgumentError, match=r"count 10\^-2 EUR"):
        client.totals(euros, costs, 2)


@pytest.mark.parametrize(("costs", "caps"), [([7, 8], [4]), ([[7, 8]], 4), (7, 4)])
def test_totals_refuse_arrays_of_other_shapes(client, costs, caps):
    with pytest.raises(spanquote.InvalidArgumentError):
        client.totals("sample", costs, caps)


def test_a_ranking_names_the_bids_left_out_by_their_positions(client):
    bids = [(10, 3)] * 5000 + [Bid(NAN, 4, company="Vague"), (1, 1), (0, 4), (7, 4)]
    ranking = client.rank("sample", iter(bids), top=2)
    assert [(row.rank, row.index, row.total) for row in ranking.ranked] == [
        (1, 5003, 28),
        (2, 0, 38),
    ]
    assert (ranking.winner.bid, ranking.winner.price_to_win) == (Bid(7, 4), 9)
    assert (ranking.bid_count, ranking.tied_beyond_top) == (5004, 4999)
    assert (ranking.infeasible_count, ranking.invalid_count) == (1, 2)
    assert ranking.first_infeasible == [RejectedBid(5001, "", "the map needs at least 2 airports")]
    assert ranking.first_invalid[0] == RejectedBid(5000, "Vague", "airport_cost is NaN")
    assert ranking.first_invalid[1].index == 5002


@pytest.mark.parametrize("top", [1, 2])
def test_a_tie_has_no_winner(client, top):
    assert client.rank("sample", [(7, 4), (7, 4)], top=top).winner is None


def test_a_plan_and_a_curve_are_in_the_surveys_units(client, euros):
    ash, beck = Town(0, 0, "Ash"), Town(0, Decimal("2.5"), "Beck")
    plan = client.plan(euros, (3000, 2))
    assert (plan.quote.total, plan.airports) == (5500, [ash])
    assert plan.roads == [Road(ash, beck, Decimal("2.5"))]
    assert client.curve(euros, road_price=10).segments == [
        CurveSegment(Decimal("0.01"), airports=2, road_length=0, road_cost=0),
        CurveSegment(25, airports=1, road_length=Decimal("2.5"), road_cost=25),
    ]
    assert len(client.curve(euros, max_airports=1).segments) == 1


def test_a_bid_without_a_cost_has_an_empty_plan_and_no_curve(client):
    assert client.plan("sample", (1, 1)).quote.status == "infeasible"
    plan = client.plan("sample", (NAN, 4))
    assert (plan.quote.note, plan.airports) == ("airport_cost is NaN", [])
    with pytest.raises(spanquote.FailedPreconditionError, match="the fewest that will do is 2"):
        client.curve("sample", max_airports=1)
