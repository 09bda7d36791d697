"""Replaces the model in a folder with the one that was built beside it.

The new manifest and configuration are written into the stage first. From then on every move can be told from
the folders alone, so that whoever comes next can finish what a killed run began.
"""

import logging
import os
from pathlib import Path

from moses_ext.locks import holding
from moses_ext.scratch import remove
from moses_ext.text.writing import replace_atomically, sync_folder
from tartib.model.manifest import (
    CONFIG,
    MANIFEST,
    ORDER_CONFIG,
    STAGE,
    Manifest,
    Step,
    read_manifest,
    write_manifest,
)

_log = logging.getLogger(__name__)


def step_folder(out: Path, name: str, key: str) -> Path:
    """Where a step's files are until they are published."""
    return out / STAGE / f"{name}-{key}"


def commit(out: Path, manifest: Manifest, config_name: str, config: bytes) -> None:
    """Each step's folder must be whole, or else absent, with its files in `out` already."""
    for name, step in manifest.steps.items():
        sync_folder(step_folder(out, name, step.key))
    write_manifest(out / STAGE, manifest)
    with replace_atomically(out / STAGE / config_name) as stream:
        stream.write(config)


def committed_config(out: Path) -> Path | None:
    return next((path for name in (CONFIG, ORDER_CONFIG) if (path := out / STAGE / name).is_file()), None)


def install(out: Path) -> None:
    """Moves a committed model into place. The folder has no configuration while its files are mixed."""
    if not (config := committed_config(out)):
        return
    stage, old_config = config.parent, out / config.name
    new = read_manifest(stage) if (stage / MANIFEST).exists() else None
    with holding(out, alone=True):
        if old_config.is_file() and old_config.read_bytes() == config.read_bytes():
            old_config.unlink()
        _set_aside(old_config)  # it may hold tuned weights
        sync_folder(out)
        if new:
            _move_files(out, new)
            sync_folder(out)
            (stage / MANIFEST).replace(out / MANIFEST)
        config.replace(old_config)
        sync_folder(out)


def _move_files(out: Path, new: Manifest) -> None:
    old_steps = read_manifest(out).steps.values() if (out / MANIFEST).exists() else ()
    makers: dict[str, Step] = {file: step for step in old_steps for file in step.files}
    sources = {
        file: step_folder(out, name, step.key) / file
        for name, step in new.steps.items()
        for file in step.files
    }
    waiting = {file: source for file, source in sources.items() if os.path.lexists(source)}
    for file in sorted((makers.keys() - sources.keys()) | waiting.keys()):
        if file in makers and makers[file].wrote(out / file):
            remove(out / file)
        _set_aside(out / file)  # it is the user's, or the user changed it
        if file in waiting:
            waiting[file].replace(out / file)


def _set_aside(path: Path) -> None:
    if os.path.lexists(path):
        number = 1
        while os.path.lexists(kept := path.with_name(f"{path.name}.old{number}")):
            number += 1
        _log.warning("Keeping the old %s as %s", path.name, path.replace(kept))
