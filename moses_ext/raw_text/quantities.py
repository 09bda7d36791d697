"""Numbers whose value or name depends on the word after them, which no table can be trusted with."""

import re
from collections.abc import Iterator
from decimal import Decimal

from moses_ext.raw_text.terms import Rendering, Term

_MYRIADS = {
    "千": 3,
    "万": 4,
    "十万": 5,
    "百万": 6,
    "千万": 7,
    "亿": 8,
    "十亿": 9,
    "百亿": 10,
    "千亿": 11,
    "万亿": 12,
}
_JAPANESE = str.maketrans("億", "亿")
_PART = re.compile(
    rf"(\d{{1,9}}(?:,\d{{3}}){{0,3}}(?:\.\d{{1,9}})?) ?({'|'.join(sorted(_MYRIADS, key=len, reverse=True))})"
)
_START = r"(?<![\dA-Za-z.,:/~–-])"
_REST = r"(?:(?<=[千万亿])(?P<rest>\d{1,4})(?![\d.,:/%年月日]))?"
# 千米 and the like are units of measure.
_AMOUNT = re.compile(rf"{_START}(?:{_PART.pattern}){{1,3}}(?![米克瓦卡升字赫伏]){_REST}")
_MONTH = re.compile(rf"{_START}(1[0-2]|0?[1-9]) ?月份?")
_INDIAN = re.compile(r"(?<=\d) ?(لاکھ|کروڑ)\b")
_INDIAN_NAMES = {"لاکھ": "lakh", "کروڑ": "crore"}
_SHORT_SCALE = {12: "trillion", 9: "billion", 6: "million"}


def find_quantities(folded: str, source_lang: str, target_lang: str) -> Iterator[Term]:
    """Chinese and Japanese count in ten thousands and number their months, and Urdu counts in lakhs."""
    if source_lang == "ur" and target_lang == "en":
        for found in _INDIAN.finditer(folded):
            yield Term(*found.span(1), (Rendering(_INDIAN_NAMES[found[1]]),))
    if source_lang not in ("zh", "ja") or target_lang in ("zh", "ja", "ko"):
        return
    for found in _AMOUNT.finditer(folded.translate(_JAPANESE)):
        parts = _PART.findall(found[0])
        amount = sum(Decimal(digits.replace(",", "")).scaleb(_MYRIADS[name]) for digits, name in parts)
        if rest := found["rest"]:  # 3万500 is 30,500, but 3万5 is short for 3万5千
            amount += Decimal(rest).scaleb(_MYRIADS[parts[-1][1]] - 1 if len(rest) == 1 else 0)
        yield Term(*found.span(), (Rendering(_amount(Decimal(amount), target_lang)),))
    for found in _MONTH.finditer(folded):
        if name := _month(int(found[1]), target_lang):
            yield Term(*found.span(), (Rendering(name),))


def _amount(amount: Decimal, language: str) -> str:
    if language != "en":
        return f"{amount.normalize():f}"
    for power, name in _SHORT_SCALE.items():
        if amount >= 10**power and amount % 10 ** (power - 3) == 0:
            return f"{amount.scaleb(-power).normalize():,f} {name}"
    return f"{amount.normalize():,f}"


def _month(number: int, language: str) -> str | None:
    from babel import Locale, UnknownLocaleError

    try:
        return str(Locale.parse(language).months["stand-alone"]["wide"][number])
    except (UnknownLocaleError, ValueError):
        return None
