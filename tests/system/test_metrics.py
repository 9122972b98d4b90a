"""What Prometheus reads."""

from cases import SAMPLE
from clients import load, refused, totals_in_columns, totals_in_rows
from programs import run, wait_until


def test_promtool_accepts_the_metrics_and_they_match_the_traffic(serve, tmp_path):
    server = serve(store=tmp_path)
    run("promtool", "check", "metrics", input=server.get("/metrics")[1])

    with server.connect() as stub:
        instance = load(stub, SAMPLE)
        totals_in_rows(stub, instance, [*SAMPLE.bids, (0, 1)])
        totals_in_columns(stub, instance, [*SAMPLE.bids, (7, 0)] * 10)
        with refused("NOT_FOUND"):
            totals_in_rows(stub, "other", SAMPLE.bids)
    wait_until(lambda: server.metric("spanquote_calls_total") == 4, "all four calls are counted")

    run("promtool", "check", "metrics", input=server.get("/metrics")[1])
    for outcome, count in {"ok": 22, "infeasible": 11, "invalid": 11}.items():
        assert server.metric("spanquote_bids_total", outcome=outcome) == count
    assert server.metric("spanquote_calls_total", method="LoadInstance", code="OK") == 1
    assert server.metric("spanquote_calls_total", method="QuoteStream", code="OK") == 2
    assert server.metric("spanquote_calls_total", method="QuoteStream", code="NOT_FOUND") == 1
    assert server.metric("spanquote_build_duration_seconds_count") == 1
