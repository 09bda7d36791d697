"""Tables as spreadsheets save them. The samples are model-written; `csv` and `openpyxl` write the files."""

import csv
import gzip
import io
import zipfile

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from moses_ext.errors import TartibError

PAIRS = [("Ja, gern.", "Yes, please."), ("Guten Tag", "Hello"), ("Nein; nie", "No, never")]
QUOTING = [*PAIRS, ('Sag "nein"', '"No" is it'), ("zwei\nZeilen", "two\tcells")]


def written(rows, **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue()


def as_excel_tsv(rows):
    """Excel also quotes a cell with a comma, though tabs part them."""

    def cell(text):
        return '"' + text.replace('"', '""') + '"' if set(text) & set(',"\t\n') else text

    return "".join("\t".join(map(cell, row)) + "\r\n" for row in rows)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


WRITERS = {
    "excel tsv": as_excel_tsv,
    "tsv": lambda rows: written(rows, delimiter="\t"),
    "quoted tsv": lambda rows: written(rows, delimiter="\t", quoting=csv.QUOTE_ALL),
    "csv": written,
    "quoted csv": lambda rows: written(rows, quoting=csv.QUOTE_ALL),
    "semicolons": lambda rows: written(rows, delimiter=";"),
    "declared": lambda rows: "sep=;\n" + written(rows, delimiter=";"),
    "xlsx": lambda rows: workbook(Sheet1=rows),
}


def on_one_line(pairs):
    return [tuple(side.replace("\n", " ").strip(" \t") for side in pair) for pair in pairs]


@pytest.mark.parametrize("pairs", [PAIRS, QUOTING], ids=["commas", "quotes"])
@pytest.mark.parametrize("name", WRITERS)
def test_a_table_without_a_header_gives_its_cells(read, name, pairs):
    assert read(WRITERS[name](pairs), "de") == on_one_line(pairs)


@pytest.mark.parametrize(
    "head",
    [
        [("English", "German")],
        [("Englisch", "Deutsch")],
        [("English (US)", "German (Germany)")],
        [("英文", "德文")],
        [("eng", "deu")],
        [("en_text", "de_text")],
        [("Target", "Source")],
        [("My corpus",), (), ("en", "de")],
        [("Exported on 1 May, by Sara", ""), ("", ""), ("English", "German")],
        [("English", "German"), ("en", "de")],
    ],
    ids=str,
)
@pytest.mark.parametrize("name", WRITERS)
def test_a_header_gives_the_direction(read, name, head):
    data = WRITERS[name]([*head, *(pair[::-1] for pair in QUOTING)])
    assert read(data, "de") == read(data) == on_one_line(QUOTING)


cells = st.text('ab ,;"\t\n|', max_size=6).map(lambda text: f"{text}x")
# With a tab and a line break, a row can look like a quotation over two rows, which is read as text.
rows = st.tuples(cells, cells).filter(lambda row: not {"\t", "\n"} <= set("".join(row)))


@given(st.lists(rows, min_size=1, max_size=5), st.sampled_from(sorted(WRITERS)))
@example([("x", "\tx"), ("x", "\tx")], "csv")
def test_whatever_is_saved_below_a_header_comes_back(read, pairs, name):
    assert read(WRITERS[name]([("source", "target"), *pairs])) == on_one_line(pairs)


def test_quoting_is_decided_from_the_whole_file(read):
    plain = [("Guten Tag", "Hello")] * 3000
    assert read(as_excel_tsv([*plain, PAIRS[0]])) == [*plain, PAIRS[0]]
    speech = [('"Ja, gern."', '"Yes, please."'), *plain, ("Ja, gern.", 'He said "yes".')]
    assert read("".join(f"{a}\t{b}\n" for a, b in speech)) == speech


def test_a_quotation_over_several_rows_is_text(read):
    speech = [("Er sagte:", '"Go.'), ("Jetzt.", 'Now."'), ("Gut", "Good")]
    assert read("".join(f"{a}\t{b}\n" for a, b in speech)) == speech


@pytest.mark.parametrize("name", ["excel tsv", "csv", "unquoted"])
def test_the_urdu_corpus_comes_back(read, shared, name):
    texts = (
        gzip.decompress((shared / f"data/ur-en/raw/train.{side}.gz").read_bytes()) for side in ("ur", "en")
    )
    pairs = list(zip(*(text.decode().split("\n")[:21913] for text in texts), strict=True))
    data = "".join(f"{a}\t{b}\n" for a, b in pairs) if name == "unquoted" else WRITERS[name](pairs)
    assert read(data, "ur") == on_one_line(pairs)


def test_a_dictionarys_words_are_not_a_header(read):
    words = [("Hund", "dog"), ("es", "it"), ("Deutsch", "German"), ("Quelle", "source")]
    assert read(written(words, delimiter="\t"), "de") == words


def test_an_appended_file_may_have_its_columns_the_other_way(read):
    assert read("de,en\nja,yes\nen,de\nno,nein\n", "de") == [("ja", "yes"), ("", ""), ("nein", "no")]


def test_numbers_in_a_workbook_read_as_they_were_typed(read):
    assert read(workbook(Sheet1=[(1999, 2.5), (None, "x")])) == [("1999", "2.5"), ("", "x")]


def test_every_sheet_with_a_header_is_read(read, caplog):
    sheets = {
        "Notes": [("Read me",)],
        "A": [("de", "en"), ("ja", "yes")],
        "B": [("en", "de"), ("no", "nein")],
    }
    assert read(workbook(**sheets), "de") == [("ja", "yes"), ("nein", "no")]
    assert "no header: 'Notes'" in caplog.text


def zipped():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("corpus.tsv", "ja\tyes\n")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("French\tEnglish\noui\tyes\n", ":1: the header does not name both 'de' and 'en'; .* en, fr"),
        ("de\ten\ten\nja\tyes\tyeah\n", ":1: 2 columns are in 'en'"),
        ("ja,yes;oui\n", ":1: either a comma or a semicolon"),
        ("de,en\nja, gern,yes\n", ":2: 3 columns, not 2; quote text that has a comma"),
        ('de,en\n"ja,yes\nnein,no\n', ":2: a cell begins with a quote"),
        ("1,ja,yes\n2,nein,no\n", ":1: 3 columns, not 2; .* name the columns"),
        ("de,en\rja,yes\r", ": its lines end in CR"),
        ("de,en\nja,\n", ": no pair has text on both sides"),
        ("", ": no pair has text on both sides"),
        (workbook(A=[("ja",)]), r" \(A\):1: only one column"),
        (workbook(A=PAIRS, B=PAIRS), ": any of the sheets 'A', 'B' could be the corpus"),
        (workbook(A=PAIRS)[:-200], ": not a spreadsheet that can be read"),
        (zipped(), ": not a spreadsheet .* unpack it"),
    ],
    ids=range(13),
)
def test_what_is_ambiguous_or_broken_is_refused(read, data, message):
    with pytest.raises(TartibError, match=f"corpus{message}"):
        read(data, "de")
