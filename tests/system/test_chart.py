"""The Helm chart gives what the overlays give, and refuses values that cannot work."""

import re

import pytest
import yaml
from manifests import COMBINATIONS, Rendered, helm, render, template, values_for
from programs import ROOT, spanquote

HELMS_OWN = {
    "app.kubernetes.io/instance",
    "app.kubernetes.io/managed-by",
    "helm.sh/chart",
    "helm.sh/resource-policy",
}


def without_helm(value):
    """The value less Helm's labels, and less the lists and annotations that are then empty."""
    if isinstance(value, list):
        return [without_helm(item) for item in value]
    if not isinstance(value, dict):
        return value
    fields = {key: without_helm(item) for key, item in value.items() if key not in HELMS_OWN}
    return {
        key: item
        for key, item in fields.items()
        if item is not None and (key, item) != ("annotations", {})
    }


def workloads(rendered):
    """Every object by kind and name, with the differences that mean nothing taken out."""
    container = rendered.container
    container["env"] = rendered.variables
    sources = container.pop("envFrom", [])
    container["secrets"] = [each["secretRef"]["name"] for each in sources if "secretRef" in each]
    container.setdefault("imagePullPolicy", "IfNotPresent")
    for named in (container["ports"], container.get("volumeMounts"), rendered.pod.get("volumes")):
        (named or []).sort(key=lambda each: each["name"])
    # Helm makes the namespace itself, the variables are compared above, and the Pod is `helm test`.
    return {
        (each["kind"], each["metadata"]["name"]): without_helm(each)
        for each in rendered.objects
        if each["kind"] not in ("Namespace", "ConfigMap", "Pod")
    }


@pytest.mark.parametrize("parts", COMBINATIONS, ids="+".join)
def test_the_chart_renders_the_same_workloads_as_the_overlays(parts):
    chart = Rendered(template(values_for(*parts)))
    assert workloads(chart) == workloads(render(*parts))


def test_the_comparison_sees_a_change():
    chart = Rendered(template({"resources": {"limits": {"memory": "2Gi"}}}))
    assert workloads(chart) != workloads(render("single"))


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"replica": 2}, "replica"),
        ({"store": {"url": "tenders"}}, "/store/url"),
        ({"env": {"AWS_SECRET_ACCESS_KEY": "dummy"}}, "AWS_SECRET_ACCESS_KEY"),
        ({"env": {"SPANQUOTE_LISTEN": "127.0.0.1:1"}}, "SPANQUOTE_LISTEN"),
        ({"grpcRoute": {"enabled": True}}, "/grpcRoute/parentRefs"),
        ({"http": {"route": {"enabled": True, "parentRefs": [{"name": "a"}]}}}, "http.enabled"),
        (values_for("s3") | {"autoscaling": {"minReplicas": 20}}, "above autoscaling.maxReplicas"),
    ],
)
def test_values_that_cannot_work_are_refused_by_name(values, complaint):
    assert complaint in helm("template", "spanquote", values=values, status=1).stderr


def test_variables_reach_the_server_as_they_were_written():
    env = {"SPANQUOTE_MAX_TOWNS": 9_000_000, "AWS_ALLOW_HTTP": True, "SPANQUOTE_LOG_FORMAT": "text"}
    variables = Rendered(template({"env": env})).variables
    assert [variables[name] for name in env] == ["9000000", "true", "text"]


@pytest.mark.parametrize("url", ["s3://tenders", "az://tenders"])
def test_only_instance_credentials_open_the_way_to_the_metadata_service(url):
    closed = template({"store": {"url": url}})
    opened = template({"store": {"url": url, "instanceCredentials": True}})
    assert "169.254.169.254" in opened and "169.254.169.254" not in closed
    [option] = Rendered(opened).variables.keys() - Rendered(closed).variables.keys()
    assert option in spanquote("serve", "--help").stdout


def test_two_releases_share_no_name_and_select_only_their_own_pods():
    values = values_for("s3", "http", "prometheus")
    one, other = (Rendered(template(values, release)) for release in ("one", "x" * 53))
    names = [{each["metadata"]["name"] for each in chart.objects} for chart in (one, other)]
    assert not names[0] & names[1]
    assert max(map(len, names[1])) <= 63
    [test_pod] = one.of_kind("Pod")
    for service in one.of_kind("Service"):
        selector = service["spec"]["selector"].items()
        assert selector <= one.deployment["spec"]["template"]["metadata"]["labels"].items()
        assert not selector <= other.deployment["spec"]["template"]["metadata"]["labels"].items()
        assert not selector <= test_pod["metadata"]["labels"].items()


def test_the_notes_lead_to_a_first_quote():
    install = ["install", "tenders", "--dry-run=client", "--namespace", "buyers"]
    notes = helm(*install, values=values_for("http", "tokens")).stdout.partition("NOTES:")[2]
    assert "kubectl -n buyers port-forward service/tenders-spanquote 50051" in notes
    assert "SPANQUOTE_TOKEN_FILE" in notes
    assert "spanquote quote --instance sample" in notes
    assert "port-forward service/tenders-spanquote-http 8080" in notes


def test_the_values_in_the_guide_render():
    guide = (ROOT / "docs/kubernetes.md").read_text()
    [values] = re.findall(r"(?s)```yaml\n(image:.*?)```", guide)
    rendered = Rendered(template(yaml.safe_load(values)))
    assert rendered.variables["SPANQUOTE_STORE"] == "s3://tenders/spanquote"
    assert not rendered.of_kind("Secret")
