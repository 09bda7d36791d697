import pytest

from moses_ext.errors import TartibError
from moses_ext.phrases.tables import train_tables
from oracles.phrase_tables import read_lines, save_corpus

SOURCE, TARGET = "a\na b c\nd\n", "x\nx y\nz\n"


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ("0-0\n0-0\n", r"links:3: has 2 lines, but .*train\.f has 3"),
        ("0-0\n0-0\n0-0\n0-0\n", r"links:4: has 4 lines, but .*train\.f has 3"),
        ("2-1\n0-0\n", "has 2 lines"),  # the lost line is the cause, not the link that it moved
        ("0-0\n0-0 3-1\n0-0\n", "links:2: the link '3-1' .* 3 source and 2 target words; use the alignment"),
        ("0-0\n0-0 1-2\n0-0\n", "links:2: the link '1-2' .* sides swapped"),
        ("0-0\n0-0 1-2\n0-1\n", "links:2: the link '1-2' .* use the alignment"),
        ("1-1\n1-1 3-2\n1-1\n", "links:1: .* count words from 1"),
        *[
            (f"0-0\n0-0 {link}\n0-0\n", "links:2: .* is not a link")
            for link in ["0", "0-", "-1-0", "0--1", "0-0-0", "0p1", "a-b", "0-99999999999", "1-1,"]
        ],
    ],
)
def test_bad_alignments(tmp_path, links, message):
    with pytest.raises(TartibError, match=message):
        save_corpus(tmp_path, SOURCE, TARGET, links)


def test_unequal_sides_are_refused_before_the_alignment_is_read(tmp_path):
    with pytest.raises(TartibError, match=r"train\.e:2: has 1 lines, but .*train\.f has 3"):
        save_corpus(tmp_path, SOURCE, "x\n", "\0")


def test_empty_sides_and_the_order_of_links_change_nothing(tmp_path, caplog):
    train_tables(save_corpus(tmp_path, SOURCE, TARGET, "0-0\n0-0 1-0 2-1\n0-0\n"), tmp_path / "clean")
    links = "\n0-0\n\n0-0 0-0\r\n2-1\t1-0  0-0 \n0-0"
    corpus = save_corpus(tmp_path, "a\n \n\n" + SOURCE, "\nx\n\n" + TARGET, links)
    assert (len(corpus), corpus.skipped) == (6, 3)
    assert "3 of 6" in caplog.text
    train_tables(corpus, tmp_path / "untidy")
    for path in (tmp_path / "clean").iterdir():
        assert read_lines(tmp_path / "untidy" / path.name) == read_lines(path)
