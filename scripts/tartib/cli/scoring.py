"""`tartib score`."""

import json
import logging
from typing import Annotated

from typer import Argument, Option

import tartib
from tartib.cli.options import Encoding, Json, Threads, Tokenized

_log = logging.getLogger(__name__)
_TITLES = {"bleu": "BLEU", "chrf": "chrF", "ter": "TER", "meteor": "METEOR", "length": "length"}


def score(
    hypothesis: Annotated[str, Argument(metavar="HYP", help="The translations; - is standard input.")],
    reference: Annotated[list[str], Option(metavar="FILE", help="Reference translations. May be repeated.")],
    tokenized: Tokenized = False,
    lowercase: Annotated[
        bool, Option("--lowercase", help="Ignore case in BLEU and chrF, as TER and METEOR always do.")
    ] = False,
    as_json: Json = False,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Score translations with BLEU, chrF, TER, METEOR and the length ratio.

    METEOR matches words and their stems. It never uses WordNet's synonyms.
    """
    scores = tartib.score(
        hypothesis, reference, tokenized=tokenized, lowercase=lowercase, encoding=encoding, threads=threads
    )
    values = {name: getattr(scores, name) for name in _TITLES}
    if as_json:
        print(json.dumps(values))
    for name, title in _TITLES.items():
        if as_json:
            _log.info("%s: %s", title, scores.signatures[name])
        else:
            print(f"{title:<6} {values[name]:7.{3 if name == 'length' else 2}f}  {scores.signatures[name]}")
