"""Moses' escapes for the characters that its formats reserve, and ours for those that cannot be shown."""

import re
import unicodedata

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
_ENTITY = re.compile("|".join(_CHARACTERS))


def escape(text: str) -> str:
    """Escapes a word or a line as Moses' tokeniser does. Escaping twice gives `&amp;amp;`."""
    for character, entity in _ESCAPES.items():  # & comes first
        text = text.replace(character, entity)
    return text


def unescape(text: str) -> str:
    """Undoes one `escape`."""
    return _ENTITY.sub(lambda entity: _CHARACTERS[entity[0]], text) if "&" in text else text


def printable(text: str) -> str:
    """Spells out what could break a line or steer a terminal. Joiners are part of Urdu spelling, and stay."""
    return "".join(
        c if c.isprintable() or c in "\u200c\u200d" or unicodedata.category(c) == "Zs" else ascii(c)[1:-1]
        for c in text
    )
