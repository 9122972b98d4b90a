"""What a table sends, to a server of today and to one from before whole quotes in columns."""

import grpc
import numpy as np
import polars
import pytest
from blocking import with_both_clients
from cases import SAMPLE
from test_tables import in_every_library

import spanquote
from spanquote.v1 import spanquote_pb2_grpc

pytestmark = with_both_clients

BIDS = polars.DataFrame(
    {
        "company": ["Alder", "Birch", "Cedar", "Dunlin", "alder"],
        "price": [7, 1, 10**12 + 1, None, 10],
        "cap": [4, 1, 4, 4, 3],
    }
)


class Relay(spanquote_pb2_grpc.QuoteServiceServicer):
    """Passes calls on to a real server. If it `is_old`, it drops their new fields first."""

    def __init__(self, stub):
        self.stub = stub
        self.is_old = False
        self.requests = []

    def GetInstance(self, request, context):
        return self.stub.GetInstance(request)

    def QuoteStream(self, requests, context):
        yield from self.stub.QuoteStream(self.passed_on(requests, "details"))

    def RankBids(self, requests, context):
        return self.stub.RankBids(self.passed_on(requests, "columns"))

    def passed_on(self, requests, new_field):
        for request in requests:
            if self.is_old:
                request.ClearField(new_field)
            self.requests.append(request)
            yield request

    def rows(self):
        return [bid for request in self.requests for bid in request.bids]


@pytest.fixture
def stub(client, server, cleanup):
    channel = grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)])
    return spanquote_pb2_grpc.QuoteServiceStub(cleanup.enter_context(channel))


@pytest.fixture
def relay(stub):
    return Relay(stub)


def many_bids(count):
    return polars.DataFrame({"price": np.arange(1, count + 1), "cap": np.full(count, 4)})


def check_totals(quotes):
    prices = quotes["airport_cost"].to_numpy()
    assert np.array_equal(quotes["total"].to_numpy(), np.minimum(4 * prices, 2 * prices + 18))
    assert quotes["total"].equals(quotes["airport_cost"] * quotes["airports"] + quotes["road_cost"])


@pytest.mark.parametrize(
    ("is_old", "prices"), [(False, [10**12 + 1]), (True, [7, 1, 10**12 + 1, 10])]
)
def test_only_what_columns_leave_open_goes_as_rows_and_no_name_at_all(
    client, client_of, relay, is_old, prices
):
    relay.is_old = is_old
    quotes = client_of(relay).quote("sample", BIDS)
    assert [spanquote.Quote(*row) for row in quotes.rows()] == list(
        client.quote("sample", BIDS.to_dicts())
    )
    assert [(bid.company, bid.airport_cost) for bid in relay.rows()] == [("", p) for p in prices]


def test_a_table_of_valid_bids_needs_no_rows(client_of, relay):
    check_totals(client_of(relay).quote("sample", many_bids(100_000)))
    assert relay.rows() == []


def test_a_stream_that_resumes_on_an_older_replica_goes_on_in_rows(client_of, stub):
    class RolledBack(Relay):
        def QuoteStream(self, requests, context):
            responses = super().QuoteStream(requests, context)
            if self.is_old:
                yield from responses
                return
            for response in responses:
                if response.first_index >= 32_768:
                    self.is_old = True
                    context.abort(grpc.StatusCode.UNAVAILABLE, "stopping")
                yield response

    relay = RolledBack(stub)
    check_totals(client_of(relay).quote("sample", many_bids(35_000)))
    assert [bid.airport_cost for bid in relay.rows()] == list(range(32_769, 35_001))


def test_answers_that_lack_a_column_are_never_passed_on(client_of, stub):
    class Faulty(Relay):
        def QuoteStream(self, requests, context):
            for response in super().QuoteStream(requests, context):
                response.columns.ClearField("road_lengths")
                yield response

    with pytest.raises(spanquote.ProtocolError, match="not equally long"):
        client_of(Faulty(stub)).quote("sample", BIDS)


@pytest.mark.parametrize("limit", ["--max-bids-per-message=3000", "--max-message-size=64KiB"])
def test_a_server_whose_limits_allow_only_rows_gets_rows(start_server, connect, limit):
    client = connect(start_server(limit).address)
    instance = client.load(SAMPLE.towns, SAMPLE.regions)
    check_totals(client.quote(instance, many_bids(5000)))
    assert client.rank(instance, many_bids(5000)).bid_count == 5000


@pytest.mark.parametrize("is_old", [False, True])
def test_bids_without_names_are_ranked_in_columns_if_the_server_can(
    client, client_of, relay, is_old
):
    relay.is_old = is_old
    bids = BIDS.drop("company")
    assert client_of(relay).rank("sample", bids) == client.rank("sample", bids.to_dicts())
    assert len(relay.rows()) == (len(bids) if is_old else 0)


@in_every_library
@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize("top", [1, 3])
def test_a_ranking_sends_only_the_names_that_it_may_mention(
    client, client_of, relay, make_table, is_old, top
):
    relay.is_old = is_old
    rows = [{"company": f"Firm {n}", "price": 100 + n, "cap": 4} for n in range(1000)]
    rows[200] = {"company": "Straßenbau Ölz", "price": 1, "cap": 4}
    rows[400] = {"company": "Runner-up", "price": 50, "cap": 4}
    rows[600] = {"company": "Short of airports", "price": 1, "cap": 1}
    rows[800] = {"company": "Too dear", "price": 10**12 + 1, "cap": 4}
    rows[999] = {"company": "STRASSEN BAU\u00a0ölz", "price": 5000, "cap": 4}
    table = make_table({key: [row[key] for row in rows] for key in rows[0]})

    ranking = client_of(relay).rank("sample", table, top=top)
    assert ranking == client.rank("sample", rows, top=top)
    messages = {warning.code: warning.message for warning in ranking.warnings}
    assert "bid 1000" in messages["same-company"]
    assert "Runner-up" in messages["low-price"]

    mentioned = [200, 400, 600, 800, 999] if top == 1 else [0, 200, 400, 600, 800, 999]
    sent = [bid.company for bid in relay.rows() if bid.company]
    assert sent == [rows[n]["company"] for n in (range(1000) if is_old else mentioned)]


@in_every_library
@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("Estimate", " esti\nmate\n"),
        ("Мостострой", "МОСТО СТРОЙ"),
        ("Kelvin [1]", "\u212aELVIN[1]"),
        ("ﬁrm.*", "FIRM.*"),
    ],
)
def test_a_table_gets_the_warnings_about_names_that_its_rows_would(client, make_table, name, other):
    names = [name, *(f"Company {n}" for n in range(298)), other]
    columns = {"company": names, "price": list(range(100, 400)), "cap": [4] * 300}
    ranking = client.rank("sample", make_table(columns))
    assert ranking == client.rank("sample", polars.DataFrame(columns).to_dicts())
    assert "same-company" in [warning.code for warning in ranking.warnings]


def test_names_and_kept_cells_stay_with_their_bids_in_a_long_ranking(client):
    labels = polars.Series(map(str, range(35_000)))
    bids = many_bids(35_000).reverse().with_columns(company=labels, ref=labels)
    ranked = client.rank("sample", bids, top=2, keep="ref").ranked
    assert [(row.company, row.kept["ref"]) for row in ranked] == [("34999",) * 2, ("34998",) * 2]
