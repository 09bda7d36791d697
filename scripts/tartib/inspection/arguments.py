"""Checks of what was typed as an argument, and so has not been through the checks of a file."""

from collections.abc import Callable

from moses_ext.errors import TartibError
from moses_ext.text import split_words


def typed_tokens(text: str, what: str, prepare: Callable[[str], str]) -> str:
    """`text` in the model's tokens, as `prepare` makes them. Errors call it `what`."""
    text = text.strip()
    if "\n" in text:
        raise TartibError(f"the {what} has several lines; give one")
    if any(c == "\0" or "\ud800" <= c <= "\udfff" for c in text):
        raise TartibError(f"the {what} is not valid UTF-8; check the terminal's encoding")
    if not split_words(tokens := prepare(text)):  # normalising removes invisible characters
        raise TartibError(f"the {what} is empty; give some words")
    return tokens


def check_count(count: int, option: str) -> None:
    if count < 1:
        raise TartibError(f"{option} cannot be {count}; give a number from 1 up")
