"""The Kubernetes manifests, as kustomize renders them."""

import functools
import os
import tempfile
from pathlib import Path

import yaml
from programs import ROOT, run

KUBERNETES = ROOT / "deploy/kubernetes"
OVERLAYS = sorted(path.name for path in (KUBERNETES / "overlays").iterdir())
COMPONENTS = sorted(path.name for path in (KUBERNETES / "components").iterdir())


@functools.cache
def kustomize(overlay, *components):
    overlay = KUBERNETES / "overlays" / overlay
    if not components:
        return run("kubectl", "kustomize", overlay).stdout
    with tempfile.TemporaryDirectory() as directory:
        paths = [overlay, *(KUBERNETES / "components" / name for name in components)]
        overlay, *components = (os.path.relpath(path, directory) for path in paths)
        kustomization = {"resources": [overlay], "components": components}
        Path(directory, "kustomization.yaml").write_text(yaml.safe_dump(kustomization))
        return run("kubectl", "kustomize", directory).stdout


class Rendered:
    def __init__(self, text):
        self.objects = list(yaml.safe_load_all(text))
        [self.deployment] = self.of_kind("Deployment")
        self.pod = self.deployment["spec"]["template"]["spec"]
        [self.container] = self.pod["containers"]
        self.ports = {port["name"]: port["containerPort"] for port in self.container["ports"]}

    def of_kind(self, kind):
        return [each for each in self.objects if each["kind"] == kind]

    @property
    def variables(self):
        """The container's environment, less what comes from Secrets."""
        maps = {each["metadata"]["name"]: each["data"] for each in self.of_kind("ConfigMap")}
        variables = {}
        for source in self.container.get("envFrom", []):
            if "configMapRef" in source:
                variables |= maps[source["configMapRef"]["name"]]
        return variables | {each["name"]: each["value"] for each in self.container["env"]}


def render(overlay, *components):
    return Rendered(kustomize(overlay, *components))
