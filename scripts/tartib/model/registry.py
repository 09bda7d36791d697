"""All that a moses.ini may hold: the features and switches of the three packages."""

import reorder.features
import synth.features
from moses_ext.decoder.config import BASE, Registry

REGISTRY = Registry(
    (*BASE.features, *reorder.features.FEATURES, *synth.features.FEATURES), synth.features.SynthesisSettings
)
