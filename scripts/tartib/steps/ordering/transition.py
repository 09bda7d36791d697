"""The steps of the transition system, but for its network."""

from collections.abc import Mapping
from typing import Any

from moses_ext.kneser_ney.estimation import EstimationOptions
from synth.ordering.folds import Training
from synth.ordering.material import Material, Recipe
from synth.ordering.transition_training import train_transition
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.ordering.ngram import make_mixture


def make_transition(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    models = make_mixture(stage, material, recipe, estimating)
    stage.run("weights", _learn, material, recipe, models, estimating)
    return {
        "language_models": list(models),
        "look_ahead": recipe.has("look-ahead"),
        "extended": recipe.has("extensions"),
        "generative": recipe.update == "generative",
        "network": recipe.has_network,
    }


def _learn(
    work: Work, material: Material, recipe: Recipe, models: Mapping[str, Text], estimating: EstimationOptions
) -> Report:
    return train_transition(
        Training(material, recipe, models, estimating, work.folder, work.checkpoints(), work.progress)
    )
