"""A model with new weights: its moses.ini, and a second folder that shares its files."""

import os
import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from moses_ext.binarized.formats import find_binarized, written_path
from moses_ext.errors import input_error
from moses_ext.features.feature import Feature
from moses_ext.features.writing import check_path, weight_line
from moses_ext.ini import Value, ini_lines
from tartib.model.manifest import CONFIG, MANIFEST, cache_folder, read_manifest
from tartib.model.updates import UPDATES

Weights = Mapping[str, Sequence[float]]

_WEIGHT_SECTIONS = ("[weight]", "[weight-file]", "[weight-overwrite]")
_UNTUNED = "# untuned "
_UNTUNED_LINE = re.compile(_UNTUNED + r"\S+=( [-+.\de]+)+ *")
_CURVE = "# tuning "
_CURVE_LINE = re.compile(
    _CURVE + r"iteration=\d+ bleu=(\d+\.\d+) length=(\d+\.\d+)(?: expected=(\d+\.\d+))? *"
)
_ARGUMENT = re.compile(r"(?<=[ \t])([^ \t=]+)=([^ \t]+)")


class CurvePoint(NamedTuple):
    """What a model keeps of a `moses_ext.tuning.Iteration`."""

    bleu: float
    length: float
    expected_bleu: float | None


class IniText:
    """The lines of a moses.ini that the decoder has accepted."""

    def __init__(self, path: Path, text: str | None = None, *, encoding: str | None = None) -> None:
        """`text` stands in for what the file holds."""
        self._path = path
        self.lines = ini_lines(path, encoding) if text is None else text.splitlines()

    def untuned_weights(self) -> dict[str, tuple[float, ...]]:
        """Those from before the first tuning, which `with_weights` keeps in comments."""
        weights = {}
        for number, line in enumerate(self.lines, 1):
            if _UNTUNED_LINE.fullmatch(line):
                name, *values = Value(line.removeprefix(_UNTUNED), str(self._path), number).words()
                weights[name.text.removesuffix("=")] = tuple(value.number() for value in values)
        return weights

    def curve(self) -> list[CurvePoint]:
        """The iterations of the last tuning, which `with_weights` keeps in comments too."""
        found = (match.groups() for line in self.lines if (match := _CURVE_LINE.fullmatch(line)))
        return [CurvePoint(float(b), float(length), float(e) if e else None) for b, length, e in found]

    def with_weights(self, weights: Weights, untuned: Weights, curve: Sequence[CurvePoint]) -> str:
        """All weights go into one [weight] section. Other lines stay, and so do the user's comments."""
        section = ["[weight]", *_weight_lines(weights), *(_UNTUNED + line for line in _weight_lines(untuned))]
        section += _curve_lines(curve)
        lines = []
        for line, is_weights in self._classified():
            comment = "".join(line.partition("#")[1:])
            if not is_weights or not line.strip():
                lines.append(line)
                continue
            lines, section = lines + section, []
            if comment and not (_UNTUNED_LINE.fullmatch(comment) or _CURVE_LINE.fullmatch(comment)):
                lines.append(comment)
        return "\n".join([*lines, *section, ""])

    def set_argument(self, feature: Feature, key: str, value: str | None) -> None:
        """On the feature's line, whose comment stays. None removes it."""
        number = (feature.line.line or 0) - 1
        text, mark, comment = self.lines[number].partition("#")
        words = [word for word in text.split() if not word.startswith(f"{key}=")]
        if value is not None or len(words) < len(text.split()):
            words += [] if value is None else [f"{key}={value}"]
            self.lines[number] = " ".join([*words, mark + comment]).rstrip()

    def share_files(self, out: Path, file_keys: Container[str]) -> None:
        """Links the model's files into the folder `out`. Paths of files outside the model become absolute.

        `file_keys` are the arguments of features that name files.
        """
        folder = self._path.parent
        files = set()
        if (folder / MANIFEST).exists():
            files = {name for step in read_manifest(folder).steps.values() for name in step.files}
            files |= {MANIFEST, UPDATES}

        def relocated(path: str) -> str:
            if binarized := find_binarized(Value(path, str(self._path), 1), folder):
                check_path(binarized.resolve())
                return written_path(binarized.resolve())
            file = Value(path, str(self._path), 1).file(folder)
            if Path(path).is_absolute():
                return path
            if file.parent == folder:
                files.add(file.name)
                return file.name
            check_path(file.resolve())
            return str(file.resolve())

        def argument(match: re.Match[str]) -> str:
            return f"{match[1]}={relocated(match[2])}" if match[1] in file_keys else match[0]

        parts = (line.partition("#") for line in self.lines)
        self.lines = [_ARGUMENT.sub(argument, text) + mark + comment for text, mark, comment in parts]
        shared = [name for name in sorted(files) if (folder / name).exists()]
        if any((out / name).exists() and not (out / name).samefile(folder / name) for name in shared) or (
            (out / CONFIG).exists() and IniText(out / CONFIG)._settings() != self._settings()
        ):
            raise input_error(out, None, "holds another model", "choose another --out, or delete it")
        for name in shared:
            link_file(folder / name, out / name, os.symlink)
        if (cache := cache_folder(folder)) and (new_cache := cache_folder(out)):
            for index in cache.glob("*.bin"):
                link_file(index, new_cache / index.name, lambda *_: None)  # it can be made again

    def _settings(self) -> list[str]:
        return [line for line, is_weights in self._classified() if line.strip() and not is_weights]

    def _classified(self) -> Iterator[tuple[str, bool]]:
        """Each line, and whether it is in a section of weights."""
        is_weights = False
        for line in self.lines:
            if (text := line.partition("#")[0].strip(" \t")).startswith("["):
                is_weights = text in _WEIGHT_SECTIONS
            yield line, is_weights


def _weight_lines(weights: Weights) -> list[str]:
    return [weight_line(name, values) for name, values in weights.items()]


def _curve_lines(curve: Sequence[CurvePoint]) -> Iterator[str]:
    for number, point in enumerate(curve, 1):
        expected = "" if point.expected_bleu is None else f" expected={point.expected_bleu:.4f}"
        yield f"{_CURVE}iteration={number} bleu={point.bleu:.4f} length={point.length:.4f}{expected}"


def link_file(file: Path, link: Path, otherwise: Callable[[Path, Path], object]) -> Path:
    """A hard link outlives the moving, deleting or retraining of the model, but cannot cross file systems."""
    if not link.exists():
        link.parent.mkdir(exist_ok=True)
        link.unlink(missing_ok=True)  # a symbolic link whose file has gone
        try:
            os.link(file.resolve(), link)
        except OSError:
            otherwise(file.resolve(), link)
    return link
