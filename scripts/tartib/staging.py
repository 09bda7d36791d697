"""Builds a model folder so that it never looks whole before it is, and no finished step is done twice."""

import fcntl
import hashlib
import json
import logging
import os
import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from moses_ext.errors import TartibError, input_error
from moses_ext.text import write_atomically
from tartib.manifest import (
    CACHE,
    CONFIG,
    FORMAT_VERSION,
    MANIFEST,
    Manifest,
    Step,
    read_manifest,
    write_manifest,
)

_log = logging.getLogger(__name__)

_STAGE = ".unfinished"


class Stage:
    """Steps write into folders under `out`/.unfinished. A model already in `out` works until `publish`."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self.scratch = out / _STAGE
        self._published = read_manifest(out).steps if (out / MANIFEST).exists() else {}
        self._steps: dict[str, Step] = {}
        self._paths: dict[str, Path] = {}

    def path(self, name: str) -> Path:
        """Where a file of a finished step is for now."""
        return self._paths[name]

    def run(
        self, name: str, depends_on: object, make: Callable[[Path], Mapping[str, Any]]
    ) -> Mapping[str, Any]:
        """Has `make` fill a folder and return a report, unless it did so for the same `depends_on` before.

        Both are JSON values. With `depends_on` None, the step is always done.
        """
        key = hashlib.sha256(json.dumps([FORMAT_VERSION, depends_on]).encode()).hexdigest()[:16]
        folder, record = self.scratch / f"{name}-{key}", self.scratch / f"{name}-{key}.json"
        earlier = [(folder, Step(**json.loads(record.read_bytes())))] if record.exists() else []
        earlier += [(self.out, self._published[name])] if name in self._published else []
        for place, step in earlier:
            if depends_on is not None and step.key == key and _is_intact(place, step):
                _log.info("Keeping the %s: nothing changed", name)
                return self._finish(name, step, place)

        _log.info("Making the %s", name)
        start = time.perf_counter()
        record.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        report = dict(make(folder))
        step = Step(key, {file.name: file.stat().st_size for file in sorted(folder.iterdir())}, report)
        with write_atomically(record) as stream:
            stream.write(json.dumps(asdict(step)).encode())
        _log.info("  done in %.1f s", time.perf_counter() - start)
        return self._finish(name, step, folder)

    def _finish(self, name: str, step: Step, place: Path) -> Mapping[str, Any]:
        self._steps[name] = step
        self._paths |= {file: place / file for file in step.files}
        return step.report

    def publish(self, config: str, settings: dict[str, Any], inputs: dict[str, str]) -> None:
        """Moves the steps' files into place, and writes the text `config` as moses.ini, last of all."""
        old_files = {file for step in self._published.values() for file in step.files}
        old_config = self.out / CONFIG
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
        write_manifest(self.out, Manifest(settings, inputs, self._steps))
        with write_atomically(self.out / CONFIG) as stream:
            stream.write(config.encode())


@contextmanager
def staging(out: Path) -> Iterator[Stage]:
    """After an interruption or an error, the finished steps wait for the same command to be run again."""
    if (out / CONFIG).exists() and not (out / MANIFEST).exists():
        raise input_error(out, None, "holds a model that Tartib did not train", "choose another --out")
    is_new = not out.exists()
    stage = Stage(out)
    try:
        stage.scratch.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise input_error(
            out, None, f"cannot be written ({error.strerror})", "choose another --out"
        ) from None
    with _locked(stage.scratch):
        try:
            yield stage
        except BaseException as error:
            if is_new and isinstance(error, TartibError):
                shutil.rmtree(out / CACHE, ignore_errors=True)
            if not any(stage.scratch.glob("*.json")):
                shutil.rmtree(stage.scratch)
            if is_new:
                with suppress(OSError):
                    out.rmdir()
            raise
        shutil.rmtree(stage.scratch)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise input_error(folder.parent, None, "another run is training here", "wait for it") from None
        except OSError:
            pass  # some network file systems have no locks
        yield
    finally:
        os.close(descriptor)


def _is_intact(place: Path, step: Step) -> bool:
    return all(
        (place / name).is_file() and (place / name).stat().st_size == size
        for name, size in step.files.items()
    )


def _set_aside(path: Path) -> Path:
    number = 1
    while (kept := path.with_name(f"{path.name}.old{number}")).exists():
        number += 1
    return path.replace(kept)
