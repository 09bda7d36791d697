import gzip
import json

import pytest

import tartib
from moses_ext.errors import TartibError

TEXT = "The boy reads a book.\nShe went home\u2028early.\n"


@pytest.fixture
def reference(tmp_path):
    (tmp_path / "reference").write_text(TEXT, encoding="utf-8")
    return tmp_path / "reference"


def test_json_from_standard_input_with_several_references(cli, reference, tmp_path):
    (tmp_path / "other.gz").write_bytes(gzip.compress("\r\nShe left".encode("utf-16")))
    references = ["--reference", tmp_path / "other.gz", "--reference", reference]
    scores = json.loads(cli("score", "-", *references, "--lowercase", "--json", stdin=TEXT.upper()))
    assert scores == pytest.approx(
        {"bleu": 100, "chrf": 100, "ter": 0, "meteor": 99.68, "length": 1}, abs=0.01
    )


def test_the_table_shows_signatures(cli, reference):
    rows = [
        line.split() for line in cli("score", reference, "--reference", reference, "--tokenized").splitlines()
    ]
    assert [row[0] for row in rows] == ["BLEU", "chrF", "TER", "METEOR", "length"]
    assert rows[0][1] == "100.00" and "tok:none" in rows[0][2] and "wordnet:" in rows[3][2]


def test_unequal_files_are_refused(cli, reference):
    message = cli("score", "-", "--reference", reference, stdin="one line\n", fails=True)
    assert f"standard input:2: has 1 lines, but {reference} has 2" in message


def test_tokenised_text_without_the_flag_is_pointed_out(reference, caplog):
    tartib.score(reference, reference)
    reference.write_text("the boy reads a book .\n")
    tartib.score(reference, reference, tokenized=True)
    assert not caplog.text
    tartib.score(reference, reference)
    assert "--tokenized" in caplog.text


def test_bad_arguments(reference, tmp_path):
    (empty := tmp_path / "empty").touch()
    for hypothesis, references, problem in [
        (reference, [], "at least one --reference"),
        ("-", ["-"], "only once"),
        (reference, [tmp_path / "absent"], "absent: no such file"),
        (empty, [empty], "empty: holds no words"),
    ]:
        with pytest.raises(TartibError, match=problem):
            tartib.score(hypothesis, references)
