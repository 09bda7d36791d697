"""Exporting a model for stock Moses."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from moses_ext.decoder import read_config
from moses_ext.decoder.features import FileFeature
from moses_ext.decoder.stock import write_stock_model
from moses_ext.decoder.writing import check_path, config_text
from moses_ext.errors import TartibError, input_error
from moses_ext.text import StrPath
from tartib.manifest import CACHE, CONFIG, read_manifest
from tartib.staging import staging


def export(
    model: StrPath, *, decoder: Literal["moses", "moses2"], out: StrPath, factor_free: bool = False
) -> Path:
    """Writes the model in the folder `model` into `out`, for the unpatched `decoder`. Returns the moses.ini.

    Its paths are absolute, and it takes tokenised text. With `factor_free` it has no label factors: each
    phrase pair gets the reordering scores of its commonest labels.
    """
    if decoder not in ("moses", "moses2"):
        raise TartibError(f"cannot export for '{decoder}'; give --for moses or --for moses2")
    folder = Path(out).resolve()
    check_path(folder)
    if folder == Path(model).resolve():
        raise input_error(out, None, "this is the model itself", "choose another --out")
    manifest = read_manifest(Path(model))
    config = read_config(Path(model, CONFIG))

    def write(files: Path) -> dict[str, Any]:
        stock = write_stock_model(
            config, files, moses2=decoder == "moses2", factor_free=factor_free, cache=Path(model, CACHE)
        )
        features = [
            replace(f, path=folder / f.path.name) if isinstance(f, FileFeature) else f for f in stock.features
        ]
        return {"config": config_text(replace(stock, features=features))}

    with staging(folder) as stage:
        text = stage.run(f"files for {decoder}", None, write)["config"]
        settings = manifest.settings | {
            "tokenized": True,
            "exported_for": decoder,
            "factor_free": factor_free,
        }
        stage.publish(text, settings, manifest.inputs)
    (folder / CACHE).mkdir(exist_ok=True)
    return folder / CONFIG
