"""A model's moses.ini, held against what its folder says it should be."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path

from moses_ext.decoder.config import Config, read_config
from moses_ext.errors import input_error
from moses_ext.ini import Section
from tartib.model.manifest import MANIFEST, read_manifest
from tartib.model.registry import REGISTRY

_log = logging.getLogger(__name__)


def read_model_config(ini: Path, overrides: Mapping[str, Section] | None = None) -> Config:
    """Text that is cut at the end of a line is still well formed, so this looks for other signs of that."""
    manifest = read_manifest(ini.parent) if (ini.parent / MANIFEST).exists() else None
    config = read_config(ini, overrides, REGISTRY)
    if config.unweighted:
        name = config.unweighted[0]
        problem, remedy = f"has no weights for {name}", f"add a line '{name}= ...' under [weight]"
        if manifest:
            raise input_error(ini, None, problem, f"if it is cut short, copy it again, and else {remedy}")
        _log.warning("%s", input_error(ini, None, f"{problem}, so they are 1", remedy))
    steps = manifest.steps.values() if manifest else ()
    sizes = {file: size for step in steps for file, size in step.files.items()}
    for path in config.paths():
        if (
            path.parent.samefile(ini.parent)
            and path.is_file()
            and path.stat().st_size < sizes.get(path.name, 0)
        ):
            _log.warning("%s is smaller than when it was made; unless you replaced it, copy it again", path)
    return config


def check_outputs(config: Config, ini: Path) -> None:
    """The configuration may be a stranger's, so only the command line can send output out of its folder."""
    folder = os.path.realpath(ini.parent)
    for path in config.outputs:
        if path.line is None or (path.text == "-" and config.settings.cache_dir != "-"):
            continue
        if not Path(os.path.realpath(path.text)).is_relative_to(folder):
            raise path.error(
                f"a configuration cannot have '{path.text}' written, which is outside its folder",
                "if you want that, give the section as a switch on the command line",
            )
