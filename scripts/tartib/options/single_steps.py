"""The options of `tartib align` and `tartib lm`. By default they do as `tartib train` does."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated

from moses_ext.text import StrPath
from tartib.options import shared
from tartib.options.declaring import Flag
from tartib.options.shared import Paths, files
from tartib.options.training import TrainOptions


@dataclass(frozen=True, kw_only=True)
class AlignOptions:
    source: shared.Source = None
    target: shared.Target = None
    parallel: shared.Parallel = None
    forward: Annotated[
        StrPath | None, Flag("FILE", "In place of text: links, at most one for each target word.")
    ] = None
    reverse: Annotated[
        StrPath | None, Flag("FILE", "With --forward: links, at most one for each source word.")
    ] = None
    out: shared.Output
    source_lang: shared.SourceLang = None
    target_lang: shared.TargetLang = TrainOptions.target_lang
    tokenized: shared.Tokenized = False
    max_sentence_length: shared.MaxSentenceLength = TrainOptions.max_sentence_length
    max_ratio: shared.MaxRatio = TrainOptions.max_ratio
    heuristic: shared.Heuristic = TrainOptions.heuristic
    aligner: shared.Aligner = None
    save: Annotated[StrPath | None, Flag("DIR", "Keep what was learnt in this folder, for --model.")] = None
    model: Annotated[
        StrPath | None, Flag("DIR", "Learn nothing: align with a folder from --save, or from tartib train.")
    ] = None
    seed: shared.Seed = shared.SEED
    encoding: shared.Encoding = shared.ENCODING
    threads: shared.Threads = None
    memory: shared.Memory = shared.MEMORY


@dataclass(frozen=True)
class LmOptions:
    texts: Annotated[Paths, Flag("TEXT...", "Files with a sentence to a line.", repeated=True)]
    _: KW_ONLY
    out: shared.Output
    dev: Annotated[Paths, files("Interpolate one model for each TEXT, to fit this text.")] = ()
    order: Annotated[int, Flag("N", "The length of the longest n-grams.")] = TrainOptions.lm_order
    prune: shared.LmPrune = None
    lang: shared.Lang = TrainOptions.target_lang
    tokenized: shared.Tokenized = False
    encoding: shared.Encoding = shared.ENCODING
    threads: shared.Threads = None
    memory: shared.Memory = shared.MEMORY
