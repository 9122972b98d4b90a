"""The Rust tests of memory and limits, with the test and its servers under the kernel's own cap."""

import json
import re

from containers import CONFINED, podman
from programs import ROOT, run

# The image has no C library, so the host lends its own.
LENT = [f"--volume={path}:{path}:ro" for path in ("/usr/bin", "/usr/lib", "/lib", "/lib64")]


def built_for_tests():
    """The server's test program and the binary that it starts, as `cargo test` built them."""
    command = ["cargo", "test", "--locked", "--no-run", "--message-format=json"]
    messages = map(json.loads, run(*command).stdout.splitlines())
    programs = [each for each in messages if each.get("executable")]
    [tests] = [each["executable"] for each in programs if each["target"]["name"] == "server"]
    [binary] = [
        each["executable"]
        for each in programs
        if each["target"]["kind"] == ["bin"] and not each["profile"]["test"]
    ]
    return tests, binary


def test_the_tests_of_memory_and_limits_pass_under_a_cap_of_256_mib(image, tmp_path):
    tests, binary = built_for_tests()
    mounts = [f"--volume={path}:{path}:ro" for path in (ROOT, tests, binary)]
    options = [*CONFINED, *LENT, *mounts, f"--volume={tmp_path}:/tmp", "--user=0", "--unsetenv-all"]
    selection = ["--test-threads=1", "memory::", "limits::"]
    report = podman("run", "--rm", *options, f"--entrypoint={tests}", image, *selection)
    assert int(re.search(r"test result: ok\. (\d+) passed", report)[1]) >= 15


def test_the_cap_kills_a_program_that_passes_it(image, tmp_path):
    take_300_mib = ["--entrypoint=/usr/bin/dd", image, "if=/dev/zero", "of=/dev/null", "bs=300M"]
    # podman leaves a file called "oom" in its working directory.
    podman("run", "--rm", *CONFINED, *LENT, *take_300_mib, "count=1", status=137, cwd=tmp_path)
