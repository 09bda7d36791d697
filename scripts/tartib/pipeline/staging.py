"""Builds a model folder so that it never looks whole before it is, and no finished step is done twice."""

import inspect
import json
import logging
import os
import shutil
import time
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any, Concatenate, ParamSpec

from moses_ext.errors import TartibError, input_error
from moses_ext.kneser_ney.estimation import one_fallback_notice
from moses_ext.resources import return_freed_memory
from moses_ext.scratch import remove, temporary_folder, work_folder
from moses_ext.text import StrPath, TextFile, write_atomically
from moses_ext.text.records import read_record
from moses_ext.text.writing import copy_file, open_output
from tartib.model.manifest import (
    CACHE,
    CONFIG,
    MANIFEST,
    ORDER_CONFIG,
    STAGE,
    Manifest,
    Step,
    read_manifest,
    reading_model,
)
from tartib.pipeline.inputs import Paths, Text, listed
from tartib.pipeline.keys import RESOURCES, step_key
from tartib.pipeline.progress import Progress, progress_bar
from tartib.pipeline.publishing import commit, committed_config, install, step_folder

_log = logging.getLogger(__name__)

_NO_KEY = "0" * 16

_Arguments = ParamSpec("_Arguments")
Report = Mapping[str, Any]
"""What a step says of its result, as JSON. The manifest keeps it."""


@dataclass(frozen=True)
class Work:
    """The first argument of a step."""

    folder: Path
    """For the step's files."""
    scratch: Path
    progress: Progress
    _name: str
    _key_without: Callable[[Sequence[str]], str]

    def checkpoints(self, *, ignoring: Sequence[str] = ()) -> Path:
        """A folder for a long step to keep its progress in. It outlasts an interruption.

        Runs that differ only in the arguments or fields named in `ignoring` get the same folder.
        """
        folder = self.scratch / f"{self._name}-{self._key_without(ignoring)}.work"
        folder.mkdir(exist_ok=True)
        return folder


Make = Callable[Concatenate[Work, _Arguments], Report]


class Stage:
    """Steps write into folders under `out`/.unfinished. A model already in `out` works until `publish`."""

    def __init__(self, out: Path, others: Mapping[Path, Manifest], config_name: str = CONFIG) -> None:
        """Steps that the `others`, models by their folders, have finished are copied."""
        self._config = out / config_name
        self.out = out
        self.scratch = out / STAGE
        self._manifest = read_manifest(out) if (out / MANIFEST).exists() else Manifest({}, {}, {})
        self._published = self._manifest.steps
        self._others = others
        self._steps: dict[str, Step] = {}
        self._paths: dict[str, Path] = {}
        self._is_repeatable = True  # whether the keys of the steps stand for all that decided them

    def path(self, name: str) -> Path:
        """Where a file of a finished step is for now."""
        return self._paths[name]

    def text(self, name: str, shown_as: str = "") -> Text:
        """A file of a finished step, for later steps to read."""
        return Text(self.path(name), self.scratch, name=shown_as or name)

    def run(
        self, name: str, make: Make[_Arguments], /, *arguments: _Arguments.args, **options: _Arguments.kwargs
    ) -> Report:
        """Has `make` fill a folder and return a report, unless the same code did so for the same arguments.

        See `tartib.pipeline.keys` for what an argument can be. Give a file as a `Text` or a `Path`.
        """
        named = _by_name(make, arguments, options)
        key = step_key(make, named)
        if own := self._own(name, key):
            _log.info("Keeping the %s: nothing changed", name)
            return self._finish(name, *own)

        def key_without(ignoring: Sequence[str]) -> str:
            return step_key(make, named, RESOURCES.union(ignoring))

        def fill(folder: Path, progress: Progress) -> Report:
            return make(Work(folder, self.scratch, progress, name, key_without), *arguments, **options)

        return self._make(name, key, fill)

    def run_always(self, name: str, make: Callable[[Path], Report]) -> Report:
        """For a step whose inputs have no hashes. `make` gets the folder to fill."""
        self._is_repeatable = False
        return self._make(name, _NO_KEY, lambda folder, _: make(folder))

    def needs(
        self, name: str, make: Make[_Arguments], /, *arguments: _Arguments.args, **options: _Arguments.kwargs
    ) -> bool:
        """Whether `run` would have to make the step."""
        key = step_key(make, _by_name(make, arguments, options))
        return not (self._own(name, key) or self._borrowed(name, key))

    def keep(
        self, name: str, make: Make[_Arguments], /, *arguments: _Arguments.args, **options: _Arguments.kwargs
    ) -> None:
        """Leaves a step that this model does not need in the folder, if it is up to date, for a later one."""
        step = self._published.get(name)
        if (
            step
            and step.key == step_key(make, _by_name(make, arguments, options))
            and step.is_intact(self.out)
        ):
            self._finish(name, step, self.out)

    def leave_out(self, file: str) -> None:
        """The step that made `file` was only a means: none of its files is published."""
        name = next(name for name, step in self._steps.items() if file in step.files)
        for made in self._steps.pop(name).files:
            del self._paths[made]

    def _make(self, name: str, key: str, fill: Callable[[Path, Progress], Report]) -> Report:
        """Or copies it from another model."""
        start = time.perf_counter()
        folder, record = self._places(name, key)
        remove(record)
        remove(folder)
        folder.mkdir()
        report = None if key == _NO_KEY else self._copy(name, key, folder)
        if report is None:
            _log.info("Making the %s", name)
            with progress_bar() as progress:
                report = json.loads(json.dumps(fill(folder, progress)))
            return_freed_memory()
            _log.info("  done in %.1f s", time.perf_counter() - start)
        step = Step.of(key, folder, report)
        with write_atomically(record) as stream:
            stream.write(json.dumps(asdict(step)).encode())
        return self._finish(name, step, folder)

    def _places(self, name: str, key: str) -> tuple[Path, Path]:
        """The folder of an unpublished step, and the record that says it is finished."""
        folder = step_folder(self.out, name, key)
        return folder, Path(f"{folder}.json")

    def _own(self, name: str, key: str) -> tuple[Step, Path] | None:
        folder, record = self._places(name, key)
        earlier = []
        if record.exists():
            try:
                earlier.append((read_record(TextFile(record), Step, "its step is done again"), folder))
            except TartibError as error:
                _log.warning("%s", error)
        return _first_intact([*earlier, (self._published.get(name), self.out)], key)

    def _borrowed(self, name: str, key: str) -> tuple[Step, Path] | None:
        return _first_intact([(m.steps.get(name), other) for other, m in self._others.items()], key)

    def _copy(self, name: str, key: str, folder: Path) -> dict[str, Any] | None:
        if not (borrowed := self._borrowed(name, key)):
            return None
        step, other = borrowed
        _log.info("Copying the %s from %s", name, other)
        with reading_model(other):
            if not step.is_intact(other):  # it has been trained again in the meantime
                return None
            for file in step.files:
                copy_file(other / file, folder / file)
        return step.report

    def _finish(self, name: str, step: Step, place: Path) -> Report:
        if place == self.out:
            remove(step_folder(self.out, name, step.key))  # half made, and not to be published
        self._steps[name] = step
        self._paths |= {file: place / file for file in step.files}
        return step.report

    def publish(self, config: str, settings: dict[str, Any], inputs: dict[str, str]) -> None:
        """Moves the steps' files into place, with the text `config`.

        If all has come out as it was before, the configuration in the folder stays, since it may be tuned.
        """
        content = config.encode()
        manifest = Manifest(settings | {"config_checksum": zlib.crc32(content)}, inputs, self._steps)
        if self._is_repeatable and _outcome(manifest) == _outcome(self._manifest) and self._config.is_file():
            _log.info("Keeping %s with its weights: nothing changed", self._config.name)
            if manifest == self._manifest and all(path.parent == self.out for path in self._paths.values()):
                return
            content = self._config.read_bytes()
        commit(self.out, manifest, self._config.name, content)
        install(self.out)


@contextmanager
def staging(out: Path, reuse: Paths | None = (), config_name: str = CONFIG) -> Iterator[Stage]:
    """After an interruption or an error, the finished steps wait for the same command to be run again.

    Steps are also taken from the model folders `reuse`, or if that is None, from those beside `out`.
    """
    is_new, scratch = not os.path.lexists(out), out / STAGE
    others = _neighbours(out) if reuse is None else {Path(p): read_manifest(Path(p)) for p in listed(reuse)}
    try:
        with work_folder(scratch, "training"), one_fallback_notice():
            try:
                install(out)
                _check_replaceable(out, config_name)
                yield Stage(out, others, config_name)
            except BaseException as error:
                if is_new and isinstance(error, TartibError):
                    shutil.rmtree(out / CACHE, ignore_errors=True)
                if not (committed_config(out) or any(scratch.glob("*.json")) or any(scratch.glob("*.work"))):
                    for leftover in scratch.iterdir():
                        remove(leftover)
                raise
    except BaseException:
        if is_new:
            with suppress(OSError):
                out.rmdir()
        raise


def _check_replaceable(out: Path, config_name: str) -> None:
    if (out / CONFIG).exists() and not (out / MANIFEST).exists():
        raise input_error(out, None, "holds a model that Tartib did not train", "choose another --out")
    if any((out / name).exists() for name in {CONFIG, ORDER_CONFIG} - {config_name}):
        raise input_error(out, None, "holds a model for another task", "choose another --out")


@contextmanager
def passing_stage(out: StrPath | IO[bytes]) -> Iterator[tuple[Stage, IO[bytes]]]:
    """For steps that are run alone: a stage in the temporary folder, and `out` opened for their result."""
    with open_output(out) as stream, temporary_folder() as folder, one_fallback_notice():
        stage = Stage(folder, {})
        stage.scratch.mkdir()
        yield stage, stream


def _neighbours(out: Path) -> dict[Path, Manifest]:
    """The user's own models in the folder that holds `out`."""
    found = {}
    with suppress(OSError):
        for folder in sorted(out.parent.iterdir()):
            with suppress(OSError, TartibError):
                if folder != out and (folder / MANIFEST).is_file() and folder.stat().st_uid == os.getuid():
                    found[folder] = read_manifest(folder)
    return found


def _by_name(
    make: Callable[..., Report], arguments: Sequence[object], options: Mapping[str, object]
) -> dict[str, object]:
    """The arguments that `make` gets after its `Work`."""
    _, *named = inspect.signature(make).bind(None, *arguments, **options).arguments.items()
    return dict(named)


def _outcome(manifest: Manifest) -> object:
    """All but the keys, which an edit to the code changes even if it leaves the files as they were."""
    files = {name: (step.files, step.checksums) for name, step in manifest.steps.items()}
    # An option that is not given may be one that an older release lacked.
    given = {name: value for name, value in manifest.settings.items() if value is not None}
    return given, manifest.inputs, files


def _first_intact(steps: Sequence[tuple[Step | None, Path]], key: str) -> tuple[Step, Path] | None:
    return next(((s, place) for s, place in steps if s and s.key == key and s.is_intact(place)), None)
