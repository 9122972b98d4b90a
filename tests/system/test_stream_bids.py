"""examples/python/stream_bids.py."""

import sys

import pytest
from cases import SAMPLE, full_size
from clients import load
from programs import assert_same, run


@pytest.fixture
def server(serve):
    server = serve()
    with server.connect() as stub:
        load(stub, SAMPLE, name="sample")
    return server


def stream_bids(server, instance, bids, **options):
    script = "examples/python/stream_bids.py"
    return run(sys.executable, script, instance, bids, "--server", server.address, **options)


def test_the_sample_is_quoted_by_company(server):
    printed = stream_bids(server, "sample", "examples/sample/bids.csv").stdout
    assert printed == "Alder,28\nBirch,38\nCedar,infeasible\n"


def test_a_file_far_larger_than_the_buffers_is_quoted_whole(server, tmp_path):
    case = full_size()
    with server.connect() as stub:
        instance = load(stub, case)
    (tmp_path / "bids.csv").write_text(case.bids_csv())
    printed = stream_bids(server, instance, tmp_path / "bids.csv").stdout
    expected = [",infeasible" if total < 0 else f",{total}" for total in case.totals]
    assert_same(printed.splitlines(), expected)


def test_an_unreadable_row_fails_with_its_line(server, tmp_path):
    (tmp_path / "bids.csv").write_text("airport_cost,max_airports\n7,4\nseven,4\n")
    assert "line 3" in stream_bids(server, "sample", tmp_path / "bids.csv", status=1).stderr


def test_an_unknown_instance_fails_with_the_status(server):
    assert "NOT_FOUND" in stream_bids(server, "other", "examples/sample/bids.csv", status=1).stderr
