"""The demo: a whole experiment on a small corpus that comes with Tartib."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from moses_ext.decoder import Translation
from moses_ext.metrics import Scorer
from moses_ext.text import StrPath, TextFile
from tartib.training import train
from tartib.translation import translate

_CORPUS = Path(__file__).with_name("demo_corpus")


@dataclass(frozen=True)
class DemoResult:
    sources: list[str]
    """Urdu sentences that were not trained on."""
    translations: list[Translation]
    bleu: float


def demo(*, out: StrPath | None = None) -> DemoResult:
    """Trains a CCG model on the demo corpus and translates its test set. `out` keeps the model."""
    sources, references = (list(TextFile(_CORPUS / name).lines()) for name in ("test.ur", "test.en"))
    with tempfile.TemporaryDirectory(prefix="tartib-") as temporary:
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
