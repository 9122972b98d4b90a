"""Runs the commands in a manual's `console` blocks, and compares what they print."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from programs import BINARY, ROOT
from terminals import on_terminal


def copy_of_checkout(directory):
    """Fills `directory` with what the manuals' commands read, so that they may also write there."""
    for folder in ("docs", "examples", "proto"):
        shutil.copytree(ROOT / folder, directory / folder)
    (directory / "bin").mkdir()
    (directory / "bin/spanquote").symlink_to(BINARY)
    return directory


def transcript(page):
    """Each command in the page's `console` blocks, and the output shown below it."""
    text = (ROOT / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```console\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    step = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
    return [found for block in blocks for found in step.findall(block)]


def follow(page, checkout, replacing=None, **variables):
    """`replacing` maps an address in the page's commands to that of the test's server."""
    steps = transcript(page)
    assert steps
    path = [checkout / "bin", Path(sys.executable).parent, os.environ["PATH"]]
    # A dumb terminal gets no progress bar, however slow the machine.
    env = {"PATH": os.pathsep.join(map(str, path)), "TERM": "dumb"} | variables
    directory = checkout
    for command, shown in steps:
        if command.startswith("cd "):
            directory /= command.removeprefix("cd ")
            continue
        for printed, actual in (replacing or {}).items():
            command = command.replace(printed, actual)
        shell = ["bash", "-o", "pipefail", "-c", command]
        options = {"cwd": directory, "env": env, "stdin": subprocess.DEVNULL}
        with on_terminal(*shell, **options) as (process, screen):
            assert screen.read() == shown, command
            assert process.wait() == 0, command
