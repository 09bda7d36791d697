"""Translating lines as they were typed: each is read into sentences, and written from their translations."""

from collections import deque
from collections.abc import Callable, Sequence

from moses_ext.decoder import Translation, output
from moses_ext.feed import Feed
from moses_ext.ini import Value
from moses_ext.raw_text.filling import fill_phrases, without_stray_brackets
from moses_ext.raw_text.joining import best_combinations, joined
from moses_ext.raw_text.lines import Line
from moses_ext.raw_text.reading import Reading
from tartib.model.processing import Processing

Search = Callable[[Feed[Value]], Feed[list[Translation]]]


def translate_lines(
    lines: Feed[str],
    processing: Processing,
    reading: Reading,
    search: Search,
    size: int,
    in_text: bool,
    in_lists: bool,
) -> Feed[list[Translation]]:
    """The best `size` translations of each line. `search` gives as many of each sentence.

    They have ordinary text `in_text`, and `in_lists` in `nbest_line` too. Elsewhere they have tokens.
    """
    under_way: deque[Line] = deque()

    def start(numbered: tuple[int, str]) -> list[Value]:
        under_way.append(processing.read(Value(numbered[1], "input", numbered[0]), reading))
        return list(under_way[-1].inputs())

    def finish(lists: list[list[Translation]]) -> list[Translation]:
        line = under_way.popleft()
        for sentence, found in zip(line.sentences, lists, strict=True):
            if sentence.words and not found[0]._native.phrases:  # it was refused, and so is the line
                return found
        return [
            _OfLine(line, parts, processing, in_text, in_lists) for parts in best_combinations(lists, size)
        ]

    found = search(lines.numbered().flat_map(start))
    return found.grouped(lambda lists: len(lists) == len(under_way[0].sentences)).map(finish)


class _OfLine(Translation):
    """Its phrases have the words and positions of `tartib tokenize`, with no class words."""

    def __init__(
        self, line: Line, parts: Sequence[Translation], processing: Processing, in_text: bool, in_lists: bool
    ) -> None:
        config, language = parts[0]._config, "".join(processing.languages[1:])
        sentences = list(zip(line.sentences, parts, strict=True))
        filled = [fill_phrases(line, sentence, part.phrases, language) for sentence, part in sentences]
        is_unchanged = len(parts) == 1 and line.sentences[0].words == line.spellings
        if processing.pairs_brackets:
            paired = list(map(without_stray_brackets, line.sentences, filled))
            is_unchanged, filled = is_unchanged and paired == filled, paired
        super().__init__(parts[0]._native if is_unchanged else joined(line.sentences, parts, filled), config)
        self._source, self._parts = line.spellings, []
        if len(parts) > 1:
            natives = (
                joined([sentence], [part], [words])
                for (sentence, part), words in zip(sentences, filled, strict=True)
            )
            self._parts = [Translation(native, config) for native in natives]
        self._text = None
        if in_text:
            self._text = processing.write(
                line, [[word for words in each for word in words] for each in filled]
            )
        self._listed = self._text if in_lists else None

    @property
    def text(self) -> str:
        return super().text if self._text is None else self._text

    def nbest_line(self, sentence_id: int) -> str:
        return output.nbest_line(self._native, self._config, sentence_id, self._listed)

    def _sentences(self) -> list[Translation]:
        return self._parts or [self]
