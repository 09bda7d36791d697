"""CoNLL-U, the format of Universal Dependencies."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from moses_ext.errors import input_error
from moses_ext.text import TextFile
from synth.dependency._native import Tree, find_flaw

_UNIVERSAL_TAGS = {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"}
_UNIVERSAL_TAGS |= {"PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"}
_RANGE = re.compile(r"(\d{1,9})-(\d{1,9})")
_EMPTY_NODE = re.compile(r"\d+\.\d+")
_GIVE_HEADS = "give parsed sentences, with head 0 for the root"

_Multiwords = dict[int, tuple[int, str]]


class Row(NamedTuple):
    line: int
    word: str
    tag: str
    head: int | None  # as written: from 1, and 0 for the root
    label: str


@dataclass
class Sentence:
    tree: Tree
    lines: list[int]
    """Where each word is in the file."""
    multiwords: _Multiwords
    """For the first word of each multiword token: the end of its words, and how it is written."""


def read_conllu(file: TextFile) -> Iterator[Tree]:
    """The trees of a file. A word's tag is its XPOS, or its UPOS if it has none."""
    return (sentence.tree for sentence in read_sentences(file))


def read_treebank(file: TextFile) -> list[Tree]:
    """As `read_conllu`, but a file without trees is an error."""
    if trees := list(read_conllu(file)):
        return trees
    raise input_error(file.name, None, "holds no trees", "give a treebank in CoNLL-U")


def read_sentences(file: TextFile) -> Iterator[Sentence]:
    for rows, multiwords in read_rows(file.lines(), file.name):
        heads = []
        for row in rows:
            if row.head is None:
                problem, remedy = "the head '_' is not a word's number", _GIVE_HEADS
                raise input_error(file.name, row.line, problem, remedy)
            heads.append(row.head - 1)
        if flaw := find_flaw(heads):
            at, problem = flaw
            raise input_error(
                file.name, rows[at].line, f"word {at + 1} {problem}", "make the sentence one tree"
            )
        tree = Tree([row.word for row in rows], [row.tag for row in rows], heads, [row.label for row in rows])
        yield Sentence(tree, [row.line for row in rows], multiwords)


def read_rows(lines: Iterable[str], name: str, first: int = 1) -> Iterator[tuple[list[Row], _Multiwords]]:
    """The sentences of the file `name` from its line `first`, whether or not their heads make trees."""
    for filled, block in groupby(enumerate(lines, first), lambda line: bool(line[1].strip())):
        if filled and (sentence := _read_block(block, name))[0]:
            yield sentence


def _read_block(lines: Iterator[tuple[int, str]], name: str) -> tuple[list[Row], _Multiwords]:
    rows: list[Row] = []
    multiwords = {}
    for number, line in lines:
        if line.startswith("#"):
            continue
        fields = line.split("\t")
        if len(fields) != 10:
            problem = f"CoNLL-U has 10 fields to a line, and this has {len(fields)}"
            raise input_error(name, number, problem, "give CoNLL-U, with tabs between the fields")
        identifier, word, _, universal_tag, tag, _, head, label, _, _ = fields
        if identifier != str(len(rows) + 1):
            if span := _RANGE.fullmatch(identifier):
                multiwords[int(span[1]) - 1] = int(span[2]), word
            elif not _EMPTY_NODE.fullmatch(identifier):
                problem = f"expected word {len(rows) + 1}, but the ID is '{identifier[:20]}'"
                raise input_error(name, number, problem, "put an empty line after each sentence")
            continue
        if not (word and universal_tag and tag and label):
            raise input_error(name, number, "a field is empty", "write _ for a missing value")
        if head != "_" and (not head.isdecimal() or len(head) > 9):
            raise input_error(name, number, f"the head '{head[:20]}' is not a word's number", _GIVE_HEADS)
        rows.append(
            Row(number, word, universal_tag if tag == "_" else tag, None if head == "_" else int(head), label)
        )
    return rows, multiwords


def conllu_text(tree: Tree) -> str:
    """The lines of one sentence, with the empty line that ends it. An empty tree has none.

    Tags go in XPOS, and also in UPOS if they are all universal ones.
    """
    if not tree:
        return ""
    universal = _UNIVERSAL_TAGS.issuperset(tree.tags)
    rows = enumerate(zip(tree.words, tree.tags, tree.heads, tree.labels, strict=True), 1)
    lines = (
        f"{number}\t{word}\t_\t{tag if universal else '_'}\t{tag}\t_\t{head + 1}\t{label}\t_\t_\n"
        for number, (word, tag, head, label) in rows
    )
    return "".join(lines) + "\n"
