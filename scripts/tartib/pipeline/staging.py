"""Builds a model folder so that it never looks whole before it is, and no finished step is done twice."""

import hashlib
import json
import logging
import os
import shutil
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from moses_ext.errors import TartibError, input_error
from moses_ext.kneser_ney.estimation import one_fallback_notice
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
from tartib.pipeline.progress import Progress, progress_bar
from tartib.pipeline.publishing import commit, committed_config, install, step_folder

_log = logging.getLogger(__name__)


class Stage:
    """Steps write into folders under `out`/.unfinished. A model already in `out` works until `publish`."""

    def __init__(self, out: Path, others: Mapping[Path, Manifest], config_name: str = CONFIG) -> None:
        """Steps that the `others`, models by their folders, have finished are copied."""
        self._config = out / config_name
        self.out = out
        self.scratch = out / STAGE
        self.progress: Progress = lambda done, total: None
        """For the running step to report to."""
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
        self, name: str, depends_on: object, make: Callable[[Path], Mapping[str, Any]]
    ) -> Mapping[str, Any]:
        """Has `make` fill a folder and return a report, unless it did so for the same `depends_on` before.

        Both are JSON values. With `depends_on` None, the step is always done.
        """
        key = _key(depends_on)
        folder, record = self._places(name, key)
        if depends_on is not None and (own := self._own(name, key)):
            _log.info("Keeping the %s: nothing changed", name)
            return self._finish(name, *own)

        start = time.perf_counter()
        remove(record)
        remove(folder)
        self._is_repeatable &= depends_on is not None
        folder.mkdir()
        report = None if depends_on is None else self._copy(name, key, folder)
        if report is None:
            _log.info("Making the %s", name)
            with progress_bar() as self.progress:
                report = json.loads(json.dumps(make(folder)))
            _log.info("  done in %.1f s", time.perf_counter() - start)
        step = Step.of(key, folder, report)
        with write_atomically(record) as stream:
            stream.write(json.dumps(asdict(step)).encode())
        return self._finish(name, step, folder)

    def needs(self, name: str, depends_on: object) -> bool:
        """Whether `run` would have to make the step."""
        key = _key(depends_on)
        return not (self._own(name, key) or self._borrowed(name, key))

    def key_of(self, name: str) -> str:
        """Stands for all that decided a finished step."""
        return self._steps[name].key

    def workspace(self, name: str, depends_on: object) -> Path:
        """A folder for a long step to keep its progress in. It outlasts an interruption."""
        folder = self.scratch / f"{name}-{_key(depends_on)}.work"
        folder.mkdir(exist_ok=True)
        return folder

    def keep(self, name: str, depends_on: object) -> None:
        """Leaves a step that this model does not need in the folder, if it is up to date, for a later one."""
        step = self._published.get(name)
        if step and step.key == _key(depends_on) and step.is_intact(self.out):
            self._finish(name, step, self.out)

    def leave_out(self, file: str) -> None:
        """The step that made `file` was only a means: none of its files is published."""
        name = next(name for name, step in self._steps.items() if file in step.files)
        for made in self._steps.pop(name).files:
            del self._paths[made]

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

    def _finish(self, name: str, step: Step, place: Path) -> Mapping[str, Any]:
        if place == self.out:
            remove(step_folder(self.out, name, step.key))  # half made, and not to be published
        self._steps[name] = step
        self._paths |= {file: place / file for file in step.files}
        return step.report

    def publish(self, config: str, settings: dict[str, Any], inputs: dict[str, str]) -> None:
        """Moves the steps' files into place, with the text `config`, unless the model is the same."""
        manifest, content = Manifest(settings, inputs, self._steps), config.encode()
        if self._is_repeatable and manifest == self._manifest and self._config.is_file():
            _log.info("Keeping %s with its weights: nothing changed", self._config.name)
            if all(path.parent == self.out for path in self._paths.values()):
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


def _key(depends_on: object) -> str:
    """Another release may do a step differently, so it does not reuse this one's."""
    return hashlib.sha256(json.dumps([version("tartib"), depends_on]).encode()).hexdigest()[:16]


def _first_intact(steps: Sequence[tuple[Step | None, Path]], key: str) -> tuple[Step, Path] | None:
    return next(((s, place) for s, place in steps if s and s.key == key and s.is_intact(place)), None)
