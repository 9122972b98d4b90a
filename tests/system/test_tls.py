"""TLS, mutual TLS and tokens from grpcurl and Python, with files replaced under a live server."""

import secrets
from dataclasses import dataclass

import grpc
import pytest
from cases import SAMPLE, SAMPLE_FILE
from certificates import Authority
from clients import bid_fields, grpcurl, totals_in, totals_in_rows
from programs import spanquote, wait_until


@dataclass
class Caller:
    trusts: Authority
    certified_by: Authority | None = None
    token: str | None = None


def with_grpcurl(server, caller):
    flags = ["-cacert", caller.trusts.ca]
    if caller.certified_by:
        flags += ["-cert", caller.certified_by.client[0], "-key", caller.certified_by.client[1]]
    if caller.token:
        flags += ["-H", f"authorization: Bearer {caller.token}"]
    request = {"instance": "sample", "bids": bid_fields(SAMPLE.bids)}
    done = grpcurl(server.address, "QuoteStream", [request], flags, status=None)
    if done.returncode == 0:
        return totals_in(done.stdout)
    return "unauthenticated" if "Code: Unauthenticated" in done.stderr else "no connection"


def with_python(server, caller):
    files = caller.certified_by.client if caller.certified_by else ()
    identity = [path.read_bytes() for path in reversed(files)]
    credentials = grpc.ssl_channel_credentials(caller.trusts.ca.read_bytes(), *identity)
    metadata = [("authorization", f"Bearer {caller.token}")] if caller.token else []
    with server.connect(credentials) as stub:
        try:
            return totals_in_rows(stub, "sample", SAMPLE.bids, metadata=metadata)
        except grpc.RpcError as error:
            return {"UNAUTHENTICATED": "unauthenticated", "UNAVAILABLE": "no connection"}[
                error.code().name
            ]


@pytest.fixture(params=[with_grpcurl, with_python])
def quote(request):
    return request.param


@pytest.fixture
def old(tmp_path):
    return Authority(tmp_path / "old")


@pytest.fixture
def new(tmp_path):
    return Authority(tmp_path / "new")


class Mount:
    """Files that change all at once behind a symbolic link, as a Kubernetes Secret's do."""

    def __init__(self, path, authority):
        self.path = path
        self.swap(authority)

    def swap(self, authority):
        link = self.path.with_suffix(".next")
        link.symlink_to(authority.directory)
        link.replace(self.path)


@pytest.fixture
def mount(tmp_path, old):
    return Mount(tmp_path / "mount", old)


@pytest.fixture
def serve_sample(serve, mount, old):
    def serve_sample(*options, load_options=()):
        certificate, key = mount.path / "server.crt", mount.path / "server.key"
        server = serve("--tls-cert", certificate, "--tls-key", key, *options)
        remote = ["--server", f"https://{server.address}", "--tls-ca", old.ca, *load_options]
        spanquote("load", "--contest", SAMPLE_FILE, "--name", "sample", *remote)
        return server

    return serve_sample


def test_a_replaced_certificate_is_served(quote, serve_sample, mount, old, new):
    server = serve_sample()
    assert quote(server, Caller(old)) == SAMPLE.totals
    assert quote(server, Caller(new)) == "no connection"

    mount.swap(new)
    wait_until(lambda: quote(server, Caller(new)) == SAMPLE.totals, "the new certificate is served")
    assert quote(server, Caller(old)) == "no connection"


def test_mutual_tls_admits_only_clients_of_the_current_ca(quote, serve_sample, mount, old, new):
    identity = ["--tls-cert", old.client[0], "--tls-key", old.client[1]]
    server = serve_sample("--tls-client-ca", mount.path / "ca.crt", load_options=identity)
    assert quote(server, Caller(old, certified_by=old)) == SAMPLE.totals
    assert quote(server, Caller(old, certified_by=new)) == "no connection"
    assert quote(server, Caller(old)) == "no connection"

    mount.swap(new)
    caller = Caller(new, certified_by=new)
    wait_until(lambda: quote(server, caller) == SAMPLE.totals, "the new CA is trusted")
    assert quote(server, Caller(new, certified_by=old)) == "no connection"


def test_a_replaced_token_takes_effect(quote, serve_sample, tmp_path, old, capfd):
    first, second, file = secrets.token_hex(), secrets.token_hex(), tmp_path / "tokens"
    file.write_text(first)
    server = serve_sample("--write-token-file", file, load_options=["--token-file", file])
    assert quote(server, Caller(old, token=first)) == SAMPLE.totals
    assert quote(server, Caller(old, token=second)) == "unauthenticated"
    assert quote(server, Caller(old)) == "unauthenticated"

    file.write_text(second)
    caller = Caller(old, token=second)
    wait_until(lambda: quote(server, caller) == SAMPLE.totals, "the new token is taken")
    assert quote(server, Caller(old, token=first)) == "unauthenticated"
    log = capfd.readouterr().err
    assert "reloaded" in log and first not in log and second not in log
