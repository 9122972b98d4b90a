"""The HTTP port under outside clients: curl, and schemathesis on the OpenAPI document."""

import json

import pytest
from certificates import Authority
from programs import ROOT, free_port, run
from transcripts import copy_of_checkout, follow

TENDER = ROOT / "examples/tender"
EXAMPLE_MAP = [
    *("--towns", TENDER / "towns.csv", "--regions", TENDER / "regions.csv"),
    *("--currency", "EUR", "--road-price", "400000/km"),
]

# Only a broken document or server fails these. Its other checks take any refusal of input that
# fits the schema, such as two towns on one point, for a fault.
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "unsupported_method",
    "allow_header_conformance",
]


@pytest.fixture
def address():
    return f"127.0.0.1:{free_port()}"


def test_the_manuals_curl_lines_print_what_it_shows(serve, address, tmp_path):
    serve("--http-listen", address)
    follow("docs/http.md", copy_of_checkout(tmp_path), replacing={"127.0.0.1:8080": address})


@pytest.mark.parametrize("version", ["1.1", "2"])
def test_the_port_has_the_servers_mutual_tls_in_both_versions_of_http(
    serve, address, tmp_path, version
):
    authority = Authority(tmp_path / "ca")
    (certificate, key), (client_certificate, client_key) = authority.server, authority.client
    tls = ["--tls-cert", certificate, "--tls-key", key, "--tls-client-ca", authority.ca]
    serve("--http-listen", address, *tls)

    curl = ["curl", "-sS", f"--http{version}", "--cacert", authority.ca, "-o", tmp_path / "reply"]
    curl += ["--write-out", "%{http_version} %{http_code}"]
    url = f"https://{address}/v1/instances"
    assert run(*curl, "--cert", client_certificate, "--key", client_key, url).stdout == (
        f"{version} 200"
    )
    assert run(*curl, url, status=None).returncode != 0
    assert run(*curl, f"http://{address}/v1/instances", status=None).returncode != 0


def test_schemathesis_finds_no_server_error_and_no_reply_that_breaks_the_document(
    serve, address, tmp_path
):
    server = serve("--http-listen", address)
    for name in ("north", "spare"):
        server.command("load", *EXAMPLE_MAP, "--name", name)
    # A generated name would hardly ever exist, and nothing but 404 would be tested.
    (tmp_path / "schemathesis.toml").write_text(
        '[parameters]\n"path.instance" = "north"\n'
        '[[operations]]\ninclude-operation-id = "delete"\n'
        'parameters = { "path.instance" = "spare" }\n'
    )
    document = f"http://{address}/openapi.json"
    run(
        *("schemathesis", "run", document, "--url", f"http://{address}"),
        *("--checks", ",".join(CHECKS), "--phases", "examples,coverage,fuzzing"),
        *("--max-examples", 25, "--seed", 1, "--suppress-health-check", "all", "--no-color"),
        cwd=tmp_path,
    )

    paths = json.loads(run("curl", "-sS", document).stdout)["paths"]
    for operation in (operation for path in paths.values() for operation in path.values()):
        method = f"http_{operation['operationId']}"
        assert server.metric("spanquote_calls_total", method=method, code="OK") > 0, method
