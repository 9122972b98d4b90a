"""Small files that unpack to very much are refused, within a cap on memory."""

import gzip
import re
import subprocess
import sys
import zipfile
import zlib

import pytest
from programs import BINARY, ROOT, WAIT_SECONDS, run, started
from rankings import BIDS, HEADER
from sheets import Sheet, save_with_xlsxwriter

MIB = 1 << 20
CAPPED = ["prlimit", f"--data={256 * MIB}"]
RANK = [*CAPPED, BINARY, "rank", "--contest", "examples/sample.txt", "--bids"]


def test_the_cap_stops_a_program_that_passes_it():
    done = run(*CAPPED, sys.executable, "-c", f"bytearray({300 * MIB})", status=1)
    assert "MemoryError" in done.stderr


@pytest.mark.parametrize(
    "opening",
    [b"", b"B,H\n7,4\n", b'B,H\n7,4\n"', b'{"B": 7, "H": 4}\n{"company": "'],
    ids=["header", "row", "quoted cell", "JSON"],
)
def test_gzip_with_an_endless_line_is_refused_near_its_start(opening):
    member = gzip.compress(b"x" * MIB)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with started(*RANK, "-", bufsize=0, **pipes) as process:
        # The pipe and the reader's buffers hold about 100 of these members.
        with pytest.raises(BrokenPipeError):
            process.stdin.write(gzip.compress(opening))
            for _ in range(400):
                process.stdin.write(member)
        assert process.wait(WAIT_SECONDS) == 1
        assert process.stdout.read() == b""
        assert b"MiB" in process.stderr.read()


def write_inflated(archive, name, start, filler, end, states_its_size):
    """Adds a member of nearly 2 GiB, by repeating one block of compressed `filler`."""

    def block(content):
        compressor = zlib.compressobj(wbits=-15)
        return compressor.compress(content) + compressor.flush(zlib.Z_FULL_FLUSH)

    repeats = 2000
    filler *= MIB // len(filler)
    packed = block(start) + block(filler) * repeats + zlib.compress(end, wbits=-15)
    archive.writestr(name, packed, zipfile.ZIP_STORED)
    member = archive.getinfo(name)
    member.compress_type = zipfile.ZIP_DEFLATED
    member.file_size = len(start + end) + len(filler) * repeats * states_its_size
    archive.fp.seek(member.header_offset)
    archive.fp.write(member.FileHeader())


SHEET = "xl/worksheets/sheet1.xml"
ODS = ROOT / "tests/fixtures/hard-files/bids.ods"
# The member that grows, the text that the filler goes before, and the filler.
INFLATIONS = {
    "spaces": (SHEET, b"</sheetData>", b" "),
    "one cell": (SHEET, b"</v>", b"0"),
    "one attribute": (SHEET, b'" spans=', b"0"),
    "merged cells": (SHEET, b"</mergeCells>", b'<mergeCell ref="F1:G1"/>'),
    "shared texts": ("xl/sharedStrings.xml", b"</sst>", b"<si><t>abc</t></si>"),
    "styles": ("xl/styles.xml", b"</cellXfs>", b"<xf/>"),
    "ods spaces": ("content.xml", b"</table:table>", b" "),
    "ods cell": ("content.xml", b"</text:p>", b"x"),
}


@pytest.mark.parametrize("states_its_size", [True, False], ids=["stated", "understated"])
@pytest.mark.parametrize("inflation", INFLATIONS)
def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path, inflation, states_its_size):
    inflated, marker, filler = INFLATIONS[inflation]
    original = ODS
    if inflated.startswith("xl/"):
        original = tmp_path / "original.xlsx"
        save_with_xlsxwriter(original, {"Bids": Sheet([HEADER, *BIDS], merged=["F1:G1"])})
    run(*RANK, original)

    with zipfile.ZipFile(original) as source, zipfile.ZipFile(tmp_path / "book", "w") as archive:
        for name in set(source.namelist()) - {inflated}:
            archive.writestr(name, source.read(name))
        start, marker, end = source.read(inflated).partition(marker)
        assert marker
        write_inflated(archive, inflated, start, filler, marker + end, states_its_size)

    done = run(*RANK, tmp_path / "book", status=1)
    assert done.stdout == ""
    assert re.search("unpacks to|over \\d+ MiB" if states_its_size else "error: ", done.stderr), (
        done.stderr
    )
