"""The options of `tartib synth train`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from moses_ext.text import StrPath
from tartib.options import shared
from tartib.options.declaring import Flag
from tartib.options.shared import CorpusOptions, Paths, files


def _file(meaning: str) -> Flag:
    return Flag("FILE", meaning)


def _preset(metavar: str | None, meaning: str, spelling: str | None = None) -> Flag:
    return Flag(metavar, f"{meaning}  [default: the preset's]", spelling)


@dataclass(frozen=True, kw_only=True)
class SynthTrainOptions(CorpusOptions):
    source_treebank: Annotated[Paths, files("CoNLL-U to train the source parser on.")] = ()
    source_parser: Annotated[StrPath | None, _file("A source parser from tartib dep train.")] = None
    source_trees: Annotated[
        Paths | None,
        files("Your own parses of the source side, as CoNLL-U. They can train the parser too."),
    ] = None
    target_parser: Annotated[StrPath | None, _file("A target parser.  [default: the English model]")] = None
    target_trees: Annotated[Paths | None, files("Your own parses of the target side, as CoNLL-U.")] = None
    phrase_table: Annotated[StrPath | None, _file("A Moses table to take the translation options from.")] = (
        None
    )
    lm: shared.LanguageModels = ()
    lm_text: shared.LmTexts = ()
    dev_source: Annotated[StrPath | None, _file("Held-out sentences to choose the epoch on.")] = None
    dev_reference: Annotated[Paths, files("Their translations.")] = ()
    preset: Annotated[str, Flag("NAME", "default, or paper: the settings of Zhang et al. (2014).")] = (
        "default"
    )
    without: Annotated[
        str | Sequence[str],
        Flag(
            "PART,PART",
            "Leave out: target-syntax, surface, bilingual, context, order, penalties, lm, tag-lm, "
            "scores or substitutes.",
        ),
    ] = ()
    heads: Annotated[Literal["content", "function"] | None, _preset("STYLE", "content or function.")] = None
    heuristic: Annotated[str | None, _preset("NAME", "How to join the two directions of alignment.")] = None
    max_length: Annotated[int | None, _preset("N", "s: the most words in a phrase.")] = None
    cohesive: Annotated[
        bool | None, _preset(None, "Keep only target phrases with one head.", "--cohesive/--all-phrases")
    ] = None
    filter: Annotated[float | None, _preset("X", "λ: drop options below this share of the likeliest.")] = None
    lm_order: Annotated[int | None, _preset("N", "Order of the estimated LM.")] = None
    search: Annotated[Literal["cube", "best-first"] | None, _preset("NAME", "cube or best-first.")] = None
    pop_limit: Annotated[int | None, _preset("N", "Hypotheses for each source span, in cube pruning.")] = None
    training_pop_limit: Annotated[int | None, _preset("N", "The same while learning.")] = None
    distortion_limit: Annotated[
        int | None, _preset("N", "Source words that a hypothesis may skip, in cube pruning; -1 for any.")
    ] = None
    expansions: Annotated[int | None, _preset("N", "L: hypotheses that best-first search expands.")] = None
    chart_factor: Annotated[int | None, _preset("N", "k: those it keeps for each source word.")] = None
    goal_ratio: Annotated[float | None, _preset("X", "β: target words it needs for each source word.")] = None
    epochs: Annotated[int | None, _preset("N", "Passes over the corpus.")] = None
    folds: Annotated[
        int | None, _preset("N", "Learn from each of N parts with tables of the rest; 1 for the whole.")
    ] = None
    max_pairs: Annotated[int | None, _preset("N", "Sentence pairs to learn from in each epoch.")] = None
    seed: Annotated[int, Flag("N", "Decides the order of the examples.")] = shared.SEED
    features: Annotated[
        str | Sequence[str],
        Flag("NAME", "Add a plug-in that reranks. May be repeated.", spelling="--feature", repeated=True),
    ] = ()
    neural: shared.Neural = False
    neural_parts: shared.NeuralParts = None
    neural_minutes: shared.NeuralMinutes = None
    transformer: shared.OwnTransformer = None
    rerank: shared.Rerank = None
    reuse: shared.Reuse = None
    encoding: shared.Encoding = shared.ENCODING
    threads: shared.Threads = None
    memory: shared.Memory = shared.MEMORY
