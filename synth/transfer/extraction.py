"""Extracts translation options from an aligned corpus whose target side is parsed."""

from collections.abc import Sequence
from dataclasses import dataclass

from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import ExtraTables, TableFiles, TableOptions, TableSummary, write_tables
from moses_ext.text import protect
from synth.dependency import Tree
from synth.dependency._native import projectivize
from synth.transfer import _native

OPTION_TABLE = "phrase-table.synthesis.gz"


@dataclass(frozen=True, kw_only=True)
class TransferOptions:
    tables: TableOptions
    cohesive: bool
    """Keep only target phrases that are a head with some of its complete dependents."""
    filter: float
    """λ: leave out translations below this share of the likeliest one's probability."""
    all_scores: bool
    """Beside P(trans): the inverse and lexical probabilities, and a mark of rare pairs."""


def prepared(tree: Tree) -> Tree:
    """As tables and the search take it: projective, with protected words, and no space in a tag or label."""
    tags, labels = ([name.replace(" ", "_") for name in names] for names in (tree.tags, tree.labels))
    return Tree(list(map(protect, tree.words)), tags, projectivize(tree)[0].heads, labels)


def write_options(
    corpus: AlignedCorpus,
    trees: Sequence[Tree],
    files: TableFiles,
    options: TransferOptions,
    name: str = OPTION_TABLE,
) -> TableSummary:
    """Writes the plain tables, and the options as `name`. Each target sentence has a `prepared` tree."""
    table = _native.OptionTable(trees, options.cohesive, options.filter, options.all_scores)
    return write_tables(corpus, files, options.tables, ExtraTables([name], lambda *_: [table]))[0]
