"""Word ordering with a trained model."""

import logging
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from random import Random
from typing import TYPE_CHECKING, Any

from moses_ext.errors import TartibError, input_error
from moses_ext.feed import Feed
from moses_ext.ini import Value
from moses_ext.resources import thread_count
from moses_ext.streaming import map_in_order
from moses_ext.text import StrPath, TextFile, check_parallel, split_words
from moses_ext.text.given import given_items, given_lines
from synth.ordering.bags import MOST_WORDS, Bag, Unit
from synth.ordering.reading import Bags, read_bags
from synth.ordering.system import Ordering, Search, System
from tartib.model.manifest import reading_model
from tartib.model.word_ordering import open_systems
from tartib.pipeline.inputs import Paths, listed

if TYPE_CHECKING:
    from synth.ordering.evaluation import Evaluation
    from synth.ordering.phrase import PhraseSystem

_log = logging.getLogger(__name__)

_HIGHEST_LIMIT = 1000  # on the words of a bag: at twice this, the transition system takes 10 GB


def order(
    model: StrPath,
    bags: Bags,
    *,
    combine: Paths = (),
    rerank: StrPath | None = None,
    max_sentence_length: int = MOST_WORDS,
    threads: int | None = None,
    **search: Any,
) -> Iterator[Ordering]:
    """The best order of each bag, as soon as it is found.

    `bags` are the lines that `tartib order run` reads, plain or CoNLL-U, or lists of units. `search` takes
    that command's options: beam, steps, seconds, join, algorithm, width, shortest_rule, split, rescore and
    fuse. With the models to `combine`, the choice is by expected BLEU over the lists of them all. `rerank`
    names a pretrained language model that has the last word.

    A bag that is too long, or whose heads make no tree, gives an empty result, and a TartibError after the
    last bag.
    """
    lists = order_nbest(
        model,
        bags,
        1,
        combine=combine,
        rerank=rerank,
        max_sentence_length=max_sentence_length,
        threads=threads,
        **search,
    )
    return (found[0] for found in lists)


def order_nbest(
    model: StrPath,
    bags: Bags,
    size: int,
    *,
    combine: Paths = (),
    rerank: StrPath | None = None,
    max_sentence_length: int = MOST_WORDS,
    threads: int | None = None,
    **search: Any,
) -> Iterator[list[Ordering]]:
    """As `order`, but up to `size` different sentences for each bag."""
    if isinstance(bags, str):
        raise TypeError("bags takes a list of bags")
    size = Value(str(size), "--nbest").integer(1)
    system = open_systems(model, listed(combine), Search(**search), rerank)
    return _order_each(system, bags, _word_limit(max_sentence_length), size, threads)


def order_evaluate(
    model: StrPath,
    treebank: StrPath,
    *,
    given: str | Sequence[str] = (),
    supertags: float | None = None,
    oracle: bool = False,
    plot: StrPath | None = None,
    combine: Paths = (),
    rerank: StrPath | None = None,
    max_sentence_length: int = MOST_WORDS,
    seed: int = 1,
    encoding: str = "utf-8",
    threads: int | None = None,
    **search: Any,
) -> "Evaluation":
    """Orders the shuffled sentences of a CoNLL-U treebank, with the options of `tartib order evaluate`."""
    from synth.dependency.conllu import read_treebank
    from synth.ordering.constraints import check_given, units_of
    from synth.ordering.evaluation import evaluate
    from synth.ordering.treebanks import without_spaces

    given = given.split(",") if isinstance(given, str) else given
    check_given(given)
    if plot is not None:
        from synth.ordering import plots

        plots.plot_format(plot)
    if (combine or rerank is not None) and (oracle or supertags is not None):
        raise TartibError("--oracle and --supertags are for one system; leave out --combine and --rerank")
    system, file = (
        open_systems(model, listed(combine), Search(**search), rerank),
        TextFile(treebank, encoding),
    )
    phrases = _phrase_system(system, "--oracle") if oracle else None
    read, random, limit = read_treebank(file), Random(seed), _word_limit(max_sentence_length)
    trees = [without_spaces(tree) for tree in read if len(tree) <= limit]
    if not trees:
        problem = f"every sentence has over {limit} words"
        raise input_error(file.name, None, problem, "raise --max-sentence-length")
    if len(trees) < len(read):
        _log.warning("Leaving out %d sentence(s) of over %d words", len(read) - len(trees), limit)
    sentences = [units_of(tree, given, random) for tree in trees]
    if supertags is not None:
        sentences = _with_supertags(system, sentences, supertags)
    bags = [Bag(_shuffled(units, random), limit) for units in sentences]

    start = time.perf_counter()
    orders, oracles = [], []
    for (best,), tree in zip(_order_all(system, bags, 1, threads), trees, strict=True):
        orders.append(best.words)
        if phrases:
            oracles.append(phrases.oracle(best, tree.words))
    evaluation = evaluate(orders, trees, oracles if oracle else None, time.perf_counter() - start)
    if plot is not None:
        plots.plot(evaluation, plot)
    return evaluation


def order_translate(
    model: StrPath,
    translation_model: StrPath,
    lines: Iterable[str],
    *,
    bags: StrPath | None = None,
    threads: int | None = None,
    **search: Any,
) -> Iterator[str]:
    """Translates each line, then reorders it with the phrase system `model` and the decoder's posteriors.

    `bags` is a file with a bag for each line. Those are then ordered, in place of the decoder's words.
    """
    from tartib.model.loading import open_decoder
    from tartib.model.processing import load_processing

    given = given_lines(lines)
    system = _phrase_system(open_systems(model, (), Search(**search)), "reordering a translation")
    with reading_model(translation_model):
        processing = load_processing(translation_model)
        processing.output("")  # loads the recaser
        decoder = open_decoder(translation_model, lminimum_bayes_risk=True, mbr_size=1, threads=threads)
    scale = decoder.config.settings.mbr_scale

    def reorder(result: Any) -> str:
        words = split_words(result.nbest[0].text)
        if len(words) <= MOST_WORDS:
            units = list(map(Unit, words))
            words = list(
                system.order_as_translation(units, result.search_graph, scale, is_ordered=True).words
            )
        return processing.output(" ".join(words))

    def order_bag(pair: tuple[Bag, Any]) -> str:
        bag, result = pair
        return system.order_as_translation(bag.units, result.search_graph, scale, is_ordered=False).text

    if bags is None:
        return map_in_order(reorder, decoder.decode(given.map(processing.source)), thread_count(threads))
    refusals: list[TartibError] = []
    read, sources = list(read_bags(given_items(TextFile(bags).lines()), MOST_WORDS, refusals)), list(given)
    if refusals:
        raise refusals[0]
    check_parallel({"the source": len(sources), str(bags): len(read)})
    results = decoder.decode(map(processing.source, sources))
    return map_in_order(order_bag, zip(read, results, strict=True), thread_count(threads))


def _phrase_system(system: System, purpose: str) -> "PhraseSystem":
    from synth.ordering.phrase import PhraseSystem

    if not isinstance(system, PhraseSystem):
        raise TartibError(f"{purpose} needs the phrase system; train one with --system phrase")
    return system


def _order_each(
    system: System, bags: Bags, max_words: int, size: int, threads: int | None
) -> Iterator[list[Ordering]]:
    refusals: list[TartibError] = []
    yield from _order_all(system, read_bags(given_items(bags), max_words, refusals), size, threads)
    if refusals:
        raise TartibError(f"{refusals[0]} ({len(refusals)} bag(s) left empty)")


def _word_limit(given: int) -> int:
    return Value(str(given), "--max-sentence-length").integer(1, _HIGHEST_LIMIT)


def _order_all(
    system: System, bags: Iterable[Bag], size: int, threads: int | None
) -> Iterator[list[Ordering]]:
    ignored = [name for name in ("tag", "head") if name not in system.constraints]

    def checked(bag: Bag) -> Bag:
        for name in [name for name in ignored if any(getattr(u, name) is not None for u in bag.units)]:
            _log.warning(
                "The %s system ignores given %ss; the transition system obeys them", system.name, name
            )
            ignored.remove(name)
        return bag

    return map_in_order(
        lambda bag: system.order(bag, size), Feed.of(bags).map(checked), thread_count(threads)
    )


def _shuffled(units: Sequence[Unit], random: Random) -> list[Unit]:
    places = random.sample(range(len(units)), len(units))
    moved: dict[int | None, int | None] = {old: new for new, old in enumerate(places)}
    return [replace(units[old], head=moved.get(units[old].head, units[old].head)) for old in places]


def _with_supertags(system: System, sentences: list[list[Unit]], beta: float) -> list[list[Unit]]:
    """The paper's pruning. The supertagger reads the right order, so this is no longer a bag of words."""
    from reorder.parser import Parser

    if system.name != "ccg" or not 0 < beta <= 1:
        raise TartibError("--supertags is a share above 0 and up to 1, for the ccg system; change it")
    pruned = []
    lines = ([word for unit in units for word in unit.words] for units in sentences)
    for units, choices in zip(sentences, Parser().multitag(lines, beta), strict=True):
        ends = accumulate(len(unit.words) for unit in units)
        pruned.append(
            [
                replace(unit, tag=" ".join(choices[end - 1])) if len(unit.words) == 1 else unit
                for unit, end in zip(units, ends, strict=True)
            ]
        )
    return pruned
