"""Moses' escapes for the characters that its formats reserve."""

import re

_ESCAPES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "'": "&apos;",
    '"': "&quot;",
    "[": "&#91;",
    "]": "&#93;",
}
_OLD_ESCAPES = {"&bar;": "|", "&bra;": "[", "&ket;": "]"}  # read, but no longer written
_CHARACTERS = {entity: character for character, entity in _ESCAPES.items()} | _OLD_ESCAPES
_TRANSLATION = str.maketrans(_ESCAPES)
_ENTITY = re.compile("|".join(_CHARACTERS))


def escape(text: str) -> str:
    """Escapes a word or a line as Moses' tokeniser does. Escaping twice gives `&amp;amp;`."""
    return text.translate(_TRANSLATION)


def unescape(text: str) -> str:
    """Undoes one `escape`."""
    return _ENTITY.sub(lambda entity: _CHARACTERS[entity[0]], text)
