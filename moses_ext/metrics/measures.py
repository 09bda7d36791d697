"""Each metric in two steps: statistics for every sentence, and a score from their sums.

sacrebleu makes the same split in underscored methods, on which its own significance tests rest.
"""

from collections.abc import Mapping, Sequence
from itertools import islice, zip_longest
from statistics import fmean
from typing import Any, Protocol

from sacrebleu.metrics.bleu import BLEU
from sacrebleu.metrics.chrf import CHRF
from sacrebleu.metrics.ter import TER
from sacrebleu.tokenizers.tokenizer_re import TokenizerRegexp

from moses_ext.metrics._native import count_ter_edits
from moses_ext.metrics.meteor import Meteor
from moses_ext.metrics.settings import Settings
from moses_ext.metrics.tokenizers import choose_tokenizer
from moses_ext.resources import thread_count

References = Sequence[Sequence[str]]  # for each sentence, one or more


class Measure(Protocol):
    def prepare(self, references: References) -> Any:
        """What `statistics` needs of the references, for any number of systems."""

    def statistics(self, hypotheses: Sequence[str], prepared: Any) -> list[list[float]]: ...
    def score(self, totals: list[float]) -> float: ...
    def signature(self) -> str: ...


class Measures:
    """All the metrics, by name. They hold no references, so a test set can be given a part at a time."""

    def __init__(self, settings: Settings, language: str | None) -> None:
        tokenizer = choose_tokenizer(settings.tokenize, settings.tokenized, language)
        # The effective order matters only when no hypothesis has four words; BLEU would otherwise be 0.
        bleu = BLEU(lowercase=settings.lowercase, tokenize=tokenizer, effective_order=True, force=True)
        chrf = CHRF(lowercase=settings.lowercase, word_order=settings.chrf_word_order)
        # Without these options, TER takes a whole Chinese sentence for one word.
        is_unspaced = tokenizer in ("zh", "ja-mecab") or (language in ("zh", "ja") and tokenizer != "none")
        ter = TER(normalized=is_unspaced, asian_support=is_unspaced)
        self._tokenizers = [type(bleu.tokenizer), type(ter.tokenizer), TokenizerRegexp]
        self._length = _LengthRatio(bleu)
        self._measures: dict[str, Measure] = {
            "bleu": _Sacrebleu(bleu),
            "chrf": _Sacrebleu(chrf),
            "ter": _Ter(ter, thread_count(settings.threads)),
            "meteor": Meteor(bleu, wordnet=settings.wordnet and language in (None, "en")),
        }

    def prepare(self, references: References) -> dict[str, Any]:
        """Empty references among several are ignored."""
        given = [[text for text in texts if text.strip()] or [""] for texts in references]
        return {name: measure.prepare(given) for name, measure in self._measures.items()}

    def statistics(
        self, hypotheses: Sequence[str], prepared: Mapping[str, Any]
    ) -> dict[str, list[list[float]]]:
        rows = {
            name: measure.statistics(hypotheses, prepared[name]) for name, measure in self._measures.items()
        }
        return rows | {"length": [list(row) for row in rows["bleu"]]}

    def scores(self, totals: Mapping[str, list[float]]) -> dict[str, float]:
        return {name: measure.score(totals[name]) for name, measure in self._with_length().items()}

    def signatures(self) -> dict[str, str]:
        return {name: measure.signature() for name, measure in self._with_length().items()}

    def forget_lines(self) -> None:
        """Each of sacrebleu's tokenisers remembers 65,536 lines."""
        for tokenizer in self._tokenizers:
            if clear := getattr(tokenizer.__call__, "cache_clear", None):
                clear()

    def _with_length(self) -> dict[str, Measure]:
        return self._measures | {"length": self._length}


class _Sacrebleu:
    def __init__(self, metric: BLEU | CHRF | TER) -> None:
        self._metric: Any = metric
        self._reference_counts: set[int] = set()

    def prepare(self, references: References) -> Any:
        self._reference_counts.update(map(len, references))
        return self._metric._cache_references(list(zip_longest(*references)))  # it skips what is None

    def statistics(self, hypotheses: Sequence[str], prepared: Any) -> list[list[float]]:
        return [
            self._metric._compute_segment_statistics(self._metric._preprocess_segment(text), references)
            for text, references in zip(hypotheses, prepared, strict=True)
        ]

    def score(self, totals: list[float]) -> float:
        return float(self._metric._compute_score_from_stats(totals).score)

    def signature(self) -> str:
        is_constant = len(self._reference_counts) == 1
        self._metric.num_refs = max(self._reference_counts) if is_constant else -1
        return str(self._metric.get_signature().format())


class _LengthRatio(_Sacrebleu):
    """The ratio behind BLEU's brevity penalty, from BLEU's statistics, which count the closest reference."""

    def score(self, totals: list[float]) -> float:
        return float(self._metric._compute_score_from_stats(totals).ratio)

    def signature(self) -> str:
        return f"ref:closest|tok:{self._metric.tokenizer_signature}"


class _Ter(_Sacrebleu):
    """The fewest edits to any reference, and the references' mean length.

    sacrebleu's search for edits takes a minute on a small test set, so native code counts the same edits.
    """

    def __init__(self, ter: TER, threads: int) -> None:
        super().__init__(ter)
        self._threads = threads

    def prepare(self, references: References) -> list[list[str]]:
        self._reference_counts.update(map(len, references))
        # sacrebleu tokenises a reference twice, and when it normalises, the second time can split more.
        tokenize = self._metric._preprocess_segment
        return [[tokenize(tokenize(text)) for text in texts] for texts in references]

    def statistics(self, hypotheses: Sequence[str], prepared: Any) -> list[list[float]]:
        sentences = zip(map(self._metric._preprocess_segment, hypotheses), prepared, strict=True)
        pairs = [(hypothesis, text) for hypothesis, texts in sentences for text in texts]
        edits = iter(count_ter_edits(pairs, self._threads))
        return [
            [min(islice(edits, len(texts))), fmean(len(text.split()) for text in texts)] for texts in prepared
        ]
