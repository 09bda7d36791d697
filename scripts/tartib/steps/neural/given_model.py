"""The step that takes the user's own CTranslate2 model into the folder."""

from pathlib import Path

from moses_ext.errors import input_error
from tartib.pipeline.staging import Report, Stage, Work

_FILE = "ctranslate2.zip"


def model_files(folder: Path) -> list[Path]:
    if not (folder / "model.bin").is_file():
        raise input_error(
            folder, None, "has no model.bin", "give --transformer the folder of a CTranslate2 model"
        )
    return sorted(path for path in folder.iterdir() if path.is_file())


def adopt_model(stage: Stage, folder: Path) -> Path:
    """Returns the name of the copy."""
    stage.run("copy of the CTranslate2 model", _pack, {file.name: file for file in model_files(folder)})
    return Path(_FILE)


def _pack(work: Work, files: dict[str, Path]) -> Report:
    """It checks the copy by loading it."""
    from moses_ext.neural.ctranslate2_system import CTranslate2System, pack_model

    pack_model(list(files.values()), work.folder / _FILE)
    CTranslate2System(work.folder / _FILE, (), shown=files["model.bin"].parent)
    return {}
