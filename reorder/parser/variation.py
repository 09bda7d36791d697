"""Makes a treebank of whole, tidy sentences look more like the text that a translator is trained on.

Such text has bare words and phrases, lines without a final stop, words in brackets, and clauses strung
together with colons. Each epoch of training sees a fresh sample of these, cut from the treebank's own trees.
"""

from collections import Counter
from collections.abc import Sequence
from random import Random

from reorder.ccg import Category, Derivation
from reorder.parser.grammar import phrase_categories
from reorder.parser.treebank import Sentence, subtrees
from reorder.parser.words import normalize

_Token = tuple[str, Category]

_LRB, _RRB, _STOP, _CLAUSE = map(Category, ("LRB", "RRB", ".", "S[dcl]"))
_COMMA, _COLON, _SEMICOLON = ((mark, Category(mark)) for mark in ",:;")
_AND, _BUT = ((word, Category("conj")) for word in ("and", "but"))
_LINKS = [[_COLON], [_SEMICOLON], [_COMMA, _AND], [_COMMA, _AND], [_AND], [_COLON, _AND], [_SEMICOLON, _BUT]]


class Variation:
    def __init__(self, trees: Sequence[Derivation], random: Random) -> None:
        self._trees, self._random = trees, random
        phrases = phrase_categories(trees)
        self._phrases = [
            node
            for tree in trees
            for node in subtrees(tree)
            if node.category in phrases and 1 < len(node) <= 12
        ]
        self._clauses = [tree for tree in trees if tree.category == _CLAUSE and len(tree) <= 16]
        tokens = Counter((normalize(word), tag) for tree in trees for word, tag in _tokens(tree))
        # As in a dictionary, a common word counts for little more than a rare one.
        self._words = [token for token, count in tokens.items() for _ in range(count.bit_length())]
        # Only what the treebank itself writes as CCGbank does is added to it.
        self._links = [
            link for link in _LINKS if _AND in tokens and {tag for _, tag in link} <= {t for _, t in tokens}
        ]
        self._has_brackets = (")", _RRB) in tokens

    def sample(self) -> list[Sentence]:
        """Every tree once, now and then altered, and a share of pieces and compounds."""
        random, count = self._random, len(self._trees)
        sentences = [self._vary(tree) for tree in self._trees]
        made = [[token] for token in random.choices(self._words, k=count // 3)]
        if self._phrases:
            made += map(_tokens, random.choices(self._phrases, k=count // 8))
        if self._links and self._clauses:
            made += (self._compound() for _ in range(count // 30))
        return sentences + [_sentence(tokens) for tokens in made]

    def _vary(self, tree: Derivation) -> Sentence:
        chance = self._random.random()
        if chance < 0.08 and self._has_brackets:
            return _sentence(self._bracket(tree))
        if chance < 0.16:
            return _sentence(_without_stop(_tokens(tree)))
        return Sentence.of(tree)

    def _bracket(self, tree: Derivation) -> list[_Token]:
        """Puts a random constituent in brackets."""
        children = tree.children
        if not children or self._random.random() < 1.5 / len(tree):
            return [("(", _LRB), *_tokens(tree), (")", _RRB)]
        [chosen] = self._random.choices(children, [len(child) for child in children])
        return [
            token
            for child in children
            for token in (self._bracket(child) if child is chosen else _tokens(child))
        ]

    def _compound(self) -> list[_Token]:
        first, second = map(_tokens, self._random.choices(self._clauses, k=2))
        return [*_without_stop(first), *self._random.choice(self._links), *second]


def _tokens(tree: Derivation) -> list[_Token]:
    return list(zip(tree.words, tree.supertags, strict=True))


def _without_stop(tokens: list[_Token]) -> list[_Token]:
    return tokens[:-1] if len(tokens) > 1 and tokens[-1][1] == _STOP else tokens


def _sentence(tokens: list[_Token]) -> Sentence:
    return Sentence([word for word, _ in tokens], [tag for _, tag in tokens])
