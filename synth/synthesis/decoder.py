"""The dependency-synthesis decoder."""

import os
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from types import MappingProxyType
from typing import Any

from moses_ext.decoder import Translation
from moses_ext.decoder._native import MarkedTranslation, Output, OutputOptions, Range
from moses_ext.decoder.decoder import Decoder, Search
from moses_ext.decoder.loading import load_features
from moses_ext.decoder.markup import MarkedLine
from moses_ext.decoder.source import read_line
from moses_ext.errors import TartibError
from moses_ext.features.feature import CacheFor
from moses_ext.ini import Value
from moses_ext.text import protect
from synth.dependency import DependencyParser, Tree
from synth.features import DependencySynthesis, SourceParser, is_synthesis
from synth.synthesis import _native
from synth.synthesis.loading import check_config, file_feature, native_model, search_options
from synth.synthesis.pieces import cut_pieces, parse_pieces, pieces
from synth.transfer.extraction import prepared

_WORD, _TAG, _HEAD, _LABEL = range(4)


class SynthesisDecoder(Decoder):
    """A `Decoder` for the models of `tartib synth train`. It parses each line, and builds a target tree."""

    _trees: Mapping[tuple[str, ...], Tree] = MappingProxyType({})

    def with_trees(self, trees: Iterable[Tree]) -> "SynthesisDecoder":
        """A decoder that shares the loaded model, and parses only the lines that these trees are not of."""
        other = copy(self)
        other._trees = {tuple(tree.words): tree for tree in map(prepared, trees)}
        other._search = other._bind()
        return other

    def _load(self, cache_for: CacheFor) -> dict[str, Any]:
        check_config(self.config)
        weights = file_feature(self.config, DependencySynthesis)
        parser = file_feature(self.config, SourceParser)
        self._sparse = _native.Weights.load(os.fspath(weights.path))
        self._parser = DependencyParser(parser.path)
        return load_features(self.config, cache_for)

    def _bind(self) -> Search:
        config, parser, trees = self.config, self._parser, self._trees
        model = native_model(config, self._loaded, self._sparse)
        native = _native.Decoder(model, search_options(config.settings))

        def search_line(line: Value, wanted: OutputOptions) -> tuple[list[str], Output]:
            marked = read_line(line, config)
            words, terms = list(map(protect, marked.tokens)), marked.translations
            bound = {word for start, end, _, _ in terms for word in range(start + 1, end)}
            given = trees.get(tuple(words))
            parsed = cut_pieces(given, bound) if given else parse_pieces(parser, words, bound)
            return words, native.translate(
                parsed, _terms_by_piece(marked, list(pieces(words, bound))), wanted
            )

        return lambda lines, wanted: [search_line(line, wanted) for line in lines]


def _terms_by_piece(marked: MarkedLine, spans: Sequence[slice]) -> list[list[MarkedTranslation]]:
    starts = [span.start for span in spans]
    by_piece: list[list[MarkedTranslation]] = [[] for _ in spans]
    for start, end, text, probability in marked.translations:
        piece = bisect_right(starts, start) - 1
        within = Range(start - starts[piece], end - starts[piece])
        by_piece[piece].append(MarkedTranslation(within, protect(text), probability))
    return by_piece


def target_tree(translation: Translation) -> Tree:
    """The tree that synthesis built. A word's label is the one that it mostly had in training."""
    if not is_synthesis(translation._config):
        raise TartibError("a phrase-based model builds no trees; use a model from tartib synth train")
    if len(sentences := translation._sentences()) > 1:
        return _strung_together(list(map(target_tree, sentences)))
    phrases = translation.phrases
    words, tags, heads, labels = (
        [value for phrase in phrases for value in phrase.factors[factor]]
        for factor in (_WORD, _TAG, _HEAD, _LABEL)
    )
    return Tree(words, tags, [int(head) - 1 for head in heads], labels)


def _strung_together(trees: Sequence[Tree]) -> Tree:
    """The trees of a line's sentences as one, under the root of the first."""
    words: list[str] = []
    heads: list[int] = []
    labels: list[str] = []
    for tree in trees:
        root = heads.index(-1) if heads else -1
        labels += [
            "parataxis" if head < 0 <= root else label
            for head, label in zip(tree.heads, tree.labels, strict=True)
        ]
        heads += [root if head < 0 else head + len(words) for head in tree.heads]
        words += tree.words
    return Tree(words, [tag for tree in trees for tag in tree.tags], heads, labels)
