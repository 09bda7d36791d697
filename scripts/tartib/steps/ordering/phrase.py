"""The steps of the phrase system."""

from dataclasses import replace
from itertools import chain
from typing import Any

from moses_ext.kneser_ney.estimation import EstimationOptions
from moses_ext.text.writing import copy_file, write_lines
from synth.ordering import dependency_lm, phrase
from synth.ordering.material import Material, Recipe, estimate
from synth.ordering.treebanks import read_dependencies
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.ordering.ngram import make_ngram


def make_phrase(
    stage: Stage, material: Material, recipe: Recipe, estimating: EstimationOptions
) -> dict[str, Any]:
    stage.run(
        "text of the phrases", _keep_text, Material(material.treebanks, material.texts, material.parser)
    )
    if has_trees := bool(material.treebanks or material.parse):
        options = replace(estimating, order=dependency_lm.ORDER)
        stage.run("dependency language model", _estimate_dependency_lm, material, options)
    settings = {"dependency_lm": has_trees, "parser": bool(material.parser), "papers_back_off": True}
    return make_ngram(stage, material, recipe, estimating) | settings


def _keep_text(work: Work, material: Material) -> Report:
    write_lines(work.folder / phrase.TEXT, material.lines())
    if material.parser:
        copy_file(material.parser, work.folder / phrase.PARSER)
    return {}


def _estimate_dependency_lm(work: Work, material: Material, options: EstimationOptions) -> Report:
    trees = chain(*map(read_dependencies, material.treebanks), material.parse_dependencies())
    sequences = chain.from_iterable(map(dependency_lm.dependency_sequences, trees))
    orders = estimate(sequences, work.folder / "dependency-lm.arpa.gz", options)
    return {"ngrams": [order.ngrams for order in orders]}
