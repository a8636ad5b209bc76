"""A table as people save it gives the same game as a clean one, or says what is unclear."""

import bz2
import gzip
import lzma

import pytest

from equator.formats.text.compression import TooLarge, inflate
from equator.formats.text.decoding import load_json
from equator.model.errors import InvalidInput
from tests.formats.files import (
    archive,
    file,
    load,
    members,
    old_workbook,
    open_document,
    refusal,
    rows,
    said,
    strict,
    warned,
    workbook,
)

CLEAN = "channel,customer,probability\ntv,José,0.12\ntv,007,0.07\nweb,007,0.125\n"
REACH = [("tv", "007", 0.07), ("tv", "José", 0.12), ("web", "007", 0.125)]
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
CELLS = [["Channel", "Customer", "Reach"], *REACH]

SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "semicolons and decimal commas": EUROPEAN,
    "quoted decimal commas": '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "sep line": "sep=;\n" + EUROPEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "case and spaces": " CHANNEL , Customer\u00a0,ProBability \n" + BODY.replace(",", " , "),
    "synonyms": "Medium,Segment ID,Reach\n" + BODY,
    "graph words": "source,target,weight\n" + BODY,
    "another language": "Kanal,Kunde,Reichweite\n" + BODY,
    "no header": BODY,
    "title": "Media plan, spring\nExported,2024-03-01\n\n" + CLEAN,
    "title padded by a spreadsheet": "Media plan;;\n;;\n" + EUROPEAN,
    "comments": "# made by hand\n" + CLEAN + "# the end\n",
    "empty rows": "\n\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "empty columns": "".join(f",{row},,\n" for row in CLEAN.splitlines()),
    "total and footnote": CLEAN + "Total,,0.315\n\nSource: our own survey\n",
    "header again": CLEAN.replace("web", "channel,customer,probability\nweb"),
    "pandas index": ",channel,customer,p\n0,tv,José,0.12\n1,tv,007,0.07\n2,web,007,0.125\n",
    "R row names": "channel customer p\n1 tv José 0.12\n2 tv 007 0.07\n3 web 007 0.125\n",
    "percent signs": "channel,customer,reach\ntv,José,12%\ntv,007,7 %\nweb,007,12.5%\n",
    "percent header": "channel;customer;Reach (%)\ntv;José;12\ntv;007;7\nweb;007;12,5\n",
    "repeated row": CLEAN + "tv,007,7e-2\n",
    "matrix": "channel,José,007\ntv,0.12,0.07\nweb,,0.125\n",
    "matrix the other way": "Customer;tv;web\nJosé;12%;0\n007;7%;12,5%\n",
    "matrix with its ids last": "José,007,channel\n0.12,0.07,tv\n,0.125,web\n",
    "matrix after an index": ",channel,José,007\n0,tv,0.12,0.07\n1,web,,0.125\n",
    "matrix with totals": "channel,José,007,Total\ntv,.12,.07,1\nweb,-,.125,1\nTotal,1,1,1",
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": archive({"plan/reach.csv": CLEAN, "README.txt": "Hello", "__MACOSX/._reach.csv": "\0"}),
    "xlsx": workbook(Plan=[["Spring plan"], [], *CELLS], Notes=[["Ask sales"], ["about May"]]),
    "strict xlsx": strict(workbook(Plan=CELLS)),
    "xlsx with pasted line ends": workbook(
        Plan=[*CELLS[:2], ["tv_x000D_\n", *CELLS[2][1:]], CELLS[3]]
    ),
    "csv made from that": CLEAN.replace("tv,007", "tv_x000D_,007"),
    "xls": old_workbook(Plan=[["Spring plan"], [], *CELLS]),
    "xls with percentages": old_workbook(Plan=[["Channel", "Customer", "Reach (%)"], *REACH]),
    "ods": open_document(CELLS),
    "json records": [dict(zip(CELLS[0], row, strict=True)) for row in REACH],
}


@pytest.mark.parametrize("how", SAVED)
def test_a_saved_table_gives_the_clean_game(how):
    imported = load(SAVED[how], kind="budget")
    assert rows(imported, "reach") == REACH
    assert set(imported.game) == {"kind", "reach"}


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ("windows-1252", 'read as Windows-1252; if line 2 should not have "José"'),
        ("title", 'skipped 2 rows above the table, from "Media plan spring"'),
        ("total and footnote", "skipped 2 rows as a total"),
        ("no header", "the first row is data"),
        ("another language", 'column "Kunde" as customer'),
        ("percent header", "as percentages"),
        ("repeated row", "merged 1 of the pairs"),
        ("pandas index", 'did not use "column 1"'),
        ("zip", 'skipped "README.txt"'),
        ("xlsx", 'sheet "Notes": skipped'),
    ],
)
def test_notes_say_what_was_skipped_or_assumed(how, words):
    assert said(load(SAVED[how], kind="budget"), words)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('customer,value\na,"1,234.5"', 1234.5),
        ("customer;value\na;1.234,5", 1234.5),
        ("customer;value\na;1\u202f234,5 €", 1234.5),
        ("customer;value\na;1'234.5", 1234.5),
        ('customer,value\na,"$1,234,000"', 1234000),
        ('customer,value\na,"1,234"\nb,2.5', 1234),
        ("customer;value\na;1.234\nb;2,5", 1234),
        ("customer;value;min\na;1.234;0.5", 1.234),
        ("customer;value\na;1,234", 1.234),
        ('customer,value\na,"1,200"\nb,7', 1200),
        ("customer;value\na;1.200\nb;7", 1200),
        ("customer,value\na,1.234", 1.234),
    ],
)
def test_the_table_settles_its_decimal_mark(text, value):
    assert load(text, kind="budget").game["customers"][0]["value"] == value


@pytest.mark.parametrize(
    ("text", "words", "option", "field", "first"),
    [
        (
            'customer,value\nb,5\na,"1,234"',
            'row 3, column "value": the mark in "1,234" may set off decimals or thousands',
            {"decimal": "point"},
            "customers",
            ("a", 1234),
        ),
        (
            "customer;value\na;1.234",
            "`decimal=comma`",
            {"decimal": "comma"},
            "customers",
            ("a", 1234),
        ),
        (
            "Plan\n\nchannel,customer,reach\ntv,a,12",
            'row 4, column "reach": "12" is a probability above 1',
            {"percent": True},
            "reach",
            ("tv", "a", 0.12),
        ),
        (
            "channel,customer,p\ntv,a,0.5\ntv,a,0.2",
            'row 3: "tv" and "a" were paired before, with 0.5 and now 0.2',
            {"duplicates": "combine"},
            "reach",
            ("tv", "a", 0.6),
        ),
        (
            "channel,customer\ntv,a",
            "no column holds the probability",
            {"probability": 0.1},
            "reach",
            ("tv", "a", 0.1),
        ),
        (
            "1::0104257::8::1365\n1::0200::7::1366\n2::0200::3::1367",
            "`columns=",
            {"columns": "customer=1,channel=2", "probability": 0.1},
            "reach",
            ("0104257", "1", 0.1),
        ),
        (
            "channel,customer,May,June\ntv,a,0.1,0.2",
            '"May", "June"',
            {"columns": "probability=june"},
            "reach",
            ("tv", "a", 0.2),
        ),
        (
            "channel,customer,p\nЩит,Юля,0.5".encode("cp1251"),
            "line 2: the text is neither UTF-8 nor Windows-1252",
            {"encoding": "cp1251"},
            "reach",
            ("Щит", "Юля", 0.5),
        ),
        (
            "channel~customer~p\ntv~a~0.5",
            "cannot tell what the columns",
            {"delimiter": "~"},
            "reach",
            ("tv", "a", 0.5),
        ),
        (
            workbook(May=CELLS, June=[CELLS[0], ["tv", "a", 0.5]]),
            "`sheet=",
            {"sheet": "june"},
            "reach",
            ("tv", "a", 0.5),
        ),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_an_option_settles_what_is_ambiguous(text, words, option, field, first):
    assert words in refusal(text, kind="budget")
    assert rows(load(text, kind="budget", **option), field)[0] == first


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        (" \r\n", "empty"),
        ("channel,customer,probability\n", "no rows"),
        (CLEAN + "web,ann,high", 'row 5, column "probability": "high" is not a number'),
        (CLEAN + "web,ann,-0.1", "is negative"),
        (CLEAN + "web,ann,1e999", "is not a number"),
        (CLEAN + "web,ann,NaN", 'row 5, column "probability": a number is missing'),
        (CLEAN + "web,,0.1", 'row 5, column "customer": the cell is empty'),
        (CLEAN + "we", "row 5"),
        (CLEAN + "web,ann,0,5", "row 5: there are 4 cells but 3 columns"),
        (CLEAN + 'web,"ann,0.5\ntv,bo,0.1', 'row 5: a quote (") is opened and never closed'),
        (CLEAN + "web,1.23457E+11,0.5", "a spreadsheet rounded"),
        ("channel,customer,p,P\ntv,a,0.1,0.2", "could each be the probability"),
        (CLEAN.encode() + b"web,Ren\xe9,0.5", "line 5: the text is UTF-8 but for a stray byte"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged or cut"),
        (SAVED["xlsx"][:-40], "damaged or cut"),
        (workbook(Plan=[*CELLS, ["tv", "bo", "=1/4"]]), "cell C5: the formula has no saved"),
        ({"hello": 1}, 'its keys are "hello"'),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_broken_table_is_refused_with_the_place_and_the_cause(content, words):
    message = refusal(file(content, "plan.csv"), kind="budget")
    assert message.startswith("plan.csv")
    assert words in message


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"decimals": "comma"}, "decimals"),
        ({"encoding": "klingon"}, "no known encoding"),
        ({"encoding": "hex"}, "no known encoding"),
        ({"delimiter": "ab"}, "one character"),
        ({"columns": "colour=Red"}, "is not field=column"),
        ({"columns": "value=Worth"}, 'no table has the column "Worth"'),
        ({"kind": "chess"}, "none of network"),
    ],
)
def test_a_wrong_option_is_refused(options, words):
    assert words in refusal(CLEAN, **{"kind": "budget", **options})


def test_a_sheet_is_read_as_it_looks():
    def style(book):
        sheet = book["Plan"]
        sheet.merge_cells("A2:A3")
        sheet["B3"].number_format = sheet["B4"].number_format = "000"
        for row in (2, 3, 4):
            sheet.cell(row, 3).number_format = "0.0%"
        book["Old"].sheet_state = "hidden"

    header = ["Channel", "Customer", "Reach (%)"]
    cells = [header, ["tv", "José", 0.12], [None, 7, 0.07], ["web", 7, 0.125]]
    values = [["Customer", "Value"], ["José", 1.234], ["007", 2000]]
    imported = load(workbook(style, Plan=cells, Values=values, Old=CELLS), kind="budget")
    assert rows(imported, "reach") == REACH
    assert rows(imported, "customers") == [("007", 2000), ("José", 1.234)]
    assert said(imported, 'hidden sheets "Old"')


def test_ids_that_look_alike_stay_apart_with_a_warning():
    imported = load(CLEAN + "web,7,0.5", kind="budget")
    assert ("web", "7", 0.5) in rows(imported, "reach")
    assert warned(imported, '"007", "7" look alike')


def test_a_workbook_never_expands_entities():
    for book, sheet in (
        (workbook(Plan=CELLS), "xl/worksheets/sheet1.xml"),
        (SAVED["ods"], "content.xml"),
    ):
        parts = members(book)
        parts[sheet] = b'<!DOCTYPE worksheet [<!ENTITY a "tv">]>' + parts[sheet]
        assert "entities" in refusal(archive(parts), kind="budget")


def test_cells_that_an_ods_repeats_count_against_the_limit_unless_they_are_empty():
    rows_of = """<table:table-row table:number-rows-repeated="1000000">
        <table:table-cell table:number-columns-repeated="1000" {}/></table:table-row>"""
    assert rows(load(open_document(CELLS, rows_of.format(""))), "reach") == REACH
    with pytest.raises(TooLarge):
        load(open_document(CELLS, rows_of.format('office:value-type="float" office:value="1"')))


@pytest.mark.parametrize(
    "pack",
    [
        bytes,
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda data: archive({"a.csv": data}),
        lambda data: archive({"a.csv.gz": gzip.compress(data)}),
    ],
)
def test_input_has_a_size_limit_once_unpacked(pack):
    data = CLEAN.encode() + b"\n" * 200_000
    assert rows(load(pack(data), kind="budget", max_bytes=300_000), "reach") == REACH
    with pytest.raises(TooLarge, match="100,000 bytes"):
        load(pack(data), kind="budget", max_bytes=100_000)


def test_the_size_limit_holds_for_all_files_together():
    packed = gzip.compress(CLEAN.encode() + b"\n" * 60_000)
    with pytest.raises(TooLarge):
        load(packed, packed, kind="budget", max_bytes=100_000)


def test_text_that_a_workbook_repeats_counts_against_the_limit():
    def merge(book):
        book["Plan"].merge_cells("A2:A201")

    cells = [CELLS[0], ["x" * 5000, 0, 0.5], *([None, n, 0.5] for n in range(1, 200))]
    with pytest.raises(TooLarge):
        load(workbook(merge, Plan=cells), max_bytes=500_000)


def test_the_limit_is_exact():
    assert inflate(gzip.compress(b"x" * 10), 10) == b"x" * 10
    with pytest.raises(TooLarge):
        inflate(gzip.compress(b"x" * 11), 10)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_json_may_have_any_unicode_encoding(encoding):
    assert load_json('{"name": "São"}'.encode(encoding)) == {"name": "São"}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b'{"a": 1,\n}', "remove the comma"),
        (b'{"a": [1', "cut short"),
        (b"{'a': 1}", "double quotes"),
        (b'{\n"a": "S\xe3o"}', "line 2 is not UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b'["\\ud800"]', "surrogate"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_broken_json_says_what_to_change(data, words):
    with pytest.raises(InvalidInput, match=words):
        load_json(data)
