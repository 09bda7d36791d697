"""The options of `tartib train`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from moses_ext.text.sentences import FileOrSentences
from tartib.options import shared
from tartib.options.declaring import Flag
from tartib.options.shared import CorpusOptions, Texts, files

UnknownWords = Literal["copy", "guess"]


@dataclass(frozen=True, kw_only=True)
class TrainOptions(CorpusOptions):
    heuristic: shared.Heuristic = "grow-diag-final-and"
    seed: shared.Seed = shared.SEED
    lm: shared.LanguageModels = ()
    lm_text: shared.LmTexts = ()
    lm_dev: Annotated[Texts, files("Interpolate one LM for each text, to fit this text.")] = ()
    dev_source: Annotated[
        FileOrSentences | None, Flag("FILE", "Interpolate the corpora's tables and LMs to fit this text.")
    ] = None
    dev_reference: Annotated[Texts, files("Its translation.")] = ()
    lm_order: Annotated[int, Flag("N", "Order of the estimated LM.")] = 5
    lm_prune: shared.LmPrune = None
    reordering: Annotated[
        str | Sequence[str] | None,
        Flag(
            "NAME,NAME",
            "Moses' names of reordering models, ccg, supertag, supertag-lm, preordering, "
            "osm, sparse, the name of a span labeller, or none. "
            "Without it, the model has all that was found to help.",
        ),
    ] = None
    features: shared.Features = ()
    derivations: shared.Derivations = None
    parser: shared.ParserModel = None
    beta: shared.Beta = 0.5
    max_length: shared.MaxLength = 7
    smoothing: Annotated[str | None, Flag("NAME", "good-turing or kneser-ney, for phrase probabilities.")] = (
        None
    )
    min_score: Annotated[
        str | None, Flag("2:0.0001", "Leave out phrase pairs with that score below this, as --MinScore does.")
    ] = None
    top_n: Annotated[int | None, Flag("N", "Keep only the N likeliest translations of each phrase.")] = None
    significance: Annotated[
        str | float | None,
        Flag(
            "a+e",
            "Leave out phrase pairs that chance explains: a+e, a-e, or -ln p; 0 keeps all.  "
            "[default: a+e for a large corpus, but 0 with --reordering]",
        ),
    ] = None
    spare: Annotated[
        str | None,
        Flag(
            "10,2",
            "Spare the test so many translations of 1, 2, ... words.  [default: 1]",
        ),
    ] = None
    extended_scores: Annotated[
        bool | None,
        Flag(None, "Score rare phrases and unlinked words too.  [default: on, but off with --reordering]"),
    ] = None
    separate_lms: Annotated[
        bool | None,
        Flag(None, "Add an LM of each --lm-text alone.  [default: on, but off with --reordering]"),
    ] = None
    classes: Annotated[
        bool | None,
        Flag(
            None,
            "Learn the numbers and names of raw text as classes.  [default: on, unless a model is given]",
        ),
    ] = None
    unknown_words: Annotated[
        UnknownWords | None,
        Flag(
            None,
            "Copy them, or guess from other spellings, endings and parts, and by transliteration.  "
            "[default: guess, but copy with --reordering]",
        ),
    ] = None
    distortion_limit: Annotated[
        int | None,
        Flag("N", "Longest jump in the source; -1 for no limit.  [default: 6 to 20, by the links]"),
    ] = None
    translation_factors: Annotated[
        str | None, Flag("0-0+1-1", "For factored text: the source and target factors of each phrase table.")
    ] = None
    generation_factors: Annotated[
        str | None, Flag("0-1", "The target factors that each generation table reads and gives.")
    ] = None
    decoding_steps: Annotated[
        str | None, Flag("t0,g0,t1", "Those tables in the order of use, with : between paths.")
    ] = None
    reordering_factors: Annotated[str | None, Flag("0-0", "The factors of the reordering tables.")] = None
    alignment_factors: Annotated[str | None, Flag("0-0", "The factors that words are aligned by.")] = None
    lm_factors: Annotated[str | None, Flag("0,1", "The target factors that get an LM each.")] = None
    neural: shared.Neural = False
    neural_parts: shared.NeuralParts = None
    neural_minutes: shared.NeuralMinutes = None
    transformer: shared.OwnTransformer = None
    rerank: shared.Rerank = None
    reuse: shared.Reuse = None
    encoding: shared.Encoding = shared.ENCODING
    threads: shared.Threads = None
    memory: shared.Memory = shared.MEMORY
    scheduler: shared.Scheduler = None
