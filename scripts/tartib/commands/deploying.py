"""A copy of a model that holds only what translating needs."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from moses_ext.binarized.formats import format_of
from moses_ext.cache import index_name, is_index
from moses_ext.decoder.writing import config_text
from moses_ext.errors import input_error
from moses_ext.features.feature import FileFeature, IndexWriter
from moses_ext.lm.model import is_kenlm_binary, write_lm_index
from moses_ext.raw_text.orthography import FILE as ORTHOGRAPHY
from moses_ext.recasing.recaser import FORMS, model_path
from moses_ext.text.writing import copy_file, replace_atomically
from tartib.model.config import read_model_config
from tartib.model.manifest import MANIFEST, config_path, read_manifest, reading_model
from tartib.model.updates import UPDATES
from tartib.options.after_training import DeployOptions
from tartib.options.declaring import takes
from tartib.pipeline.staging import staging
from tartib.steps.indexing import index_model, run_indexing

_log = logging.getLogger(__name__)

_DEPLOYED = "deployed"  # the manifest's setting


@takes(DeployOptions)
def deploy(options: DeployOptions) -> Path:
    """Copies the folder `model` to `out`, without what only training needs, and returns `out`.

    The copy stands alone, can be moved, and has indexes in place of its text tables and language models. It
    translates as the model does, or with `quantize` nearly so. It can be tuned and updated too.
    """
    ini, out = config_path(options.model), Path(options.out)
    if out.resolve() == ini.parent.resolve():
        raise input_error(out, None, "this is the model itself", "choose another --out")
    if (out / MANIFEST).exists() and not read_manifest(out).settings.get(_DEPLOYED):
        raise input_error(out, None, "holds a trained model", "choose another --out")
    with staging(out) as stage:
        with reading_model(ini):
            manifest, contents = read_manifest(ini.parent), _Contents(ini, options.quantize)

            def copy(folder: Path) -> dict[str, Any]:
                run_indexing(contents.jobs(folder), options.memory, options.threads)
                return {}

            stage.run_always("copy of the model", copy)
        stage.publish(config_text(contents.config), manifest.settings | {_DEPLOYED: True}, manifest.inputs)
    with reading_model(out):
        index_model(out, options.memory, options.threads)
    size = sum(path.stat().st_size for path in out.rglob("*") if path.is_file())
    _log.info("%s takes %.1f MB", out, size / 1e6)
    return out


class _Contents:
    """The files of the copy, and its `config`."""

    def __init__(self, ini: Path, quantize: bool) -> None:
        config = read_model_config(ini)
        self._loader = config.loader(lambda _: None)
        self._writers: dict[Path, IndexWriter | None] = {
            feature.path: feature.index_writer(self._loader, quantize)
            for feature in config.of_type(FileFeature)
        }
        self._writers[recaser := model_path(ini.parent)] = partial(write_lm_index, quantize=quantize)
        self._names: dict[Path, str] = {}
        for path in (recaser, *map(ini.with_name, (FORMS, ORTHOGRAPHY, UPDATES))):
            if path.exists():
                self._place("", path)
        self.config = replace(config, features=[feature.moved(self._place) for feature in config.features])

    def jobs(self, folder: Path) -> list[Callable[[], None]]:
        """One to write each file, the largest first."""
        paths = sorted(self._names, key=lambda path: -path.stat().st_size if path.exists() else 0)
        return [partial(self._write, path, folder / self._names[path]) for path in paths]

    def _place(self, _: str, path: Path) -> Path:
        if format_of(path):
            raise input_error(path, None, "a binarised table is not copied", "name its text in moses.ini")
        name = index_name(path.name) if self._writer(path) else path.name
        is_taken = name in self._names.values()
        return Path(self._names.setdefault(path, f"{len(self._names)}.{name}" if is_taken else name))

    def _writer(self, path: Path) -> IndexWriter | None:
        """None for a file that is copied as it is."""
        writer = self._writers.get(path)
        return None if not writer or is_index(path) or is_kenlm_binary(path) else writer

    def _write(self, path: Path, copy: Path) -> None:
        if writer := self._writer(path):
            with replace_atomically(copy) as stream:
                writer(self._loader.open(path), stream)
        else:
            copy_file(path, copy)
