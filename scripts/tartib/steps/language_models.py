"""The steps that estimate n-gram models of the target language."""

import logging
from collections.abc import Sequence
from dataclasses import asdict

from moses_ext.errors import input_error
from moses_ext.kneser_ney.estimation import EstimationOptions, estimate_lm
from moses_ext.mixture.interpolation import interpolate_lms
from moses_ext.workers import Workers
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import Prepared

_log = logging.getLogger(__name__)

_LM = "lm.arpa.gz"


def make_lm(
    stage: Stage,
    texts: Sequence[Prepared],
    dev: Sequence[Prepared],
    options: EstimationOptions,
    workers: Workers | None = None,
) -> str:
    """One model of all the `texts`, or with `dev` text, a mixture of one for each. Returns its name."""
    if not dev:
        stage.run("language model", _estimate, [text.tokens for text in texts], _LM, options, workers)
        return _LM

    for text in dev:
        if not text.tokens.corpus.word_count:
            raise input_error(text.raw.name, None, "holds no words", "give text to fit the weights on")
    parts = list(map(stage.text, make_parts(stage, texts, 1, options, workers)))
    report = stage.run("interpolated language model", _interpolate, parts, [text.tokens for text in dev])
    for text, weight in zip(texts, report["weights"], strict=True):
        _log.info("  weight %.3f for %s", weight, text.raw.name)
    _log.info("  dev perplexity %.1f, without unknown words", report["perplexity"])
    return _LM


def make_parts(
    stage: Stage, texts: Sequence[Prepared], first: int, options: EstimationOptions, workers: Workers | None
) -> list[str]:
    """A model of each of the `texts`, which are numbered from `first`. Returns their names."""
    names = []
    for number, text in enumerate(texts, first):
        names.append(f"lm.part{number}.arpa.gz")
        stage.run(f"language model of text {number}", _estimate, [text.tokens], names[-1], options, workers)
    return names


def make_factor_lm(stage: Stage, texts: Sequence[Text], factor: int, options: EstimationOptions) -> str:
    """The `texts` have only that factor. Returns the model's name."""
    name = f"lm.factor{factor}.arpa.gz"
    stage.run(f"language model of factor {factor}", _estimate, list(texts), name, options, None)
    return name


def _estimate(
    work: Work, texts: Sequence[Text], name: str, options: EstimationOptions, workers: Workers | None
) -> Report:
    corpora = [text.corpus for text in texts]
    orders = estimate_lm(corpora, work.folder / name, **asdict(options), workers=workers)
    return {"ngrams": [order.ngrams for order in orders]}


def _interpolate(work: Work, parts: Sequence[Text], dev: Sequence[Text]) -> Report:
    return asdict(interpolate_lms(parts, dev, work.folder / _LM))
