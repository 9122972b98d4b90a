"""Bids stream through `quote` and `rank` in bounded memory, and long work shows progress."""

import subprocess
import sys

import pytest
from programs import BINARY, started
from terminals import on_terminal

BIDS = 5_000_000
TENDER = ["--towns", "examples/tender/towns.csv", "--regions", "examples/tender/regions.csv"]

# A process's peak starts at its parent's size, so the parent must be smaller than pytest.
MEASURE = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(status, peak if sys.platform == "darwin" else peak * 1024, file=sys.stderr)
"""

# Each kind's awk expressions for company and price, and its exit status. Prices fall, so that every
# bid enters the ranking.
KINDS = {
    "longest names": ("long i", "9000000 - i", 0),
    "half bad": ('"Company " i', 'i % 2 ? 9000000 - i : "to be decided"', 3),
}


@pytest.mark.parametrize(
    ("command", "kind", "lines"),
    [
        ("quote", "longest names", BIDS + 1),
        ("quote --format table", "half bad", BIDS + 1),
        ("rank", "half bad", 11),
        ("rank --top 10000 --format table", "longest names", 10_001),
    ],
)
def test_five_million_piped_bids_take_under_64_mib(command, kind, lines):
    company, price, status = KINDS[kind]
    program = f"""BEGIN {{
        long = "{"n" * 249}"
        print "company,airport_cost,max_airports"
        for (i = 1; i <= {BIDS}; i++) print {company} "," ({price}) "," (i % 41 + 1)
    }}"""
    measured = [sys.executable, "-c", MEASURE, BINARY, *command.split(), *TENDER]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with (
        started("awk", program, stdout=subprocess.PIPE) as bids,
        started(*measured, stdin=bids.stdout, **pipes) as process,
    ):
        chunks = iter(lambda: process.stdout.read1(1 << 20), b"")
        assert sum(chunk.count(b"\n") for chunk in chunks) == lines
        ended_with, peak = map(int, process.stderr.read().split())
    print(f"{command}, {kind}: {peak / 2**20:.1f} MiB")
    assert ended_with == status
    assert peak < 64 * 2**20


def test_a_terminal_shows_progress_until_the_result_is_whole(tmp_path):
    quotes = tmp_path / "quotes.csv"
    command = [BINARY, "quote", *TENDER, "--output", quotes]
    with on_terminal(*command, env={"TERM": "xterm"}, stdin=subprocess.PIPE) as (process, screen):
        process.stdin.write(b"B,H\n7,40\n")
        process.stdin.flush()
        assert "Quoting" in screen.read(until="Quoting")
        assert not quotes.exists()
        process.stdin.close()
        assert screen.read().endswith("\x1b[2K"), "the bar is wiped"
        assert process.wait() == 0
    assert quotes.read_text().endswith(",7,40,ok,280,40,0,\n")
