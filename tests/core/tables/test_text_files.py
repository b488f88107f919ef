import codecs
from datetime import date

import pytest

from core.tables import Reading, text_lines
from tests.support.tables import causes, csv_text

TABLE = [
    ["complainant", "received_date", "description"],
    ["Peña Radio", "1999-07-01", 'Snow, hum; "ghosts"'],
    ["O’Neil", "1999-07-02", "Two\nlines"],
]
ROWS = [
    {"complainant": name, "received_date": date.fromisoformat(day), "description": description}
    for name, day, description in TABLE[1:]
]
CLEAN = csv_text(TABLE)

SAME_FILE = {
    "UTF-8": CLEAN.encode(),
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "half UTF-8, half cp1252": csv_text(TABLE[:2]).encode() + csv_text(TABLE[2:]).encode("cp1252"),
    "decomposed accents": CLEAN.replace("ñ", "n\u0303"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "DOS end mark": CLEAN + "\x1a",
    "semicolons": csv_text(TABLE, ";"),
    "tabs": csv_text(TABLE, "\t"),
    "bars": csv_text(TABLE, "|"),
    "Excel's Unicode text": csv_text(TABLE, "\t", "\r\n").encode("utf-16"),
    "sep line": "sep=;\n" + csv_text(TABLE, ";"),
    "sep line with a rare delimiter": "sep=~\n" + csv_text(TABLE, "~"),
    "title": "Complaints, north; 1999\nPrinted,7/3/1999\n\n" + CLEAN,
    "empty rows": "\n,,\n" + csv_text([TABLE[0], [], TABLE[1], ["", " ", ""], TABLE[2], []]),
    "empty columns": csv_text([["", row[0], "", *row[1:], ""] for row in TABLE]),
    "trailing delimiter on rows": csv_text([TABLE[0], *([*row, ""] for row in TABLE[1:])]),
    "other column order": csv_text([row[::-1] for row in TABLE]),
    "padded cells": csv_text([[f" {cell}\u00a0" for cell in row] for row in TABLE]),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "space after a quoted cell": CLEAN.replace('"""\n', '""" \n'),
    "two files joined": csv_text(TABLE[:2]) + "\ufeff" + csv_text(TABLE[::2]),
    "row of dashes": CLEAN + "-,N/A,\n",
    "comment line": CLEAN + "# end of report\n",
}


@pytest.mark.parametrize("content", SAME_FILE.values(), ids=SAME_FILE)
def test_a_file_reads_the_same_however_it_was_saved(read_text, content):
    report, rows = read_text(content)
    assert (causes(report), rows) == ([], ROWS)


def test_a_guessed_encoding_is_pointed_out_with_a_word_to_check(read_text):
    report, _ = read_text(CLEAN, "cp1252")
    assert "Windows-1252. If “Peña” is misspelt" in report.warnings[0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("José", "mac-roman"), ("Peña", "cp850"), ("Иванов", "cp1251"), ("믐긱맞 멓답", "cp949")],
)
def test_another_code_page_is_refused_until_it_is_named(read_text, name, encoding):
    content = f"complainant\n{name}\n".encode(encoding)
    assert "neither UTF-8 nor Windows-1252" in causes(read_text(content)[0])[0]
    assert read_text(content, reading=Reading(encoding=encoding))[1] == [{"complainant": name}]


@pytest.mark.parametrize("encoding", ["klingon", "hex", "a\0b"])
def test_an_encoding_that_does_not_exist_is_named(read_text, encoding):
    report, _ = read_text(CLEAN, reading=Reading(encoding=encoding))
    assert "is not an encoding" in causes(report)[0]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read_text):
    report, _ = read_text("Title\n\n" + CLEAN + "Lee,soon,\n")
    assert [(p.row, p.column, p.value) for p in report.problems] == [(6, "received_date", "soon")]


@pytest.mark.parametrize("row", ["Lee,2,000,Snow", "Lee,2,000,"])
def test_a_comma_outside_quotes_is_refused_since_it_shifts_the_cells(read_text, row):
    report, _ = read_text(f"complainant,eirp,description\nPat,50,\n{row}\n")
    assert causes(report) == [
        "Row 3: The row has 4 cells and the header has 3. "
        "Put quotation marks around any value that holds a “,”."
    ]


def test_a_short_row_has_empty_last_columns_and_a_warning(read_text):
    report, rows = read_text("complainant,description\nPat\nLee,Snow\n")
    assert rows[0] == {"complainant": "Pat", "description": ""}
    assert report.warnings[0].startswith("Row 2: This is the first row with fewer cells")


def test_a_file_cut_off_in_its_last_row_is_refused(read_text):
    report, _ = read_text("complainant,eirp,description\nPat,1000,Snow\nLee,10")
    assert "cut off" in causes(report)[0]


@pytest.mark.parametrize("rest", ["Lee,Hum\n", 'Lee,"Hum"\n'])
def test_an_unclosed_quote_does_not_swallow_the_rows_after_it(read_text, rest):
    report, _ = read_text(f'complainant,description\nPat,"Snow\n{rest}')
    assert "In row 2, a quotation mark opens a value" in causes(report)[0]


def test_control_characters_never_reach_the_database(column):
    assert column("description", "a\0b\x07c\r\nd") == ["abc\nd"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "The file is empty."),
        (b"\n , \n", "needs the column complainant"),
        (b"\n\n", "The file is empty."),
        (b"%PDF-1.7 ...", "not a text file or a workbook"),
        (bytes(range(256)) + bytes(30), "not a text file or a workbook"),
        (b"<html><table>", "web page or XML"),
        (b"PK\x03\x04 cut short", "not a whole zip archive"),
        (b"\xd0\xcf\x11\xe0 cut short", "not a workbook, or is damaged"),
        (CLEAN.encode("utf-16")[:-1], "not valid utf-16"),
    ],
)
def test_what_is_no_table_is_refused_with_its_cause(read_text, content, cause):
    assert cause in causes(read_text(content)[0])[0]


def test_a_format_of_its_own_gets_decoded_lines(tmp_path):
    (tmp_path / "query.txt").write_bytes("|Peña|\r\n|B|\r".encode("utf-16"))
    assert list(text_lines(tmp_path / "query.txt")) == ["|Peña|", "|B|"]
