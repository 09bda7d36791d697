"""How close orderings are to their references, with the analyses of Liu and Zhang (2015, section 6)."""

from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from moses_ext.tuning import Pool
from synth.dependency import Tree
from synth.ordering.bags import ROOT, form_of

_LENGTHS = {"1-5": 5, "6-10": 10, "11-15": 15, "16-20": 20, "21-25": 25, "26-30": 30, "31+": 10**9}
_DISTORTION_BINS = 10
_MOST_LABELS = 12

Sentence = Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """Scores and shares are percentages. Case is ignored."""

    sentences: int
    bleu: float
    exact: float
    """Sentences in the reference's order."""
    oracle_bleu: float | None
    """Of the best path in each lattice, if that was asked for."""
    sentences_per_second: float
    bleu_by_length: Mapping[str, float]
    distortion: Mapping[str, float]
    """Words, by how far they are from their place as a share of the sentence."""
    constituent_recall: Mapping[str, float]
    """Subtrees of several words whose words are still together, by the label of their arc."""


def bleu(outputs: Sequence[Sentence], references: Sequence[Sentence]) -> float:
    return Pool([[" ".join(words)] for words in references], {}).score(list(map(" ".join, outputs)))[0]


def evaluate(
    orders: Sequence[Sentence], trees: Sequence[Tree], oracles: Sequence[Sentence] | None, seconds: float
) -> Evaluation:
    outputs = [list(map(form_of, words)) for words in orders]
    references = [list(map(form_of, tree.words)) for tree in trees]
    by_length = defaultdict(list)
    distortions: Counter[int] = Counter()
    constituents, kept = Counter[str](), Counter[str]()
    for number, (output, reference, tree) in enumerate(zip(outputs, references, trees, strict=True)):
        by_length[next(name for name, most in _LENGTHS.items() if len(tree) <= most)].append(number)
        places = defaultdict[str, deque[int]](deque)  # copies of a word are matched from the left
        for place, form in enumerate(output):
            places[form].append(place)
        for place, form in enumerate(reference):
            distortions[_DISTORTION_BINS * abs(places[form].popleft() - place) // len(reference)] += 1
        for label, words in _constituents(tree, reference):
            constituents[label] += 1
            size = len(words)
            kept[label] += any(sorted(output[i : i + size]) == words for i in range(len(output) - size + 1))

    return Evaluation(
        sentences=len(trees),
        bleu=bleu(outputs, references),
        exact=100 * sum(map(list.__eq__, outputs, references)) / len(trees),
        oracle_bleu=None if oracles is None else bleu(oracles, references),
        sentences_per_second=len(trees) / max(seconds, 1e-6),
        bleu_by_length={
            name: bleu([outputs[i] for i in by_length[name]], [references[i] for i in by_length[name]])
            for name in _LENGTHS
            if name in by_length
        },
        distortion={
            f"{number / _DISTORTION_BINS:.1f}": 100 * distortions[number] / distortions.total()
            for number in range(_DISTORTION_BINS)
        },
        constituent_recall={
            label: 100 * kept[label] / count for label, count in constituents.most_common(_MOST_LABELS)
        },
    )


def _constituents(tree: Tree, forms: Sentence) -> list[tuple[str, list[str]]]:
    """The label and the sorted words of each subtree of several words, but for the whole."""
    heads = tree.heads
    below = defaultdict(list)
    for word, form in enumerate(forms):
        while heads[word] != ROOT:
            below[word].append(form)
            word = heads[word]
    labels = tree.labels
    return [
        (labels[word].partition(":")[0], sorted(words)) for word, words in below.items() if len(words) > 1
    ]
