"""Several systems as one, by minimum Bayes risk over their n-best lists."""

from collections.abc import Sequence

from moses_ext.decoder.combination import consensus
from synth.ordering.bags import Bag, form_of
from synth.ordering.system import Ordering, Search, System

_LIST_SIZE = 30


class Combination(System):
    name = "combined"
    defaults = Search()
    sharpness = 0  # its scores are from different systems

    def __init__(self, systems: Sequence[System]) -> None:
        super().__init__(Search())
        self._systems = systems
        self.constraints = tuple(set.intersection(*(set(system.constraints) for system in systems)))

    def _order(self, bag: Bag, count: int) -> list[Ordering]:
        lists = [system.order(bag, _LIST_SIZE) for system in self._systems]
        by_text = {_forms(ordering): ordering for found in reversed(lists) for ordering in found}
        scored = [
            [(_forms(ordering), system.sharpness * ordering.score) for ordering in found]
            for system, found in zip(self._systems, lists, strict=True)
        ]
        # The first weighs as much as the rest together. Weak systems that share an LM would outvote it.
        first, *rest = scored
        return [by_text[text] for text in consensus([first] * len(rest) + rest)[:count]]


def _forms(ordering: Ordering) -> str:
    return " ".join(map(form_of, ordering.words))
