"""Character references, which the translator reads only for `&`, `<` and `>`."""

import html
import re

_REFERENCE = re.compile(r"&(?:#[0-9]{1,32}|#[xX][0-9a-fA-F]{1,32}|[a-zA-Z][a-zA-Z0-9]{0,31});?")
_MARKUP = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_BARE_MARKUP = re.compile(r"&(?!(?:amp|lt|gt);)|[<>]")
_QUOTES = {'"': "&quot;", "'": "&#39;"}

# White space, in whichever way it is written.
SPACES = re.compile(r"(?:\s|&(?:nbsp|ensp|emsp|thinsp|#160|#x[aA]0|#32|#10|#13);)+")


def decode(source: str) -> str:
    """Real characters, but for those that could be taken for markup."""
    return html.escape(_REFERENCE.sub(lambda found: html.unescape(found[0]), source), quote=False)


class Encoder:
    """Writes translations as text. A character that the page has only as a reference is written so again."""

    def __init__(self, page: str) -> None:
        characters = set(page)
        self._references: dict[int, str] = {}
        for reference in dict.fromkeys(_REFERENCE.findall(page)):
            character = html.unescape(reference)
            is_whole = reference.endswith(";") and len(character) == 1
            if is_whole and not character.isascii() and character not in characters:
                self._references.setdefault(ord(character), reference)

    def text(self, translation: str) -> str:
        return _BARE_MARKUP.sub(lambda found: _MARKUP[found[0]], translation).translate(self._references)

    def attribute(self, translation: str, quote: str) -> str:
        return self.text(translation).replace(quote, _QUOTES[quote])
