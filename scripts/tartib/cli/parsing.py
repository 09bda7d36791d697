"""`tartib ccg parse`, `tartib ccg train` and `tartib ccg evaluate`."""

import dataclasses
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

import tartib
from moses_ext.text import TextFile
from tartib.cli.figures import print_figures
from tartib.cli.options import Encoding, Json, Threads, Tokenized

Model = Annotated[Path | None, Option(help="A file made by `ccg train`.  [default: the English model]")]
_TREEBANK = "Derivations (AUTO, XML, Prolog or supertags), taken as they are."
_GMB = "The Groningen Meaning Bank in AUTO format, to be mapped to CCGbank's conventions."
_PMB = "The Parallel Meaning Bank in CoNLL format, to be mapped likewise."


def parse(
    model: Model = None, tokenized: Tokenized = False, threads: Threads = None, encoding: Encoding = "utf-8"
) -> None:
    """Parse standard input, and write a derivation for each line in CCGbank's AUTO format."""
    from reorder.ccg import write_auto

    lines = TextFile("-", encoding).lines()
    write_auto(tartib.ccg_parse(lines, model=model, tokenized=tokenized, threads=threads), sys.stdout.buffer)


def train(
    out: Annotated[Path, Option(help="The model file to write.")],
    treebank: Annotated[list[Path] | None, Option(help=_TREEBANK)] = None,
    gmb: Annotated[list[Path] | None, Option(help=_GMB)] = None,
    pmb: Annotated[list[Path] | None, Option(help=_PMB)] = None,
    conllu: Annotated[list[Path] | None, Option(help="Dependency trees, learnt as a side task.")] = None,
    text: Annotated[list[Path] | None, Option(help="Tokenised text, for word vectors.")] = None,
    epochs: Annotated[int, Option(help="Passes over the treebank.")] = 20,
    seed: Annotated[int, Option(help="Seed of the random numbers.")] = 1,
    encoding: Encoding = "utf-8",
) -> None:
    """Train a supertagger and parser. Each kind of input may be given more than once."""
    tartib.ccg_train(
        out,
        treebank=treebank or (),
        gmb=gmb or (),
        pmb=pmb or (),
        conllu=conllu or (),
        text=text or (),
        epochs=epochs,
        seed=seed,
        encoding=encoding,
    )


def evaluate(
    treebank: Annotated[Path | None, Option(help=_TREEBANK)] = None,
    gmb: Annotated[Path | None, Option(help=_GMB)] = None,
    pmb: Annotated[Path | None, Option(help=_PMB)] = None,
    text: Annotated[Path | None, Option(help="Plain text, for coverage and speed only.")] = None,
    model: Model = None,
    tokenized: Tokenized = False,
    threads: Threads = None,
    encoding: Encoding = "utf-8",
    as_json: Json = False,
) -> None:
    """Report supertag accuracy, coverage and speed on one file."""
    evaluation = tartib.ccg_evaluate(
        treebank=treebank,
        gmb=gmb,
        pmb=pmb,
        text=text,
        model=model,
        tokenized=tokenized,
        threads=threads,
        encoding=encoding,
    )
    print_figures(dataclasses.asdict(evaluation), as_json)
