"""The decoder's switches. Each is a section of moses.ini, with Moses' name and default."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any, TypeVar

from moses_ext.decoder.ini import Section

_T = TypeVar("_T")


def _switch(default: _T, read: Callable[[Section], _T], meaning: str, short: str | None = None) -> _T:
    return field(default=default, metadata={"read": read, "meaning": meaning, "short": short})


def _integer(least: int) -> Callable[[Section], int]:
    return lambda section: section.single().integer(least)


def _factors(section: Section) -> tuple[int, ...]:
    return tuple(word.factor() for word in section.words()) or (0,)


def _search_algorithm(section: Section) -> int:
    if (value := section.single()).text not in ("0", "1"):
        raise value.error(
            f"search algorithm {value.text} is not supported", "use 0 (stacks) or 1 (cube pruning)"
        )
    return int(value.text)


def _threads(section: Section) -> int | None:
    return None if section.single().text == "all" else section.single().integer(1, 1024)


@dataclass(frozen=True, kw_only=True)
class Settings:
    distortion_limit: int = _switch(-1, _integer(-1), "Longest jump in the source; -1 for no limit.", "dl")
    search_algorithm: int = _switch(0, _search_algorithm, "0 for stack search, 1 for cube pruning.")
    stack: int = _switch(200, _integer(0), "Hypotheses kept in each stack; 0 for all.", "s")
    beam_threshold: float = _switch(
        0.00001,
        lambda section: section.single().number(0, 1),
        "Drop hypotheses below this ratio to the best.",
        "b",
    )
    cube_pruning_pop_limit: int = _switch(1000, _integer(1), "Hypotheses offered to each stack.", "cbp")
    max_phrase_length: int = _switch(20, _integer(1), "Longest source phrase.")
    max_sentence_length: int = _switch(10000, _integer(1), "Refuse lines with more words than this.")
    input_factors: tuple[int, ...] = _switch((0,), _factors, "The factors that input words have.")
    output_factors: tuple[int, ...] = _switch((0,), _factors, "The factors to print.")
    n_best_factor: int = _switch(20, _integer(0), "Derivations to try for each distinct translation.")
    threads: int | None = _switch(None, _threads, "Sentences to translate at once, or 'all'.", "th")
    verbose: int = _switch(1, _integer(0), "0 silences progress messages.", "v")


SWITCHES: dict[str, Mapping[str, Any]] = {f.name.replace("_", "-"): f.metadata for f in fields(Settings)}
SHORT_NAMES: dict[str, str] = {switch["short"]: name for name, switch in SWITCHES.items() if switch["short"]}


def read_settings(sections: Mapping[str, Section]) -> Settings:
    values = {}
    for name, section in sections.items():
        if name in SHORT_NAMES:  # mert-moses.pl copies switches into the file, where Moses skips short ones
            continue
        if name not in SWITCHES:
            close = get_close_matches(name, [*SWITCHES, "feature", "weight", "mapping"], n=1, cutoff=0.85)
            raise section.heading.error(
                f"{name} is not supported", f"try {close[0]}" if close else "remove it"
            )
        values[name.replace("-", "_")] = SWITCHES[name]["read"](section)
    return Settings(**values)
