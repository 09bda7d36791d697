"""Training a word-ordering model: its options, and which steps each system has."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from moses_ext.errors import TartibError
from moses_ext.text import StrPath
from synth.ordering.system import Search, json_text
from tartib.commands.ordering import SYSTEMS, open_systems
from tartib.model.manifest import ORDER_CONFIG
from tartib.pipeline.inputs import Inputs, Paths, listed
from tartib.pipeline.staging import staging
from tartib.steps.language_models import LmOptions
from tartib.steps.word_ordering import Material, Recipe, make_ccg, make_ngram, make_phrase, make_transition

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


def order_train(
    *,
    system: Literal["ngram", "phrase", "ccg", "transition"],
    out: StrPath,
    treebank: Paths = (),
    text: Paths = (),
    parse: int | None = None,
    parser: StrPath | None = None,
    lm_order: int | None = None,
    without: str | Sequence[str] | None = None,
    update: Literal["generative", "likelihood", "margin", "perceptron"] | None = None,
    heads: Literal["content", "function"] | None = None,
    epochs: int | None = None,
    beam: int | None = None,
    seed: int = 1,
    reuse: Paths | None = None,
    encoding: str = "utf-8",
    threads: int | None = None,
    memory: int | str = "512M",
) -> Path:
    """Trains a model into the folder `out`, and returns that. The options are those of `tartib order train`.

    Those that are None have the system's default. Finished steps and epochs are not done again.
    """
    if system not in SYSTEMS:
        raise TartibError(f"there is no system '{system}'; give one of {', '.join(SYSTEMS)}")
    if not listed(treebank) and not listed(text):
        raise TartibError("there is nothing to learn from; give --treebank or --text")
    without = without.split(",") if isinstance(without, str) else without
    options = {"parse": parse, "lm_order": lm_order, "without": without, "update": update, "heads": heads}
    given = {
        name: value
        for name, value in (options | {"epochs": epochs, "beam": beam}).items()
        if value is not None
    }
    for name in given.keys() - _DEFAULTS[system].keys():
        raise TartibError(f"the {system} system has no --{name.replace('_', '-')}; leave it out")
    for part in set(without or ()) - set(_PARTS.get(system, ())):
        raise TartibError(
            f"the {system} system has no part '{part}'; list any of {', '.join(_PARTS[system])}"
        )
    if update and update not in _UPDATES[system]:
        raise TartibError(
            f"the {system} system has no update '{update}'; give one of {', '.join(_UPDATES[system])}"
        )
    settings: dict[str, Any] = _DEFAULTS[system] | given
    settings["without"] = sorted(settings.get("without", ()))
    if parse is None and listed(text) and system in _UPDATES:
        if not listed(treebank):
            settings["parse"] = _PARSED_FOR_TEMPLATES
        elif settings["update"] == "generative" and "network" not in settings["without"]:
            settings["parse"] = _PARSED_FOR_NETWORK
    recipe = Recipe(system=system, seed=seed, **settings)
    estimating = LmOptions(recipe.lm_order, memory, threads)

    with staging(Path(out), None if reuse is None else listed(reuse), ORDER_CONFIG) as stage:
        inputs = Inputs(encoding, stage.scratch)
        treebanks, texts = inputs.add_all("treebank", treebank), inputs.add_all("text", text)
        hashes = inputs.hashes()
        made = _MAKERS[system](stage, Material(treebanks, texts, parser), recipe, estimating)
        stage.publish(
            json_text({"system": system, **made}), {"system": system, "seed": seed, **settings}, hashes
        )
    open_systems(out, (), Search())  # makes the indexes
    return Path(out)
