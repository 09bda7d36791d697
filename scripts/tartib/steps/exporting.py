"""The step that writes a model's files for another decoder."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from moses_ext.binarized.formats import format_of
from moses_ext.decoder.config import Config
from moses_ext.decoder.stock import write_stock_model
from moses_ext.decoder.writing import config_text
from moses_ext.features.feature import Feature
from moses_ext.text.writing import copy_file
from tartib.model.stock_spelling import respell_for_stock
from tartib.model.tuned import link_file
from tartib.pipeline.staging import Stage


def export_files(
    stage: Stage,
    config: Config,
    decoder: str,
    factor_free: bool,
    cache: Path | None,
    take: Callable[[Path], bool],
) -> str:
    """Returns the text of the moses.ini. Of the files that need no change, those to `take` are copied.

    Binarised tables stay where they are.
    """
    text = ""

    def place(files: Path, feature: Feature, key: str, path: Path) -> Path:
        if path.parent != files and take(path) and not format_of(path):
            prefix = feature.name if key == "path" else f"{feature.name}.{key.replace('/', '-')}"
            path = link_file(path, files / f"{prefix}.{path.name}", copy_file)
        return stage.out / path.name if path.parent == files else path.resolve()

    def write(files: Path) -> dict[str, Any]:
        nonlocal text
        stock = config
        if decoder != "tartib-moses":
            stock = write_stock_model(
                config, files, moses2=decoder == "moses2", factor_free=factor_free, cache=cache
            )
            stock = respell_for_stock(stock, files)
        features = [feature.moved(partial(place, files, feature)) for feature in stock.features]
        text = config_text(replace(stock, features=features))
        return {}

    stage.run_always(f"files for {decoder}", write)
    return text
