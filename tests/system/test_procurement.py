"""The commands of the procurement pages print and draw what those pages show."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from programs import BINARY, ROOT, free_port
from terminals import on_terminal

PICTURES = ["plan.svg", "curve.svg"]


def transcript(page):
    """Each command in the page's `console` blocks, and the output shown below it."""
    text = (ROOT / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```console\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    step = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
    return [found for block in blocks for found in step.findall(block)]


def follow(page, checkout, **variables):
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
        shell = ["bash", "-o", "pipefail", "-c", command]
        options = {"cwd": directory, "env": env, "stdin": subprocess.DEVNULL}
        with on_terminal(*shell, **options) as (process, screen):
            assert screen.read() == shown, command
            assert process.wait() == 0, command


@pytest.fixture
def checkout(tmp_path):
    ignored = shutil.ignore_patterns("node_modules", *PICTURES)
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=ignored)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/spanquote").symlink_to(BINARY)
    return tmp_path


def test_the_walk_through_prints_and_makes_what_it_shows(checkout, serve):
    http_address = f"127.0.0.1:{free_port()}"
    server = serve("--http-listen", http_address)
    # This sends the page's requests to the test's own port, so that they run as printed.
    (checkout / ".curlrc").write_text(f'connect-to = "127.0.0.1:8080:{http_address}"\n')
    variables = {"SPANQUOTE_SERVER": f"http://{server.address}", "CURL_HOME": str(checkout)}
    follow("docs/procurement.md", checkout, no_proxy="127.0.0.1", **variables)
    for picture in PICTURES:
        drawn = (checkout / "examples/tender" / picture).read_bytes()
        assert drawn == (ROOT / "docs" / picture).read_bytes(), f"docs/{picture} is stale"


def test_the_page_on_files_prints_what_it_shows(checkout):
    follow("docs/files.md", checkout)
