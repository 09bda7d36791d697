"""`tartib score` and `tartib compare`."""

import json
import logging
from pathlib import Path
from typing import Annotated, cast

from typer import Argument, Option

import tartib
from tartib.cli.options import Encoding, Json, References, Seed, Threads, Tokenized

_log = logging.getLogger(__name__)

_Lowercase = Annotated[
    bool, Option("--lowercase", help="Ignore case in BLEU and chrF, as TER and METEOR always do.")
]
_TargetLang = Annotated[
    str | None,
    Option(
        metavar="CODE", help="The language, which chooses the tokeniser.  [default: told from the references]"
    ),
]
_Tokenize = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="sacrebleu's 13a, zh, ja-mecab, ko-mecab, intl, char or none.  [default: the language's]",
    ),
]
_ChrfWordOrder = Annotated[int, Option(metavar="N", help="Word n-grams in chrF. 2 gives chrF++.")]
_Wordnet = Annotated[bool, Option(help="Match synonyms in METEOR, if nltk's WordNet is installed.")]


def score(
    hypothesis: Annotated[str, Argument(metavar="HYP", help="The translations; - is standard input.")],
    reference: References,
    tokenized: Tokenized = False,
    lowercase: _Lowercase = False,
    target_lang: _TargetLang = None,
    tokenize: _Tokenize = None,
    chrf_word_order: _ChrfWordOrder = 0,
    wordnet: _Wordnet = True,
    as_json: Json = False,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Score translations with BLEU, chrF, TER, METEOR and the length ratio.

    Each score has a signature, which names the tokeniser and says whether METEOR used WordNet.
    """
    from moses_ext.metrics.tables import titles

    scores = tartib.score(
        hypothesis,
        reference,
        tokenized=tokenized,
        lowercase=lowercase,
        target_lang=target_lang,
        tokenize=tokenize,
        chrf_word_order=chrf_word_order,
        wordnet=wordnet,
        encoding=encoding,
        threads=threads,
    )
    values = {name: getattr(scores, name) for name in scores.signatures}
    if as_json:
        print(json.dumps(values))
    for name, title in titles(scores.signatures).items():
        if as_json:
            _log.info("%s: %s", title, scores.signatures[name])
        else:
            print(f"{title:<6} {values[name]:7.{3 if name == 'length' else 2}f}  {scores.signatures[name]}")


def compare(
    runs: Annotated[
        list[str],
        Argument(metavar="[NAME=]FILE...", help="Translations. Files with one NAME are runs of one system."),
    ],
    reference: References,
    test: Annotated[str, Option(metavar="NAME", help="randomization or bootstrap.")] = "randomization",
    trials: Annotated[int, Option(help="Random trials behind each p-value and deviation.")] = 10000,
    seed: Seed = 1,
    form: Annotated[
        str, Option("--format", metavar="NAME", help="table, markdown, latex or json.")
    ] = "table",
    as_json: Json = False,
    tokenized: Tokenized = False,
    lowercase: _Lowercase = False,
    target_lang: _TargetLang = None,
    tokenize: _Tokenize = None,
    chrf_word_order: _ChrfWordOrder = 0,
    wordnet: _Wordnet = True,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Compare systems with the first: means, deviations and p-values.

    For three tuning runs of two systems: tartib compare plain=a.{1,2,3} ccg=b.{1,2,3} --reference ref
    """
    from moses_ext.metrics.comparison import SignificanceTest
    from moses_ext.metrics.tables import formatter

    write = formatter("json" if as_json else form)
    systems: dict[str, list[str]] = {}
    for name, path in map(_name_and_path, runs):
        systems.setdefault(name, []).append(path)
    comparison = tartib.compare(
        systems,
        reference,
        test=cast(SignificanceTest, test),
        trials=trials,
        seed=seed,
        tokenized=tokenized,
        lowercase=lowercase,
        target_lang=target_lang,
        tokenize=tokenize,
        chrf_word_order=chrf_word_order,
        wordnet=wordnet,
        encoding=encoding,
        threads=threads,
    )
    print(write(comparison))


def _name_and_path(run: str) -> tuple[str, str]:
    """Both may hold `=`, so the path is the longest ending that exists."""
    parts = run.split("=")
    cut = next((i for i in range(len(parts)) if Path("=".join(parts[i:])).exists()), len(parts) - 1)
    path = "=".join(parts[cut:])
    return "=".join(parts[:cut]) or path, path
