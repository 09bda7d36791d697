"""manifest.json: what a model folder holds and how it was made."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from moses_ext.errors import input_error
from moses_ext.text import StrPath, TextFile, write_atomically

MANIFEST = "manifest.json"
CONFIG = "moses.ini"
ORDER_CONFIG = "order.json"  # in its place, for a word-ordering model
CACHE = "cache"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Step:
    """A finished step of training."""

    key: str
    """A hash of the inputs and settings that decide its files."""
    files: dict[str, int]
    """Their sizes, by name."""
    report: dict[str, Any]


@dataclass(frozen=True)
class Manifest:
    settings: dict[str, Any]
    inputs: dict[str, str]
    """The SHA-256 of each input's text, by its role."""
    steps: dict[str, Step] = field(default_factory=dict)


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        fields = json.loads("\n".join(TextFile(path).lines()))
        if fields["format_version"] > FORMAT_VERSION:
            problem = (
                f"has format version {fields['format_version']}, and this release reads {FORMAT_VERSION}"
            )
            raise input_error(path, None, problem, "upgrade Tartib")
        steps = {name: Step(**step) for name, step in fields["steps"].items()}
        return Manifest(dict(fields["settings"]), dict(fields["inputs"]), steps)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        line = error.lineno if isinstance(error, json.JSONDecodeError) else None
        raise input_error(path, line, "damaged", "copy the model again, or train into a new folder") from None


def config_path(model: StrPath) -> Path:
    """The moses.ini of a model that is given by it or by its folder."""
    ini = Path(model, CONFIG) if Path(model).is_dir() else Path(model)
    if not ini.exists():
        raise input_error(
            model, None, "there is no finished model here", "check the path, or run tartib train"
        )
    return ini


def model_cache(folder: Path) -> Path | None:
    """Where a folder that Tartib made keeps its indexes; None for any other. Refuses a newer release's."""
    if not (folder / MANIFEST).exists():
        return None
    read_manifest(folder)
    return folder / CACHE


def write_manifest(folder: Path, manifest: Manifest) -> None:
    with write_atomically(folder / MANIFEST) as stream:
        stream.write(
            json.dumps({"format_version": FORMAT_VERSION, **asdict(manifest)}, indent=2).encode() + b"\n"
        )
