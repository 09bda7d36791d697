"""The dependency-synthesis decoder."""

import os
from collections.abc import Iterable, Mapping
from copy import copy
from types import MappingProxyType
from typing import Any

from moses_ext.decoder import Translation
from moses_ext.decoder._native import Output, OutputOptions
from moses_ext.decoder.decoder import Decoder, Search
from moses_ext.decoder.loading import load_features
from moses_ext.decoder.source import check_length
from moses_ext.errors import TartibError
from moses_ext.features.feature import CacheFor
from moses_ext.ini import Value
from moses_ext.text import protect, split_words
from synth.dependency import DependencyParser, Tree
from synth.features import DependencySynthesis, SourceParser, is_synthesis
from synth.synthesis import _native
from synth.synthesis.loading import check_config, file_feature, native_model, search_options
from synth.synthesis.pieces import cut_pieces, parse_pieces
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
            words = split_words(protect(line.text))
            check_length(line, len(words), config)
            given = trees.get(tuple(words))
            pieces = cut_pieces(given) if given else parse_pieces(parser, words)
            return words, native.translate(pieces, [[]] * len(pieces), wanted)

        return lambda lines, wanted: [search_line(line, wanted) for line in lines]


def target_tree(translation: Translation) -> Tree:
    """The tree that synthesis built. A word's label is the one that it mostly had in training."""
    if not is_synthesis(translation._config):
        raise TartibError("a phrase-based model builds no trees; use a model from tartib synth train")
    phrases = translation.phrases
    words, tags, heads, labels = (
        [value for phrase in phrases for value in phrase.factors[factor]]
        for factor in (_WORD, _TAG, _HEAD, _LABEL)
    )
    return Tree(words, tags, [int(head) - 1 for head in heads], labels)
