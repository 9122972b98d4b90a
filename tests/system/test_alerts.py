"""The alerts read series that a server has, and fire when they should."""

import re

import pytest
import yaml
from cases import SAMPLE
from clients import load
from manifests import render
from programs import run, wait_until

# For each alert: series at one sample a minute, which must make it fire by minute 20.
FAULTS = {
    "SpanquoteDown": {'up{job="spanquote"}': "1x10 0x10"},
    "SpanquoteDataLoss": {'spanquote_calls_total{code="DATA_LOSS"}': "_x15 1x5"},
    "SpanquoteStoreFailing": {'spanquote_store_operations_total{outcome="error"}': "0+1x20"},
    "SpanquoteCallsUnavailable": {'spanquote_calls_total{code="UNAVAILABLE"}': "0+10x20"},
    "SpanquoteConnectionsRefused": {"spanquote_refused_connections_total": "0+1x20"},
}
# Faults that are small or long over.
HEALTHY = {
    'up{job="spanquote"}': "1x20",
    'spanquote_calls_total{code="OK"}': "0+100x20",
    'spanquote_calls_total{code="UNAVAILABLE"}': "0+1x20",
    'spanquote_calls_total{code="DATA_LOSS"}': "1x20",
    'spanquote_store_operations_total{outcome="error"}': "3x20",
    "spanquote_refused_connections_total": "3x20",
}


@pytest.fixture
def rules(tmp_path):
    [resource] = render("single", "prometheus").of_kind("PrometheusRule")
    (tmp_path / "rules.yaml").write_text(yaml.safe_dump(resource["spec"]))
    return [rule for group in resource["spec"]["groups"] for rule in group["rules"]]


def test_promtool_accepts_the_rules_and_each_fires_on_its_own_fault_alone(rules, tmp_path):
    run("promtool", "check", "rules", "--lint-fatal", tmp_path / "rules.yaml")
    assert {rule["alert"] for rule in rules} == set(FAULTS)

    def scenario(series, firing):
        samples = [{"labels": f'{{alertname="{name}"}}', "value": 1} for name in firing]
        query = 'count by (alertname) (ALERTS{alertstate="firing"})'
        return {
            "interval": "1m",
            "input_series": [{"series": name, "values": text} for name, text in series.items()],
            "promql_expr_test": [{"expr": query, "eval_time": "20m", "exp_samples": samples}],
        }

    tests = [scenario(HEALTHY | series, [name]) for name, series in FAULTS.items()]
    suite = {"rule_files": ["rules.yaml"], "tests": [scenario(HEALTHY, []), *tests]}
    (tmp_path / "tests.yaml").write_text(yaml.safe_dump(suite))
    run("promtool", "test", "rules", tmp_path / "tests.yaml")


def test_every_metric_and_label_in_the_rules_is_real(rules, serve):
    server = serve()
    with server.connect() as stub:
        load(stub, SAMPLE)
    wait_until(lambda: server.metric("spanquote_calls_total"), "the call is counted")
    exposed = server.get("/metrics")[1]
    used = re.findall(r"(spanquote_\w+)(?:\{(\w+)=)?", " ".join(rule["expr"] for rule in rules))
    assert used
    for metric, label in used:
        assert re.search(rf"(?m)^{metric}\b.*{label}", exposed), (metric, label)
