"""Makes a treebank of whole, tidy sentences look more like the text that a translator is trained on.

Such text has bare words and phrases, lines without a final stop, words in brackets, commands, direct speech,
and clauses strung together. Each epoch of training sees a fresh sample of these, cut from the treebank.
"""

from collections import Counter
from collections.abc import Sequence
from random import Random

from reorder.ccg import Category, Derivation
from reorder.parser.grammar import phrase_categories
from reorder.parser.treebank import Sentence, subtrees
from reorder.parser.words import normalize

_Token = tuple[str, Category]


def _written(text: str) -> list[_Token]:
    return [(token.split("|")[0], Category(token.split("|")[1])) for token in text.split()]


_OPEN, _CLOSE, _STOP, _AND = _written("(|LRB )|RRB .|. and|conj")
_OPENERS = _written("and|S/S and|S/S but|S/S for|S/S for|S/S then|S/S so|S/S therefore|S/S")
_MARKS = _written(",|, ,|, :|: ;|;")
_LINKS = _written(r"and|conj and|conj and|conj but|conj for|(S\S)/S[dcl]")
_ADDRESSEE = _written(r"to|((S\NP)\(S\NP))/NP them|NP")
_SAYS = Category(r"(S[dcl]\NP)/S[dcl]")
_STATEMENT, _COMMAND = Category("S[dcl]"), Category(r"S[b]\NP")
_CLAUSES = {_STATEMENT: 12, _COMMAND: 4, Category("S[wq]"): 2, Category("S[q]"): 1}  # with their weights


class Variation:
    def __init__(self, trees: Sequence[Derivation], random: Random) -> None:
        self._trees, self._random = trees, random
        tokens = Counter((normalize(word), tag) for tree in trees for word, tag in _tokens(tree))
        # As in a dictionary, a common word counts for little more than a rare one.
        self._words = [token for token, count in tokens.items() for _ in range(count.bit_length())]
        phrases = phrase_categories(trees)
        nodes = (node for tree in trees for node in subtrees(tree))
        self._phrases = [node for node in nodes if node.category in phrases and 1 < len(node) <= 12]

        # New words are added only to English that is annotated as CCGbank is.
        self._english = {_CLOSE, _STOP, _AND, ("said", _SAYS)} <= tokens.keys()
        short = [tree for tree in (*trees, *self._phrases) if len(tree) <= 16]
        clauses = {kind: [_tokens(tree) for tree in short if tree.category == kind] for kind in _CLAUSES}
        self._clauses = {kind: found for kind, found in clauses.items() if found}
        speaking = (tree for tree in trees if _SAYS in tree.supertags[:8])
        self._speakers = [_tokens(tree)[: tree.supertags.index(_SAYS) + 1] for tree in speaking]

    def sample(self) -> list[Sentence]:
        """Every tree once, now and then altered, and a share of pieces and compounds."""
        random, count = self._random, len(self._trees)
        sentences = [self._vary(tree) for tree in self._trees]
        made = [[token] for token in random.choices(self._words, k=count // 3)]
        if self._phrases:
            made += map(_tokens, random.choices(self._phrases, k=count // 10))
        if self._english and self._clauses:
            made += (self._compound() for _ in range(count // 14))
        return sentences + [_sentence(tokens) for tokens in made]

    def _vary(self, tree: Derivation) -> Sentence:
        chance = self._random.random()
        if chance < 0.08:
            return _sentence(_without_stop(_tokens(tree)))
        if chance < 0.16 and self._english:
            return _sentence(self._bracket(tree))
        if chance < 0.2 and self._english and tree.category == _STATEMENT:
            return _sentence([self._random.choice(_OPENERS), *_tokens(tree)])
        return Sentence.of(tree)

    def _bracket(self, tree: Derivation) -> list[_Token]:
        """Puts a random constituent in brackets."""
        children = tree.children
        if not children or self._random.random() < 1.5 / len(tree):
            return [_OPEN, *_tokens(tree), _CLOSE]
        [chosen] = self._random.choices(children, [len(child) for child in children])
        parts = (self._bracket(child) if child is chosen else _tokens(child) for child in children)
        return [token for part in parts for token in part]

    def _compound(self) -> list[_Token]:
        """A clause that stands alone, is quoted, or follows another."""
        random = self._random
        kinds = random.choices(list(self._clauses), [_CLAUSES[kind] for kind in self._clauses], k=2)
        first, last = (random.choice(self._clauses[kind]) for kind in kinds)
        last = last if last[-1][1] == _STOP[1] else [*last, _STOP]
        mark, link, chance = random.choice(_MARKS), random.choice(_LINKS), random.random()
        if chance < 0.15:
            return last
        if chance < 0.45 and self._speakers:
            *speaker, (verb, _) = random.choice(self._speakers)
            says = verb, Category.functor(_SAYS.result, "/", kinds[1])
            return [*speaker, says, *(_ADDRESSEE if chance < 0.25 else []), mark, *last]
        if chance < 0.65 or (link[1].is_functor and kinds != [_STATEMENT, _STATEMENT]):
            return [*_without_stop(first), mark, *last]
        return [*_without_stop(first), mark, link, *last]


def _tokens(tree: Derivation) -> list[_Token]:
    return list(zip(tree.words, tree.supertags, strict=True))


def _without_stop(tokens: list[_Token]) -> list[_Token]:
    return tokens[:-1] if len(tokens) > 1 and tokens[-1][1] == _STOP[1] else tokens


def _sentence(tokens: list[_Token]) -> Sentence:
    return Sentence([word for word, _ in tokens], [tag for _, tag in tokens])
