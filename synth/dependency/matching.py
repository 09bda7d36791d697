"""Fitting the trees that another tool made to the lines of a tokenised text."""

from collections.abc import Iterable, Iterator, Sequence

from moses_ext.errors import TartibError, input_error
from moses_ext.text import TextFile, split_words, unescape
from synth.dependency._native import Tree, preorder
from synth.dependency.conllu import Sentence, read_sentences

_BRACKETS = {"-lrb-": "(", "-rrb-": ")", "-lsb-": "[", "-rsb-": "]", "-lcb-": "{", "-rcb-": "}"}
_REMEDY = "parse that same text, and have the parser keep its tokens"


def read_trees_of(text: TextFile, trees: TextFile) -> Iterator[Tree]:
    """A tree for each line of `text`, over the line's own tokens. Empty lines have no sentence in `trees`.

    If a line was split into several sentences, the later roots depend on the first as `parataxis`.
    """
    return match_trees(text.lines(), text.name, trees)


def match_trees(lines: Iterable[str], name: str, trees: TextFile) -> Iterator[Tree]:
    """As `read_trees_of`, for `lines` that errors call `name`."""
    sentences = read_sentences(trees)
    number = 0
    for number, content in enumerate(lines, 1):
        line = _Line(split_words(content), f"{name}:{number}", trees.name)
        while len(line.heads) < len(line.tokens):
            if (sentence := next(sentences, None)) is None:
                raise line.mismatch(None, "ends", len(line.heads))
            line.add(sentence)
        yield Tree(line.tokens, line.tags, line.heads, line.labels)
    if extra := next(sentences, None):
        problem = f"this sentence is left over after the {number} lines of {name}"
        raise input_error(trees.name, extra.lines[0], problem, _REMEDY)


class _Line:
    """A line of text, and the tree over its tokens so far."""

    def __init__(self, tokens: list[str], place: str, trees_name: str) -> None:
        self.tokens = tokens
        self.tags: list[str] = []
        self.heads: list[int] = []
        self.labels: list[str] = []
        self._root = -1
        self._place = place
        self._trees_name = trees_name

    def add(self, sentence: Sentence) -> None:
        """A token of several words stands for the highest. A word of several tokens is led by the first."""
        tags, heads, labels = sentence.tree.tags, sentence.tree.heads, sentence.tree.labels
        spans = self._locate(sentence)
        highest = {spans[word].start: word for word in reversed(preorder(heads))}
        for start, word in sorted(highest.items()):
            head, label = spans[heads[word]].start, labels[word]
            if heads[word] < 0 and self._root < 0:
                head, self._root = -1, start
            elif heads[word] < 0:
                head, label = self._root, "parataxis"
            rest = len(spans[word]) - 1
            self.tags += [tags[word]] * (1 + rest)
            self.heads += [head] + [start] * rest
            self.labels += [label] + ["goeswith"] * rest

    def _locate(self, sentence: Sentence) -> list[range]:
        """The tokens of each word."""
        words = sentence.tree.words
        spans: list[range] = []
        at = len(self.heads)
        while (word := len(spans)) < len(words):
            end, written = sentence.multiwords.get(word, (word, ""))
            pieces = split_words(words[word])
            if word < end <= len(words) and self._has(at, [written]):
                spans += [range(at, at + 1)] * (end - word)
            elif pieces and self._has(at, pieces):
                spans.append(range(at, at + len(pieces)))
            else:
                raise self.mismatch(sentence.lines[word], f"has '{words[word][:60]}'", at)
            at = spans[-1].stop
        return spans

    def _has(self, at: int, words: Sequence[str]) -> bool:
        tokens = self.tokens[at : at + len(words)]
        return tokens == words or (len(tokens) == len(words) and all(map(_same_word, tokens, words)))

    def mismatch(self, line: int | None, found: str, at: int) -> TartibError:
        expected = f"has '{self.tokens[at][:60]}' as token {at + 1}" if at < len(self.tokens) else "ends"
        return input_error(self._trees_name, line, f"{found} where {self._place} {expected}", _REMEDY)


def _same_word(token: str, word: str) -> bool:
    return not _spellings(token).isdisjoint(_spellings(word))


def _spellings(word: str) -> set[str]:
    word = word.casefold()
    return {word, _BRACKETS.get(word) or unescape(word)}
