"""Languages by their codes and names, as the Unicode CLDR has them."""

import re
from functools import cache

from moses_ext.errors import TartibError

UNDETERMINED = "und"

_TAG = re.compile(r"([a-z]{2,3})((?:-[a-z0-9]+)*)")
_SYNONYMS = {"eng": "en", "urd": "ur", "zho": "zh", "tgl": "tl", UNDETERMINED: UNDETERMINED}


def language_code(name: str) -> str:
    """`zh` for `zh-TW`, `ZH`, `zho` or `chi`."""
    if not (tag := language_tag(name)):
        raise TartibError(
            f"'{name}' is not a language code; give one like ur, zh or en, or und for any other"
        )
    return tag.partition("-")[0]


def language_tag(name: str) -> str | None:
    """The code with its variant, as in `de-at` for `deu_AT`. None if `name` has not that form."""
    match = _TAG.fullmatch(name.lower().replace("_", "-"))
    return _shortest(match[1]) + match[2] if match else None


@cache
def _shortest(code: str) -> str:
    if len(code) == 2 or code in _SYNONYMS:  # the usual ones, for which no table is loaded
        return _SYNONYMS.get(code, code)
    from babel.core import get_global

    return str(get_global("language_aliases").get(code, code)).partition("_")[0]
