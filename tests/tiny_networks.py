"""Settings with which `--neural` learns the demo corpus in seconds."""

from contextlib import ExitStack, contextmanager
from functools import partial
from unittest import mock

import pytest

REASON = "needs the extra neural"


def require():
    for library in ("ctranslate2", "safetensors", "sentencepiece", "torch"):
        pytest.importorskip(library, reason=REASON)


@contextmanager
def tiny_networks(epochs=12):
    from moses_ext.features.neural_joint import network
    from moses_ext.features.neural_joint import training as joint
    from moses_ext.neural.transformer import training

    small = {"width": 64, "hidden": 64, "encoder_layers": 1, "decoder_layers": 2}
    quick = {"epochs": epochs, "learning_rate": 0.02, "dropout": 0.02}
    with ExitStack() as stack:
        stack.enter_context(mock.patch.object(training, "Recipe", partial(training.Recipe, **small, **quick)))
        stack.enter_context(mock.patch.object(joint, "Recipe", partial(joint.Recipe, **quick)))
        stack.enter_context(mock.patch.multiple(network, _SOURCE_WIDTH=16, _WORD_UNITS=48, _JUMP_UNITS=16))
        yield
