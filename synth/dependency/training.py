"""Training a tagger and parser from trees."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from moses_ext.errors import TartibError
from moses_ext.resources import thread_count
from moses_ext.text import StrPath, write_atomically
from moses_ext.text.languages import guess_language, language_code
from synth.dependency._native import MOST_CLASSES, Inventory, Tree, projectivize, train
from synth.dependency.evaluation import Evaluation, evaluate_parser
from synth.dependency.forms import form_finder
from synth.dependency.parser import DependencyParser

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class TrainingReport:
    sentences: int
    lifted_trees: int
    """How many of them had to be made projective."""
    dev: Evaluation | None


def train_parser(
    trees: Sequence[Tree],
    out: StrPath,
    *,
    dev: Sequence[Tree] = (),
    text: Iterable[Sequence[str]] = (),
    language: str | None = None,
    epochs: int = 6,
    seed: int = 1,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> TrainingReport:
    """Writes a model to the file `out`, the same for any number of threads. Empty trees are passed over.

    `dev` is only scored. The words of unlabelled `text` are clustered, which helps with rare words.
    `language` is by default told from the script. `progress` is told how much is done, and out of how much.
    """
    from synth.dependency.clusters import learn_clusters

    threads = thread_count(threads)
    if not (1 <= epochs <= 1000 and 0 <= seed < 2**64):
        raise TartibError("--epochs must be from 1 to 1000, and --seed from 0 to 2^64 - 1; change them")
    lifted = [projectivize(tree) for tree in trees if tree]
    if not lifted:
        raise TartibError("there are no trees to train the parser on; give a treebank in CoNLL-U")
    sample = (" ".join(tree.words) for tree, _ in lifted[:1000])
    language = guess_language(sample) if language is None else language_code(language)
    form = form_finder(language)
    examples = [Tree([*map(form, tree.words)], tree.tags, tree.heads, tree.labels) for tree, _ in lifted]
    tags = _commonest("tags", (tag for tree in examples for tag in tree.tags))
    arcs = (arc for tree in examples for arc in zip(tree.heads, tree.labels, strict=True))
    labels = _commonest("labels", (label for head, label in arcs if head >= 0)) or ["dep"]
    with write_atomically(out) as stream:
        clusters = learn_clusters([[*map(form, words)] for words in text], seed)
        inventory = Inventory(language, tags, labels, clusters)
        train(examples, inventory, epochs, seed, threads, progress or (lambda done, total: None)).write(
            stream
        )
    scores = evaluate_parser(DependencyParser(out), dev) if any(dev) else None
    return TrainingReport(len(examples), sum(arcs > 0 for _, arcs in lifted), scores)


def _commonest(kind: str, names: Iterable[str]) -> list[str]:
    counts = Counter(names)
    if len(counts) > MOST_CLASSES:
        log.warning(
            "The trees have %d %s; the parser will use only the %d commonest", len(counts), kind, MOST_CLASSES
        )
    return [name for name, _ in counts.most_common(MOST_CLASSES)]
