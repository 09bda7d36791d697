"""A trained parser, and its file."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from moses_ext.text import StrPath
from reorder.ccg import Category
from reorder.network._native import QuantizedNetwork
from reorder.network.archive import Archive, Format
from reorder.network.layers import Floats
from reorder.network.learning import Lstm
from reorder.parser._native import Search
from reorder.parser.grammar import Grammar
from reorder.parser.words import Lexicon

ENGLISH = Path(__file__).with_name("english.npz")
_FORMAT = Format("tartib ccg parser", 1, "parser model")


@dataclass
class Model:
    lexicon: Lexicon
    lstms: Sequence[Lstm]
    output: tuple[Floats, Floats]
    grammar: Grammar

    def __post_init__(self) -> None:
        """Raises ValueError or TypeError unless the parts fit together."""
        self.network = QuantizedNetwork(self.lstms, *self.output)
        self.search = Search(self.grammar.categories, self.grammar.rules)
        self.supertags = self.grammar.categories[: len(self.output[1])]
        lexicon = self.lexicon
        found = len(lexicon.vectors), len(lexicon.embeddings), len(self.supertags), len(self.lstms[0][0])
        inputs = lexicon.vectors.shape[1] + lexicon.embeddings.shape[1]
        expected = len(lexicon.words), len(lexicon.features), len(self.output[1]), inputs
        is_flat = lexicon.vectors.ndim == lexicon.embeddings.ndim == 2
        if found != expected or not is_flat or lexicon.vectors.dtype != np.int8:
            raise ValueError("the arrays do not fit together")

    def tag_costs(self, sentences: Sequence[Sequence[str]], threads: int) -> Floats:
        """A row for each word: for each supertag, the log of how many times likelier the best one is."""
        ids = np.array(list(map(self.lexicon.look_up, chain.from_iterable(sentences))), np.int32)
        scores = np.empty((len(ids), len(self.supertags)), np.float32)
        self.network.run(self.lexicon.encode(ids), list(map(len, sentences)), threads, scores)
        costs: Floats = np.subtract(scores.max(axis=1, keepdims=True), scores, out=scores)
        return costs

    def to_bytes(self) -> bytes:
        lexicon, grammar = self.lexicon, self.grammar
        header = {
            "categories": list(map(str, grammar.categories)),
            "words": lexicon.words,
            "features": lexicon.features,
        }
        others = {"vectors": lexicon.vectors, "rules": grammar.rules}
        return _FORMAT.to_bytes(Archive(header, lexicon.embeddings, self.lstms, self.output, others))

    @staticmethod
    def load(path: StrPath) -> "Model":
        return _FORMAT.load(path, _from_archive)


def _from_archive(archive: Archive) -> Model:
    header, others = archive.header, archive.others
    return Model(
        Lexicon(header["words"], others["vectors"], header["features"], archive.embeddings),
        archive.lstms,
        archive.output,
        Grammar([Category(text) for text in header["categories"]], others["rules"]),
    )
