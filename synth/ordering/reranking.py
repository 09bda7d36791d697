"""A system's best orders, ranked again with a pretrained language model."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from moses_ext.text import unescape
from synth.ordering.bags import Bag
from synth.ordering.system import Ordering, Search, System

_LIST_SIZE = 20
_WEIGHT = 0.5


class Reranking(System):
    defaults = Search()

    def __init__(self, system: System, log_probabilities: Callable[[Sequence[str]], list[float]]) -> None:
        super().__init__(Search())
        self.name, self.constraints = system.name, system.constraints
        self._system, self._log_probabilities = system, log_probabilities

    def _order(self, bag: Bag, count: int) -> list[Ordering]:
        found = self._system.order(bag, max(count, _LIST_SIZE))
        scores = self._log_probabilities([unescape(ordering.text).lower() for ordering in found])
        rescored = (
            replace(ordering, score=self._system.sharpness * ordering.score + _WEIGHT * score)
            for ordering, score in zip(found, scores, strict=True)
        )
        return sorted(rescored, key=lambda ordering: -ordering.score)[:count]
