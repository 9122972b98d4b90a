"""podman, and the image that the Dockerfile's runtime stage gives."""

import contextlib
import secrets

from programs import ROOT, run

STAGE = ROOT / "target/build-stage"
PODMAN_ENVIRONMENT = {"CONTAINERS_CONF": str(ROOT / ".ci/containers.conf")}
CONFINED = [
    "--network=host",
    "--dns=none",
    "--read-only",
    "--read-only-tmpfs=false",
    "--cap-drop=all",
    "--security-opt=no-new-privileges",
    "--memory=256m",
    "--memory-swap=256m",
]


def podman(*arguments, **options):
    return run("podman", *arguments, env=PODMAN_ENVIRONMENT, **options).stdout.strip()


def unique_name():
    return f"spanquote-test-{secrets.token_hex(4)}"


@contextlib.contextmanager
def built_image():
    assert STAGE.is_dir(), "run .ci/build-stage first"
    name = f"localhost/{unique_name()}"
    # The OCI format has no place for a health check.
    options = ["--format=docker", "--pull=never", "--layers=false", "--file=deploy/Dockerfile"]
    podman("build", *options, f"--build-context=build={STAGE}", f"--tag={name}", ".")
    try:
        yield name
    finally:
        podman("rmi", "--force", name)


def start_container(cleanup, image, *options, env):
    """The name of a confined container that is left running."""
    name = unique_name()
    cleanup.callback(podman, "rm", "--force", "--ignore", "--volumes", "--time=0", name)
    cleanup.callback(show_log, name)
    variables = [f"--env={variable}={value}" for variable, value in env.items()]
    podman("run", "--detach", f"--name={name}", *CONFINED, *variables, *options, image)
    return name


def show_log(container):
    print(run("podman", "logs", container, env=PODMAN_ENVIRONMENT, status=None).stderr)
