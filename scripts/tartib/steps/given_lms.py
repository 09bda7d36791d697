"""The step that takes the user's own language models into the folder."""

from pathlib import Path

from moses_ext.errors import TartibError
from moses_ext.lm import LanguageModel
from moses_ext.lm.model import is_kenlm_binary
from moses_ext.text import StrPath, TextFile, write_atomically
from moses_ext.text.writing import copy_file
from tartib.model.manifest import cache_folder
from tartib.pipeline.inputs import Paths, Text, file_sha256, listed
from tartib.pipeline.staging import Report, Stage, Work


def adopt_lms(stage: Stage, paths: Paths, encoding: str) -> tuple[list[str], dict[str, str]]:
    """Copies the user's models, so that the folder can be moved.

    Returns the names of the copies, and their hashes by role, for the manifest.
    """
    names, hashes = [], {}
    for number, path in enumerate(listed(paths), 1):
        name, hashes[f"lm {number}"] = _adopt_lm(stage, path, number, encoding)
        names.append(name)
    return names, hashes


def _adopt_lm(stage: Stage, path: StrPath, number: int, encoding: str) -> tuple[str, str]:
    text = Text(path, stage.scratch, encoding=encoding)
    model: Text | Path
    if is_kenlm_binary(path):
        model, name, sha256 = Path(path), f"lm.{number}.bin", file_sha256(path)
    else:
        model, name, sha256 = text, f"lm.{number}.arpa.gz", text.sha256
    stage.run(f"copy of language model {number}", _copy, model, name, scratch=cache_folder(stage.out))
    return name, sha256


def _copy(work: Work, model: Text | Path, name: str, scratch: Path | None) -> Report:
    """It checks the copy by loading it, and leaves the index in `scratch` for the decoder."""
    copy = work.folder / name
    if isinstance(model, Path):
        copy_file(model, copy)
    else:
        with write_atomically(copy) as stream:
            stream.writelines(model.blocks())
    try:
        return {"order": LanguageModel(copy, cache=scratch).order}
    except TartibError as error:
        given = model if isinstance(model, Text) else TextFile(model)
        raise TartibError(str(error).replace(TextFile(copy).name, given.name)) from None
