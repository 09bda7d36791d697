"""How well the labels fit the phrases: Table 1 of Mehay and Brew (2012)."""

from dataclasses import dataclass

from reorder.orientation import _native


@dataclass(frozen=True)
class PhraseStatistics:
    """Means over phrase instances. Lengths are in target words."""

    instances: int
    single_label_coverage: float
    """The share, from 0 to 1, of instances that have one label."""
    mean_phrase_length: float
    mean_label_span: float
    """The mean of each instance's words per label."""
    labels_per_entry: float


@dataclass(frozen=True)
class LabelStatistics:
    """A part is None if the corpus has no such phrases."""

    within_sentences: PhraseStatistics | None
    """The phrases that the model learns from."""
    whole_sentences: PhraseStatistics | None
    """The phrases that are their whole target sentence, as the entries of a dictionary are."""


def label_statistics(sums: _native.LabelSums) -> LabelStatistics:
    return LabelStatistics(*map(_means, sums.tallies))


def _means(by_label_count: list[_native.PhraseTally]) -> PhraseStatistics | None:
    tallies = {labels: tally for labels, tally in enumerate(by_label_count) if labels}
    instances = sum(tally.instances for tally in tallies.values())
    if not instances:
        return None
    return PhraseStatistics(
        instances=instances,
        single_label_coverage=tallies[1].instances / instances,
        mean_phrase_length=sum(tally.words for tally in tallies.values()) / instances,
        mean_label_span=sum(tally.words / labels for labels, tally in tallies.items()) / instances,
        labels_per_entry=sum(tally.instances * labels for labels, tally in tallies.items()) / instances,
    )
