"""Puts the elements of a line around the translations of what they held, by the word links."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

from moses_ext.raw_text.filling import Word
from moses_ext.raw_text.lines import Line
from moses_ext.raw_text.tags import Element, Tag

_UNLINKED = (
    0.25  # what a word counts that only its phrase connects to an element, where a linked one counts 1
)


def project_tags(line: Line, sentences: Sequence[Sequence[Word]]) -> dict[int, list[Tag]]:
    """The tags to write before each word of the translation, and after the last. They are well nested."""
    placed = defaultdict(list)
    if line.elements:
        projector = _Projector(line, sentences)
        for position, tag in projector.place(line.elements, range(len(projector.words))):
            placed[position].append(tag)
    return placed


class _Projector:
    def __init__(self, line: Line, sentences: Sequence[Sequence[Word]]) -> None:
        self.words = [word for words in sentences for word in words]
        self._starts = [token.start for token in line.tokens]
        # For each token, the words that may translate it, and the word before which a tag before it belongs.
        self._reach: list[list[int]] = [[] for _ in line.tokens]
        self._anchors = [len(self.words)] * (len(line.tokens) + 1)
        for position, word in enumerate(self.words):
            for token in word.links or word.phrase:
                self._reach[token].append(position)
        end, after = len(self.words), len(line.tokens)
        for sentence, words in zip(reversed(line.sentences), reversed(sentences), strict=True):
            anchor = end
            for token in reversed(range(sentence.first_token, after)):
                anchor = self._anchors[token] = min(self._reach[token], default=anchor)
            end, after = end - len(words), sentence.first_token
            self._anchors[after] = end

    def place(self, siblings: Sequence[Element], room: range) -> Iterator[tuple[int, Tag]]:
        """Each tag after its position, in the order in which they are written."""
        taken: dict[int, range] = {}
        spans = []
        for element in siblings:
            spans.append(self._best_span(element, room, taken))
            taken.update(dict.fromkeys(spans[-1], spans[-1]))
        for number, element in enumerate(siblings):
            if not spans[number]:
                anchor = min(max(self._anchors[self._held(element).start], room.start), room.stop)
                if element.closing and self._held(element) and anchor in room and anchor not in taken:
                    spans[number] = taken[anchor] = range(anchor, anchor + 1)  # or a link would have no text
                else:
                    anchor = taken[anchor].start if anchor in taken else anchor
                    spans[number] = range(anchor, anchor)
        for span, element in sorted(
            zip(spans, siblings, strict=True), key=lambda each: (each[0].start, each[0].stop)
        ):
            yield span.start, element.opening
            yield from self.place(element.children, span)
            if element.closing:
                yield span.stop, element.closing

    def _held(self, element: Element) -> range:
        return range(
            bisect_left(self._starts, element.opening.start),
            bisect_left(self._starts, element.tags[-1].start),
        )

    def _best_span(self, element: Element, room: range, taken: dict[int, range]) -> range:
        """The free run of words in which those that translate the element most outnumber the others."""
        held = self._held(element)
        reached = [position for token in held for position in self._reach[token] if position in room]
        best, best_score = range(0), 0.0
        start, score = min(reached, default=0), 0.0
        for position in range(start, max(reached, default=-1) + 1):
            score += self._gain(self.words[position], held)
            if score <= 0 or position in taken:
                start, score = position + 1, 0
            elif score > best_score:
                best, best_score = range(start, position + 1), score
        return best

    @staticmethod
    def _gain(word: Word, held: range) -> float:
        if word.links:
            return 1 if any(token in held for token in word.links) else -1
        return _UNLINKED if held.start <= word.phrase.start and word.phrase.stop <= held.stop else -_UNLINKED
