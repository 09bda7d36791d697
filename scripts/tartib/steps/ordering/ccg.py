"""The steps of the CCG system."""

from collections.abc import Mapping
from typing import Any

from moses_ext.kneser_ney.estimation import EstimationOptions
from synth.ordering.ccg_training import lm_weights, train_ccg
from synth.ordering.folds import Training
from synth.ordering.material import Material, Recipe
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.ordering.ngram import make_mixture


def make_ccg(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    models, scaled = make_mixture(stage, material, recipe, estimating), "scaling" not in recipe.without
    stage.run("weights", _learn, material, recipe, models, estimating)
    return {"language_models": list(models), "lm_weights": lm_weights(scaled), "scaled": scaled}


def _learn(
    work: Work, material: Material, recipe: Recipe, models: Mapping[str, Text], estimating: EstimationOptions
) -> Report:
    return train_ccg(
        Training(material, recipe, models, estimating, work.folder, work.checkpoints(), work.progress)
    )
