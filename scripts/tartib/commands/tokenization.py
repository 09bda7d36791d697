"""Tokenising text as training does, and making ordinary text of tokens again."""

from collections.abc import Callable, Iterable, Iterator

from moses_ext.errors import TartibError, input_error
from moses_ext.text import StrPath, split_words
from moses_ext.text.given import given_lines
from moses_ext.text.languages import language_code
from tartib.model.manifest import config_path, reading_model
from tartib.model.processing import cased_tokens, load_processing


def tokenize(lines: Iterable[str], *, lang: str, keep_case: bool = False) -> Iterator[str]:
    """Raw lines as training has them: normalised, tokenised, escaped for Moses, and lowercased."""
    given, language = given_lines(lines, interactive=False), language_code(lang)
    cased = (cased_tokens(line, language) for line in given)
    return cased if keep_case else map(str.lower, cased)


def detokenize(
    lines: Iterable[str], *, model: StrPath | None = None, lang: str | None = None
) -> Iterator[str]:
    """Ordinary text for lines of tokens, or for the translations in the lines of a Moses n-best list.

    A `model` of raw text restores case and spelling as `translate` does. `lang` only joins the words.
    """
    given, write = given_lines(lines), _writer(model, lang)

    def finish(line: str) -> str:
        fields = line.split(" ||| ")
        if len(fields) < 4 or not fields[0].isdecimal():
            return write(line)
        return " ||| ".join([fields[0], write(fields[1]).replace("|||", "&#x7c;" * 3) + " ", *fields[2:]])

    return given.map(finish)


def _writer(model: StrPath | None, lang: str | None) -> Callable[[str], str]:
    from moses_ext.raw_text.orthography import Orthography
    from moses_ext.raw_text.writing import Writer

    if lang and model is None:
        language = language_code(lang)
        writer = Writer(language, language, Orthography(), list)
        return lambda line: writer.write_words(split_words(line))
    if lang or model is None:
        raise TartibError("give either a model, or --lang")
    with reading_model(model):
        config_path(model)  # says so if there is no model
        processing = load_processing(model)
        if not processing.languages:
            raise input_error(model, None, "was trained on tokenised text, and knows no other", "give --lang")
        processing.output("")  # loads its files
    return processing.output
