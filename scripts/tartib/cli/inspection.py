"""`tartib inspect`."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from typer import Argument, Option

import tartib
from tartib.cli.figures import print_figures
from tartib.cli.options import Encoding, Json, ParserModel, References, Threads, Tokenized

if TYPE_CHECKING:
    from tartib.inspection.tables import Table

app = typer.Typer(help="See into a model and its output.", no_args_is_help=True)

Model = Annotated[str, Argument(metavar="MODEL", help="A model folder, or a moses.ini.")]
Sentence = Annotated[str, Argument(metavar="SENTENCE", help="A source sentence, in quotes.")]
Top = Annotated[int, Option(metavar="N", help="How many to show.")]
SourceText = Annotated[str | None, Option(metavar="FILE", help="Text to translate, a sentence to a line.")]
OptionalReferences = Annotated[
    list[str] | None, Option(metavar="FILE", help="Reference translations. May be repeated.")
]


def _answer(found: object, tables: Iterable["Table | str"], as_json: bool) -> None:
    """`found` is a dataclass or a list of them, and `tables` lay it out."""
    if as_json:
        print(json.dumps(found, default=asdict))
    else:
        from tartib.cli.tables import print_tables

        print_tables(tables)


@app.command()
def phrase(
    model: Model,
    words: Annotated[str, Argument(metavar="PHRASE", help="Source words, in quotes.")],
    top: Top = 10,
    as_json: Json = False,
) -> None:
    """Show how a phrase is translated, labelled and reordered."""
    from tartib.inspection.tables import phrase_tables

    found = tartib.inspect_phrase(model, words, top=top)
    _answer(found, phrase_tables(found), as_json)


@app.command()
def labels(
    model: Model,
    orientation: Annotated[
        str, Option(metavar="NAME", help="Rank by monotone, swap or discontinuous.")
    ] = "swap",
    direction: Annotated[
        Literal["backward", "forward"], Option(help="Against the phrase before, or the one after.")
    ] = "backward",
    top: Top = 15,
    among: Annotated[int, Option(metavar="N", help="Rank only this many of the commonest labels.")] = 100,
    as_json: Json = False,
) -> None:
    """Show which CCG labels swap most."""
    from tartib.inspection.tables import label_table

    found = tartib.inspect_labels(model, orientation=orientation, direction=direction, top=top, among=among)
    _answer(found, (label_table(ranking, direction) for ranking in found), as_json)


@app.command()
def why(
    model: Model,
    sentence: Sentence,
    rival: Annotated[
        str | None, Option(metavar="TEXT", help="A translation to hold it against.  [default: the runner-up]")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show why a translation won, feature by feature."""
    from tartib.inspection.tables import why_tables

    found = tartib.inspect_why(model, sentence, rival=rival)
    _answer(found, why_tables(found), as_json)


@app.command()
def diff(
    first: Annotated[str, Argument(metavar="A", help="A model, or a file of translations.")],
    second: Annotated[str, Argument(metavar="B", help="Another.")],
    source: SourceText = None,
    reference: OptionalReferences = None,
    top: Top = 10,
    tokenized: Tokenized = False,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    as_json: Json = False,
) -> None:
    """Show where two systems differ."""
    from tartib.inspection.tables import difference_tables

    found = tartib.inspect_diff(
        first,
        second,
        source=source,
        references=reference or (),
        top=top,
        tokenized=tokenized,
        encoding=encoding,
        threads=threads,
    )
    _answer(found, difference_tables(found), as_json)


@app.command()
def report(
    model: Model,
    out: Annotated[str, Option(metavar="FILE", help="The HTML file to write.")],
    source: SourceText = None,
    reference: OptionalReferences = None,
    against: Annotated[
        str | None, Option(metavar="B", help="A second model, or a file of its translations.")
    ] = None,
    sentences: Annotated[
        int, Option(metavar="N", help="How many to draw: the first, or those on which B differs most.")
    ] = 10,
    parser: ParserModel = None,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Write one HTML page of a model, its tuning, and how it translates."""
    tartib.inspect_report(
        model,
        out,
        source=source,
        references=reference or (),
        against=against,
        sentences=sentences,
        parser=parser,
        encoding=encoding,
        threads=threads,
    )


@app.command()
def draw(
    model: Model,
    sentence: Sentence,
    out: Annotated[str, Option(metavar="FILE", help="The SVG file to write.")],
) -> None:
    """Draw how a sentence's phrases move, and what their labels expect."""
    tartib.inspect_draw(model, sentence, out)


@app.command()
def orientations(
    model: Model,
    source: Annotated[str, Option(metavar="FILE", help="Text that the model was not trained on.")],
    target: Annotated[str, Option(metavar="FILE", help="Its translation, line for line.")],
    alignment: Annotated[str, Option(metavar="FILE", help="Their word links, like 0-0 2-1, source first.")],
    encoding: Encoding = "utf-8",
    as_json: Json = False,
) -> None:
    """Report how well each reordering model predicts the orientations in held-out aligned text."""
    from tartib.inspection.tables import orientation_table

    found = tartib.inspect_orientations(
        model, source=source, target=target, alignment=alignment, encoding=encoding
    )
    _answer(found, map(orientation_table, found), as_json)


@app.command()
def order(
    hypothesis: Annotated[str, Argument(metavar="FILE", help="Translations, or - for standard input.")],
    reference: References,
    tokenized: Tokenized = False,
    encoding: Encoding = "utf-8",
    as_json: Json = False,
) -> None:
    """Report RIBES and Kendall's tau, which measure word order."""
    result = tartib.inspect_order(hypothesis, reference, tokenized=tokenized, encoding=encoding)
    print_figures(asdict(result), as_json)
