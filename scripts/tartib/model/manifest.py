"""manifest.json: what a model folder holds and how it was made."""

import json
import logging
import zlib
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from moses_ext.errors import TartibError, input_error
from moses_ext.locks import holding
from moses_ext.text import StrPath, TextFile
from moses_ext.text.records import read_record
from moses_ext.text.writing import replace_atomically

_log = logging.getLogger(__name__)

MANIFEST = "manifest.json"
CONFIG = "moses.ini"
ORDER_CONFIG = "order.json"  # in its place, for a word-ordering model
CACHE = "cache"
STAGE = ".unfinished"
FORMAT_VERSION = 1
MANIFEST_REMEDY = "copy the model again, or train into a new folder"


@dataclass(frozen=True)
class Step:
    """A finished step of training."""

    key: str
    """A hash of the code, inputs and settings that decide its files."""
    files: dict[str, int]
    """Their sizes, by name."""
    report: dict[str, Any]
    checksums: dict[str, int] = field(default_factory=dict)
    """The CRC-32 of each file. A step without them is not reused."""
    report_checksum: int = 0

    def __post_init__(self) -> None:
        _check_names(self.key, *self.files)

    @staticmethod
    def of(key: str, folder: Path, report: dict[str, Any]) -> "Step":
        files = sorted(folder.iterdir())
        sizes, checksums = {f.name: f.stat().st_size for f in files}, {f.name: _checksum(f) for f in files}
        return Step(key, sizes, report, checksums, zlib.crc32(json.dumps(report).encode()))

    def wrote(self, file: Path) -> bool:
        """Whether one of its files is still as it was made."""
        if not file.is_file() or file.stat().st_size != self.files[file.name]:
            return False
        return file.name not in self.checksums or self.checksums[file.name] == _checksum(file)

    def is_intact(self, folder: Path) -> bool:
        return (
            self.report_checksum == zlib.crc32(json.dumps(self.report).encode())
            and self.files.keys() == self.checksums.keys()
            and all(self.wrote(folder / name) for name in self.files)
        )


@dataclass(frozen=True)
class Manifest:
    settings: dict[str, Any]
    inputs: dict[str, str]
    """The SHA-256 of each input's text, by its role."""
    steps: dict[str, Step]

    def __post_init__(self) -> None:
        _check_names(*self.steps)


def _check_names(*names: str) -> None:
    """They become parts of paths, which must stay in the model's folder."""
    if any(name in ("", ".", "..") or "/" in name or "\0" in name for name in names):
        raise ValueError


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum


def read_manifest(folder: Path) -> Manifest:
    return read_record(TextFile(folder / MANIFEST), Manifest, MANIFEST_REMEDY, FORMAT_VERSION)


def folder_of(model: StrPath) -> Path:
    """That of a model that is given by it or by its moses.ini."""
    return Path(model) if Path(model).is_dir() else Path(model).parent


def reading_model(model: StrPath) -> AbstractContextManager[None]:
    """Keeps training from replacing the model's files. Those that have been loaded need no such care."""
    folder = folder_of(model)
    return holding(folder, alone=False) if (folder / MANIFEST).exists() else nullcontext()


def missing_model(model: StrPath, what: str, command: str) -> TartibError:
    if (folder_of(model) / STAGE).is_dir():
        remedy = "wait for the command that is making it, or if that was stopped, run it again"
    else:
        remedy = f"check the path, or run tartib {command}"
    return input_error(model, None, f"there is no finished {what}", remedy)


def config_path(model: StrPath) -> Path:
    """The moses.ini of a model that is given by it or by its folder."""
    ini = Path(model, CONFIG) if Path(model).is_dir() else Path(model)
    if not ini.exists():
        raise missing_model(model, f"model here, with a {CONFIG}", "train")
    return ini


def model_cache(folder: Path) -> Path | None:
    """Where a folder that Tartib made keeps its indexes; None for any other. Refuses a newer release's."""
    if not (folder / MANIFEST).exists():
        return None
    read_manifest(folder)
    return cache_folder(folder)


def cache_folder(folder: Path) -> Path | None:
    """None if writing there could change something outside the model's `folder`."""
    cache = folder / CACHE
    if cache.is_symlink():
        _log.warning("%s is a link, and is not used; delete it, so that the model can keep indexes", cache)
    elif cache.is_dir() or not cache.exists():
        return cache
    return None


def write_manifest(folder: Path, manifest: Manifest) -> None:
    with replace_atomically(folder / MANIFEST) as stream:
        stream.write(
            json.dumps({"format_version": FORMAT_VERSION, **asdict(manifest)}, indent=2).encode() + b"\n"
        )
