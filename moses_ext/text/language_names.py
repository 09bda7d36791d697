"""Languages by their names, such as `German`, `Deutsch` or `Chinese (Traditional)`, from the Unicode CLDR."""

import re
from functools import cache

from moses_ext.text.language_codes import language_tag

COMMON = frozenset(
    "ar bn cs da de el en es fa fi fr he hi hu it ja ko nl pl pt ro ru sv ta th tr uk ur vi zh".split()  # noqa: SIM905
)
"""Names are known in these languages."""

_INFORMAL = {"farsi": "fa", "mandarin": "zh", "汉语": "zh", "漢語": "zh"}
_QUALIFIED = re.compile(r"([^()\[\]]+)[(\[]([^()\[\]]+)[)\]]")
_LONGEST = 60


def is_language(code: str) -> bool:
    return code in COMMON or code in _english_names()


def named_language(name: str) -> str | None:
    """Its `language_tag`, or None if `name` is no language's."""
    name = name.strip().casefold()
    if not 0 < len(name) <= _LONGEST:
        return None
    if name in _tags() or not (qualified := _QUALIFIED.fullmatch(name)):
        return _tags().get(name)
    tag, detail = _tags().get(qualified[1].strip()), qualified[2].strip()
    if tag is None:
        return None
    if (spelled := language_tag(detail)) and spelled.partition("-")[0] == tag:  # German (de-AT)
        return spelled
    return f"{tag}-{_variants()[detail]}" if detail in _variants() else tag


@cache
def _english_names() -> dict[str, str]:
    from babel import Locale

    return dict(Locale("en").languages)


@cache
def _tags() -> dict[str, str]:
    """By name. Rare languages count only in English, since many of their names are also words."""
    from babel import Locale

    tags = dict(_INFORMAL)
    for locale in [*sorted(COMMON), "zh_Hant"]:
        for code, name in Locale.parse(locale).languages.items():
            if code.partition("_")[0] in COMMON:
                tags[name.casefold()] = code
    tags |= {name.casefold(): code for code, name in _english_names().items()}
    return {name: code.lower().replace("_", "-") for name, code in tags.items()}


@cache
def _variants() -> dict[str, str]:
    """The codes of regions and scripts, by their names and by themselves."""
    from babel import Locale

    english = Locale("en")
    names = {
        code.lower(): name.casefold() for code, name in {**english.territories, **english.scripts}.items()
    }
    return {name: code for code, name in names.items()} | {code: code for code in names} | {"uk": "gb"}
