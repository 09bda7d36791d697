"""METEOR (Banerjee and Lavie 2005), as nltk computes it."""

from collections.abc import Sequence
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

import nltk
from nltk.stem.porter import PorterStemmer
from nltk.translate.meteor_score import meteor_score
from sacrebleu.metrics.bleu import BLEU

from moses_ext.errors import TartibError

_REMEMBERED = 20_000  # words
_NO_SYNONYMS = SimpleNamespace(synsets=lambda word: [])


class Meteor:
    """The mean of the sentences' scores, on BLEU's words. They match exactly, by Porter stem, or as synonyms.

    Synonyms need `wordnet` to be true, and nltk's WordNet to be installed.
    """

    def __init__(self, bleu: BLEU, wordnet: bool) -> None:
        self._tokenize = bleu.tokenizer
        self._stemmer = SimpleNamespace(stem=lru_cache(_REMEMBERED)(PorterStemmer().stem))
        reader = _load_wordnet() if wordnet else None
        if reader is None:
            self._wordnet, matches = _NO_SYNONYMS, "match:exact+stem|wordnet:no"
        else:
            self._wordnet = SimpleNamespace(synsets=lru_cache(_REMEMBERED)(reader.synsets))
            matches = f"match:exact+stem+synonym|wordnet:{reader.get_version()}"
        self._signature = f"case:lc|tok:{bleu.tokenizer_signature}|{matches}|nltk:{nltk.__version__}"

    def prepare(self, references: Sequence[Sequence[str]]) -> list[list[list[str]]]:
        return [[self._tokenize(text).split() for text in texts] for texts in references]

    def statistics(self, hypotheses: Sequence[str], prepared: Any) -> list[list[float]]:
        return [
            [
                meteor_score(
                    texts, self._tokenize(text).split(), stemmer=self._stemmer, wordnet=self._wordnet
                ),
                1,
            ]
            for text, texts in zip(hypotheses, prepared, strict=True)
        ]

    def score(self, totals: list[float]) -> float:
        total, sentences = totals
        return 100 * total / sentences

    def signature(self) -> str:
        return self._signature


def _load_wordnet() -> Any:
    """None if it is not installed. Nothing is downloaded."""
    from nltk.corpus import wordnet

    try:
        wordnet.ensure_loaded()
    except LookupError:
        return None
    except Exception as error:  # nltk has no class of its own for damaged data
        problem = " ".join(str(error).split())
        remedy = "run python -m nltk.downloader wordnet, or give --no-wordnet"
        raise TartibError(f"nltk's WordNet cannot be read ({problem}); {remedy}") from None
    return wordnet
