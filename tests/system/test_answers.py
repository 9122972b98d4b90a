"""`solve`, rows and columns against answers from elsewhere, which lie beside the checkout."""

import re
import sys

import pytest
from cases import Case, totals_in_csv
from clients import load, totals_in_columns, totals_in_rows
from programs import ROOT, assert_same, run, spanquote

SHARED = ROOT.parent / "shared"

if not SHARED.is_dir():
    pytest.skip("skipped: there is no ../shared", allow_module_level=True)

ANSWERED = sorted([*SHARED.glob("cases/*.txt"), *SHARED.glob("real/*.txt")])
REFUSALS = {
    "absurd-count": (1, "4000000000"),
    "coordinate-too-large": (3, "2147483648"),
    "cut-short": (5, "bid 2"),
    "fraction": (3, "10.5"),
    "more-than-declared": (5, "declare"),
    "no-towns": (1, "no towns"),
    "same-point-twice": (4, "(4, 7)"),
    "swapped-corners": (4, "min"),
    "town-inside-a-region": (3, "(5, 5)"),
    "town-on-a-corner": (3, "(6, 6)"),
}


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
    run("g++", "-O2", "-o", program, SHARED / "workloads/baseline.cpp")
    return program


@pytest.mark.parametrize("path", ANSWERED, ids=lambda path: path.stem)
def test_every_form_gives_the_known_answers(serve, path):
    check_every_form(serve(), path, path.with_suffix(".out").read_text())


@pytest.mark.parametrize("shape", ["grid", "sparse", "line"])
def test_every_form_agrees_with_the_baseline_at_full_size(serve, baseline, shape, tmp_path):
    text = run(sys.executable, SHARED / "workloads/generate.py", shape).stdout
    assert text.startswith("200000 200000 500000\n")
    (tmp_path / "input.txt").write_text(text)
    check_every_form(serve(), tmp_path / "input.txt", run(baseline, input=text).stdout)


@pytest.mark.parametrize("path", sorted(SHARED.glob("cases/refused/*")), ids=lambda path: path.stem)
def test_solve_refuses_with_the_cause_and_the_line(path):
    done = spanquote("solve", input=path.read_text(), status=1)
    line, cause = REFUSALS.get(path.stem, (r"\d+", ""))
    assert done.stdout == ""
    assert re.search(rf"\bline {line}\b", done.stderr)
    assert cause in done.stderr
