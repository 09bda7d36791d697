"""Fits the weights of a mixture of language models, and writes it as one back-off model."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from moses_ext.errors import TartibError, input_error
from moses_ext.mixture import _native
from moses_ext.text import StrPath, TextFile, write_atomically


@dataclass(frozen=True, kw_only=True)
class MixtureSummary:
    weights: list[float]
    perplexity: float
    """Of the exact mixture on the dev text, leaving out the words that no model knows."""
    ngrams: list[int]


def interpolate_lms(models: Sequence[TextFile], dev: Sequence[TextFile], output: StrPath) -> MixtureSummary:
    """Mixes ARPA `models` with the weights that make the tokenised `dev` texts likeliest.

    Every n-gram of any model gets exactly its mixed probability. The rest back off, which is close to it.
    The n-grams are sorted in the folder of `output`.
    """
    import numpy as np

    from moses_ext.mixture.weights import fit_weights

    if not models or not dev:
        raise TartibError("there is nothing to interpolate; give at least one model and one dev text")
    mixture = _native.Mixture(str(Path(output).parent))
    for text in dev:
        mixture.add_text(text)
    for model in models:
        mixture.add_model(model)
    table = np.array(mixture.probabilities()).reshape(-1, len(models))
    if not len(table):
        raise input_error(dev[0].name, None, "holds no words", "give text to fit the weights on")

    weights = fit_weights(table)
    with write_atomically(output) as stream:
        ngrams = mixture.write_arpa(weights.tolist(), stream)
    perplexity = float(np.exp(-np.log((table * weights).sum(axis=1)).mean()))
    return MixtureSummary(weights=weights.tolist(), perplexity=perplexity, ngrams=ngrams)
