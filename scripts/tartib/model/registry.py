"""All that a moses.ini may hold: the features and switches of the three packages."""

from collections.abc import Sequence

import reorder.features
import synth.features
from moses_ext.decoder.config import BASE, Registry
from moses_ext.errors import TartibError
from moses_ext.features.hooks import Trainer
from moses_ext.features.registry import find_trainer
from moses_ext.plugins.finding import given_names

REGISTRY = Registry(
    (*BASE.features, *reorder.features.FEATURES, *synth.features.FEATURES), synth.features.SynthesisSettings
)


def find_trainers(asked: str | Sequence[str]) -> dict[str, Trainer]:
    """By what was asked for. Call it before any work is done, so that a wrong name is found at once."""
    names = [" ".join(name.split()) for name in given_names(asked)]
    trainers = {name: find_trainer(name, REGISTRY.features) for name in names}
    kinds = [name.partition(" ")[0] for name in trainers]
    for kind in kinds:
        if kinds.count(kind) > 1:
            raise TartibError(f"the feature {kind} is asked for twice; give it once")
    return trainers
