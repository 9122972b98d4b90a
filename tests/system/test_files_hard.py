"""Each file of tests/fixtures/hard-files gives the result that is listed for it."""

import csv
import re

import pytest
from programs import ROOT
from rankings import Ranking

FILES = ROOT / "tests/fixtures/hard-files"
EXPECTED = list(csv.DictReader((FILES / "expected.tsv").read_text().splitlines(), delimiter="\t"))


def options_for(file, tmp_path):
    one_bid = tmp_path / "bid.csv"
    one_bid.write_text("airport_cost,max_airports\n5000000,40\n")
    if file.startswith("towns"):
        return ["--towns", file, "--bids", one_bid]
    if file.startswith("regions"):
        return ["--towns", "three-towns.csv", "--regions", file, "--bids", one_bid]
    return ["--towns", "map-towns.csv", "--bids", file]


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda expected: expected["file"])
def test_a_hard_file_gives_its_result(expected, tmp_path):
    ranking = Ranking(FILES, *options_for(expected["file"], tmp_path))
    winning_total = ranking.rows[0]["total"] if ranking.rows else None

    if expected["total"] == "refused":
        assert (ranking.status, winning_total) == (1, None), ranking
    elif expected["total"].startswith("!"):
        assert winning_total != expected["total"].removeprefix("!"), ranking
    elif expected["total"] != "-":
        assert winning_total == expected["total"], ranking

    if expected["says"] == "-":
        assert ranking.status == 0, ranking
    else:
        stderr = ranking.stderr.replace(expected["file"], "")
        assert re.search(expected["says"], stderr, re.IGNORECASE), ranking
    assert ranking.messages.replace("\n", "").isprintable(), ranking


def test_every_hard_file_has_a_result():
    others = {"README.md", "expected.tsv", "map-towns.csv", "three-towns.csv"}
    files = {path.name for path in FILES.iterdir()}
    assert files - others == {expected["file"] for expected in EXPECTED}
