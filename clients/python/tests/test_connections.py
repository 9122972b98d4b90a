"""Addresses, tokens, TLS and timeouts."""

import secrets
import signal
import socket

import pytest
from cases import SAMPLE
from certificates import Authority

import spanquote


def use_every_stream(client):
    assert [quote.total for quote in client.quote("sample", [(7, 4)])] == [28]
    assert client.totals("sample", [7], [4]).tolist() == [28]
    assert client.rank("sample", [(7, 4)]).winner.total == 28
    assert client.plan("sample", (7, 4)).quote.total == 28


def test_tokens_go_with_every_call(start_server, connect, tmp_path):
    options = []
    tokens = {}
    for access in ("read", "write"):
        tokens[access] = secrets.token_hex(16) + "\n"
        (tmp_path / access).write_text(tokens[access])
        options += [f"--{access}-token-file", tmp_path / access]
    address = start_server(*options).address

    connect(address, token=tokens["write"]).load(SAMPLE.towns, SAMPLE.regions, name="sample")
    reader = connect(address, token=tokens["read"])
    use_every_stream(reader)
    with pytest.raises(spanquote.PermissionDeniedError):
        reader.delete("sample")
    for token in (None, secrets.token_hex(16)):
        with pytest.raises(spanquote.UnauthenticatedError):
            connect(address, token=token).get("sample")


@pytest.fixture
def authority(tmp_path):
    return Authority(tmp_path / "authority")


@pytest.fixture
def start_with_tls(start_server, authority):
    certificate, key = authority.server
    return lambda *options: start_server("--tls-cert", certificate, "--tls-key", key, *options)


def test_tls_trusts_only_the_given_ca(start_with_tls, connect, authority, tmp_path):
    address = start_with_tls().address
    connect(address, tls_ca=authority.ca).load(SAMPLE.towns, SAMPLE.regions, name="sample")
    use_every_stream(connect(f"https://{address}", tls_ca=authority.ca.read_bytes()))
    for ca in (None, Authority(tmp_path / "other").ca):
        with pytest.raises(spanquote.UnavailableError):
            connect(f"https://{address}", tls_ca=ca, retry_for=0).get("sample")


def test_mutual_tls_needs_the_clients_certificate(start_with_tls, connect, authority):
    address = start_with_tls("--tls-client-ca", authority.ca).address
    certificate, key = authority.client
    assert connect(address, tls_ca=authority.ca, tls_cert=certificate, tls_key=key).list() == []
    with pytest.raises(spanquote.UnavailableError):
        connect(address, tls_ca=authority.ca, retry_for=0).list()


@pytest.mark.parametrize(
    ("address", "options", "message"),
    [
        ("ftp://127.0.0.1:1", {}, "is not an address"),
        ("127.0.0.1:1/path", {}, "is not an address"),
        ("127.0.0.1:99999", {}, "is not an address"),
        ("http://127.0.0.1:1", {"tls_ca": b"-----BEGIN"}, "not an https:// address"),
        ("127.0.0.1:1", {"tls_ca": b"binary"}, "tls_ca is not in PEM form"),
        ("127.0.0.1:1", {"tls_cert": b"-----BEGIN"}, "must be given together"),
        ("127.0.0.1:1", {"token": "two words"}, "without spaces"),
    ],
)
def test_bad_options_are_refused_at_once(address, options, message):
    with pytest.raises(spanquote.InvalidArgumentError, match=message):
        spanquote.Client(address, **options)


def test_the_server_may_be_named_by_the_commands_variable(server, connect, monkeypatch):
    monkeypatch.setenv("SPANQUOTE_SERVER", f"http://{server.address}")
    assert connect(None).list() == []


def test_a_server_that_is_not_there_is_named(connect):
    # It is bound and not listening, so it refuses connections and nobody else can take the port.
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(spanquote.UnavailableError, match=f"{address} is unavailable"):
            connect(address, retry_for=0.1).list()


def test_a_frozen_server_runs_into_the_timeout(server, connect):
    server.process.send_signal(signal.SIGSTOP)
    with pytest.raises(spanquote.DeadlineExceededError):
        connect(server.address, timeout=0.1).list()


def test_a_limit_is_reported_with_the_servers_message(start_server, connect):
    client = connect(start_server("--max-towns=3").address)
    with pytest.raises(spanquote.ResourceExhaustedError, match="--max-towns"):
        client.load(SAMPLE.towns)
