"""Two clients that share no code with the server: Python's grpcio, and grpcurl."""

import contextlib
import json
import re
import sys

import grpc
import pytest
from programs import ROOT, run

SERVICE = "spanquote.v1.QuoteService"

sys.path.append(str(ROOT / "proto"))
pb, services = grpc.protos_and_services("spanquote/v1/spanquote.proto")


@contextlib.contextmanager
def connect(address, credentials=None):
    """A stub on a connection of its own."""
    options = [("grpc.use_local_subchannel_pool", 1), ("grpc.enable_http_proxy", 0)]
    with (
        grpc.secure_channel(address, credentials, options)
        if credentials
        else grpc.insecure_channel(address, options)
    ) as channel:
        yield services.QuoteServiceStub(channel)


@contextlib.contextmanager
def refused(code, message=""):
    with pytest.raises(grpc.RpcError) as caught:
        yield
    assert caught.value.code().name == code, caught.value.details()
    assert message in caught.value.details()


def load(stub, case, **fields):
    """The id that the server gives the case's map."""
    return stub.LoadInstance(pb.LoadInstanceRequest(**case.map_fields(), **fields)).instance.id


def totals_in_rows(stub, instance, bids, **options):
    request = pb.QuoteStreamRequest(instance=instance, bids=bid_fields(bids))
    responses = stub.QuoteStream(iter([request]), **options)
    return [total_of(quote) for response in responses for quote in response.quotes]


def totals_in_columns(stub, instance, bids):
    columns = {"airport_costs": [bid[0] for bid in bids], "max_airports": [bid[1] for bid in bids]}
    responses = stub.QuoteStream(iter([pb.QuoteStreamRequest(instance=instance, columns=columns)]))
    return [total for response in responses for total in response.columns.totals]


def bid_fields(bids):
    return [{"airport_cost": price, "max_airports": cap} for price, cap in bids]


def total_of(quote):
    return {"cost": quote.cost.total, "infeasible": -1, "invalid": -2}[quote.WhichOneof("outcome")]


def grpcurl(address, method, requests, flags=("-plaintext",), **options):
    text = "\n".join(map(json.dumps, requests))
    return run("grpcurl", *flags, "-d", "@", address, f"{SERVICE}/{method}", input=text, **options)


def messages_in(printed):
    """The JSON messages that grpcurl prints one after another."""
    return json.loads("[" + re.sub(r"(?m)^\}\n\{", "},{", printed) + "]")


def totals_in(printed):
    quotes = (quote for message in messages_in(printed) for quote in message.get("quotes", []))
    return [-1 if "infeasible" in quote else int(quote["cost"]["total"]) for quote in quotes]
