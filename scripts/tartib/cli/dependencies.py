"""`tartib dep parse`, `tartib dep train` and `tartib dep evaluate`."""

from dataclasses import asdict
from typing import Annotated, Any

import typer
from typer import Argument, Option

import tartib
from moses_ext.text import TextFile
from tartib.cli.figures import print_figures
from tartib.cli.options import Encoding, Json, Seed, Threads, Tokenized

app = typer.Typer(help="Tag and parse into dependency trees.", no_args_is_help=True)

_Model = Annotated[
    str | None, Option(metavar="FILE", help="A model from tartib dep train.  [default: the English model]")
]
_Heads = Annotated[
    Any,
    Option(
        parser=str,
        metavar="STYLE",
        help="content, as in UD, or function: adpositions, auxiliaries and subordinators are heads.",
    ),
]


@app.command()
def parse(
    model: _Model = None,
    tokenized: Tokenized = False,
    heads: _Heads = "content",
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Parse standard input, and write a tree for each line that is not empty, as CoNLL-U."""
    from synth.dependency import conllu_text

    lines = TextFile("-", encoding).lines()
    for tree in tartib.dep_parse(lines, model=model, tokenized=tokenized, heads=heads, threads=threads):
        print(conllu_text(tree), end="", flush=True)


@app.command()
def train(
    treebank: Annotated[list[str], Option(metavar="FILE", help="Trees in CoNLL-U. May be repeated.")],
    out: Annotated[str, Option(metavar="FILE", help="The model file to write.")],
    dev: Annotated[str | None, Option(metavar="FILE", help="Trees to score the model on.")] = None,
    text: Annotated[
        list[str] | None, Option(metavar="FILE", help="Tokenised text, for word clusters. May be repeated.")
    ] = None,
    lang: Annotated[
        str | None, Option(metavar="CODE", help="Such as en, ur or zh.  [default: by the script]")
    ] = None,
    heads: _Heads = "content",
    epochs: Annotated[int, Option(metavar="N", help="Passes over the treebank.")] = 6,
    seed: Seed = 1,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Train a tagger and a projective parser."""
    tartib.dep_train(
        out,
        treebank=treebank,
        dev=dev,
        text=text or (),
        lang=lang,
        heads=heads,
        epochs=epochs,
        seed=seed,
        encoding=encoding,
        threads=threads,
    )


@app.command()
def evaluate(
    treebank: Annotated[str, Argument(metavar="TREEBANK", help="Trees in CoNLL-U.")],
    model: _Model = None,
    heads: _Heads = "content",
    encoding: Encoding = "utf-8",
    as_json: Json = False,
) -> None:
    """Report tagging accuracy, attachment scores with predicted tags, and speed."""
    print_figures(asdict(tartib.dep_evaluate(treebank, model=model, heads=heads, encoding=encoding)), as_json)
