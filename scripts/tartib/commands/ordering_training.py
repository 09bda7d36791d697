"""Training a word-ordering model: its options, and which steps each system has."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from moses_ext.errors import TartibError
from moses_ext.ini import Value
from moses_ext.kneser_ney.estimation import EstimationOptions
from synth.ordering.material import Material, Recipe
from synth.ordering.system import Search, json_text
from tartib.model.manifest import ORDER_CONFIG
from tartib.model.word_ordering import SYSTEMS, open_systems
from tartib.options.declaring import shared_with, takes
from tartib.options.ordering import OrderTrainOptions
from tartib.pipeline.inputs import Inputs, listed
from tartib.pipeline.staging import staging
from tartib.steps.ordering.ccg import make_ccg, tune_on_dev
from tartib.steps.ordering.network import make_network
from tartib.steps.ordering.ngram import make_ngram
from tartib.steps.ordering.phrase import make_phrase
from tartib.steps.ordering.transition import make_transition

_MAKERS = {"ngram": make_ngram, "phrase": make_phrase, "ccg": make_ccg, "transition": make_transition}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "ngram": {"lm_order": 5, "without": ()},
    "phrase": {"lm_order": 4, "parse": 0, "without": ()},
    "ccg": {
        "lm_order": 4,
        "parse": 0,
        "epochs": 3,
        "update": "margin",
        "without": (),
        "interpolation": "precomputed",
        "lm_weights": (),
    },
    "transition": {
        "lm_order": 5,
        "parse": 0,
        "epochs": 3,
        "update": "generative",
        "without": (),
        "beam": 16,
        "heads": "function",
    },
}
_PAPERS: dict[str, dict[str, Any]] = {
    "ngram": {"lm_order": 4, "without": ["future-cost"]},
    "phrase": {"without": ["future-cost"]},
    "ccg": {"without": ["scaling", "wrong-edges"]},
    "transition": {
        "lm_order": 4,
        "epochs": 10,
        "update": "perceptron",
        "without": ["extensions", "look-ahead"],
        "beam": 64,
    },
}
_UPDATES = {
    "ccg": ("margin", "perceptron"),
    "transition": ("generative", "likelihood", "margin", "perceptron"),
}
_PARSED_FOR_TEMPLATES, _PARSED_FOR_NETWORK = 40_000, 150_000
_PARTS = {
    "ngram": ("future-cost",),
    "phrase": ("future-cost",),
    "ccg": ("lm", "scaling", "wrong-edges"),
    "transition": ("lm", "look-ahead", "network", "extensions"),
}


@takes(OrderTrainOptions)
def order_train(options: OrderTrainOptions) -> Path:
    """Trains a model into the folder `out`, and returns that. The options are those of `tartib order train`.

    Those that are None have the system's default. Finished steps and epochs are not done again.
    """
    settings, out = _settings(options), Path(options.out)
    recipe = Recipe(**settings)
    estimating = EstimationOptions(recipe.lm_order, options.memory, options.threads)

    with staging(out, options.reuse, ORDER_CONFIG) as stage:
        inputs = Inputs(options.encoding, stage.scratch)
        treebanks, texts = inputs.add_all("treebank", options.treebank), inputs.add_all("text", options.text)
        dev = inputs.add_optional("dev-treebank", options.dev_treebank)
        hashes = inputs.hashes()
        parser = Path(options.parser) if options.parser else None
        material = Material(treebanks, texts, parser, recipe.parse, recipe.seed, options.threads)
        made = _MAKERS[recipe.system](stage, material, recipe, estimating)
        if dev:
            made = tune_on_dev(stage, made, dev, options.threads)
        if recipe.has_network:
            make_network(stage, material, recipe.heads, recipe.seed)
        stage.publish(json_text({"system": recipe.system, **made}), settings, hashes)
    open_systems(out, (), Search())  # makes the indexes
    return out


def _settings(options: OrderTrainOptions) -> dict[str, Any]:
    """Those that the system has, each as it was given or else the system's default."""
    system = options.system
    if system not in SYSTEMS:
        raise TartibError(f"there is no system '{system}'; give one of {', '.join(SYSTEMS)}")
    if not listed(options.treebank) and not listed(options.text):
        raise TartibError("there is nothing to learn from; give --treebank or --text")
    given = {name: value for name, value in shared_with(Recipe, options).items() if value is not None}
    for name in given.keys() - {"system", "seed", *_DEFAULTS[system]}:
        raise TartibError(f"the {system} system has no --{name.replace('_', '-')}; leave it out")
    if options.dev_treebank and system != "ccg":
        raise TartibError(f"the {system} system has no --dev-treebank; leave it out")
    if options.preset not in ("default", "paper"):
        raise TartibError(f"there is no preset '{options.preset}'; give --preset default or paper")
    if options.lm_weights is not None:
        given["lm_weights"] = _lm_weights(options.lm_weights)
    without = options.without.split(",") if isinstance(options.without, str) else options.without or ()
    for part in set(without) - set(_PARTS[system]):
        raise TartibError(
            f"the {system} system has no part '{part}'; list any of {', '.join(_PARTS[system])}"
        )
    if options.update and options.update not in _UPDATES[system]:
        raise TartibError(
            f"the {system} system has no update '{options.update}'; give one of {', '.join(_UPDATES[system])}"
        )
    preset = _DEFAULTS[system] | (_PAPERS[system] if options.preset == "paper" else {})
    settings: dict[str, Any] = preset | given | {"without": sorted({*without, *preset["without"]})}
    if options.parse is None and listed(options.text) and system in _UPDATES:
        if not listed(options.treebank):
            settings["parse"] = _PARSED_FOR_TEMPLATES
        elif settings["update"] == "generative" and "network" not in without:
            settings["parse"] = _PARSED_FOR_NETWORK
    return settings


def _lm_weights(given: str | Sequence[float]) -> list[float]:
    weights = given.split(",") if isinstance(given, str) else given
    if len(weights) != 3:
        raise TartibError("--lm-weights are those of 2-, 3- and 4-grams; give three, such as 0.04,0.16,0.8")
    return [Value(str(weight), "--lm-weights").number(0, 1000) for weight in weights]
