"""A trigram dependency language model (Shen, Xu and Weischedel 2010).

Each side of a head is a sequence: the head with a mark, then its dependents from the nearest outwards. So an
ordinary n-gram model of those sequences gives p(dependent | the two before it).
"""

import math
from collections.abc import Iterator

from moses_ext.lm._native import Model
from moses_ext.text import split_words
from synth.dependency import DependencyParser, Tree
from synth.ordering.bags import ROOT, form_of

ORDER = 3


def dependency_sequences(tree: Tree) -> Iterator[str]:
    """A form has no bare `&`, so no word looks like a marked head."""
    forms, heads = list(map(form_of, tree.words)), tree.heads
    yield f"&root {forms[heads.index(ROOT)]}"
    for head, form in enumerate(forms):
        for mark, side in (("&left", range(head - 1, -1, -1)), ("&right", range(head + 1, len(forms)))):
            yield " ".join([form + mark, *(forms[word] for word in side if heads[word] == head)])


class DependencyLm:
    def __init__(self, model: Model, parser: DependencyParser) -> None:
        self._model, self._parser = model, parser

    def score(self, text: str) -> float:
        """A natural logarithm. It counts the marked heads too, but those are the same in every order."""
        sequences = dependency_sequences(self._parser.parse(split_words(text)))
        return math.log(10) * sum(self._model.score(sequence).log_probability for sequence in sequences)
