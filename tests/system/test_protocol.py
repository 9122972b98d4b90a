"""A stock client with the shipped service config gets through a busy server and a store outage."""

import threading

import grpc
import pytest
from cases import pair
from clients import load, pb, refused, services, totals_in_rows
from programs import ROOT, WAIT_SECONDS, wait_until


@pytest.fixture
def retrying(cleanup):
    def connect(server):
        options = [
            ("grpc.service_config", (ROOT / "clients/service-config.json").read_text()),
            ("grpc.enable_http_proxy", 0),
        ]
        channel = cleanup.enter_context(grpc.insecure_channel(server.address, options))
        return services.QuoteServiceStub(channel)

    return connect


def refusals(server, method):
    return server.metric("spanquote_calls_total", method=method, code="UNAVAILABLE")


def take_the_only_slot(server, cleanup):
    """Opens a stream that stays until the returned event is set."""
    release = threading.Event()
    cleanup.callback(release.set)

    def requests():
        yield pb.QuoteStreamRequest(instance="tender")
        release.wait(WAIT_SECONDS)

    stub = cleanup.enter_context(server.connect())
    load(stub, pair(10), name="tender")
    responses = stub.QuoteStream(requests())
    cleanup.callback(responses.cancel)
    next(responses)
    return release


def test_quotes_come_from_a_server_that_was_busy_for_three_seconds(serve, retrying, cleanup):
    server = serve("--max-streams=1")
    release = take_the_only_slot(server, cleanup)
    stub = retrying(server)
    with refused("UNAVAILABLE", "--max-streams"):
        stub.DeleteInstance(pb.DeleteInstanceRequest(instance="tender"))
    assert refusals(server, "DeleteInstance") == 1, "a delete is not repeated"

    threading.Timer(3, release.set).start()
    assert totals_in_rows(stub, "tender", [(1, 1), (1, 2)]) == [11, 2]
    assert refusals(server, "QuoteStream") > 0


def test_a_stream_is_retried_when_it_fails_after_its_admission(serve, retrying, tmp_path):
    store, away = tmp_path / "store", tmp_path / "away"
    server = serve(store=store)
    with server.connect() as stub:
        load(stub, pair(10), name="tender")
    store.rename(away)

    def bring_the_store_back():
        wait_until(lambda: refusals(server, "QuoteStream"), "the stream is refused")
        away.rename(store)

    mending = threading.Thread(target=bring_the_store_back)
    mending.start()
    assert totals_in_rows(retrying(server), "tender", [(1, 1)]) == [11]
    mending.join()
