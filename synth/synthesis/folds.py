"""Tables and language models for training that have not seen the pair being learned from.

Those of the whole corpus hold each training pair's own rare phrases and n-grams, so weights learned on them
trust both far too much. The corpus is cut into folds, and each is studied with models of the rest.
"""

import logging
import os
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from moses_ext.decoder.config import Config
from moses_ext.decoder.loading import load_features
from moses_ext.errors import TartibError
from moses_ext.features.feature import FileFeature
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import TableFiles, table_files
from moses_ext.scratch import scratch_corpus
from moses_ext.text import Corpus, TextFile
from synth.dependency import Tree
from synth.transfer.extraction import TransferOptions, write_options

_TABLE = "options"


@dataclass(frozen=True)
class LmRecipe:
    """How a language model is made from the target side."""

    lines: Sequence[str]
    order: int
    more_text: Sequence[Corpus] = ()


@dataclass(frozen=True, kw_only=True)
class ParsedCorpus:
    sources: Sequence[Tree]
    """Their words are protected, as are those of `targets`."""
    targets: Sequence[Tree]
    source_lines: Sequence[str]
    """That of a pair to be left out is empty."""
    target_text: Corpus
    links: TextFile
    transfer: TransferOptions
    language_models: Mapping[str, LmRecipe]
    """By the name of the feature. The others are the same for every fold."""


def split_folds(targets: Sequence[Tree], count: int) -> list[list[int]]:
    """The lines of each fold. Those with the same target stay together, or each would give the other away."""
    lines_of: dict[tuple[str, ...], list[int]] = {}
    for line, tree in enumerate(targets):
        lines_of.setdefault(tuple(tree.words), []).append(line)
    groups = list(lines_of.values())
    random.Random(0).shuffle(groups)
    return [[line for group in groups[fold::count] for line in group] for fold in range(count)]


def load_without(corpus: ParsedCorpus, lines: Iterable[int], config: Config, folder: Path) -> dict[str, Any]:
    """The table and the corpus' language models, made without the `lines`. They are kept in `folder`."""
    held_out = set(lines)
    folder.mkdir(parents=True, exist_ok=True)

    def the_rest(texts: Iterable[str]) -> Corpus:
        return scratch_corpus(("" if i in held_out else text for i, text in enumerate(texts)), folder)

    paths = {config.tables[0].name: folder / _TABLE}
    if not (folder / _TABLE).exists():
        source = the_rest(corpus.source_lines)
        if not source.word_count:
            raise TartibError("the corpus has too few sentences to be cut into folds; give --folds 1")
        aligned = AlignedCorpus(source, corpus.target_text, corpus.links, folder, cleaned=True)
        with quietly(), table_files(folder, corpus.transfer.tables) as files:
            write_options(aligned, corpus.targets, _OnlyOptions(files), corpus.transfer, _TABLE)
    for name, recipe in corpus.language_models.items():
        paths[name] = folder / f"{name}.arpa"
        if not paths[name].exists():
            tables = corpus.transfer.tables
            texts = [the_rest(recipe.lines), *recipe.more_text]
            with quietly():
                estimate_lm(
                    texts, paths[name], order=recipe.order, memory=tables.memory, threads=tables.threads
                )

    features = [replace(f, path=paths[f.name]) for f in config.of_type(FileFeature) if f.name in paths]
    return load_features(replace(config, features=features), lambda _: folder)


class _OnlyOptions(TableFiles):
    def __init__(self, files: TableFiles) -> None:
        vars(self).update(vars(files))

    def create(self, name: str) -> IO[bytes]:
        return super().create(name if name == _TABLE else os.devnull)


@contextmanager
def quietly() -> Iterator[None]:
    """Whatever there is to say of a small corpus was said for the whole of it."""
    logger = logging.getLogger("moses_ext")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
