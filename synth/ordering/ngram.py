"""Left-to-right beam search under an n-gram model, with a unigram future cost (Schmaltz et al. 2016)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from moses_ext.lattice import Lattice
from moses_ext.lm._native import Model
from moses_ext.text import split_words
from synth.ordering import _native
from synth.ordering.bags import Bag
from synth.ordering.system import Folder, Ordering, Search, Settings, System, words_of


@dataclass(frozen=True)
class _Settings(Settings):
    future_cost: bool = True


class NgramSystem(System):
    name = "ngram"
    defaults = Search(beam=64)

    def __init__(self, folder: Folder, search: Search) -> None:
        super().__init__(search)
        self._settings = folder.settings(_Settings)
        (self._model,) = folder.language_models(self._settings)

    def _order(self, bag: Bag, count: int) -> list[Ordering]:
        lattice = permute(bag, self._model, self.search.beam or 0, self._settings.future_cost)
        return orderings(bag, lattice.best_paths(count), lattice)


def native_kinds(bag: Bag) -> list[_native.Kind]:
    return [_native.Kind(forms, copies) for forms, copies in bag.kinds.items()]


def permute(bag: Bag, model: Model, beam: int, future_cost: bool) -> Lattice:
    options = _native.GridOptions(_native.Pruning(beam, math.inf, 0), False, True, True, future_cost)
    return _native.expand_grid(native_kinds(bag), [[kind] for kind in range(len(bag.kinds))], model, options)


def orderings(bag: Bag, paths: Iterable[tuple[str, float]], lattice: Lattice) -> list[Ordering]:
    return [
        Ordering(words_of(bag.arrange(split_words(text))), score, lattice=lattice) for text, score in paths
    ]
