"""Moses' placeholders: <ne entity="5">@num@</ne> is translated as @num@, and comes out as 5."""

from collections.abc import Mapping

from moses_ext.decoder import _native
from moses_ext.decoder.markup import MarkedLine
from moses_ext.ini import Value
from moses_ext.tables.lines import read_links
from moses_ext.text import protect, split_words


def with_entities(
    translation: _native.Translation, marked: MarkedLine, line: Value, printed: tuple[int, ...]
) -> _native.Translation:
    """`printed` are the factors of its text."""
    phrases = [_filled(phrase, marked, line) for phrase in translation.phrases]
    words = []
    for phrase in phrases:
        for token in split_words(phrase.text):
            parts = dict(zip(phrase.factors, token.split("|"), strict=False))
            words.append("|".join(parts[factor] for factor in printed if factor in parts))
    return _native.Translation(" ".join(words), phrases, translation.values, translation.is_proposed)


def _filled(phrase: _native.TranslatedPhrase, marked: MarkedLine, line: Value) -> _native.TranslatedPhrase:
    tokens, links = [token.partition("|") for token in split_words(phrase.text)], read_links(phrase.links)
    entities: dict[int, str] = {}
    for position in filter(marked.entities.__contains__, range(phrase.start, phrase.end)):
        free = [j for j in range(len(tokens)) if j not in entities]
        linked = [j for j in free if (position - phrase.start, j) in links]
        same = [j for j in linked or free if tokens[j][0] == protect(marked.tokens[position])]
        if not (places := same or linked):
            problem = f"the translation has no word for the placeholder {marked.tokens[position]}"
            raise line.error(problem, "take the phrase pairs that lose it out of the table")
        entities[places[0]] = marked.entities[position]
    return _replaced(phrase, entities) if entities else phrase


def _replaced(phrase: _native.TranslatedPhrase, entities: Mapping[int, str]) -> _native.TranslatedPhrase:
    """Each word of an entity gets the placeholder's other factors, and its links."""
    tokens: list[str] = []
    places = []
    for j, token in enumerate(split_words(phrase.text)):
        word, bar, factors = token.partition("|")
        words = split_words(protect(entities[j])) if j in entities else [word]
        places.append(range(len(tokens), len(tokens) + len(words)))
        tokens += (each + bar + factors for each in words)
    links = " ".join(f"{i}-{place}" for i, j in read_links(phrase.links) for place in places[j])
    return _native.TranslatedPhrase(
        phrase.start,
        phrase.end,
        phrase.orientation,
        " ".join(tokens),
        phrase.factors,
        links,
        phrase.unknown,
        phrase.values,
    )
