"""Our workbooks as another program reads them: formats, panes, widths and the printed page."""

import openpyxl
import pytest
from programs import ROOT, spanquote

TENDER = ROOT / "examples/tender"
EUROS = ["--currency", "EUR", "--road-price", "400000/km"]


@pytest.fixture(scope="module")
def award(tmp_path_factory):
    path = tmp_path_factory.mktemp("award") / "award.xlsx"
    tables = [f"--{table}={TENDER / table}.csv" for table in ("towns", "regions", "bids")]
    spanquote("rank", *tables, *EUROS, "--output", path)
    return openpyxl.load_workbook(path)


def first_row(sheet):
    return {heading.value: cell for heading, cell in zip(sheet[1], sheet[2], strict=True)}


def test_amounts_are_numbers_that_show_their_unit(award):
    winner = first_row(award["Ranking"])
    shown = {name: (cell.value, cell.number_format) for name, cell in winner.items()}
    assert shown["company"] == ("Eastlight Airfields", "@")
    assert shown["total"] == (198175418.08, r"#,##0.00\ [$EUR]")
    assert shown["road_length"] == (357.44, r'#,##0.00\ "km"')
    assert shown["airports"] == (9, "#,##0")


def test_only_the_winner_stands_out(award):
    assert [cell.font.bold for cell in award["Ranking"]["A"][1:4]] == [True, False, False]


def test_a_column_is_wider_than_what_it_shows(award):
    sheet = award["Ranking"]
    for name, shown in [("company", "Corvane & Daughters"), ("total", "198,175,418.08 EUR")]:
        width = sheet.column_dimensions[first_row(sheet)[name].column_letter].width
        assert len(shown) < width < 2 * len(shown)


def test_each_sheet_keeps_its_header_in_view_and_prints_one_page_wide(award):
    assert award.sheetnames == ["Ranking", "Left out", "Warnings", "Terms"]
    instance_id = first_row(award["Ranking"])["instance_id"].value
    for sheet in award:
        assert (sheet.freeze_panes, sheet.print_title_rows) == ("A2", "$1:$1")
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToHeight == 0
        assert instance_id in sheet.oddFooter.left.text


def test_a_row_is_high_enough_for_its_wrapped_text(award):
    sheet = award["Terms"]
    heights = {cell.value: sheet.row_dimensions[cell.row].height for cell in sheet["A"]}
    assert heights["The column price_to_win"] > 1.5 * heights["Version"]
