"""Measures of reordering alone: of a model's predictions, and of the order of a system's output."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from moses_ext.decoder import read_config
from moses_ext.errors import input_error
from moses_ext.phrases import AlignedCorpus
from moses_ext.text import Corpus, StrPath, TextFile
from moses_ext.text.writing import write_lines
from reorder.orientation.evaluation import OrientationScores, evaluate_orientations
from tartib.inputs import Paths
from tartib.manifest import config_path, model_cache
from tartib.processing import load_processing
from tartib.scoring import read_with_references

if TYPE_CHECKING:
    from moses_ext.metrics.word_order import WordOrder

_LONGEST_SENTENCE = 1000  # matching repeated words takes cubic time


def inspect_orientations(
    model: StrPath, *, source: StrPath, target: StrPath, alignment: StrPath, encoding: str = "utf-8"
) -> list[OrientationScores]:
    """How well each reordering model of `model` predicts the orientations in held-out aligned text.

    The text is raw or tokenised as the model's was, and the links count the model's tokens.
    """
    ini, processing = config_path(model), load_processing(model)
    config, cache = read_config(ini), model_cache(ini.parent)
    with tempfile.TemporaryDirectory(prefix="tartib-") as scratch:
        sides = []
        for path, prepare in ((source, processing.source), (target, processing.target)):
            file, tokens = TextFile(path, encoding), TextFile(Path(scratch, "tokens"))
            write_lines(Path(tokens.path), map(prepare, file.lines()))
            tokens.name = file.name
            sides.append(Corpus(tokens, scratch))
        corpus = AlignedCorpus(sides[0], sides[1], TextFile(alignment, encoding), scratch)
        return evaluate_orientations(config, corpus, lambda _: cache)


def inspect_order(
    hypothesis: StrPath, references: Paths, *, tokenized: bool = False, encoding: str = "utf-8"
) -> "WordOrder":
    """RIBES and Kendall's tau of the translations in the file `hypothesis`, ignoring case."""
    from sacrebleu.metrics.bleu import BLEU

    from moses_ext.metrics.word_order import word_order

    file, tokenize = TextFile(hypothesis, encoding), str if tokenized else BLEU().tokenizer
    (hypotheses,), by_sentence = read_with_references([file], references, encoding)
    sentences = [
        [tokenize(text.lower()).split() for text in (translation, *texts)]
        for translation, texts in zip(hypotheses, by_sentence, strict=True)
    ]
    for number, texts in enumerate(sentences, 1):
        if max(map(len, texts)) > _LONGEST_SENTENCE:
            problem = f"it or its reference has more than {_LONGEST_SENTENCE} words"
            raise input_error(file.name, number, problem, "split it into sentences")
    return word_order([texts[0] for texts in sentences], [texts[1:] for texts in sentences])
