"""`tartib tokenize`, `tartib detokenize`, `tartib align` and `tartib lm`: steps of training, on their own."""

from typing import Annotated, Any

from typer import Argument, Option

import tartib
from moses_ext.text import TextFile
from tartib.cli.flags import flags_of, option_of
from tartib.cli.options import Encoding
from tartib.options import shared
from tartib.options.single_steps import AlignOptions, LmOptions


def tokenize(
    lang: Annotated[str, option_of(shared.Lang)],
    keep_case: Annotated[bool, Option("--keep-case", help="Do not lowercase.")] = False,
    encoding: Encoding = shared.ENCODING,
) -> None:
    """Tokenise standard input as training does."""
    for line in tartib.tokenize(TextFile("-", encoding).lines(), lang=lang, keep_case=keep_case):
        print(line, flush=True)


def detokenize(
    model: Annotated[str | None, Argument(metavar="DIR", help="A model of raw text.")] = None,
    lang: Annotated[
        str | None, Option(help="With no model, only join the words, as this language does.")
    ] = None,
    encoding: Encoding = shared.ENCODING,
) -> None:
    """Make ordinary text of the tokens, or of the Moses n-best list, on standard input."""
    for line in tartib.detokenize(TextFile("-", encoding).lines(), model=model, lang=lang):
        print(line, flush=True)


@flags_of(AlignOptions)
def align(**options: Any) -> None:
    """Align the words of a parallel corpus.

    Each pair gets a line of links like 0-0 2-1, source first. In raw text, they count the words that
    tartib tokenize gives.
    """
    tartib.align(**options)


@flags_of(LmOptions)
def lm(**options: Any) -> None:
    """Estimate a Kneser-Ney language model, as ARPA."""
    tartib.lm(**options)
