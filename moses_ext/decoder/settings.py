"""The decoder's switches. Each is a section of moses.ini, with Moses' name and default."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any, NamedTuple, TypeVar

from moses_ext.decoder.other_switches import OTHER_SHORT_NAMES, changes_nothing
from moses_ext.ini import Section
from moses_ext.tables._native import MAX_FACTORS

_T = TypeVar("_T")


def switch(default: _T, read: Callable[[Section], _T], meaning: str, short: str | None = None) -> _T:
    return field(default=default, metadata={"read": read, "meaning": meaning, "short": short})


def read_integer(least: int) -> Callable[[Section], int]:
    return lambda section: section.single().integer(least)


def _factors(section: Section) -> tuple[int, ...]:
    return tuple(word.factor() for word in section.words()) or (0,)


def _factor(section: Section) -> int | None:
    return section.single().factor() if section.values else None


def read_number(least: float, most: float) -> Callable[[Section], float]:
    return lambda section: section.single().number(least, most)


def _text(section: Section) -> str:
    return section.single().text


def read_choice(choices: Mapping[str, _T], remedy: str) -> Callable[[Section], _T]:
    def read(section: Section) -> _T:
        if (value := section.single()).text not in choices:
            raise value.error(f"{section.heading.text} {value.text} is not supported", remedy)
        return choices[value.text]

    return read


def _flag(meaning: str, short: str | None = None) -> bool:
    return switch(False, Section.flag, meaning, short)


def _delimiter(section: Section) -> str:
    if not (value := section.single()).text or " " in value.text or "|||" in value.text:
        raise value.error(f"'{value.text}' cannot join factors", "give something like | or ~")
    return value.text


def _thetas(section: Section) -> tuple[float, ...]:
    if len(thetas := tuple(word.number() for word in section.words())) < 2:
        raise section.heading.error(
            "too few thetas", "give one for the length, and one for each n-gram order"
        )
    return thetas


def _brackets(section: Section) -> tuple[str, str]:
    if len(words := [word.text for word in section.words()]) != 2:
        raise section.heading.error("tags need two brackets", "give them like '{{ }}'")
    return words[0], words[1]


class NbestList(NamedTuple):
    path: str
    size: int
    distinct: bool


def _nbest_list(section: Section) -> NbestList | None:
    values = section.values
    if len(values) < 2 or [value.text for value in values[2:]] not in ([], ["distinct"]):
        raise section.heading.error("this is not how to ask for an n-best list", "give FILE SIZE [distinct]")
    return NbestList(values[0].text, size, len(values) == 3) if (size := values[1].integer()) else None


def _threads(section: Section) -> int | None:
    return None if section.single().text == "all" else section.single().integer(1, 1024)


def _port(section: Section) -> int:
    return section.single().integer(0, 65535)


def _back_offs(section: Section) -> tuple[int, ...]:
    return tuple(word.integer() for word in section.words())


def _distortion_limit(section: Section) -> int:
    """Moses skips what follows it in a file, as when the heading of the next section was lost."""
    is_in_file = bool(section.values) and section.values[0].line is not None
    return (section.values[0] if is_in_file else section.single()).integer(-1)


STACKS, CUBE_PRUNING = 0, 1
TEXT, CONFUSION_NETWORKS, LATTICES = 0, 1, 2
_XML_MODES = ("pass-through", "ignore", "exclusive", "inclusive", "constraint")


@dataclass(frozen=True, kw_only=True)
class Settings:
    # The search
    distortion_limit: int = switch(
        -1, _distortion_limit, "Longest jump in the source; -1 for no limit.", "dl"
    )
    search_algorithm: int = switch(
        STACKS,
        read_choice({"0": STACKS, "1": CUBE_PRUNING}, "use 0 (stacks) or 1 (cube pruning)"),
        "0 for stack search, 1 for cube pruning.",
    )
    stack: int = switch(200, read_integer(0), "Hypotheses kept in each stack; 0 for all.", "s")
    beam_threshold: float = switch(
        0.00001, read_number(0, 1), "Drop what is below this ratio to the best.", "b"
    )
    cube_pruning_pop_limit: int = switch(1000, read_integer(1), "Hypotheses offered to each stack.", "cbp")
    cube_pruning_diversity: int = switch(0, read_integer(0), "Hypotheses offered for each coverage.", "cbd")
    max_phrase_length: int = switch(20, read_integer(1), "Longest source phrase.")
    decoding_graph_backoff: tuple[int, ...] = switch(
        (), _back_offs, "For each path: 1 to keep it for words that others lack.", "dpb"
    )
    monotone_at_punctuation: bool = _flag("Do not reorder across punctuation.", "mp")
    early_distortion_cost: bool = _flag("Pay for a jump back as soon as it is certain.", "edc")
    drop_unknown: bool = _flag("Leave out unknown words, unless they hold a digit.", "du")
    threads: int | None = switch(None, _threads, "Sentences to translate at once, or 'all'.", "th")
    cache_dir: str | None = switch(None, _text, "Keep the indexes of your own tables and LMs here.")
    model_encoding: str = switch("utf-8", _text, "Of the tables and ARPA files. The output is always UTF-8.")

    # The input
    input_file: str = switch("-", _text, "Read this instead of standard input.", "i")
    encoding: str = switch("utf-8", _text, "Of the input, if it has no byte-order mark.")
    inputtype: int = switch(
        TEXT,
        read_choice(
            {"0": TEXT, "1": CONFUSION_NETWORKS, "2": LATTICES}, "give 0, 1 or 2, or decode with Moses"
        ),
        "0 for text, 1 for confusion networks, 2 for lattices.",
    )
    input_factors: tuple[int, ...] = switch((0,), _factors, "The factors that input words have.")
    factor_delimiter: str = switch("|", _delimiter, "What joins factors in input, tables and output.", "fd")
    xml_input: str = switch(
        "pass-through",
        read_choice({mode: mode for mode in _XML_MODES}, f"use {', '.join(_XML_MODES)}"),
        f"{', '.join(_XML_MODES)}.",
        "xi",
    )
    xml_brackets: tuple[str, str] = switch(("<", ">"), _brackets, "What opens and closes a tag.", "xb")
    placeholder_factor: int | None = switch(None, _factor, 'Any free factor; <ne entity="x"> then prints x.')
    max_sentence_length: int = switch(10000, read_integer(1), "Refuse lines with more words than this.")

    # Minimum Bayes risk
    minimum_bayes_risk: bool = _flag("Print the translation with the best expected BLEU.", "mbr")
    lminimum_bayes_risk: bool = _flag("The same, with expectations from the search graph.", "lmbr")
    consensus_decoding: bool = _flag(
        "Print the one with the best BLEU against the graph's mean n-grams.", "con"
    )
    mbr_size: int = switch(200, read_integer(1), "Distinct translations to choose among.")
    mbr_scale: float = switch(1.0, read_number(0, 1000), "Multiplies scores before they become posteriors.")
    lmbr_p: float = switch(0.8, read_number(0.001, 1), "Typical unigram precision.")
    lmbr_r: float = switch(
        0.6, read_number(0.001, 1), "Typical ratio of one order's precision to the last's."
    )
    lmbr_thetas: tuple[float, ...] = switch(
        (), _thetas, "Weights of the length and of each order, given outright."
    )
    lmbr_pruning_factor: int = switch(30, read_integer(1), "Arcs of the graph to keep for each word.")

    # The output
    output_factors: tuple[int, ...] = switch((0,), _factors, "The factors to print.")
    report_all_factors: bool = _flag("Print every factor.")
    mark_unknown: bool = _flag("Print unknown words with a prefix and a suffix.", "mu")
    unknown_word_prefix: str = switch("UNK", _text, "For -mark-unknown.")
    unknown_word_suffix: str = switch("", _text, "For -mark-unknown.")
    report_segmentation: bool = _flag("Print each phrase's source span.", "t")
    report_segmentation_enriched: bool = _flag("The same, with its links and scores.", "tt")
    recover_input_path: bool = _flag("Print the words chosen from a lattice before its translation.", "r")
    print_id: bool = _flag("Print each line's number before its translation.")
    start_translation_id: int = switch(0, read_integer(0), "The number of the first line.")
    output_hypo_score: bool = _flag("Print the model score before each translation.")
    print_alignment_info: bool = _flag("Print the word links after each translation.")
    alignment_output_file: str | None = switch(None, _text, "Write the word links to this file.")
    output_search_graph: str | None = switch(None, _text, "Write the search graph to this file.", "osg")
    n_best_list: NbestList | None = switch(None, _nbest_list, "FILE SIZE [distinct]; - is standard output.")
    n_best_factor: int = switch(20, read_integer(0), "Derivations to try for each distinct translation.")
    labeled_n_best_list: bool = switch(True, Section.flag, "Name the features in n-best lists.")
    include_segmentation_in_n_best: bool = _flag("Add source=target spans to n-best lists.")
    print_alignment_info_in_n_best: bool = _flag("Add word links to n-best lists.")
    show_weights: bool = _flag("Print the weights and stop.")
    verbose: int = switch(1, read_integer(0), "Accepted; only warnings and errors are ever printed.", "v")

    # The server
    server: bool = _flag("Answer Moses' XML-RPC calls, and read no input.")
    server_port: int = switch(8080, _port, "Where the server listens; 0 for any free port.")
    server_host: str = switch("127.0.0.1", _text, "The address that it listens on; 0.0.0.0 for all.")
    serial: bool = _flag("Let the server translate one line at a time.")

    @property
    def printed_factors(self) -> tuple[int, ...]:
        return tuple(range(MAX_FACTORS)) if self.report_all_factors else self.output_factors


def switches_of(kind: type[Settings]) -> dict[str, Mapping[str, Any]]:
    """By name: how each is `read`, its `meaning`, and any `short` name."""
    return {each.name.replace("_", "-"): each.metadata for each in fields(kind)}


SHORT_NAMES: dict[str, str] = OTHER_SHORT_NAMES | {
    each["short"]: name for name, each in switches_of(Settings).items() if each["short"]
}


def read_settings(sections: Mapping[str, Section], kind: type[Settings]) -> Settings:
    switches = switches_of(kind)
    values = {}
    for name, section in sections.items():
        if name in SHORT_NAMES:  # mert-moses.pl copies switches into the file, where Moses skips short ones
            continue
        if name not in switches:
            if changes_nothing(name, section):
                continue
            close = get_close_matches(name, [*switches, "feature", "weight", "mapping"], n=1, cutoff=0.85)
            raise section.heading.error(
                f"{name} is not supported", f"try {close[0]}" if close else "remove it, or decode with Moses"
            )
        values[name.replace("-", "_")] = switches[name]["read"](section)
    return kind(**values)
