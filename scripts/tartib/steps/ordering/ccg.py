"""The steps of the CCG system."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from moses_ext.errors import input_error
from moses_ext.kneser_ney.estimation import EstimationOptions
from moses_ext.lm.model import load_native
from moses_ext.resources import thread_count
from moses_ext.text import TextFile
from synth.ordering._native import Weights
from synth.ordering.ccg import CcgSettings, Generator
from synth.ordering.ccg_grammar import Grammar
from synth.ordering.ccg_training import train_ccg
from synth.ordering.ccg_tuning import tune_ccg
from synth.ordering.folds import Training
from synth.ordering.learning import GRAMMAR, WEIGHTS
from synth.ordering.material import Material, Recipe
from synth.ordering.system import Search, read_json
from synth.ordering.treebanks import LONGEST_EXAMPLE, read_any
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.ordering.ngram import make_mixture

_JOINING = 0.1, 0.3  # the edges' weight, and the penalty for each


def make_ccg(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    models = make_mixture(stage, material, recipe, estimating)
    report = stage.run("weights", _learn, material, recipe, models, estimating)
    return asdict(CcgSettings("ccg", list(models), report["lm_weights"], recipe.has("scaling"), *_JOINING))


def tune_on_dev(stage: Stage, settings: dict[str, Any], dev: Text, threads: int | None) -> dict[str, Any]:
    """`settings` are those from `make_ccg`, and `dev` is a treebank."""
    files = {name: stage.path(name) for name in (GRAMMAR, WEIGHTS, *settings["language_models"])}
    return dict(stage.run("weights of the n-grams and of the join", _tune, settings, files, dev, threads))


def _tune(
    work: Work, settings: dict[str, Any], files: Mapping[str, Path], dev: Text, threads: int | None
) -> Report:
    generator = Generator(
        read_json(TextFile(files[GRAMMAR]), Grammar),
        [load_native(TextFile(files[name]), work.scratch) for name in settings["language_models"]],
        Weights.load(str(files[WEIGHTS])),
        CcgSettings(**settings),
        Search(),
    )
    sentences = [tree.words for tree in read_any(dev) if 1 < len(tree) <= LONGEST_EXAMPLE]
    if not sentences:
        raise input_error(dev.name, None, f"has no sentence of 2 to {LONGEST_EXAMPLE} words", "give some")
    return asdict(tune_ccg(generator, sentences, thread_count(threads)))


def _learn(
    work: Work, material: Material, recipe: Recipe, models: Mapping[str, Text], estimating: EstimationOptions
) -> Report:
    return train_ccg(
        Training(material, recipe, models, estimating, work.folder, work.checkpoints(), work.progress)
    )
