"""What the steps that train networks share."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from tartib.pipeline.staging import Work
from tartib.steps.corpus import AlignedText

if TYPE_CHECKING:
    from moses_ext.neural.examples import LinkedPair
    from moses_ext.neural.learning import Run


def training_pairs(
    text: AlignedText, synthetic: AlignedText | None, labels: Callable[[int], Sequence[str]] = lambda _: ()
) -> list["LinkedPair"]:
    """`labels` gives those of the target words in a line of `text`."""
    from moses_ext.neural.examples import linked_pairs, synthetic_pairs

    pairs = linked_pairs(text.source.corpus, text.target.corpus, text.corpus, labels)
    if synthetic:
        pairs += synthetic_pairs(synthetic.source.corpus, synthetic.target.corpus, synthetic.corpus)
    return pairs


def run_of(work: Work, seed: int, minutes: float | None, threads: int | None) -> "Run":
    from moses_ext.neural.learning import Run

    return Run(
        seed=seed, minutes=minutes, threads=threads, checkpoints=work.checkpoints(), progress=work.progress
    )
