"""The options of `tartib update` and `tartib deploy`."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated

from moses_ext.text import StrPath
from tartib.options import shared
from tartib.options.declaring import Flag

_Model = Annotated[StrPath, Flag("DIR", "A model folder.")]


@dataclass(frozen=True)
class UpdateOptions:
    model: _Model
    _: KW_ONLY
    source: shared.Source = None
    target: shared.Target = None
    parallel: shared.Parallel = None
    parser: shared.ParserModel = None
    encoding: shared.Encoding = shared.ENCODING


@dataclass(frozen=True)
class DeployOptions:
    model: _Model
    _: KW_ONLY
    out: Annotated[StrPath, Flag("DIR2", "The folder to write.")]
    quantize: Annotated[
        bool, Flag(None, "Round the scores of tables and LMs, to make them smaller.", "--quantize")
    ] = False
    threads: shared.Threads = None
    memory: shared.Memory = shared.MEMORY
