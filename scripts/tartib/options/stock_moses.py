"""The options of `tartib export` and `tartib decorate`."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Literal

from moses_ext.text import StrPath
from tartib.options import shared
from tartib.options.declaring import Flag
from tartib.options.shared import Corpora, corpus_files
from tartib.options.training import TrainOptions

MosesDecoder = Literal["moses", "moses2", "tartib-moses"]

_For = Annotated[MosesDecoder, Flag(None, "The decoder that will run it.", "--for")]
_Out = Annotated[StrPath, Flag("DIR2", "The folder to write.")]
_FactorFree = Annotated[
    bool, Flag(None, "No label factors: each phrase pair scores as its commonest labels.", "--factor-free")
]


@dataclass(frozen=True)
class ExportOptions:
    model: Annotated[StrPath, Flag("DIR", "A model folder.")]
    _: KW_ONLY
    decoder: _For
    out: _Out
    factor_free: _FactorFree = False


@dataclass(frozen=True)
class DecorateOptions:
    moses_ini: Annotated[StrPath, Flag("MOSES_INI", "Your system. Its files are only read.")]
    _: KW_ONLY
    source: Annotated[Corpora, corpus_files("The source side of its tokenised corpus.")]
    target: Annotated[Corpora, corpus_files("Its translation, line for line.")]
    alignment: Annotated[Corpora, corpus_files("Word links like 0-0 2-1, source first.")]
    out: _Out
    decoder: _For = "moses"
    factor_free: _FactorFree = False
    reordering: Annotated[
        str | Sequence[str], Flag("NAME,NAME", "ccg, supertag, or the names of span labellers.")
    ] = "ccg"
    derivations: shared.Derivations = None
    parser: shared.ParserModel = None
    beta: shared.Beta = TrainOptions.beta
    max_length: shared.MaxLength = TrainOptions.max_length
    encoding: shared.Encoding = shared.ENCODING
    threads: shared.Threads = None
    memory: shared.Memory = shared.MEMORY
    scheduler: shared.Scheduler = None
