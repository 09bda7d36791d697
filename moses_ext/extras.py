"""What to say when an optional library is missing."""

from collections.abc import Iterator
from contextlib import contextmanager

from moses_ext.errors import TartibError


@contextmanager
def needing(extra: str, user: str) -> Iterator[None]:
    """For a block that imports the libraries of Tartib's `extra`. `user` is what needs them."""
    try:
        yield
    except ImportError as error:
        raise TartibError(
            f"{user} needs {error.name or 'a library'}, which cannot be imported; "
            f"install Tartib with its extra, as in pip install '.[{extra}]'"
        ) from None
