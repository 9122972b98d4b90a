"""The rules of docs/files.md, on tables in text."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import random
import unicodedata
import zipfile
from decimal import Decimal

import pandas
import polars
import pyarrow
import pytest
from programs import spanquote
from rankings import ALDER, BIDS, BIRCH, CEDAR, EUROS, HEADER, Ranking, delimited, rank_bids

CLEAN = delimited([HEADER, *BIDS])
FRAME = pandas.DataFrame(BIDS, columns=HEADER)


@pytest.fixture
def rank(tmp_path):
    def rank(content, *options):
        file = tmp_path / "bids"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return rank_bids(file, *options)

    return rank


def priced(*prices, separator=";", header=HEADER):
    """The first few bids, with their prices written in these ways."""
    rows = [[name, price, cap] for (name, _, cap), price in zip(BIDS, prices, strict=False)]
    return delimited([header, *rows], separator)


def json_lines(*objects):
    return "".join(json.dumps(each) + "\n" for each in objects)


class TestOneCurrency:
    @pytest.mark.parametrize("other", ["£6480000", "6480000 USD", "CHF 6'480'000", "6480000 zł"])
    def test_a_cell_in_another_currency_is_bad(self, rank, other):
        ranking = rank(priced("€6150000", other, "7020000 EUR"))
        ranking.assert_reports([ALDER, CEDAR], 3, "currenc")

    @pytest.mark.parametrize("heading", ["Price (EUR)", "Price [€]", "price_eur", "Price in EUR"])
    def test_a_heading_binds_the_first_row_too(self, rank, heading):
        ranking = rank(priced("£6150000", 6480000, "€7020000", header=["Firm", heading, "Cap"]))
        ranking.assert_reports([BIRCH, CEDAR], 2, "currenc")

    @pytest.mark.parametrize(
        "heading",
        ["Currency", "currency_code", "Bid currency", "CURRENCY OF PRICE", "priceCurrency"],
    )
    def test_a_column_that_speaks_of_currency_holds_one(self, rank, heading):
        rows = [[*HEADER, heading], [*ALDER, "EUR"], [*BIRCH, "GBP"], [*CEDAR, "€"]]
        rank(delimited(rows)).assert_reports([ALDER, CEDAR], 3, "GBP")

    @pytest.mark.parametrize(
        "pounds",
        [
            {"Price (£)": 6480000},
            {"price": "GBP 6480000"},
            {"price": 6480000, "currency": "GBP"},
            {"price": 6480000, "price_currency": "GBP"},
        ],
    )
    def test_any_key_of_any_json_line_shows_a_currency(self, rank, pounds):
        lines = json_lines(
            {"company": "Alder", "price (EUR)": 6150000, "cap": 10},
            {"company": "Birch", "cap": 9} | pounds,
        )
        rank(lines).assert_reports([ALDER], 2, "currenc")

    @pytest.mark.parametrize(
        "row", ["Bad;$5;none", "Bad;$-5;4", "Bad;$5;-1", "Bad;$5.25;4", "Bad;$5;4;7", "Bad;$5"]
    )
    def test_a_bad_row_settles_no_currency(self, rank, row):
        text = f"company;price;cap\n{row}\nAlder;€6150000;10\n"
        rank(text).assert_reports([ALDER], 2, "Bad")

    def test_with_units_the_currency_is_the_maps(self, rank):
        ranking = rank(priced("$6150000", "6480000 €", 7020000), *EUROS)
        ranking.assert_reports([BIRCH, CEDAR], 2, "EUR")
        dollars = priced(6150000, header=["Firm", "Price (USD)", "Cap"])
        rank(dollars, *EUROS).assert_refused("USD")

    def test_a_road_price_is_in_the_files_currency(self, rank):
        rows = [[*HEADER, "road_price"], [*ALDER, "€900"], [*BIRCH, "£800"], [*CEDAR, ""]]
        rank(delimited(rows), *EUROS).assert_reports([ALDER, CEDAR], 3, "£")


class TestOneDecimalMark:
    @pytest.mark.parametrize(
        ("first", "second"),
        [
            ("6,150,000", "6480,000"),
            ("6150000.00", "6480,000"),
            ("6.150.000", "6480.000"),
            ("6150000,00", "6480.000"),
            ("6.150.000,00", "6,480,000.00"),
        ],
    )
    def test_a_cell_that_contradicts_it_is_bad(self, rank, first, second):
        rank(priced(first, second, 7020000)).assert_reports([ALDER, CEDAR], 3, "decimal")

    @pytest.mark.parametrize(
        ("first", "second"), [("6.150.000", "950.000"), ("6,150,000", "950,000")]
    )
    def test_it_settles_a_cell_that_could_be_read_in_two_ways(self, rank, first, second):
        rank(priced(first, second)).assert_clean([ALDER, ["Birch", 950000, 9]])

    def test_a_bad_row_settles_none(self, rank):
        text = "company;price;cap\nBad;7000000,00;many\nAlder;6,150,000.00;10\n"
        rank(text).assert_reports([ALDER], 2, "many")

    @pytest.mark.parametrize("price", ["1.200", "1,200"])
    @pytest.mark.parametrize("separator", [",", ";", "\t"])
    def test_three_digits_are_never_cents(self, rank, price, separator):
        ranking = rank(priced(price, separator=separator), *EUROS)
        assert ranking.bids == [["Alder", 1200, 10]] or (not ranking.bids and ranking.names_line(2))

    def test_cents_are_read_with_either_mark(self, rank):
        expected = [["Alder", Decimal("6149999.50"), 10], ["Birch", Decimal("6480000.05"), 9]]
        rank(priced("6.149.999,5 €", "6480000,05"), *EUROS).assert_clean(expected)
        rank(priced("€6,149,999.5", "6480000.05"), *EUROS).assert_clean(expected)


SUM = [19650000, 24]
MEAN = [6550000, 8]
COUNT = [3, 3]
LEAST = [6150000, 5]
MOST = [7020000, 10]
SUMMARIES = [
    (SUM, "Total, TOTAL:, Totals, Grand Total, Sub-total, Sum, Total (EUR), All"),
    (SUM, "Summe, Gesamt, Gesamtergebnis, Zwischensumme, Insgesamt, Somme, Total général"),
    (SUM, "Sous-total, Suma, Total general, Totale, Somma, Totale complessivo, Totaal"),
    (SUM, "Eindtotaal, Som, Soma, Total Geral"),
    (MEAN, "Average, Mean, Avg., Mittelwert, Durchschnitt, Moyenne, Promedio, Media"),
    (MEAN, "Gemiddelde, Média, All"),
    (COUNT, "Count, Anzahl, Nombre, Recuento, Conteggio, Aantal, Contagem, Total"),
    (LEAST, "Min, Minimum, Lowest, Mínimo, Minimo"),
    (MOST, "Max, Maximum, Highest, Máximo, Massimo"),
    (MEAN, "Average price, Prix moyen, Precio medio, Prezzo medio, Preço médio, All bids"),
    (MEAN, "Durchschnittspreis, Gemiddelde prijs"),
    (SUM, "Gesamtbetrag, Total 2026"),
    (COUNT, "Number of bids"),
    (LEAST, "Min price, Niedrigstes Angebot, Laagste"),
    ([3, 24], "Total, Ergebnis"),
    ([6550000, 24], "Total, Average"),
]


class TestSummaryRows:
    @pytest.mark.parametrize(("figures", "labels"), SUMMARIES)
    def test_a_label_with_the_figures_of_a_summary_is_no_bid(self, rank, figures, labels):
        for label in labels.split(", "):
            ranking = rank(delimited([HEADER, *BIDS, [label, *figures]]))
            ranking.assert_reports(BIDS, 5, label[:3])

    def test_a_mean_may_be_rounded(self, rank):
        bids = [ALDER, BIRCH, ["Cedar", 7000000, 6]]
        rank(delimited([HEADER, *bids, ["Average", 6543333, 8]])).assert_reports(bids, 5, "Average")

    @pytest.mark.parametrize("price", ["7020000.5", "7.02E+06", "about 7020000", "£7020000"])
    @pytest.mark.parametrize("summary", [["Total", *SUM], ["Mean", *MEAN], ["Count", *COUNT]])
    def test_a_summary_may_cover_a_row_that_cannot_be_read(self, rank, price, summary):
        text = priced("€6150000", 6480000, price) + delimited([summary], ";")
        rank(text).assert_reports([ALDER, BIRCH], 5, summary[0])

    def test_subtotals_and_several_summaries_are_all_set_aside(self, rank):
        rows = [ALDER, BIRCH, ["Subtotal", 12630000, 19], CEDAR, ["Subtotal", 7020000, 5]]
        rows += [["Total", *SUM], ["Average", *MEAN], ["Min", *LEAST], ["Count", *COUNT]]
        assert rank(delimited([HEADER, *rows])).bids == BIDS

    def test_the_label_may_stand_in_a_spare_column(self, rank):
        rows = [["No.", *HEADER], [1, *ALDER], [2, *BIRCH], [3, *CEDAR], ["Average", "", *MEAN]]
        rank(delimited(rows)).assert_reports(BIDS, 5, "Average")

    def test_a_row_without_a_name_may_have_its_label_in_any_column(self, rank):
        rows = [[*HEADER, "Notes"], *([*bid, ""] for bid in BIDS), ["", *MEAN, "Average"]]
        rank(delimited(rows)).assert_reports(BIDS, 5, "Average")

    def test_a_label_with_other_figures_is_read_with_a_warning(self, rank):
        bids = [*BIDS, ["Total", 5900000, 7]]
        ranking = rank(delimited([HEADER, *bids]))
        ranking.assert_reports(bids, 5, "warning.*Total")
        assert ranking.status == 0

    def test_a_name_that_only_begins_like_a_label_is_a_bid(self, rank):
        bids = [*BIDS, ["TotalEnergies", *MEAN], ["Allied Works", 6550001, 8]]
        rank(delimited([HEADER, *bids])).assert_clean(bids)

    @pytest.mark.parametrize("function", ["sum", "mean", "min", "max"])
    def test_the_margins_of_pandas_are_no_bid(self, rank, function):
        table = FRAME.pivot_table(index="company", aggfunc=function, margins=True)
        rank(table.to_csv()).assert_reports(BIDS, 5, "All")

    def test_a_summary_refuses_a_map_with_units(self, tmp_path):
        (tmp_path / "bids.csv").write_text(CLEAN)
        (tmp_path / "towns.csv").write_text("name;x;y\nAsh;1,5;2\nElm;4,25;2\nMoyenne;2,875;2\n")
        ranking = Ranking(tmp_path, "--towns", "towns.csv", "--bids", "bids.csv", *EUROS)
        ranking.assert_refused("line 4.*Moyenne")


class TestTheShapeOfATable:
    @pytest.mark.parametrize(
        "second", [["company", "max_airports", "airport_cost"], ["Firm", "Cap", "Price"]]
    )
    def test_a_second_header_ends_it(self, rank, second):
        rows = [HEADER, *BIDS, [], second, ["Dogwood", 9, 6000000]]
        rank(delimited(rows)).assert_reports(BIDS, 6, "header")

    @pytest.mark.parametrize("heading", ["Price.1", "Cap.1", "Company.1"])
    def test_a_heading_that_pandas_renamed_gets_a_warning(self, rank, heading):
        rows = [["Company", "Price", "Cap", heading], *([*bid, 4] for bid in BIDS)]
        rank(delimited(rows)).assert_reports(BIDS, 1, f"warning.*{heading}")

    def test_a_bar_separates(self, rank):
        bids = [["Alder, Ash; Co", 6150000, 10], ["Birch|Beech", 6480000, 9]]
        rank(delimited([HEADER, *bids], "|")).assert_clean(bids)

    @pytest.mark.parametrize("separator", [",", ";", "\t"])
    def test_row_names_need_no_heading(self, rank, separator):
        rank(FRAME.to_csv(sep=separator)).assert_clean(BIDS)
        # This is the form of R's write.table, whose header is one cell short.
        rank(FRAME.to_csv(sep=separator, index_label=False)).assert_clean(BIDS)

    def test_unquoted_thousands_are_not_taken_for_row_names(self, rank):
        ranking = rank("company,airport_cost,max_airports\nAlder,950,000,10\nBirch,870,500,9\n")
        ranking.assert_reports([], 2, "cells")


class TestNumbers:
    @pytest.mark.parametrize(
        "price", ["6149999.999999999", "6150000.000000001", "6150000.0000000009"]
    )
    def test_the_noise_of_a_float_is_dropped(self, rank, price):
        rank(priced(price, separator=",")).assert_clean([ALDER])
        rank(f'{{"company": "Alder", "price": {price}, "cap": 10}}').assert_clean([ALDER])

    def test_cents_that_pandas_calculated_are_read(self, rank):
        text = FRAME.assign(airport_cost=FRAME.airport_cost * 1.1 + 0.1).to_csv(index=False)
        assert "00000" in text.partition(".")[2]
        prices = [price for _, price, _ in rank(text, *EUROS).bids]
        assert prices == [Decimal("6765000.10"), Decimal("7128000.10"), Decimal("7722000.10")]

    def test_a_fraction_of_15_digits_is_no_noise(self, rank):
        ranking = rank(priced("6149999.99999999", 6480000, separator=","))
        ranking.assert_reports([BIRCH], 2, "fraction")

    def test_a_whole_number_of_16_digits_is_not_rounded(self, rank):
        bids = [["Alder", 6150000, 1234567890123456]]
        rank(delimited([HEADER, *bids])).assert_clean(bids)

    def test_a_lower_case_exponent_is_exact_with_one_warning(self, rank):
        ranking = rank(priced("6.15e+06", "648e4", "7.02e6", separator=","))
        assert (ranking.bids, ranking.status, ranking.messages.count("warning")) == (BIDS, 0, 1)

    @pytest.mark.parametrize("options", [[], EUROS])
    def test_an_exponent_that_excel_shortened_is_bad(self, rank, options):
        ranking = rank(priced("6.15E+06", 6480000), *options)
        ranking.assert_reports([BIRCH], 2, "exponent")

    def test_the_digits_of_every_script_are_read(self, rank):
        zeros = [code for code in range(0x20000) if unicodedata.decimal(chr(code), None) == 0]
        bids = [[f"U+{zero:04X}", 1234567890 + zero, 10] for zero in zeros]
        rows = [
            [name, "".join(chr(zero + int(digit)) for digit in str(price)), cap]
            for zero, (name, price, cap) in zip(zeros, bids, strict=True)
        ]
        rank(delimited([HEADER, *rows])).assert_clean(bids)

    @pytest.mark.parametrize("price", ["615000²", "⑥150000", "615万", "6150000½"])
    def test_other_numerals_are_not_digits(self, rank, price):
        rank(priced(price, 6480000)).assert_reports([BIRCH], 2, "not a number")

    @pytest.mark.parametrize(
        "price",
        [
            "\u200e6150000",
            "\u061c٦٬١٥٠٬٠٠٠",
            "\u202b6150000\u202c",
            "\u20666150000\u2069\u00a0\u200f€",
            "６，１５０，０００",
            '="6150000"',
        ],
    )
    def test_marks_and_wrappers_around_a_number_change_nothing(self, rank, price):
        rank(priced(price)).assert_clean([ALDER])

    def test_any_other_formula_is_no_number(self, rank):
        rank(priced("=6150000*2", 6480000)).assert_reports([BIRCH], 2, "6150000\\*2")


def zipped(name, content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr(name, content)
    return archive.getvalue()


class TestKindsOfFile:
    @pytest.mark.parametrize(
        "content",
        [
            CLEAN.encode(),
            CLEAN.encode("utf-16"),
            FRAME.to_json(orient="records", lines=True).encode(),
        ],
        ids=["csv", "utf-16", "jsonl"],
    )
    def test_gzip_is_unpacked_to_its_last_member(self, rank, content):
        rank(gzip.compress(content)).assert_clean(BIDS)
        rank(gzip.compress(content[:51]) + gzip.compress(content[51:])).assert_clean(BIDS)

    @pytest.mark.parametrize("missing_bytes", [1, 8, 14])
    def test_gzip_that_is_cut_short_gives_no_ranking(self, rank, missing_bytes):
        rank(gzip.compress(CLEAN.encode())[:-missing_bytes]).assert_refused("gzip")

    def test_polars_writes_what_is_read(self, rank):
        frame = polars.from_pandas(FRAME).cast({"airport_cost": polars.Float64})
        rank(frame.write_csv()).assert_clean(BIDS)
        rank(frame.write_ndjson()).assert_clean(BIDS)

    FOREIGN = [
        ("HTML", FRAME.to_html().encode()),
        ("HTML", f"\ufeff\n<!DOCTYPE html><html>{FRAME.to_html()}</html>".encode("utf-16-le")),
        ("Parquet", FRAME.to_parquet()),
        ("zip", zipped("secret.csv", CLEAN)),
        ("zstd", pyarrow.compress(CLEAN.encode(), "zstd", asbytes=True)),
        ("bzip2", bz2.compress(CLEAN.encode())),
        ("xz", lzma.compress(CLEAN.encode())),
        ("PDF", b"%PDF-1.7\n" + CLEAN.encode()),
        ("PDF", gzip.compress(b"%PDF-1.7\n")),
        ("binary", pickle.dumps(BIDS)),
        ("binary", random.Random(1).randbytes(5000)),
    ]

    @pytest.mark.parametrize(("kind", "content"), FOREIGN, ids=[kind for kind, _ in FOREIGN])
    def test_any_other_kind_is_refused_by_name_and_not_shown(self, rank, kind, content):
        ranking = rank(content)
        ranking.assert_refused(kind)
        [message] = ranking.messages.splitlines()
        assert message.isascii() and message.isprintable()
        assert not ranking.says(r'Alder|["<\\]'), ranking


class TestOurOwnOutput:
    @pytest.mark.parametrize("options", [[], EUROS], ids=["plain", "units"])
    @pytest.mark.parametrize("extension", ["csv", "jsonl", "xlsx"])
    def test_it_ranks_as_its_input_does(self, rank, tmp_path, extension, options):
        names = ["=Alder", "+Birch", "'t Hooft", "@Cedar", "-Elm"]
        rows = [[name, f"€{6000000 + index}", 9] for index, name in enumerate(names)]
        rows += [["Pounds", "£5000000", 9], ["Wide", 5000000, 9, 1], ["Count", 7, 7]]
        first = rank(delimited([HEADER, *rows]), *options)
        assert len(first.bids) == len(names)

        source = tmp_path / "bids"
        for turn in ("once", "twice"):
            output = tmp_path / f"{turn}.{extension}"
            files = ["--towns", "town.csv", "--bids", source, "--output", output]
            spanquote("quote", *files, *options, cwd=tmp_path, status=None)
            again = rank_bids(output, *options)
            assert again.rows == first.rows
            assert again.says("Pounds") and again.status == 3, again
            source = output


class TestAnAbnormallyLowBid:
    @pytest.mark.parametrize(("price", "is_warned_of"), [(647999, True), (648000, False)])
    def test_it_is_one_under_a_tenth_of_the_next(self, rank, price, is_warned_of):
        ranking = rank(priced(price, 6480000, 7020000))
        assert (ranking.rows[0]["company"], ranking.status) == ("Alder", 0)
        assert ranking.says("warning.*Alder") == is_warned_of
