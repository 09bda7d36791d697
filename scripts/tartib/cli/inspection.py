"""`tartib inspect`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer
from typer import Argument, Option

import tartib
from tartib.cli.figures import print_figures
from tartib.cli.options import Encoding, Json, References, Tokenized

app = typer.Typer(help="See into a model and its output.", no_args_is_help=True)


@app.command()
def orientations(
    model: Annotated[str, Argument(metavar="MODEL", help="A model folder, or a moses.ini.")],
    source: Annotated[str, Option(metavar="FILE", help="Text that the model was not trained on.")],
    target: Annotated[str, Option(metavar="FILE", help="Its translation, line for line.")],
    alignment: Annotated[str, Option(metavar="FILE", help="Their word links, like 0-0 2-1, source first.")],
    encoding: Encoding = "utf-8",
    as_json: Json = False,
) -> None:
    """Report how well each reordering model predicts the orientations in held-out aligned text."""
    results = tartib.inspect_orientations(
        model, source=source, target=target, alignment=alignment, encoding=encoding
    )
    if as_json:
        print(json.dumps(list(map(asdict, results))))
        return
    for scores in results:
        print(f"{scores.feature}, {scores.direction} ({scores.orientations})")
        print(f"  {'':<22}{'Instances':>10}{'Bits':>8}{'Accuracy':>10}")
        rows = {"all": scores.overall, "all, a constant guess": scores.guess, **scores.by_orientation}
        rows |= {f"pairs seen {times}": fit for times, fit in scores.by_frequency.items()}
        for name, fit in rows.items():
            print(f"  {name:<22}{fit.instances:>10}{fit.cross_entropy:>8.3f}{fit.accuracy:>9.1f}%")
        print()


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
