"""The epochs in which the transition and CCG systems learn their weights."""

import logging
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Generic, TypeVar

from moses_ext.lm._native import Model
from moses_ext.text import write_atomically
from synth.ordering._native import Trainer, Weights

_log = logging.getLogger(__name__)
_Tree = TypeVar("_Tree")

GRAMMAR, WEIGHTS = "grammar.json.gz", "weights.bin"

_WEIGHT_BITS = 23
_TREES_PER_CALL = 256
_FIRST_WEIGHTS = (2.3, 0, 0, 1, 0, 0, 2.3, 0, 0)  # so the transition system sets out as an n-gram system


@dataclass(frozen=True)
class Fold(Generic[_Tree]):
    """Trees, with language models that have not seen them."""

    trees: Sequence[_Tree]
    language_models: Sequence[Model]
    foreign: bool = False
    """Parsed text, beside a treebank that may be of another kind."""


UpdateWeights = Callable[[Trainer, Fold[_Tree], Random], int]
"""Learns from some trees, and returns the number of updates."""


def learn_weights(
    folds_for: Callable[[Random], Sequence[Fold[_Tree]]],
    update: UpdateWeights[_Tree],
    epochs: int,
    seed: int,
    work: Path,
    progress: Callable[[int, int], None],
) -> Weights:
    """Each epoch is saved in the folder `work`, and the same call again goes on from there."""
    finished = max((number for number in range(1, epochs + 1) if (work / f"{number}").exists()), default=0)
    if finished:
        _log.info("  going on after epoch %d", finished)
    trainer = (
        Trainer.load(os.fspath(work / f"{finished}")) if finished else Trainer(_WEIGHT_BITS, _FIRST_WEIGHTS)
    )
    for number in range(finished + 1, epochs + 1):
        random = Random(f"{seed} {number}")
        parts = []
        for fold in folds_for(random):
            trees = random.sample(fold.trees, len(fold.trees))
            parts += [
                replace(fold, trees=trees[i : i + _TREES_PER_CALL])
                for i in range(0, len(trees), _TREES_PER_CALL)
            ]
        random.shuffle(parts)
        updates = 0
        for done, part in enumerate(parts, 1):
            updates += update(trainer, part, random)
            progress((number - 1) * len(parts) + done, epochs * len(parts))
        _log.info("  epoch %d: %s updates", number, f"{updates:,}")
        with write_atomically(work / f"{number}") as stream:
            trainer.write(stream)
        (work / f"{number - 1}").unlink(missing_ok=True)
    return trainer.averaged()
