"""The Dockerfile's runtime stage, run with nothing to spare."""

import json
import re
from pathlib import Path

from buckets import Bucket
from cases import SAMPLE, SAMPLE_FILE, SAMPLE_ID, full_size, totals_in_csv
from certificates import Authority
from clients import bid_fields, grpcurl, messages_in, totals_in
from containers import CONFINED, podman, start_container, unique_name
from programs import assert_same, wait_until
from servers import Endpoint

MIB = 1 << 20
CA_ROOTS = "/etc/ssl/certs/ca-certificates.crt"


def inspect(name):
    return json.loads(podman("inspect", name))[0]


def test_the_image_is_small_and_names_its_version(image):
    found = inspect(image)
    assert found["Size"] <= 30_000_000
    version = found["Labels"]["org.opencontainers.image.version"]
    assert podman("run", "--rm", *CONFINED, image, "--version") == f"spanquote {version}"


def test_a_confined_container_serves_full_size_and_its_volume_keeps_it(cleanup, image):
    case, server, volume = full_size(), Endpoint(), unique_name()
    cleanup.callback(podman, "volume", "rm", "--force", volume)

    def start():
        name = start_container(cleanup, image, f"--volume={volume}:/data", env=server.variables)
        wait_until(server.is_ready, "the container is ready")
        return name

    def stop(name):
        podman("stop", "--time=60", name)
        assert inspect(name)["State"]["ExitCode"] == 0

    first = start()
    podman("healthcheck", "run", first)
    status = Path(f"/proc/{inspect(first)['State']['Pid']}/status").read_text()
    assert re.search(r"Uid:\s+65532\s", status) and re.search(r"CapBnd:\s+0+\n", status)
    assert server.metric("spanquote_memory_budget_bytes") == 256 * MIB * 5 / 8

    loaded = grpcurl(server.address, "LoadInstance", [{"name": "full", **case.map_fields()}])
    instance = messages_in(loaded.stdout)[0]["instance"]
    assert (instance["townCount"], instance["regionCount"]) == (200_000, 200_000)
    requests = [
        {"instance": "full", "bids": bid_fields(case.bids[start : start + 5000])}
        for start in range(0, len(case.bids), 5000)
    ]
    assert_same(totals_in(grpcurl(server.address, "QuoteStream", requests).stdout), case.totals)
    stop(first)

    second = start()
    quoted = server.command("quote", "--instance", "full", input=case.bids_csv())
    assert_same(totals_in_csv(quoted.stdout), case.totals)
    stop(second)


def test_the_health_check_fails_while_the_server_is_not_ready(cleanup, image):
    bucket, server = Bucket(cleanup), Endpoint()
    bucket.stop()
    env = server.variables | bucket.variables | {"SPANQUOTE_STORE": bucket.url}
    name = start_container(cleanup, image, env=env)
    wait_until(lambda: server.get("/livez")[0] == 200, "the container is live")
    podman("healthcheck", "run", name, status=1)


def test_the_static_binary_finds_its_bucket_by_host_name(cleanup, image):
    bucket, server = Bucket(cleanup), Endpoint()
    by_name = {"SPANQUOTE_STORE": bucket.url, "AWS_ENDPOINT_URL": f"http://bucket:{bucket.port}"}
    env = server.variables | bucket.variables | by_name
    start_container(cleanup, image, "--add-host=bucket:127.0.0.1", env=env)
    wait_until(server.is_ready, "the container has found its bucket")
    server.command("load", "--contest", SAMPLE_FILE)
    quoted = server.command("quote", "--instance", SAMPLE_ID, input=SAMPLE.bids_csv())
    assert totals_in_csv(quoted.stdout) == SAMPLE.totals


def test_https_to_a_bucket_trusts_the_roots_where_the_image_has_them(cleanup, image, tmp_path):
    authority = Authority(tmp_path / "authority")
    bucket, server = Bucket(cleanup, authority=authority), Endpoint()
    env = server.variables | bucket.variables | {"SPANQUOTE_STORE": bucket.url}

    name = start_container(cleanup, image, env=env)
    podman("cp", f"{name}:{CA_ROOTS}", tmp_path / "roots")
    assert (tmp_path / "roots").read_text().count("BEGIN CERTIFICATE") > 50
    wait_until(
        lambda: server.get("/livez")[0] and server.metric("spanquote_store_operations_total"),
        "the bucket has been tried",
    )
    assert not server.is_ready()
    podman("stop", name)

    authority.ca.chmod(0o644)
    start_container(cleanup, image, f"--volume={authority.ca}:{CA_ROOTS}:ro", env=env)
    wait_until(server.is_ready, "the bucket is trusted")
