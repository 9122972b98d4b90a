"""The commands of the procurement pages print and draw what those pages show."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from programs import BINARY, ROOT, run
from terminals import on_terminal

MADE_BY_THE_WALK_THROUGH = [
    "docs/plan.svg",
    "docs/curve.svg",
    "examples/tender/towns.csv",
    "examples/tender/regions.csv",
]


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
    for command, shown in steps:
        shell = ["bash", "-o", "pipefail", "-c", command]
        options = {"cwd": checkout, "env": env, "stdin": subprocess.DEVNULL}
        with on_terminal(*shell, **options) as (process, screen):
            assert screen.read() == shown, command
            assert process.wait() == 0, command


@pytest.fixture
def checkout(tmp_path):
    for directory in ("docs", "examples", "proto"):
        shutil.copytree(ROOT / directory, tmp_path / directory)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/spanquote").symlink_to(BINARY)
    return tmp_path


def test_the_walk_through_prints_and_makes_what_it_shows(checkout, serve):
    for file in MADE_BY_THE_WALK_THROUGH:
        (checkout / file).unlink()
    follow("docs/procurement.md", checkout, SPANQUOTE_SERVER=f"http://{serve().address}")
    for file in MADE_BY_THE_WALK_THROUGH:
        assert (checkout / file).read_bytes() == (ROOT / file).read_bytes(), f"{file} is stale"


def test_the_page_on_files_prints_what_it_shows(checkout):
    follow("docs/files.md", checkout)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Twin,6150000,10", "first place is tied"),
        ("Blank,0,10", "bid 13 is invalid"),
        ("Vague,tbd,10", "'tbd'"),
        ("Short,5", "cannot read the tender"),
        ("Wide,6,150,10", "more cells than the header"),
    ],
)
def test_the_python_example_makes_no_doubtful_award(checkout, serve, row, cause):
    with (checkout / "examples/tender/bids.csv").open("a") as bids:
        print(row, file=bids)
    award = [sys.executable, "examples/python/award.py", "examples/tender"]
    done = run(*award, "--server", serve().address, cwd=checkout, status=1)
    assert cause in done.stderr
    assert "airports:" not in done.stdout
