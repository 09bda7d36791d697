"""The demo: a whole experiment on a small corpus that comes with Tartib."""

from dataclasses import dataclass
from pathlib import Path

from moses_ext.decoder import Translation
from moses_ext.errors import input_error
from moses_ext.metrics import Scorer
from moses_ext.scratch import temporary_folder
from moses_ext.text import StrPath, TextFile, write_atomically
from tartib.commands.training import train
from tartib.commands.translation import translate

_CORPUS = Path(__file__).parents[1] / "demo_corpus"


@dataclass(frozen=True)
class DemoResult:
    sources: list[str]
    """Urdu sentences that were not trained on."""
    translations: list[Translation]
    bleu: float


def demo(*, out: StrPath | None = None, corpus: StrPath | None = None) -> DemoResult:
    """Trains a CCG model on the demo corpus and translates its test set.

    The folder `out` keeps the model, and the folder `corpus` gets a copy of the corpus.
    """
    if corpus is not None:
        _copy_corpus(Path(corpus))
    sources, references = (list(TextFile(_CORPUS / name).lines()) for name in ("test.ur", "test.en"))
    with temporary_folder() as temporary:
        model = train(
            source=_CORPUS / "train.ur",
            target=_CORPUS / "train.en",
            alignment=_CORPUS / "train.align",
            out=out or temporary,
            source_lang="ur",
            tokenized=True,
            reordering="wbe-msd-bidirectional-fe,ccg",
            lm_order=3,
            distortion_limit=15,
            reuse=(),
        )
        translations = list(translate(model, sources))
    scorer = Scorer([[reference] for reference in references], tokenized=True)
    return DemoResult(sources, translations, scorer.score([t.text for t in translations]).bleu)


def _copy_corpus(folder: Path) -> None:
    """Replaces no other file: a user's own corpus may well have the same names."""
    copies = {folder / file.name: file.read_bytes() for file in sorted(_CORPUS.iterdir())}
    for copy, text in copies.items():
        if copy.exists() and not (copy.is_file() and copy.read_bytes() == text):
            raise input_error(copy, None, "exists, and is not the demo's", "choose another --corpus")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        problem = f"cannot be made a folder ({error.strerror})"
        raise input_error(folder, None, problem, "choose another --corpus") from None
    for copy, text in copies.items():
        with write_atomically(copy) as stream:
            stream.write(text)
