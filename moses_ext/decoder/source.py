"""From a line of input to the sentence that the native decoder takes."""

from collections.abc import Iterable

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.guesses import Guessing
from moses_ext.decoder.lattices import EPSILON, read_confusion_network, read_lattice
from moses_ext.decoder.loading import places
from moses_ext.decoder.markup import MarkedInput, MarkedLine, read_markup
from moses_ext.decoder.settings import CONFUSION_NETWORKS, TEXT
from moses_ext.features.input_scores import InputScores
from moses_ext.ini import Value
from moses_ext.tables._native import MAX_FACTORS
from moses_ext.text import protect, split_words

_MOST_NODES = 2000  # time and memory grow with their square
_PUNCTUATION = frozenset(',.!?:;"')
_MARKUP = {"exclusive": _native.Markup.EXCLUSIVE, "constraint": _native.Markup.CONSTRAINT}


def read_sentence(line: Value, config: Config, guess: Guessing) -> tuple[list[str], _native.Sentence]:
    """Also gives its words, protected."""
    settings = config.settings
    if settings.inputtype != TEXT:
        return _read_lattice(line, config, guess)
    marked, has_terms = read_line(line, config), isinstance(line, MarkedInput)
    walls = list(marked.walls)

    is_factored = len(marked.tokens) > 1 and all(
        settings.factor_delimiter in token[1:] for token in marked.tokens
    )
    words = [_word(token, config, line, is_factored and not has_terms) for token in marked.tokens]

    if settings.monotone_at_punctuation:
        for position in (i for i, word in enumerate(words) if word[0] in _PUNCTUATION):
            if position > 1:
                walls.append(position)
            if position > 0:
                walls.append(position + 1)

    translations = [
        _native.MarkedTranslation(_native.Range(start, end), _target(text, config), probability)
        for start, end, text, probability in marked.translations
        if has_terms or settings.xml_input != "ignore"
    ]
    markup = _native.Markup.TERMS if has_terms else _MARKUP.get(settings.xml_input, _native.Markup.INCLUSIVE)
    zones, forms = [_native.Range(*zone) for zone in marked.zones], [word[0] for word in words]
    return forms, _native.Sentence(words, translations, markup, walls, zones, guess(forms))


def _read_lattice(line: Value, config: Config, guess: Guessing) -> tuple[list[str], _native.Sentence]:
    settings, (feature,) = config.settings, config.of_type(InputScores)
    is_network = settings.inputtype == CONFUSION_NETWORKS
    arcs = (read_confusion_network if is_network else read_lattice)(line, feature.probabilities)
    if arcs and arcs[-1].start >= _MOST_NODES:
        raise line.error(f"it has over {_MOST_NODES} nodes", "split it")
    check_length(line, len(arcs), config)
    first, words, natives = places(config)[feature], [], []
    for start, end, token, scores in arcs:
        is_word = token != EPSILON
        is_factored = settings.factor_delimiter in token[1:]
        words.append(_word(token, config, line, is_factored) if is_word else [""] * MAX_FACTORS)
        values = [*scores, -is_word] if feature.counts_words else scores
        natives.append(_native.Arc(_native.Range(start, end), list(enumerate(values, first))))
    forms = [word[0] for word in words]
    guesses = [guess([form])[0] if form else [] for form in forms]
    sentence = _native.Sentence(words, [], _native.Markup.INCLUSIVE, [], [], guesses)
    sentence.set_arcs(natives, is_network)
    return forms, sentence


def read_line(line: Value, config: Config) -> MarkedLine:
    if isinstance(line, MarkedInput):
        if line.refusal:
            raise line.refusal
        marked = line.marked
    elif config.settings.xml_input == "pass-through":
        marked = MarkedLine(split_words(line.text))
    else:
        marked = read_markup(line, config.settings.xml_brackets)
    check_length(line, len(marked.tokens), config)
    return marked


def check_length(line: Value, length: int, config: Config) -> None:
    if length > (limit := config.settings.max_sentence_length):
        raise line.error(
            f"{length} words, and the limit is {limit}", "split the line, or raise --max-sentence-length"
        )


def _word(token: str, config: Config, line: Value, is_factored: bool) -> list[str]:
    """The factors that the model reads, protected. As in Moses, any more are dropped.

    If it reads one, the delimiter is an ordinary character, unless the input plainly `is_factored`.
    """
    factors, delimiter = config.settings.input_factors, config.settings.factor_delimiter
    parts = token.split(delimiter)[: len(factors)] if is_factored or len(factors) > 1 else [token]
    if len(parts) < len(factors) or not all(parts):
        expected = delimiter.join(f"factor{factor}" for factor in factors)
        raise line.error(f"'{token}' lacks a factor", f"write each word as {expected}")
    return spread_factors(map(protect, parts), factors)


def spread_factors(parts: Iterable[str], factors: tuple[int, ...]) -> list[str]:
    word = [""] * MAX_FACTORS
    for factor, part in zip(factors, parts, strict=False):
        word[factor] = part
    return word


def _target(text: str, config: Config) -> str:
    """A given translation may leave out factors, such as the labels."""
    splits = len(config.tables[0].output_factors) - 1
    tokens = (token.split(config.settings.factor_delimiter, splits) for token in split_words(text))
    return " ".join("|".join(map(protect, parts)) for parts in tokens)
