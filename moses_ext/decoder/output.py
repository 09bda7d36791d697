"""Moses' output formats, to the last space."""

from collections.abc import Iterator

from moses_ext.decoder import _native
from moses_ext.decoder.config import Config
from moses_ext.lattice import Lattice
from moses_ext.tables._native import MAX_FACTORS
from moses_ext.tables.lines import read_links
from moses_ext.text import restore, split_words


def needs_phrases(config: Config) -> bool:
    """Whether a translation's words are printed otherwise than the native decoder gives them."""
    return config.settings.mark_unknown or config.settings.factor_delimiter != "|"


def words_of(
    translation: _native.Translation, config: Config, *, segmented: bool = False, all_factors: bool = False
) -> str:
    """The words, each followed by a space. With `segmented`, as -t and -tt show them if they are set."""
    settings = config.settings
    segmented = segmented and (settings.report_segmentation or settings.report_segmentation_enriched)
    if not (segmented or all_factors or needs_phrases(config)):
        return translation.text and restore(translation.text) + " "
    text, printed = "", range(MAX_FACTORS) if all_factors else settings.printed_factors
    for phrase in translation.phrases:
        for token in split_words(phrase.text):
            parts = dict(zip(phrase.factors, map(restore, token.split("|")), strict=False))
            word = settings.factor_delimiter.join(parts[f] for f in printed if f in parts)
            if phrase.unknown and settings.mark_unknown:
                word = settings.unknown_word_prefix + word + settings.unknown_word_suffix
            text += word + " "
        if segmented and phrase.text:
            text += f"|{phrase.start}-{phrase.end - 1}"
            if settings.report_segmentation_enriched:
                text += f",wa={_links(phrase, 0, 0)},total={_number(phrase.values.score)},"
                text += feature_values(phrase.values, config)
            text += "| "
    return text


def best_line(translation: _native.Translation, config: Config) -> str:
    line = words_of(translation, config, segmented=True)
    if config.settings.recover_input_path and translation.input_path:
        line = f"{restore(translation.input_path)} ||| {line}"
    if config.settings.output_hypo_score:
        line = f"{_number(translation.values.score)} {line}"
    return f"{line}||| {alignment_line(translation)}" if config.settings.print_alignment_info else line


def nbest_line(
    translation: _native.Translation, config: Config, sentence_id: int, text: str | None = None
) -> str:
    """With `text` in place of its words, if that is given."""
    words = words_of(translation, config, segmented=True) if text is None else text + " "
    words = words.replace("|||", "&#x7c;" * 3)
    values = translation.values
    line = f"{sentence_id} ||| {words} |||{feature_values(values, config)} ||| {_number(values.score)}"
    if config.settings.include_segmentation_in_n_best:
        line += " |||" + "".join(
            f" {_span(phrase.start, phrase.end)}={_span(start, end)}"
            for phrase, start, end in _placed(translation)
        )
    return (
        f"{line} ||| {alignment_line(translation)}"
        if config.settings.print_alignment_info_in_n_best
        else line
    )


def alignment_line(translation: _native.Translation) -> str:
    return "".join(_links(phrase, phrase.start, start) for phrase, start, _ in _placed(translation))


def weight_lines(config: Config) -> Iterator[str]:
    """What -show-weights prints."""
    for feature in config.features:
        weights = zip(feature.weights, feature.tuneable, strict=True)
        shown = " ".join(
            f"{weight:.6f}" if tuneable else "UNTUNEABLECOMPONENT" for weight, tuneable in weights
        )
        is_tuned = any(feature.tuneable) or (feature.has_sparse and feature.tunes_sparse)
        yield f"{feature.name}= {shown}".rstrip() if is_tuned else f"{feature.name} UNTUNEABLE"


def search_graph_lines(graph: Lattice, sentence_id: int) -> Iterator[str]:
    """A line for each arc. The best arc into a node has the node's number, and the others follow the last."""
    arcs, best_to, best_from = graph.arcs(), graph.best_to(), graph.best_from()
    covered = [0] * len(best_to)
    forward = [(float("-inf"), -1)] * len(best_to)
    numbers = []
    for index, (origin, node, score, _, start, end) in enumerate(arcs):
        is_best = covered[node] == 0
        numbers.append(node if is_best else len(best_to) + index - node)
        covered[node] = covered[origin] + end - start
        forward[origin] = max(forward[origin], (score + best_from[node], numbers[-1]))

    yield f"{sentence_id} hyp=0 stack=0"
    for number, (origin, node, score, text, start, end) in zip(numbers, arcs, strict=True):
        line = f"{sentence_id} hyp={number} stack={covered[node]} back={origin}"
        line += f" score={best_to[origin] + score:g} transition={score:g}"
        if number != node:
            line += f" recombined={node}"
        line += f" forward={forward[node][1]} fscore={best_from[node]:g}"
        yield f"{line} covered={start}-{end - 1} out={restore(text)}"


def _links(phrase: _native.TranslatedPhrase, source_start: int, target_start: int) -> str:
    return "".join(
        f"{source_start + source}-{target_start + target} " for source, target in read_links(phrase.links)
    )


def _placed(translation: _native.Translation) -> Iterator[tuple[_native.TranslatedPhrase, int, int]]:
    """Each phrase with its start and end in the target."""
    end = 0
    for phrase in translation.phrases:
        start, end = end, end + len(split_words(phrase.text))
        yield phrase, start, end


def _span(start: int, end: int) -> str:
    return f"{start}-{end - 1}" if end - start > 1 else str(start)


def feature_values(values: _native.FeatureValues, config: Config) -> str:
    """Each with a space before it. Those that are not tuneable are left out."""
    dense, sparse = iter(values.dense), values.sparse
    text = ""
    for feature in config.features:
        shown = [value for tuneable, value in zip(feature.tuneable, dense, strict=False) if tuneable]
        if shown and config.settings.labeled_n_best_list:
            text += f" {feature.name}="
        text += "".join(f" {_number(value)}" for value in shown)
        if feature.has_sparse and feature.tunes_sparse:
            own = (name for name in sparse if name.startswith(f"{feature.name}_"))
            text += "".join(f" {name}= {_number(sparse[name])}" for name in own)
    return text


def _number(value: float) -> str:
    """As %g, but mert-moses.pl cannot read the plus of an exponent."""
    return f"{value:g}".replace("e+", "e")
