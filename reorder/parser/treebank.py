"""Annotated sentences, and readers for the formats that they come in."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from moses_ext.errors import input_error
from moses_ext.text import TextFile
from moses_ext.text.normalizing import one_token
from reorder.ccg import Category, Derivation
from reorder.ccg.auto import read_numbered

log = logging.getLogger(__name__)

_MAX_NODES = 400  # keeps recursion over a tree within Python's limit
_COMPLEMENTS = {"obj", "iobj", "ccomp", "xcomp", "cop", "aux:pass"}


@dataclass(frozen=True)
class Sentence:
    words: list[str]
    supertags: list[Category] = field(default_factory=list)
    tree: Derivation | None = None
    hints: dict[str, list[str]] = field(default_factory=dict)
    """Other labels of the words, by task. The network learns them too, which teaches it syntax."""

    @staticmethod
    def of(tree: Derivation) -> "Sentence":
        return Sentence(tree.words, tree.supertags, tree, {"pos": tree.pos_tags})


def read_treebank(file: TextFile) -> list[Sentence]:
    """Derivations as they are. Each fragment of a partial parse counts as a sentence.

    Words that have only supertags stay together, as a sentence with no tree.
    """
    trees, tagged = [], []
    for _, derivation in read_numbered(file):
        fragments = derivation.fragments
        if len(fragments) > 1 and not any(tree.children for tree in fragments):
            tagged.append(replace(Sentence.of(derivation), tree=None))
        else:
            trees += fragments
    kept = [Sentence.of(tree) for tree in trees if str(tree).count("(<T ") <= _MAX_NODES]
    if not kept and not tagged:
        raise input_error(file.name, None, "holds no usable derivation", "give a CCG treebank")
    if len(kept) < len(trees):
        log.warning("%s: skipped %d trees of over %d nodes", file.name, len(trees) - len(kept), _MAX_NODES)
    return kept + tagged


def subtrees(tree: Derivation) -> Iterator[Derivation]:
    yield tree
    for child in tree.children:
        yield from subtrees(child)


def read_columns(file: TextFile, columns: int, kind: str) -> Iterator[list[tuple[int, list[str]]]]:
    """The sentences of a CoNLL-style file, as rows with their line numbers."""
    rows: list[tuple[int, list[str]]] = []
    for number, line in enumerate(file.lines(), 1):
        if not line.strip():
            if rows:
                yield rows
            rows = []
        elif not line.startswith("#") or line.startswith("#\t"):  # the latter is a word of the PMB
            fields = line.split("\t")
            if len(fields) < columns:
                problem = f"has {len(fields)} columns, not {columns}"
                raise input_error(file.name, number, problem, f"give a file in {kind} format")
            rows.append((number, fields))
    if rows:
        yield rows


def read_dependencies(file: TextFile) -> list[Sentence]:
    """CoNLL-U as hints: each word's part of speech, how it attaches, and which complements it takes."""
    sentences = []
    for lines in read_columns(file, 10, "CoNLL-U"):
        rows = [fields for _, fields in lines if fields[0].isdecimal()]  # not ranges or empty nodes
        by_id = {row[0]: row for row in rows}
        frames: dict[str, list[str]] = {row[0]: [] for row in rows}
        attachments = []
        for identifier, _, _, _, _, _, head, relation, *_ in rows:
            if head not in by_id:
                attachments.append(relation)
                continue
            side = "<" if int(head) < int(identifier) else ">"
            # A preposition's category depends on what its phrase attaches to.
            upwards = by_id[head][7] if relation in ("case", "mark", "cc") else ""
            attachments.append(f"{relation}{side}{upwards}")
            if relation in _COMPLEMENTS:
                frames[head].append(relation)
        hints = {
            "pos": [row[4] if row[4] != "_" else row[3] for row in rows],
            "attachment": attachments,
            "frame": [" ".join(sorted(set(frames[row[0]]))) for row in rows],
        }
        if rows:
            sentences.append(Sentence([one_token(row[1]) for row in rows], hints=hints))
    if not sentences:
        raise input_error(file.name, None, "holds no trees", "give a treebank in CoNLL-U")
    return sentences
