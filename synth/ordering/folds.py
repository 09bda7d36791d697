"""Learning with held-out language models.

A language model knows its own sentences by heart, so each tree is decoded with models that lack it.
"""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Any

from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import EstimationOptions
from moses_ext.lm._native import Model
from moses_ext.lm.model import load_native
from moses_ext.text import TextFile, write_atomically
from synth.ordering.learning import WEIGHTS, Fold, UpdateWeights, learn_weights
from synth.ordering.material import TEXT_LM, TREEBANK_LM, AnyTree, Material, Recipe, estimate, examples
from synth.ordering.treebanks import LONGEST_EXAMPLE, line_of

_FOLDS = 8


@dataclass(frozen=True)
class Training:
    """One run of learning the weights of a system."""

    material: Material
    recipe: Recipe
    language_models: Mapping[str, TextFile]
    """Of the whole material: TREEBANK_LM, TEXT_LM, both or neither."""
    estimating: EstimationOptions
    folder: Path
    """Where the model's files go."""
    checkpoints: Path
    """A folder from which the same run goes on after an interruption."""
    progress: Callable[[int, int], None]

    def learn(
        self, gold: list[AnyTree], parsed: list[AnyTree], update: UpdateWeights[AnyTree]
    ) -> dict[str, int]:
        """Writes WEIGHTS. Returns how many trees of each kind were learned from."""
        gold, parsed, epochs = examples(gold), examples(parsed), self.recipe.epochs
        if not gold and not parsed:
            raise TartibError(
                f"no sentence of 2 to {LONGEST_EXAMPLE} words has a tree; give a treebank with some"
            )
        treebank_lines = list(self.material.treebank_lines())
        own = self._folds(gold, _FOLDS, TREEBANK_LM, lambda: treebank_lines)
        # Each of these needs a model of the large text, so there are only as many as leave it most lines.
        lines = sum(block.count(b"\n") for text in self.material.texts for block in text.blocks())
        others = self._folds(parsed, 1 + 3 * len(parsed) // max(lines, 1), TEXT_LM, self.material.text_lines)

        def folds_for(random: Random) -> list[Fold[Any]]:
            """Beside a treebank, which is the better teacher, a parsed sentence is seen about once in all."""
            if not gold:
                return others
            return own + [
                Fold(random.sample(fold.trees, len(fold.trees) // epochs), fold.language_models, foreign=True)
                for fold in others
            ]

        weights = learn_weights(folds_for, update, epochs, self.recipe.seed, self.checkpoints, self.progress)
        with write_atomically(self.folder / WEIGHTS) as stream:
            weights.write(stream)
        return {"treebank_sentences": len(gold), "parsed_sentences": len(parsed)}

    def _folds(
        self, trees: Sequence[AnyTree], count: int, name: str, lines: Callable[[], Iterable[str]]
    ) -> list[Fold[Any]]:
        """In each, the model `name` is estimated again from those of its `lines` that the fold lacks."""
        parts: list[list[AnyTree]] = [[] for _ in range(count)]
        for tree in trees:
            parts[zlib.adler32(line_of(tree.words).encode()) % count].append(tree)
        folds = []
        for number, part in enumerate(parts):
            models, held_out = dict(self._whole_models), {line_of(tree.words) for tree in part}
            if name in models and part and not all(line in held_out for line in lines()):
                path = self.checkpoints / f"{name}.{number}.arpa.gz"
                if not path.exists():
                    estimate((line for line in lines() if line not in held_out), path, self.estimating)
                models[name] = load_native(TextFile(path), self.checkpoints)
            folds.append(Fold(part, list(models.values())))
        return folds

    @cached_property
    def _whole_models(self) -> dict[str, Model]:
        return {name: load_native(file, self.checkpoints) for name, file in self.language_models.items()}
