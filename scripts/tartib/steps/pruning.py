"""Choosing how to prune the tables of a default model."""

import logging

from moses_ext.phrases.pruning import TablePruning
from tartib.steps.corpus import AlignedText

_log = logging.getLogger(__name__)

_LARGE_CORPUS = 4_000_000  # target words. With fewer, the whole tables are small enough.
_FOR_LARGE_CORPORA = TablePruning(significance="a+e", spare="10,2", top_n=30)


def choose_pruning(given: TablePruning, text: AlignedText) -> TablePruning:
    if given != TablePruning() or text.target.corpus.word_count < _LARGE_CORPUS:
        return given
    _log.info("The corpus is large, so the tables are pruned; --significance 0 keeps them whole")
    return _FOR_LARGE_CORPORA
