"""Training a word-ordering model: its options, and which steps each system has."""

from pathlib import Path
from typing import Any

from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import EstimationOptions
from synth.ordering.material import Material, Recipe
from synth.ordering.system import Search, json_text
from tartib.model.manifest import ORDER_CONFIG
from tartib.model.word_ordering import SYSTEMS, open_systems
from tartib.options.declaring import shared_with, takes
from tartib.options.ordering import OrderTrainOptions
from tartib.pipeline.inputs import Inputs, listed
from tartib.pipeline.staging import staging
from tartib.steps.ordering.ccg import make_ccg
from tartib.steps.ordering.network import make_network
from tartib.steps.ordering.ngram import make_ngram
from tartib.steps.ordering.phrase import make_phrase
from tartib.steps.ordering.transition import make_transition

_MAKERS = {"ngram": make_ngram, "phrase": make_phrase, "ccg": make_ccg, "transition": make_transition}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "ngram": {"lm_order": 5},
    "phrase": {"lm_order": 4, "parse": 0},
    "ccg": {"lm_order": 4, "parse": 0, "epochs": 3, "update": "margin", "without": ()},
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
_UPDATES = {
    "ccg": ("margin", "perceptron"),
    "transition": ("generative", "likelihood", "margin", "perceptron"),
}
_PARSED_FOR_TEMPLATES, _PARSED_FOR_NETWORK = 40_000, 150_000
_PARTS = {"ccg": ("lm", "scaling"), "transition": ("lm", "look-ahead", "network")}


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
        hashes = inputs.hashes()
        parser = Path(options.parser) if options.parser else None
        material = Material(treebanks, texts, parser, recipe.parse, recipe.seed, options.threads)
        made = _MAKERS[recipe.system](stage, material, recipe, estimating)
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
    without = options.without.split(",") if isinstance(options.without, str) else options.without or ()
    for part in set(without) - set(_PARTS.get(system, ())):
        raise TartibError(
            f"the {system} system has no part '{part}'; list any of {', '.join(_PARTS[system])}"
        )
    if options.update and options.update not in _UPDATES[system]:
        raise TartibError(
            f"the {system} system has no update '{options.update}'; give one of {', '.join(_UPDATES[system])}"
        )
    settings: dict[str, Any] = _DEFAULTS[system] | given | {"without": sorted(without)}
    if options.parse is None and listed(options.text) and system in _UPDATES:
        if not listed(options.treebank):
            settings["parse"] = _PARSED_FOR_TEMPLATES
        elif settings["update"] == "generative" and "network" not in without:
            settings["parse"] = _PARSED_FOR_NETWORK
    return settings
