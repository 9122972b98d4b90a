"""Every overlay, component and the Compose file against its published schema."""

import json

import kubernetes_validate
import pytest
from manifests import COMPONENTS, OVERLAYS, render
from programs import ROOT, run

OLDEST_AND_NEWEST = ["1.30", "1.37"]
CUSTOM_KINDS = {"GRPCRoute", "PodMonitor", "PrometheusRule"}
COMBINATIONS = [
    *([overlay] for overlay in OVERLAYS),
    *(["single", component] for component in COMPONENTS),
    ["s3", *COMPONENTS],
]


def check_custom(resources, **options):
    script = "tests/system/custom_resources.mjs"
    return run("node", script, ROOT / "target/ci/node", input=json.dumps(resources), **options)


@pytest.mark.parametrize("parts", COMBINATIONS, ids="+".join)
def test_every_object_is_strictly_valid(parts):
    objects = render(*parts).objects
    check_custom([each for each in objects if each["kind"] in CUSTOM_KINDS])
    for each in objects:
        if each["kind"] not in CUSTOM_KINDS:
            for version in OLDEST_AND_NEWEST:
                kubernetes_validate.validate(each, version, strict=True)


def test_a_misspelt_field_fails_both_checks():
    rendered = render("single", "gateway")
    rendered.container["readynessProbe"] = rendered.container.pop("readinessProbe")
    with pytest.raises(kubernetes_validate.ValidationError, match="readynessProbe"):
        kubernetes_validate.validate(rendered.deployment, OLDEST_AND_NEWEST[0], strict=True)

    [route] = rendered.of_kind("GRPCRoute")
    route["spec"]["hostNames"] = route["spec"].pop("hostnames")
    assert "hostNames is not in the schema" in check_custom([route], status=1).stderr


def test_the_compose_file_is_valid():
    run("check-jsonschema", "--builtin-schema", "vendor.compose-spec", "deploy/compose.yaml")
