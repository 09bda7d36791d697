"""How well a system's reordering models predict the orientations in held-out aligned sentences.

This takes seconds and has no tuning noise, so it is a better guide than BLEU while a model is being designed.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from moses_ext.decoder.config import Config
from moses_ext.errors import TartibError, input_error
from moses_ext.features.feature import CacheFor
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.features.phrase_table import TableFeature
from moses_ext.phrases import _native
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.tables.lines import TableLine, read_table

_Pair = tuple[str, str]
_Orientations = tuple[int, int | None, int, int | None]
_FREQUENCIES = {"1": 1, "2-4": 4, "5-19": 19, "20+": math.inf}  # with the most for each


@dataclass(frozen=True)
class Fit:
    instances: int
    cross_entropy: float
    """In bits for each instance."""
    accuracy: float
    """The percentage for which the true orientation is the likeliest. Ties share the credit."""


@dataclass(frozen=True, kw_only=True)
class OrientationScores:
    """Of one direction of one model. Only models with the same `orientations` can be compared."""

    feature: str
    direction: str
    orientations: str
    """What is predicted, such as `phrase-msd` or `hier-mslr`."""
    overall: Fit
    guess: Fit
    """Of the held-out text's own shares of the orientations, which no constant prediction can beat."""
    by_orientation: Mapping[str, Fit]
    by_frequency: Mapping[str, Fit]
    """By how often training saw the phrase pair. Empty if the phrase table has no counts."""


class _Outcome(NamedTuple):
    column: int
    frequency: str | None
    instances: int
    probabilities: Sequence[float]


def evaluate_orientations(
    config: Config, corpus: AlignedCorpus, cache_for: CacheFor
) -> list[OrientationScores]:
    """Over the instances of those phrase pairs in `corpus` that the phrase table has."""
    table, features = config.tables[0], config.of_type(ReorderingFeature)
    if not features:
        raise TartibError("the model has no reordering tables; train one with --reordering")
    if not config.has_one_table or table.input_factors != (0,) or table.output_factors[0] != 0:
        raise table.line.error("this needs one phrase table, from words to words", "give such a model")
    seen = _observe(corpus, config.settings.max_phrase_length)
    entries = _look_up(config, table, seen)
    if not entries:
        raise input_error(
            corpus.name, None, "none of its phrase pairs is in the model", "check the files and their order"
        )
    return [
        scores
        for feature in features
        for scores in _evaluate(config, feature, seen, entries, cache_for)
        if scores is not None
    ]


def _observe(corpus: AlignedCorpus, max_length: int) -> dict[_Pair, Counter[_Orientations]]:
    seen: dict[_Pair, Counter[_Orientations]] = defaultdict(Counter)
    for index in range(len(corpus)):
        source, target = corpus.source[index], corpus.target[index]
        for (s, t), (u, v), orientations in _native.oriented_pairs(corpus, index, max_length):
            if v - u < len(target):  # a whole sentence has no order to predict
                seen[" ".join(source[s:t]), " ".join(target[u:v])][orientations] += 1
    return seen


def _look_up(config: Config, table: TableFeature, pairs: Iterable[_Pair]) -> dict[_Pair, TableLine]:
    """The first line of each pair, which has its commonest labels."""
    wanted = set(pairs)
    sources = {source for source, _ in wanted}
    entries: dict[_Pair, TableLine] = {}
    for line in read_table(config.open(table), sources):
        if (pair := (line.source, line.factor(0))) in wanted:
            entries.setdefault(pair, line)
    return entries


def _evaluate(
    config: Config,
    feature: ReorderingFeature,
    seen: Mapping[_Pair, Counter[_Orientations]],
    entries: Mapping[_Pair, TableLine],
    cache_for: CacheFor,
) -> Iterable[OrientationScores | None]:
    model, factors = feature.model, config.tables[0].output_factors
    table = feature.load_table(config.loader(cache_for))
    size, is_hierarchical = len(model.orientation_names), model.kind == "hier"

    def predict(line: TableLine) -> list[float]:
        source = line.source if feature.input_factor == 0 else ""
        target = "" if feature.output_factor is None else line.factor(factors.index(feature.output_factor))
        scores = table.find(source, target) or feature.default_scores
        return list(map(math.exp, scores or [0] * model.score_count))

    predictions = {pair: predict(line) for pair, line in entries.items()}
    for place, direction in enumerate(model.directions):
        forward = direction == "forward"
        outcomes = [
            _Outcome(model.columns[truth], _frequency(line), count, predictions[pair][place * size :][:size])
            for pair, line in entries.items()
            for orientations, count in seen[pair].items()
            if (truth := orientations[2 * is_hierarchical + forward]) is not None
        ]
        yield _summary(feature, "forward" if forward else "backward", outcomes) if outcomes else None


def _frequency(line: TableLine) -> str | None:
    try:
        count = float(line.rest.split("|||")[2].split()[2])
    except (IndexError, ValueError):
        return None
    return next((name for name, most in _FREQUENCIES.items() if count <= most), None)


def _summary(feature: ReorderingFeature, direction: str, outcomes: list[_Outcome]) -> OrientationScores:
    model = feature.model
    columns = [[o for o in outcomes if o.column == column] for column in range(len(model.orientation_names))]
    shares = [sum(outcome.instances for outcome in column) for column in columns]
    frequencies = {name: [o for o in outcomes if o.frequency == name] for name in _FREQUENCIES}
    return OrientationScores(
        feature=feature.name,
        direction=direction,
        orientations=f"{'hier' if model.kind == 'hier' else 'phrase'}-{model.orientations}",
        overall=_fit(outcomes),
        guess=_fit([outcome._replace(probabilities=shares) for outcome in outcomes]),
        by_orientation={
            n: _fit(part) for n, part in zip(model.orientation_names, columns, strict=True) if part
        },
        by_frequency={name: _fit(part) for name, part in frequencies.items() if part},
    )


def _fit(outcomes: Sequence[_Outcome]) -> Fit:
    total, bits, right = 0, 0.0, 0.0
    for column, _, instances, probabilities in outcomes:
        own = probabilities[column]
        total += instances
        bits -= instances * math.log2(own / sum(probabilities))
        right += instances * (own == max(probabilities)) / probabilities.count(own)
    return Fit(total, bits / total, 100 * right / total)
