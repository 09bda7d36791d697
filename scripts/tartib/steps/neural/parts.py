"""Which neural parts a model gets, and their lines in its moses.ini."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from moses_ext.errors import TartibError, input_error
from moses_ext.extras import needing
from moses_ext.features.feature import Feature
from moses_ext.features.neural_translation import CTranslate2Feature, TransformerFeature
from moses_ext.features.pretrained_lm import PretrainedLmFeature
from moses_ext.features.writing import check_path
from moses_ext.neural.pretrained_lm import PretrainedLm
from moses_ext.text import StrPath
from tartib.pipeline.staging import Stage
from tartib.steps.corpus import AlignedText, ParallelText, Prepared
from tartib.steps.neural.back_translation import make_back_translation
from tartib.steps.neural.given_model import adopt_model, model_files
from tartib.steps.neural.joint_model import make_joint_model
from tartib.steps.neural.transformer import make_transformer

JOINT, TRANSFORMER = "joint", "transformer"

_FEWEST_PAIRS = 200
_JOINT_SHARE = 0.15  # of the minutes, when both networks are trained
_PROPOSALS = 5


@dataclass(frozen=True, kw_only=True)
class NeuralOptions:
    """The fields are the options of `tartib train`. The constructor raises TartibError for a bad value."""

    neural: bool
    neural_parts: str | Sequence[str] | None
    neural_minutes: float | None
    transformer: StrPath | None
    rerank: StrPath | None
    tokenized: bool
    target_lang: str
    seed: int
    memory: int | str
    threads: int | None
    is_phrase_based: bool = True
    """Only that search takes the joint model, and only its translations can do without a tree."""

    def __post_init__(self) -> None:
        if self.neural_minutes is not None and not (self.trained and 0 < self.neural_minutes < 1e6):
            raise TartibError(
                "--neural-minutes limits the training of networks; give a positive number, and --neural"
            )
        with needing("neural", "--neural" if self.trained else "--transformer"):
            for library in ["torch", "safetensors", "sentencepiece"] * bool(self.trained):
                import_module(library)
            for library in ["ctranslate2", "sentencepiece"] * bool(self.transformer):
                import_module(library)
        if self.transformer:
            model_files(Path(self.transformer))
        if self.rerank:
            check_path(Path(self._pretrained_name))
            PretrainedLm(self._pretrained_name)  # fetches it, since the decoder will not

    @property
    def trained(self) -> list[str]:
        """The networks to train."""
        possible = [JOINT, TRANSFORMER] if self.is_phrase_based else [TRANSFORMER]
        parts = self.neural_parts
        if parts is None:
            return [
                part for part in possible if self.neural and not (part == TRANSFORMER and self.transformer)
            ]
        parts = [part.strip() for part in (parts.split(",") if isinstance(parts, str) else parts)]
        for part in parts:
            if part not in possible:
                raise TartibError(
                    f"'{part}' cannot be one of the --neural-parts; give {' or '.join(possible)}"
                )
        return parts

    @property
    def _pretrained_name(self) -> str:
        folder = Path(self.rerank or "")
        return str(folder.resolve() if folder.is_dir() else self.rerank)


def check_size(text: AlignedText, options: NeuralOptions) -> None:
    """Call it as soon as the corpus is known, so that no other step is waited for in vain."""
    if not options.trained:
        return
    source, target = text.source.corpus, text.target.corpus
    pairs = sum(0 < len(source[line]) <= 50 and 0 < len(target[line]) <= 50 for line in range(len(source)))
    if pairs < _FEWEST_PAIRS:
        problem = f"a network cannot learn from {pairs} sentence pairs of up to 50 words"
        raise input_error(
            text.source.name, None, problem, f"give {_FEWEST_PAIRS} or more, or leave out --neural"
        )


def add_neural_parts(
    stage: Stage,
    corpus: ParallelText,
    more_text: Sequence[Prepared],
    options: NeuralOptions,
    supertags: Path | None = None,
    factor: int = 0,
) -> list[Feature]:
    """Their features. `more_text` is in the target language.

    `supertags` is the file of those labels, which are `factor` of the phrase table.
    """
    trained, seed, threads = options.trained, options.seed, options.threads
    proposals = _PROPOSALS if options.is_phrase_based else 0
    shares = {JOINT: _JOINT_SHARE, TRANSFORMER: 1 - _JOINT_SHARE} if len(set(trained)) > 1 else {}
    minutes = {
        part: options.neural_minutes and options.neural_minutes * shares.get(part, 1) for part in trained
    }
    features: list[Feature] = []
    if options.transformer:  # first, since it is quick and may be refused
        languages = () if options.tokenized else (corpus.source_lang, options.target_lang)
        path = adopt_model(stage, Path(options.transformer))
        features.append(
            CTranslate2Feature.with_first_weights(
                "GivenTransformer0", path=path, size=20, proposals=proposals, languages=languages
            )
        )
    texts = [text.tokens for text in more_text] if trained else []
    synthetic = make_back_translation(stage, corpus.aligned, texts, options.memory, threads)
    if JOINT in trained:
        features.append(
            make_joint_model(
                stage, corpus.aligned, synthetic, supertags, factor, seed, minutes[JOINT], threads
            )
        )
    if TRANSFORMER in trained:
        path = make_transformer(stage, corpus.aligned, synthetic, seed, minutes[TRANSFORMER], threads)
        # The other two directions cost more for each translation, so they get only the best.
        features += [
            TransformerFeature.with_first_weights(
                "Transformer0", path=path, size=20, proposals=proposals, longest_gap=3
            ),
            TransformerFeature.with_first_weights(
                "Transformer1", path=path, size=5, directions=("r2l", "t2s")
            ),
        ]
    if options.rerank:
        features.append(PretrainedLmFeature.new(model=options._pretrained_name, language=options.target_lang))
    return features
