"""Japanese words, by MeCab and the IPA dictionary, which come with the extra `japanese`."""

import re
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from threading import Lock

from moses_ext.extras import needing
from moses_ext.text.scripts import split_plainly

_KANJI_AND_KANA = re.compile(
    "([\u3005-\u3007\u3041-\u3096\u309d-\u309f\u30a1-\u30fa\u30fc-\u30ff\u3400-\u9fff]+)"
)
_one_at_a_time = Lock()  # a tagger keeps its last result


@cache
def has_segmenter() -> bool:
    return bool(find_spec("MeCab") and find_spec("ipadic"))


def segment_japanese(text: str) -> list[str]:
    parse, words = load_segmenter(), []
    for index, piece in enumerate(_KANJI_AND_KANA.split(text)):
        if index % 2:
            with _one_at_a_time:
                words += parse(piece).split()
        else:
            words += split_plainly(piece)
    return words


@cache
def load_segmenter() -> Callable[[str], str]:
    with needing("japanese", "cutting Japanese into words"):
        import ipadic
        import MeCab

    parse: Callable[[str], str] = MeCab.Tagger(f"{ipadic.MECAB_ARGS} -Owakati").parse
    return parse
