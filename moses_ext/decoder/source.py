"""From a line of input to the sentence that the native decoder takes."""

from collections.abc import Callable

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.guesses import Guesser
from moses_ext.decoder.ini import Value
from moses_ext.decoder.markup import MarkedLine, read_markup
from moses_ext.text import protect, split_words

_PUNCTUATION = frozenset(',.!?:;"')
_MARKUP = {"exclusive": _native.Markup.EXCLUSIVE, "constraint": _native.Markup.CONSTRAINT}


# What a pre-ordering model says of a sentence's words.
Preorderer = Callable[[list[str]], _native.Precedence]


def read_sentence(line: Value, config: Config, guess: Guesser, preorder: Preorderer) -> _native.Sentence:
    settings = config.settings
    marked = MarkedLine(split_words(line.text)) if settings.xml_input == "pass-through" else read_markup(line)
    check_length(line, len(marked.tokens), config)

    words = []
    for token in marked.tokens:
        word = [""] * _native.MAX_FACTORS
        parts = _factors(token, settings.input_factors, line, settings.factor_delimiter)
        for factor, part in zip(settings.input_factors, parts, strict=True):
            word[factor] = part
        words.append(word)

    if settings.monotone_at_punctuation:
        for position in (i for i, word in enumerate(words) if word[0] in _PUNCTUATION):
            marked.walls += [position] * (position > 1) + [position + 1] * (position > 0)

    translations = [
        _native.MarkedTranslation(_native.Range(start, end), _target(text, config), probability)
        for start, end, text, probability in marked.translations
        if settings.xml_input != "ignore"
    ]
    markup = _MARKUP.get(settings.xml_input, _native.Markup.INCLUSIVE)
    zones, forms = [_native.Range(*zone) for zone in marked.zones], [word[0] for word in words]
    return _native.Sentence(
        words, translations, markup, marked.walls, zones, list(map(guess, forms)), preorder(forms)
    )


def check_length(line: Value, length: int, config: Config) -> None:
    if length > (limit := config.settings.max_sentence_length):
        raise line.error(
            f"{length} words, and the limit is {limit}", "split the line, or raise --max-sentence-length"
        )


def _factors(token: str, factors: tuple[int, ...], line: Value, delimiter: str) -> list[str]:
    """Protected. Where words have one factor, the delimiter is an ordinary character."""
    parts = token.split(delimiter)[: len(factors)] if len(factors) > 1 else [token]
    if len(parts) < len(factors) or not all(parts):
        expected = delimiter.join(f"factor{factor}" for factor in factors)
        raise line.error(f"'{token}' lacks a factor", f"write each word as {expected}")
    return [protect(part) for part in parts]


def _target(text: str, config: Config) -> str:
    """A given translation may leave out factors, such as the labels."""
    splits = len(config.tables[0].output_factors) - 1
    tokens = (token.split(config.settings.factor_delimiter, splits) for token in split_words(text))
    return " ".join("|".join(map(protect, parts)) for parts in tokens)
