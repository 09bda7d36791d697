"""The steps that estimate language models for word ordering. The n-gram system needs no other."""

from typing import Any

from moses_ext.kneser_ney.estimation import EstimationOptions
from synth.ordering.material import TEXT_LM, TREEBANK_LM, Material, Recipe, estimate
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_LM = "lm.arpa.gz"


def make_ngram(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    stage.run("language model", _estimate, Material(material.treebanks, material.texts), _LM, estimating)
    return {"language_models": [_LM], "future_cost": recipe.has("future-cost")}


def make_mixture(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Text]:
    """A language model of the treebanks and one of the texts, by the names of their files."""
    if not recipe.has("lm"):
        return {}
    models = {}
    if material.treebanks:
        stage.run(
            "language model of the treebank",
            _estimate,
            Material(material.treebanks, []),
            TREEBANK_LM,
            estimating,
        )
        models[TREEBANK_LM] = stage.text(TREEBANK_LM)
    if material.texts:
        stage.run("language model of the text", _estimate, Material([], material.texts), TEXT_LM, estimating)
        models[TEXT_LM] = stage.text(TEXT_LM)
    return models


def _estimate(work: Work, material: Material, name: str, options: EstimationOptions) -> Report:
    return {"ngrams": [order.ngrams for order in estimate(material.lines(), work.folder / name, options)]}
