"""CoNLL-U, the format of Universal Dependencies."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from moses_ext.errors import input_error
from moses_ext.text import TextFile
from synth.dependency._native import Tree, find_flaw

_UNIVERSAL_TAGS = {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"}
_UNIVERSAL_TAGS |= {"PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"}
_RANGE = re.compile(r"(\d{1,9})-(\d{1,9})")
_EMPTY_NODE = re.compile(r"\d+\.\d+")


@dataclass
class Sentence:
    tree: Tree
    lines: list[int]
    """Where each word is in the file."""
    multiwords: dict[int, tuple[int, str]]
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
    for filled, lines in groupby(enumerate(file.lines(), 1), lambda line: bool(line[1].strip())):
        if filled and (sentence := _read_sentence(file, lines)).lines:
            yield sentence


def _read_sentence(file: TextFile, lines: Iterator[tuple[int, str]]) -> Sentence:
    words, tags, heads, labels = [], [], [], []
    numbers: list[int] = []
    multiwords = {}
    for number, line in lines:
        if line.startswith("#"):
            continue
        fields = line.split("\t")
        if len(fields) != 10:
            problem = f"CoNLL-U has 10 fields to a line, and this has {len(fields)}"
            raise input_error(file.name, number, problem, "give CoNLL-U, with tabs between the fields")
        identifier, word, _, universal_tag, tag, _, head, label, _, _ = fields
        if identifier != str(len(numbers) + 1):
            if span := _RANGE.fullmatch(identifier):
                multiwords[int(span[1]) - 1] = int(span[2]), word
            elif not _EMPTY_NODE.fullmatch(identifier):
                problem = f"expected word {len(numbers) + 1}, but the ID is '{identifier[:20]}'"
                raise input_error(file.name, number, problem, "put an empty line after each sentence")
            continue
        if not (word and universal_tag and tag and label):
            raise input_error(file.name, number, "a field is empty", "write _ for a missing value")
        if not head.isdecimal() or len(head) > 9:
            problem = f"the head '{head[:20]}' is not a word's number"
            raise input_error(file.name, number, problem, "give parsed sentences, with head 0 for the root")
        words.append(word)
        tags.append(universal_tag if tag == "_" else tag)
        heads.append(int(head) - 1)
        labels.append(label)
        numbers.append(number)
    if flaw := find_flaw(heads):
        at, problem = flaw
        raise input_error(file.name, numbers[at], f"word {at + 1} {problem}", "make the sentence one tree")
    return Sentence(Tree(words, tags, heads, labels), numbers, multiwords)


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
