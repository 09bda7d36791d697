"""`tartib order train`, `run`, `evaluate` and `translate`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

import tartib
from moses_ext.text import TextFile, write_atomically
from tartib.cli.figures import print_figures
from tartib.cli.flags import flags_of
from tartib.cli.options import Encoding, Json, Seed, Threads
from tartib.options.ordering import OrderTrainOptions

if TYPE_CHECKING:
    from synth.ordering import Ordering

app = typer.Typer(help="Turn a bag of words into a sentence.", no_args_is_help=True)

_Model = Annotated[str, Argument(metavar="DIR", help="A model from tartib order train.")]
_Combine = Annotated[
    list[str] | None,
    Option(metavar="DIR2", help="Choose by expected BLEU, from this model's list too. May be repeated."),
]
_Rerank = Annotated[
    str | None,
    Option(
        metavar="NAME", help="Rank the 20 best again with a pretrained LM, such as openai-community/gpt2."
    ),
]
_Fuse = Annotated[
    str | None,
    Option(metavar="NAME", help="transition: search with a pretrained LM too. This is far slower."),
]
_Beam = Annotated[
    int | None,
    Option(metavar="N", help="Hypotheses to keep; 0 for all.  [default: 64; phrase 200; with --fuse 24]"),
]
_Steps = Annotated[
    int | None, Option(metavar="N", help="ccg: edges to expand for each word; 0 for all.  [default: 40]")
]
_Seconds = Annotated[float | None, Option(help="ccg: limit the time for a bag instead. Results then vary.")]
_Join = Annotated[
    Literal["beam", "greedy"] | None,
    Option(help="ccg: how edges are made into a sentence. The paper's way is greedy.  [default: beam]"),
]
_Algorithm = Annotated[
    Literal["exact", "pruned-expansion", "pruned-parsing"] | None,
    Option(help="phrase.  [default: pruned-parsing]"),
]
_Width = Annotated[float | None, Option(help="phrase: the beam's width in nats; 0 for none.  [default: 10]")]
_ShortestRule = Annotated[
    int | None,
    Option(metavar="N", help="phrase: the fewest words in a rule, if that allows a parse.  [default: 3]"),
]
_Split = Annotated[
    int | None, Option(metavar="N", help="phrase: split bags of more words; 0 for never.  [default: 20]")
]
_Rescore = Annotated[
    str | None,
    Option(
        metavar="NAME,NAME",
        help="phrase: stupid-backoff, dependency, mbr, or none.  [default: stupid-backoff]",
    ),
]
_MaxWords = Annotated[int, Option(metavar="N", help="Leave out bags with more words.")]
_SEARCH = (
    "beam",
    "steps",
    "seconds",
    "join",
    "algorithm",
    "width",
    "shortest_rule",
    "split",
    "rescore",
    "fuse",
)


def _search(arguments: dict[str, Any]) -> dict[str, Any]:
    return {name: arguments.get(name) for name in _SEARCH}


@app.command()
@flags_of(OrderTrainOptions)
def train(**options: Any) -> None:
    """Train a word-ordering model on a treebank, on text, or on both."""
    tartib.order_train(**options)


@app.command()
def run(
    model: _Model,
    nbest: Annotated[
        int | None, Option(metavar="N", help="Print N orders of each bag, as: bag ||| text ||| score.")
    ] = None,
    trees: Annotated[
        bool,
        Option("--trees", help="Print the tree as CoNLL-U (transition), or the derivation as AUTO (ccg)."),
    ] = False,
    lattices: Annotated[
        str | None,
        Option(metavar="DIR2", help="ngram, phrase: write each lattice there, in OpenFst's text format."),
    ] = None,
    combine: _Combine = None,
    rerank: _Rerank = None,
    fuse: _Fuse = None,
    beam: _Beam = None,
    steps: _Steps = None,
    seconds: _Seconds = None,
    join: _Join = None,
    algorithm: _Algorithm = None,
    width: _Width = None,
    shortest_rule: _ShortestRule = None,
    split: _Split = None,
    rescore: _Rescore = None,
    max_sentence_length: _MaxWords = 400,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Order the bags on standard input: one to a line, or as CoNLL-U.

    If a line has tabs, they part its units, and the words of each unit stay together.
    """
    search = _search(locals())
    if combine and (trees or lattices):
        raise tartib.TartibError("--trees and --lattices are for one system; leave out --combine")
    lines, size = TextFile("-", encoding).lines(), 1 if nbest is None else nbest
    lists = tartib.order_nbest(
        model,
        lines,
        size,
        combine=combine or (),
        rerank=rerank,
        max_sentence_length=max_sentence_length,
        threads=threads,
        **search,
    )
    for number, found in enumerate(lists):
        if lattices is not None:
            _write_lattice(found[0], Path(lattices), number)
        for ordering in found:
            if trees:
                print(_analysis(ordering, number), end="", flush=True)
            else:
                print(
                    ordering if nbest is None else f"{number} ||| {ordering} ||| {ordering.score:g}",
                    flush=True,
                )


def _analysis(ordering: "Ordering", number: int) -> str:
    from reorder.ccg._native import format_auto_entry
    from synth.dependency import conllu_text

    if ordering.tree is not None:
        return f"# sent_id = {number + 1}\n# text = {ordering}\n{conllu_text(ordering.tree)}"
    if ordering.derivation is not None:
        return format_auto_entry(number, ordering.derivation)
    if ordering.words:
        raise tartib.TartibError("this system builds no trees; use transition or ccg, or leave out --trees")
    return ""


def _write_lattice(ordering: "Ordering", folder: Path, number: int) -> None:
    from moses_ext.lattice.openfst import openfst_text

    if ordering.words and ordering.lattice is None:
        raise tartib.TartibError(
            "this system builds no lattices; use phrase or ngram, or leave out --lattices"
        )
    folder.mkdir(parents=True, exist_ok=True)
    for suffix, text in zip(("fst.txt", "symbols"), openfst_text(ordering.lattice), strict=True):
        with write_atomically(folder / f"{number + 1}.{suffix}") as stream:
            stream.write(text.encode())


@app.command()
def evaluate(
    model: _Model,
    treebank: Annotated[str, Argument(metavar="TREEBANK", help="Trees in CoNLL-U.")],
    given: Annotated[
        str | None, Option(metavar="NAME,NAME", help="What a bag keeps: nps, tags, half-arcs, arcs, labels.")
    ] = None,
    supertags: Annotated[
        float | None,
        Option(
            metavar="BETA", help="ccg: prune categories with the English supertagger, which sees the order."
        ),
    ] = None,
    oracle: Annotated[
        bool, Option("--oracle", help="phrase: also score the best path of each lattice.")
    ] = False,
    plot: Annotated[str | None, Option(metavar="FILE", help="Draw the analyses, as PNG, SVG or PDF.")] = None,
    combine: _Combine = None,
    rerank: _Rerank = None,
    fuse: _Fuse = None,
    beam: _Beam = None,
    steps: _Steps = None,
    seconds: _Seconds = None,
    join: _Join = None,
    algorithm: _Algorithm = None,
    width: _Width = None,
    shortest_rule: _ShortestRule = None,
    split: _Split = None,
    rescore: _Rescore = None,
    max_sentence_length: _MaxWords = 400,
    seed: Seed = 1,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    as_json: Json = False,
) -> None:
    """Shuffle a treebank's sentences, order them, and report BLEU and where the errors are."""
    search = _search(locals())
    evaluation = tartib.order_evaluate(
        model,
        treebank,
        given=given or (),
        supertags=supertags,
        oracle=oracle,
        plot=plot,
        combine=combine or (),
        rerank=rerank,
        max_sentence_length=max_sentence_length,
        seed=seed,
        encoding=encoding,
        threads=threads,
        **search,
    )
    figures = asdict(evaluation)
    if as_json:
        print(json.dumps(figures))
        return
    print_figures({name: value for name, value in figures.items() if not isinstance(value, dict)}, False)
    for name, table in figures.items():
        if isinstance(table, dict):
            print(f"\n{name.replace('_', ' ')}")
            print_figures({f"  {key}": value for key, value in table.items()}, False)


@app.command()
def translate(
    model: Annotated[str, Argument(metavar="DIR", help="A model of the phrase system.")],
    translation_model: Annotated[str, Argument(metavar="DIR2", help="A phrase-based translation model.")],
    bags: Annotated[
        str | None,
        Option(metavar="FILE", help="Order these bags, one for each line, and not the translations."),
    ] = None,
    beam: _Beam = None,
    width: _Width = None,
    shortest_rule: _ShortestRule = None,
    split: _Split = None,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Translate standard input, and reorder the words of each translation."""
    search = _search(locals())
    for text in tartib.order_translate(
        model, translation_model, TextFile("-", encoding).lines(), bags=bags, threads=threads, **search
    ):
        print(text, flush=True)
