import gzip

import pytest

import tartib
from moses_ext.errors import TartibError
from oracles.trees import tree

BIRDS = tree(("S[dcl]", ("NP", "birds N"), (r"S[dcl]\NP", r"eat (S[dcl]\NP)/NP", ("NP", "seeds N"))))
PAIR = tree(("NP", "tea NP", ("NP[conj]", "and conj", "milk NP")))
PARSES = f"ID=1\n{BIRDS}\nID=2\n(<L NP NN NN fail N>)\nID=4\n{PAIR}\n"
LABELS = r"""0 0 1 NP
0 0 2 S[dcl]/NP
0 1 2 (S[dcl]\NP)/NP
0 1 3 S[dcl]\NP
0 2 3 NP
3 0 1 NP
3 0 2 NP conj
3 1 2 conj
3 1 3 NP[conj]
3 2 3 NP
"""
EXPECTED = "".join(line.replace(" ", "\t", 3) for line in LABELS.splitlines(keepends=True))


def test_command(cli):
    assert cli("ccg", "labels", "-", "--max-length", 2, stdin=PARSES) == EXPECTED


def test_function(tmp_path):
    (tmp_path / "parses.gz").write_bytes(gzip.compress(PARSES.replace("\n", "\r\n").encode("utf-16")))
    counts = tartib.ccg_labels(tmp_path / "parses.gz", tmp_path / "labels", max_length=2, threads=2)
    assert (tmp_path / "labels").read_text() == EXPECTED
    assert (counts.sentences, counts.unparsed, counts.spans, counts.single) == (4, 2, 10, 9)
    assert tartib.ccg_labels(tmp_path / "parses.gz", tmp_path / "labels", max_length=10**30).spans == 12


def test_errors(cli, tmp_path):
    assert "standard input:2: " in cli("ccg", "labels", "-", stdin="ID=1\n(<T NP 0 1>\n", fails=True)
    with pytest.raises(TartibError, match="no such file"):
        tartib.ccg_labels(tmp_path / "missing", tmp_path / "labels")
    with pytest.raises(TartibError, match="--max-length"):
        tartib.ccg_labels("-", tmp_path / "labels", max_length=0)
    assert not list(tmp_path.iterdir())
