"""Measures of reordering alone: of a model's predictions, and of the order of a system's output."""

from typing import TYPE_CHECKING

from moses_ext.errors import TartibError, input_error
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.scratch import scratch_corpus
from moses_ext.text import StrPath
from moses_ext.text.sentences import open_text
from reorder.orientation.evaluation import OrientationScores, evaluate_orientations
from tartib.commands.scoring import read_with_references
from tartib.inspection.system import open_system
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs, Paths

if TYPE_CHECKING:
    from moses_ext.metrics.word_order import WordOrder

_LONGEST_SENTENCE = 1000  # matching repeated words takes cubic time


def inspect_orientations(
    model: StrPath, *, source: StrPath, target: StrPath, alignment: StrPath, encoding: str = "utf-8"
) -> list[OrientationScores]:
    """How well each reordering model of `model` predicts the orientations in held-out aligned text.

    The text is raw or tokenised as the model's was, and the links count the model's tokens.
    """
    bitext = Bitext(source, target, alignment=alignment)
    with open_system(model) as system:
        sides = bitext.add_to(Inputs(encoding, system.scratch))
        if not sides.links:
            raise TartibError("orientations are read from word links; give --alignment")
        source_side, target_side = (
            scratch_corpus(map(prepare, file.lines()), system.scratch, file.name)
            for file, prepare in (
                (sides.source, system.processing.source),
                (sides.target, system.processing.target),
            )
        )
        bitext.check_tokens(
            map(system.processing.source, sides.source.lines()),
            map(system.processing.target, sides.target.lines()),
        )
        corpus = AlignedCorpus(source_side, target_side, sides.links, system.scratch)
        return evaluate_orientations(system.config, corpus, system.cache_for)


def inspect_order(
    hypothesis: StrPath, references: Paths, *, tokenized: bool = False, encoding: str = "utf-8"
) -> "WordOrder":
    """RIBES and Kendall's tau of the translations in the file `hypothesis`, ignoring case."""
    from sacrebleu.metrics.bleu import BLEU

    from moses_ext.metrics.word_order import word_order

    file, tokenize = open_text(hypothesis, encoding, "hypothesis"), str if tokenized else BLEU().tokenizer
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
