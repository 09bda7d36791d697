"""Each metric in two steps: statistics for every sentence, and a score from their sums.

sacrebleu makes the same split in two underscored methods, on which its own significance tests rest.
"""

from collections.abc import Sequence
from functools import cache
from itertools import islice, zip_longest
from statistics import fmean
from types import SimpleNamespace
from typing import Any, Protocol

import nltk
from nltk.stem.porter import PorterStemmer
from nltk.translate.meteor_score import meteor_score
from sacrebleu.metrics.bleu import BLEU
from sacrebleu.metrics.chrf import CHRF
from sacrebleu.metrics.ter import TER

from moses_ext.metrics._native import count_ter_edits

References = Sequence[Sequence[str]]  # for each sentence, one or more


class Measure(Protocol):
    signature: str

    def statistics(self, hypotheses: Sequence[str]) -> list[list[float]]: ...
    def score(self, totals: list[float]) -> float: ...


def build_measures(
    references: References, tokenized: bool, lowercase: bool, threads: int
) -> dict[str, Measure]:
    streams: Any = list(zip_longest(*references))  # sacrebleu skips a reference that is None
    tokenize = "none" if tokenized else "13a"
    # The effective order matters only when no hypothesis has four words; BLEU would otherwise be 0.
    bleu = BLEU(lowercase=lowercase, tokenize=tokenize, effective_order=True, force=True, references=streams)
    return {
        "bleu": _Sacrebleu(bleu),
        "chrf": _Sacrebleu(CHRF(lowercase=lowercase, references=streams)),
        "ter": _Ter(TER(references=streams), references, threads),
        "meteor": _Meteor(bleu, references),
        "length": _LengthRatio(bleu),
    }


class _Sacrebleu:
    def __init__(self, metric: BLEU | CHRF | TER) -> None:
        self._metric: Any = metric
        self.signature = metric.get_signature().format()

    def statistics(self, hypotheses: Sequence[str]) -> list[list[float]]:
        return list(self._metric._extract_corpus_statistics(hypotheses, None))

    def score(self, totals: list[float]) -> float:
        return float(self._metric._compute_score_from_stats(totals).score)


class _LengthRatio(_Sacrebleu):
    """The ratio behind BLEU's brevity penalty: each sentence counts the reference closest in length."""

    def __init__(self, bleu: BLEU) -> None:
        super().__init__(bleu)
        self.signature = f"ref:closest|tok:{bleu.tokenizer_signature}"

    def score(self, totals: list[float]) -> float:
        return float(self._metric._compute_score_from_stats(totals).ratio)


class _Ter(_Sacrebleu):
    """The fewest edits to any reference, and the references' mean length.

    sacrebleu's search for edits takes a minute on a small test set, so native code counts the same edits.
    """

    def __init__(self, ter: TER, references: References, threads: int) -> None:
        super().__init__(ter)
        self._references = [[ter.tokenizer(text) for text in texts] for texts in references]
        self._threads = threads

    def statistics(self, hypotheses: Sequence[str]) -> list[list[float]]:
        sentences = zip(map(self._metric.tokenizer, hypotheses), self._references, strict=True)
        pairs = [(hypothesis, text) for hypothesis, texts in sentences for text in texts]
        edits = iter(count_ter_edits(pairs, self._threads))
        return [
            [min(islice(edits, len(texts))), fmean(len(text.split()) for text in texts)]
            for texts in self._references
        ]


class _Meteor:
    """The mean of nltk's sentence scores, on BLEU's words, matching them exactly or by Porter stem.

    WordNet is never consulted, even if it is installed, so that scores are the same on every machine.
    """

    def __init__(self, bleu: BLEU, references: References) -> None:
        self._tokenize = bleu.tokenizer
        self._references = [[self._tokenize(text).split() for text in texts] for texts in references]
        self._stemmer = SimpleNamespace(stem=cache(PorterStemmer().stem))
        self.signature = (
            f"case:lc|tok:{bleu.tokenizer_signature}|match:exact+stem|wordnet:no|nltk:{nltk.__version__}"
        )

    def statistics(self, hypotheses: Sequence[str]) -> list[list[float]]:
        no_synonyms = SimpleNamespace(synsets=lambda word: [])
        return [
            [meteor_score(texts, self._tokenize(text).split(), stemmer=self._stemmer, wordnet=no_synonyms), 1]
            for text, texts in zip(hypotheses, self._references, strict=True)
        ]

    def score(self, totals: list[float]) -> float:
        total, sentences = totals
        return 100 * total / sentences
