"""What the tokenisers of all languages share."""

import re
import unicodedata
from collections.abc import Callable

from moses_ext.text._native import split_words

# Soft hyphens, zero-width and bidi marks, and control characters other than white space.
INVISIBLE = re.compile(
    "[\0-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
)
BIDI_MARKS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
# Words that no detokeniser could put together again. Repeats are bounded, to keep the search linear.
_VERBATIM = re.compile(
    r"""(
        </?[A-Za-z]\w{0,30}/?>                                      # a tag
      | &\#?[A-Za-z0-9]{1,30};                                      # an entity
      | \|{2,}
      | (?<!\S) (?: [][(){}<>]{2,} | \[\w\] ) (?!\S)                # brackets that stand alone
      | (?:https?://|www\.) [\w.~:/?\#@&+=%-]{0,2000} [\w/]         # a web address
      | (?<![\w.+-]) [\w.+-]{1,64} @ [\w-]{1,63} (?:\.[\w-]{1,63})+ # an e-mail address
    )""",
    re.VERBOSE | re.ASCII,
)
_MAYBE_VERBATIM = re.compile(r"[][(){}<>&|@/]|www")  # much quicker to look for
# Of accents or dots, say. Ordering the ones and tokenising the others take quadratic time, so longer are cut.
_LONGEST_RUN = 500
_LONG_RUN = re.compile(rf"[^\w\s]{{{_LONGEST_RUN}}}")


def normalize(line: str) -> str:
    """NFKC, with no invisible marks, and single spaces for all white space."""
    line = cut_long_runs(line)
    # NFKC would turn an acute accent that was typed for an apostrophe into a space and a combining mark.
    return " ".join(unicodedata.normalize("NFKC", INVISIBLE.sub("", line).replace("´", "'")).split())


def cut_long_runs(line: str) -> str:
    return _LONG_RUN.sub(r"\g<0> ", line) if len(line) > _LONGEST_RUN else line


def split_around_verbatim(line: str, split: Callable[[str], list[str]]) -> list[str]:
    """The words of a normalised line: tags, entities and addresses whole, the rest as `split` has it."""
    if not _MAYBE_VERBATIM.search(line):
        return split(line)
    words: list[str] = []
    for index, piece in enumerate(_VERBATIM.split(line)):
        words += [piece] if index % 2 else split(piece.strip())
    return words


def one_token(form: str) -> str:
    """A few treebanks have words like `400 000`, which would be taken for two."""
    return "_".join(split_words(form)) or "_"
