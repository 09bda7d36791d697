"""Forced decoding: the best derivation of a given translation.

The search gains a language model to which that translation's n-grams are free and all others dear. It adds
nothing to the score of the translation itself, and it steers the phrase-based and synthesis decoders alike.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from moses_ext.decoder import Translation
from moses_ext.features.language_model import LanguageModelFeature
from moses_ext.text import protect, split_words
from moses_ext.text.writing import write_lines
from tartib.inspection.system import System
from tartib.model.loading import make_decoder

_GUIDE = "guide.arpa"
_ORDER = 5
_BACK_OFF = -10  # in log10, for each word of context that is given up
_FOREIGN = -50  # for a word that the translation lacks; more than the penalty for copying an unknown one
_CANDIDATES = 10
_WIDER = 8  # times the usual beam: the guide cannot tell which beginnings can be finished


def force(system: System, source: str, target: str) -> Translation:
    """The derivation of `target` if the search finds one, and else the nearest. Both are in tokens.

    Its features include the guide, so score it by the weights of `system`.
    """
    words = split_words(target)
    write_lines(system.scratch / _GUIDE, _arpa(split_words(protect(target))))
    guide = LanguageModelFeature.new("<guide>", [1], path=system.scratch / _GUIDE)
    usual = system.config.settings
    settings = replace(
        usual, stack=usual.stack * _WIDER, cube_pruning_pop_limit=usual.cube_pruning_pop_limit * _WIDER
    )
    config = replace(system.config, features=[*system.config.features, guide], settings=settings)
    (found,) = make_decoder(config, system.cache_for).translate([source], nbest=_CANDIDATES, distinct=True)
    return max(found, key=lambda t: SequenceMatcher(None, words, words_of(t), False).ratio())


def words_of(translation: Translation) -> list[str]:
    return translation._words()


def _arpa(words: Sequence[str]) -> Iterator[str]:
    line = ["<s>", *words, "</s>"]
    orders = [
        dict.fromkeys(" ".join(line[start : start + size]) for start in range(len(line) - size + 1))
        for size in range(1, min(_ORDER, len(line)) + 1)
    ]
    yield "\\data\\"
    yield from (f"ngram {size}={len(ngrams) + (size == 1)}" for size, ngrams in enumerate(orders, 1))
    for size, ngrams in enumerate(orders, 1):
        yield f"\n\\{size}-grams:"
        if size == 1:
            yield f"{_FOREIGN}\t<unk>\t0"
        back_off = f"\t{_BACK_OFF}" if size < len(orders) else ""
        yield from (f"0\t{ngram}{back_off}" for ngram in ngrams)
    yield "\n\\end\\"
