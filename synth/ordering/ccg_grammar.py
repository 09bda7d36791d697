"""The grammar of the CCG system, and a bag or a derivation as its search takes them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from moses_ext.errors import TartibError
from moses_ext.lm._native import Model
from reorder.ccg import Category, Derivation
from synth.ordering import _native
from synth.ordering.bags import Unit, form_of
from synth.ordering.lexicon import Lexicon, learn_lexicon

NONE = -1

Kind = tuple[tuple[str, ...], str | None]  # a unit's forms, and the categories that it is given

_NP = "NP"


@dataclass(frozen=True)
class Grammar:
    categories: list[str]
    rules: list[list[int]]
    """The left child, the right child or -1, the parent, and which child is the head."""
    dictionary: Lexicon
    parts_of_speech: Lexicon
    """A bag has none, so each word has its commonest."""

    @staticmethod
    def induce(trees: Sequence[Derivation], tagged: Iterable[tuple[str, str]]) -> "Grammar":
        """`tagged` has words with their parts of speech."""
        ids: defaultdict[str, int] = defaultdict(lambda: len(ids))
        rules: Counter[tuple[int, ...]] = Counter()
        for node in (node for tree in trees for node in _bottom_up(tree)):
            parent, children = ids[str(node.category)], [ids[str(child.category)] for child in node.children]
            if children:
                rules[*[*children, NONE][:2], parent, node.head] += 1
        forms = [form_of(word) for tree in trees for word in tree.words]
        supertags = (str(tag) for tree in trees for tag in tree.supertags)
        tags = ((form_of(word), tag) for word, tag in tagged)
        least = 1 + (len(trees) > 1000)
        return Grammar(
            list(ids),
            [list(rule) for rule, count in rules.items() if count >= least],
            learn_lexicon(zip(forms, supertags, strict=True), least_count=5, least_share=0.02, most=10),
            learn_lexicon(tags, least_count=5, least_share=1, most=1),
        )

    def fields(self) -> dict[str, Any]:
        return asdict(self)

    def model(
        self, language_models: Sequence[Model], lm_weights: Sequence[float] | None, scaled: bool
    ) -> _native.CcgModel:
        """Without `lm_weights`, those are learned."""
        return _native.CcgModel(self._rules, language_models, lm_weights, scaled)

    def leaves(self, kinds: Counter[Kind], also: dict[Kind, set[int]]) -> list[_native.Leaf]:
        leaves = []
        for kind, copies in kinds.items():
            forms, given = kind
            names = [name for name in (given or "").split() if name in self._ids] or self.dictionary[
                forms[-1]
            ]
            if len(forms) > 1 and not given and _NP in self._ids:
                names = [_NP, *names]
            categories = dict.fromkeys([*map(self._ids.__getitem__, names), *sorted(also.get(kind, ()))])
            words, tags = list(map(self.dictionary.key, forms)), [self.parts_of_speech[f][0] for f in forms]
            leaves.append(_native.Leaf(forms, words, tags, list(categories), copies))
        return leaves

    def example(self, tree: Derivation, with_nps: bool) -> tuple[list[_native.Leaf], _native.Derivation]:
        """Its leaves have their right categories too, if the dictionary lacks them.

        `with_nps` makes one leaf of each base noun phrase.
        """
        is_leaf = _is_word_or_base_np if with_nps else _is_word
        parts = list(_bottom_up(tree, is_leaf))
        kinds = kinds_of([Unit(" ".join(part.words)) for part in parts if is_leaf(part)])
        numbers = {kind: number for number, kind in enumerate(kinds)}
        right = defaultdict(set)
        nodes = []
        for part in parts:
            category = self._ids[str(part.category)]
            if is_leaf(part):
                kind: Kind = tuple(map(form_of, part.words)), None
                right[kind].add(category)
                nodes.append(_native.Node(0, category, numbers[kind]))
            else:
                nodes.append(_native.Node(len(part.children), category, part.head))
        return self.leaves(kinds, right), _native.Derivation(nodes)

    @cached_property
    def _ids(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.categories)}

    @cached_property
    def _rules(self) -> _native.Rules:
        return _native.Rules([_native.Rule(*rule) for rule in self.rules])


@dataclass(frozen=True)
class StoredGrammar(Grammar):
    def __post_init__(self) -> None:
        self.dictionary.check()
        self.parts_of_speech.check()
        ids = range(len(self.categories))
        for left, right, parent, head in self.rules:
            is_binary = right in ids
            if not (
                left in ids and parent in ids and (is_binary or right == NONE) and 0 <= head <= is_binary
            ):
                raise ValueError
        if not all(name in self._ids for names in self.dictionary.entries.values() for name in names):
            raise ValueError
        try:
            list(map(Category, self.categories))
        except TartibError:
            raise ValueError from None


def kinds_of(units: Sequence[Unit]) -> Counter[Kind]:
    return Counter(
        sorted(((unit.forms, unit.tag) for unit in units), key=lambda kind: (kind[0], kind[1] or ""))
    )


def _is_word(tree: Derivation) -> bool:
    return not tree.children


def _is_word_or_base_np(tree: Derivation) -> bool:
    """A base noun phrase has no other inside it."""
    if len(tree) == 1 or str(tree.category) != _NP:
        return _is_word(tree)
    return sum(str(part.category) == _NP for part in _bottom_up(tree)) == 1


def _bottom_up(tree: Derivation, is_leaf: Callable[[Derivation], bool] = _is_word) -> Iterator[Derivation]:
    nodes, waiting = [], [tree]
    while waiting:
        nodes.append(node := waiting.pop())
        waiting += () if is_leaf(node) else node.children
    return reversed(nodes)
