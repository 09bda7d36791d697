"""What the readers of all formats yield, and how they build it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from moses_ext.text.xml import DEEPEST
from reorder.ccg._native import Category, Derivation
from reorder.ccg.heads import head_of


class Entry(NamedTuple):
    line: int
    """Where it begins in the file."""
    number: int | None
    """The sentence's, read as an ID in AUTO is. None is the next sentence."""
    derivation: Derivation
    may_skip: bool = False
    """Whether failed sentences before it may have been left out with no trace."""


# A node copies all that is below it, so building a tree takes its size times its depth.
TOO_DEEP = f"the derivation is nested more than {DEEPEST} deep", "parse a sentence at a time"

category = lru_cache(10_000)(Category)


def leaf(supertag: str, word: str, pos: str | None) -> Derivation:
    return Derivation.leaf(category(supertag), word, pos=pos or "XX")


def node(parent: str, children: Sequence[Derivation]) -> Derivation:
    """These formats mark no heads, so they follow from the categories."""
    result, below = category(parent), [child.category for child in children]
    if not 1 <= len(below) <= 2:
        raise TartibError(f"the node '{result}' has {len(below)} children; give it one or two")
    if below == [result]:  # depccg's Prolog wraps punctuation rules in a change to the same type
        return children[0]
    return Derivation.node(result, children, head=head_of(below[0], below[1], result) if below[1:] else 0)


@contextmanager
def located(file: TextFile, line: int) -> Iterator[None]:
    """Gives a place to the errors of building a derivation."""
    try:
        yield
    except TartibError as error:
        raise TartibError(f"{file.name}:{line}: {error}") from None
