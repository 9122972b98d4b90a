"""`solve`, rows and columns against known answers, and against the baseline.

SPANQUOTE_TEST_DATA may name a folder of data that is not ours to keep: contest files with their
`.out` files in `real/`, and a `workloads/generate.py` that writes a full-size file of a shape.
"""

import os
import sys
from pathlib import Path

import pytest
from cases import Case, totals_in_csv
from clients import load, totals_in_columns, totals_in_rows
from programs import ROOT, assert_same, run, spanquote

DATA = Path(os.environ.get("SPANQUOTE_TEST_DATA", ROOT / "no-test-data"))
OURS, REAL = sorted(ROOT.glob("tests/cases/*.txt")), sorted(DATA.glob("real/*.txt"))
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="skipped: no SPANQUOTE_TEST_DATA")


def check_every_form(server, path, expected):
    assert_same(spanquote("solve", path).stdout.splitlines(), expected.splitlines())
    case = Case.parse(path.read_text(), expected)
    assert_same(totals_in_csv(spanquote("quote", "--contest", path).stdout), case.totals)
    with server.connect() as stub:
        instance = load(stub, case)
        assert_same(totals_in_rows(stub, instance, case.bids), case.totals)
        assert_same(totals_in_columns(stub, instance, case.bids), case.totals)


@pytest.fixture(scope="module")
def baseline(tmp_path_factory):
    program = tmp_path_factory.mktemp("baseline") / "baseline"
    run("g++", "-O2", "-o", program, ROOT / "benches/baseline.cpp")
    return program


@pytest.mark.parametrize("path", OURS + REAL, ids=lambda path: path.stem)
def test_every_form_gives_the_known_answers(serve, path):
    check_every_form(serve(), path, path.with_suffix(".out").read_text())


@needs_data
@pytest.mark.parametrize("shape", ["grid", "sparse", "line"])
def test_every_form_agrees_with_the_baseline_at_full_size(serve, baseline, shape, tmp_path):
    text = run(sys.executable, DATA / "workloads/generate.py", shape).stdout
    assert text.startswith("200000 200000 500000\n")
    (tmp_path / "input.txt").write_text(text)
    check_every_form(serve(), tmp_path / "input.txt", run(baseline, input=text).stdout)
