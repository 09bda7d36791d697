"""Builds a model folder so that it never looks whole before it is, and no finished step is done twice."""

import fcntl
import hashlib
import json
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from moses_ext.errors import TartibError, input_error
from moses_ext.text import StrPath, write_atomically
from moses_ext.text.writing import open_output
from tartib.inputs import Text
from tartib.manifest import (
    CACHE,
    CONFIG,
    MANIFEST,
    ORDER_CONFIG,
    Manifest,
    Step,
    read_manifest,
    write_manifest,
)
from tartib.progress import Progress, progress_bar

_log = logging.getLogger(__name__)

_STAGE = ".unfinished"


class Stage:
    """Steps write into folders under `out`/.unfinished. A model already in `out` works until `publish`."""

    def __init__(self, out: Path, others: Mapping[Path, Manifest], config_name: str = CONFIG) -> None:
        """Steps that the `others`, models by their folders, have finished are copied."""
        self._config = out / config_name
        self.out = out
        self.scratch = out / _STAGE
        self.progress: Progress = lambda done, total: None
        """For the running step to report to."""
        self._manifest = read_manifest(out) if (out / MANIFEST).exists() else Manifest({}, {})
        self._published = self._manifest.steps
        self._others = others
        self._steps: dict[str, Step] = {}
        self._paths: dict[str, Path] = {}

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
        record.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        report = None if depends_on is None else self._copy(name, key, folder)
        if report is None:
            _log.info("Making the %s", name)
            with progress_bar() as self.progress:
                report = json.loads(json.dumps(make(folder)))
            _log.info("  done in %.1f s", time.perf_counter() - start)
        step = Step(key, {file.name: file.stat().st_size for file in sorted(folder.iterdir())}, report)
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
        if step and step.key == _key(depends_on) and _is_intact(self.out, step):
            self._finish(name, step, self.out)

    def leave_out(self, file: str) -> None:
        """The step that made `file` was only a means: none of its files is published."""
        name = next(name for name, step in self._steps.items() if file in step.files)
        for made in self._steps.pop(name).files:
            del self._paths[made]

    def _places(self, name: str, key: str) -> tuple[Path, Path]:
        """The folder of an unpublished step, and the record that says it is finished."""
        return self.scratch / f"{name}-{key}", self.scratch / f"{name}-{key}.json"

    def _own(self, name: str, key: str) -> tuple[Step, Path] | None:
        folder, record = self._places(name, key)
        earlier = [(Step(**json.loads(record.read_bytes())), folder)] if record.exists() else []
        return _first_intact([*earlier, (self._published.get(name), self.out)], key)

    def _borrowed(self, name: str, key: str) -> tuple[Step, Path] | None:
        return _first_intact([(m.steps.get(name), other) for other, m in self._others.items()], key)

    def _copy(self, name: str, key: str, folder: Path) -> dict[str, Any] | None:
        if not (borrowed := self._borrowed(name, key)):
            return None
        step, other = borrowed
        _log.info("Copying the %s from %s", name, other)
        for file in step.files:
            shutil.copyfile(other / file, folder / file)
        return step.report

    def _finish(self, name: str, step: Step, place: Path) -> Mapping[str, Any]:
        self._steps[name] = step
        self._paths |= {file: place / file for file in step.files}
        return step.report

    def publish(self, config: str, settings: dict[str, Any], inputs: dict[str, str]) -> None:
        """Moves the steps' files into place, and writes the text `config` last of all."""
        manifest = Manifest(settings, inputs, self._steps)
        in_place = all(path.parent == self.out for path in self._paths.values())
        if in_place and manifest == self._manifest and self._config.exists():
            _log.info("Keeping %s with its weights: nothing changed", self._config.name)
            return
        old_files = {file for step in self._published.values() for file in step.files}
        old_config = self._config
        if old_config.exists() and old_config.read_bytes() != config.encode():  # it may hold tuned weights
            _log.warning("Keeping the old configuration as %s", _set_aside(old_config))
        old_config.unlink(missing_ok=True)
        (self.out / MANIFEST).unlink(missing_ok=True)
        for name in old_files - set(self._paths):
            (self.out / Path(name).name).unlink(missing_ok=True)
        for name, path in self._paths.items():
            if path != self.out / name:
                if name not in old_files and (self.out / name).exists():
                    _log.warning("Keeping the old %s as %s", name, _set_aside(self.out / name))
                path.replace(self.out / name)
        write_manifest(self.out, manifest)
        with write_atomically(self._config) as stream:
            stream.write(config.encode())


@contextmanager
def staging(out: Path, reuse: Sequence[StrPath] | None = (), config_name: str = CONFIG) -> Iterator[Stage]:
    """After an interruption or an error, the finished steps wait for the same command to be run again.

    Steps are also taken from the model folders `reuse`, or if that is None, from those beside `out`.
    """
    if (out / CONFIG).exists() and not (out / MANIFEST).exists():
        raise input_error(out, None, "holds a model that Tartib did not train", "choose another --out")
    if any((out / name).exists() for name in {CONFIG, ORDER_CONFIG} - {config_name}):
        raise input_error(out, None, "holds a model for another task", "choose another --out")
    is_new = not out.exists()
    others = _neighbours(out) if reuse is None else {Path(path): read_manifest(Path(path)) for path in reuse}
    stage = Stage(out, others, config_name)
    try:
        stage.scratch.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise input_error(
            out, None, f"cannot be written ({error.strerror})", "choose another --out"
        ) from None
    with locked(stage.scratch, "training"):
        try:
            yield stage
        except BaseException as error:
            if is_new and isinstance(error, TartibError):
                shutil.rmtree(out / CACHE, ignore_errors=True)
            if not any(stage.scratch.glob("*.json")) and not any(stage.scratch.glob("*.work")):
                shutil.rmtree(stage.scratch)
            if is_new:
                with suppress(OSError):
                    out.rmdir()
            raise
        shutil.rmtree(stage.scratch)


@contextmanager
def passing_stage(out: StrPath | IO[bytes]) -> Iterator[tuple[Stage, IO[bytes]]]:
    """For steps that are run alone: a stage in the temporary folder, and `out` opened for their result."""
    with (
        open_output(out) as stream,
        tempfile.TemporaryDirectory(prefix="tartib-") as folder,
    ):
        stage = Stage(Path(folder), {})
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


@contextmanager
def locked(folder: Path, activity: str) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise input_error(folder.parent, None, f"another run is {activity} here", "wait for it") from None
        except OSError:
            pass  # some network file systems have no locks
        yield
    finally:
        os.close(descriptor)


def _first_intact(steps: Sequence[tuple[Step | None, Path]], key: str) -> tuple[Step, Path] | None:
    return next(((s, place) for s, place in steps if s and s.key == key and _is_intact(place, s)), None)


def _is_intact(place: Path, step: Step) -> bool:
    return all(
        Path(name).name == name and (place / name).is_file() and (place / name).stat().st_size == size
        for name, size in step.files.items()
    )


def _set_aside(path: Path) -> Path:
    number = 1
    while (kept := path.with_name(f"{path.name}.old{number}")).exists():
        number += 1
    return path.replace(kept)
