"""`tartib synth train`."""

from typing import Annotated, Any

import typer
from typer import Option

import tartib
from tartib.cli.options import (
    Alignment,
    Encoding,
    LanguageModels,
    LmTexts,
    MaxRatio,
    MaxSentenceLength,
    Memory,
    ModelFolder,
    Parallel,
    Reuse,
    Source,
    SourceLang,
    Target,
    TargetLang,
    Threads,
    Tokenized,
    models_to_reuse,
)

app = typer.Typer(help="Translate by dependency synthesis.", no_args_is_help=True)


def _file(meaning: str) -> Any:
    return Option(metavar="FILE", help=meaning)


def _setting(metavar: str, meaning: str) -> Any:
    return Option(metavar=metavar, help=f"{meaning}  [default: the preset's]")


@app.command()
def train(
    *,
    source: Source = None,
    target: Target = None,
    parallel: Parallel = None,
    out: ModelFolder,
    source_lang: SourceLang = None,
    target_lang: TargetLang = "en",
    tokenized: Tokenized = False,
    max_sentence_length: MaxSentenceLength = 100,
    max_ratio: MaxRatio = 9,
    alignment: Alignment = None,
    source_treebank: Annotated[
        list[str] | None, _file("CoNLL-U to train the source parser on. May be repeated.")
    ] = None,
    source_parser: Annotated[str | None, _file("A source parser from tartib dep train.")] = None,
    source_trees: Annotated[
        str | None, _file("Your own parses of the source side, as CoNLL-U. They can train the parser too.")
    ] = None,
    target_parser: Annotated[str | None, _file("A target parser.  [default: the English model]")] = None,
    target_trees: Annotated[str | None, _file("Your own parses of the target side, as CoNLL-U.")] = None,
    phrase_table: Annotated[str | None, _file("A Moses table to take the translation options from.")] = None,
    lm: LanguageModels = None,
    lm_text: LmTexts = None,
    dev_source: Annotated[str | None, _file("Held-out sentences to choose the epoch on.")] = None,
    dev_reference: Annotated[list[str] | None, _file("Their translations. May be repeated.")] = None,
    preset: Annotated[
        str, Option(metavar="NAME", help="default, or paper: the settings of Zhang et al. (2014).")
    ] = "default",
    without: Annotated[
        str,
        Option(
            metavar="PART,PART",
            help="Leave out: target-syntax, surface, bilingual, context, order, penalties, lm, tag-lm, "
            "scores or substitutes.",
            show_default=False,
        ),
    ] = "",
    heads: Annotated[str | None, _setting("STYLE", "content or function.")] = None,
    heuristic: Annotated[str | None, _setting("NAME", "How to join the two directions of alignment.")] = None,
    max_length: Annotated[int | None, _setting("N", "s: the most words in a phrase.")] = None,
    cohesive: Annotated[
        bool | None,
        Option(
            "--cohesive/--all-phrases",
            help="Keep only target phrases with one head.  [default: the preset's]",
        ),
    ] = None,
    filter: Annotated[
        float | None, _setting("X", "λ: drop options below this share of the likeliest.")
    ] = None,
    lm_order: Annotated[int | None, _setting("N", "Order of the estimated LM.")] = None,
    search: Annotated[str | None, _setting("NAME", "cube or best-first.")] = None,
    pop_limit: Annotated[
        int | None, _setting("N", "Hypotheses for each source span, in cube pruning.")
    ] = None,
    training_pop_limit: Annotated[int | None, _setting("N", "The same while learning.")] = None,
    distortion_limit: Annotated[
        int | None, _setting("N", "Source words that a hypothesis may skip, in cube pruning; -1 for any.")
    ] = None,
    expansions: Annotated[int | None, _setting("N", "L: hypotheses that best-first search expands.")] = None,
    chart_factor: Annotated[int | None, _setting("N", "k: those it keeps for each source word.")] = None,
    goal_ratio: Annotated[
        float | None, _setting("X", "β: target words it needs for each source word.")
    ] = None,
    epochs: Annotated[int | None, _setting("N", "Passes over the corpus.")] = None,
    folds: Annotated[
        int | None, _setting("N", "Learn from each of N parts with tables of the rest; 1 for the whole.")
    ] = None,
    max_pairs: Annotated[int | None, _setting("N", "Sentence pairs to learn from in each epoch.")] = None,
    seed: Annotated[int, Option(metavar="N", help="Decides the order of the examples.")] = 1,
    reuse: Reuse = None,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    memory: Memory = "512M",
) -> None:
    """Train a model that translates by building the target's dependency tree.

    The source side needs a parser: give --source-treebank, --source-parser or --source-trees.
    """
    arguments: dict[str, Any] = {name: value for name, value in locals().items() if value is not None}
    arguments["reuse"] = models_to_reuse(reuse)
    tartib.synth_train(**arguments)
