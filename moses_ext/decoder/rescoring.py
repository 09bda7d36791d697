"""The passes after the search: features of whole translations add to the lists, and rank them again."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.decoder.loading import Loaded, placed
from moses_ext.decoder.markup import MarkedInput
from moses_ext.decoder.translation import Translation
from moses_ext.features.hooks import Proposal, Proposer, Rescorer
from moses_ext.ini import Value
from moses_ext.raw_text.classes import CLASS, classes_in
from moses_ext.text import protect, split_words, unescape


def rescore_lists(
    config: Config,
    loaded: Loaded,
    lines: Sequence[Value],
    sources: Sequence[list[str]],
    outputs: Sequence[_native.Output],
) -> None:
    """Changes the first list of each of `outputs`."""
    searched = [output.columns()[0][0] for output in outputs]
    rescorers = sorted(placed(config, loaded, Rescorer), key=lambda each: -each.feature.list_size)
    for feature, first, model in rescorers:
        proposed = {}
        if isinstance(feature, Proposer) and feature.guide_size:
            lists = [_translations(output, config) for output in outputs]
            free = [n for n, line in enumerate(lines) if sources[n] and _is_free(line, lists[n][0], config)]
            proposals = feature.propose(model, [sources[n] for n in free], [lists[n] for n in free])
            for n, each in zip(free, proposals, strict=True):
                proposed[n] = _admitted(each, lists[n][: feature.list_size], lines[n])
        for n, output in enumerate(outputs):
            _shorten(output, feature.list_size, searched[n] if feature.is_tuned_last else None)
            for words, links in proposed.get(n, ()):
                output.propose(" ".join(words), " ".join(f"{i}-{j}" for i, j in links), len(sources[n]))
        lists = [_translations(output, config) for output in outputs]
        for output, values in zip(outputs, feature.rescore(model, sources, lists), strict=True):
            output.rescore(first, feature.weights, values)


def first_list_size(config: Config) -> int:
    """How many distinct translations the search must give for the passes after it; 0 if there are none."""
    sizes = [feature.list_size for feature in config.of_type(Rescorer)]
    return max([0, *sizes, *(feature.guide_size for feature in config.of_type(Proposer))])


def _shorten(output: _native.Output, size: int, kept: str | None) -> None:
    """The last place goes to the text `kept`, if it would be cut.

    A weak network could otherwise push all that the search found off a short list, and out of tuning's sight.
    """
    texts = output.columns()[0] if kept is not None else []
    if size > 1 and kept in texts[size:]:
        output.keep([*range(size - 1), texts.index(kept)])
    else:
        output.cut([size])


def _translations(output: _native.Output, config: Config) -> list[Translation]:
    return [Translation(each, config) for each in output.first_list()]


def _is_free(line: Value, best: Translation, config: Config) -> bool:
    """Whether the line asks for nothing that only the search can promise: markup, walls, factors, or the
    exact copy of an unknown name or number."""
    settings = config.settings
    if isinstance(line, MarkedInput):
        classes = classes_in(line.marked.tokens)  # a network's links cannot be trusted to tell two apart
        has_markup = bool(line.marked.walls or line.marked.zones) or len(set(classes)) < len(classes)
    else:
        has_markup = settings.xml_input != "pass-through" and settings.xml_brackets[0] in line.text
    if has_markup or settings.monotone_at_punctuation or settings.printed_factors != (0,):
        return False
    unknown = "".join(phrase.text.partition("|")[0] for phrase in best._native.phrases if phrase.unknown)
    copied = CLASS.sub("", unknown)
    return not any(character.isdigit() or character.lower() != character.upper() for character in copied)


def _admitted(proposals: Sequence[Proposal], found: Sequence[Translation], line: Value) -> list[Proposal]:
    """Those that are new, and have the line's terms and the same numbers as the best that was `found`."""
    seen, numbers = {each._native.text for each in found}, _numbers(split_words(found[0]._native.text))
    admitted = []
    for proposal in proposals:
        text = " ".join(proposal.words)
        if text and text not in seen and _numbers(proposal.words) == numbers and _has_terms(text, line):
            seen.add(text)
            admitted.append(proposal)
    return admitted


def _numbers(words: Sequence[str]) -> Counter[str]:
    """And the class words that stand for numbers and names."""
    return Counter([*(word for word in words if any(map(str.isdigit, unescape(word)))), *classes_in(words)])


def _has_terms(text: str, line: Value) -> bool:
    """Each term needs words of its own."""
    terms = line.marked.translations if isinstance(line, MarkedInput) else []
    left = f" {text} "
    for _, choices in groupby(terms, key=itemgetter(0)):
        found = [words for choice in choices if (words := f" {protect(choice[2])} ") in left]
        if not found:
            return False
        left = left.replace(found[0], "  ", 1)
    return True
