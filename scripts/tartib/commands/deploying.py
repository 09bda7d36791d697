"""A copy of a model that holds only what translating needs."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from moses_ext.binarized.formats import format_of
from moses_ext.decoder.config import Config
from moses_ext.decoder.writing import config_text
from moses_ext.errors import input_error
from moses_ext.raw_text.orthography import FILE as ORTHOGRAPHY
from moses_ext.recasing.recaser import RECASER_FILES
from moses_ext.text.writing import copy_file
from tartib.model.config import read_model_config
from tartib.model.manifest import MANIFEST, config_path, read_manifest, reading_model
from tartib.model.updates import UPDATES
from tartib.options.after_training import DeployOptions
from tartib.options.declaring import takes
from tartib.pipeline.staging import staging
from tartib.steps.indexing import index_model

_log = logging.getLogger(__name__)

_DEPLOYED = "deployed"  # the manifest's setting


@takes(DeployOptions)
def deploy(options: DeployOptions) -> Path:
    """Copies the folder `model` to `out`, without what only training needs, and returns `out`.

    The copy stands alone, can be moved, and translates as the model does. It can be tuned and updated too.
    """
    ini, out = config_path(options.model), Path(options.out)
    if out.resolve() == ini.parent.resolve():
        raise input_error(out, None, "this is the model itself", "choose another --out")
    if (out / MANIFEST).exists() and not read_manifest(out).settings.get(_DEPLOYED):
        raise input_error(out, None, "holds a trained model", "choose another --out")
    with staging(out) as stage:
        with reading_model(ini):
            manifest, (config, names) = read_manifest(ini.parent), _with_local_names(read_model_config(ini))
            beside = (ini.with_name(name) for name in (*RECASER_FILES, ORTHOGRAPHY, UPDATES))
            names |= {path: path.name for path in beside if path.exists()}

            def copy(folder: Path) -> dict[str, Any]:
                for path, name in names.items():
                    copy_file(path, folder / name)
                return {}

            stage.run_always("copy of the model", copy)
        stage.publish(config_text(config), manifest.settings | {_DEPLOYED: True}, manifest.inputs)
    with reading_model(out):
        index_model(out, options.memory, options.threads)
    size = sum(path.stat().st_size for path in out.rglob("*") if path.is_file())
    _log.info("%s takes %.1f MB", out, size / 1e6)
    return out


def _with_local_names(config: Config) -> tuple[Config, dict[Path, str]]:
    """The configuration as it will be in the copy, and the name that each of its files has there."""
    names: dict[Path, str] = {}

    def place(_: str, path: Path) -> Path:
        if format_of(path):
            raise input_error(path, None, "a binarised table is not copied", "name its text in moses.ini")
        is_taken = path.name in names.values()
        return Path(names.setdefault(path, f"{len(names)}.{path.name}" if is_taken else path.name))

    return replace(config, features=[feature.moved(place) for feature in config.features]), names
