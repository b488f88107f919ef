from io import BytesIO

import pytest
from pypdf import PdfReader

from core.pdf import Document


def pages(document):
    return [page.extract_text() for page in PdfReader(BytesIO(document.render())).pages]


def written_everywhere(text):
    document = Document(text, author=text)
    document.letterhead(text, [text])
    document.title(text, text)
    document.heading(text)
    document.paragraph(text)
    document.note(text)
    document.bullets([text])
    document.facts([("Label", text)])
    document.table([text], [[text]], total=[text])
    return document


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("Peña Łódź Жук 39° 6′ 0″", "Peña Łódź Жук 39° 6′ 0″"),
        ("Pen\u0303a", "Peña"),
        ("**a** __b__ <b>c</b> {nb} (d\\", "**a** __b__ <b>c</b> {nb} (d\\"),
        ("a中📡b", "a[U+4E2D][U+1F4E1]b"),
        ("a\x00\x01\x02\x03b", "a[U+0000][U+0001][U+0002][U+0003]b"),
        ("a\ud800b", "a[U+D800]b"),
    ],
    ids=["accents", "combining", "markup", "not in the font", "controls", "half a pair"],
)
def test_text_is_printed_as_typed_or_by_its_code_point(text, printed):
    (page,) = pages(written_everywhere(text))
    assert page.count(printed) == 13


def test_a_long_table_repeats_its_headings_and_numbers_its_pages():
    document = Document("Log")
    document.table(["Case", "Cost"], [(f"case-{n}.", n) for n in range(90)], right=[1])
    found = pages(document)
    assert len(found) == 3
    assert all("Case Cost" in page for page in found)
    assert "Page 2 of 3" in found[1]
    assert all(f"case-{n}." in "".join(found) for n in range(90))


def test_a_cell_taller_than_a_page_loses_nothing():
    words = [f"word{n}." for n in range(1500)]
    document = Document("Notes")
    document.table(["When", "Note"], [("today", " ".join(words) + " " + "x" * 400)])
    text = " ".join(pages(document))
    assert [word for word in text.split() if word.startswith("word")] == words
    assert text.count("x") == 400


def test_blank_facts_are_left_out_but_zero_is_not():
    document = Document("Facts")
    document.facts([("Downtilt", 0), ("Emissions", ""), ("Height", None)])
    (page,) = pages(document)
    assert "Downtilt 0" in page
    assert "Emissions" not in page
    assert "Height" not in page


def test_text_resumes_below_a_figure():
    document = Document("Map")
    with document.figure(220) as (page, left, top, width):
        page.rect(left, top, width, 220)
    document.heading("After")
    assert ["After" in page for page in pages(document)] == [False, True]


def test_a_section_moves_whole_to_the_next_page():
    document = Document("Sites")
    document.space(180)
    document.section("North", [(f"Fact {n}", n) for n in range(12)])
    assert ["North" in page and "Fact 11" in page for page in pages(document)] == [False, True]
