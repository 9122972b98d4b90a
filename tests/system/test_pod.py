"""The rendered `single` workload, run by podman in a kubelet's place."""

import yaml
from cases import SAMPLE, SAMPLE_FILE, totals_in_csv
from containers import podman, unique_name
from manifests import Rendered, kustomize
from programs import wait_until
from servers import Endpoint


def test_the_single_overlay_quotes_the_sample_and_keeps_it_for_the_next_pod(
    cleanup, image, tmp_path
):
    # Names of its own, so that the clean-up cannot take someone's pod or volume.
    name, server = unique_name(), Endpoint()
    rendered = Rendered(kustomize("single").replace("spanquote-store", name))
    rendered.deployment["metadata"]["name"] = name
    rendered.pod["hostNetwork"] = True
    rendered.container |= {"image": image, "imagePullPolicy": "Never"}
    for variable in rendered.container["env"]:
        variable["value"] = server.variables.get(variable["name"], variable["value"])
    # podman takes these for ports to publish, which the host's network does not allow.
    del rendered.container["ports"]
    manifest = tmp_path / "single.yaml"
    cleanup.callback(podman, "volume", "rm", "--force", name)
    cleanup.callback(podman, "kube", "down", manifest, status=None)

    def play(objects):
        manifest.write_text(yaml.safe_dump_all(objects))
        podman("kube", "play", manifest)
        wait_until(server.is_ready, "the pod is ready")

    def sample_totals():
        quoted = server.command("quote", "--instance", "sample", input=SAMPLE.bids_csv())
        return totals_in_csv(quoted.stdout)

    play(rendered.objects)
    assert server.metric("spanquote_memory_budget_bytes") == (1 << 30) * 5 / 8
    server.command("load", "--contest", SAMPLE_FILE, "--name", "sample")
    assert sample_totals() == SAMPLE.totals

    podman("kube", "down", manifest)
    play([rendered.deployment])
    assert sample_totals() == SAMPLE.totals
