"""Which of the languages in a file are the source and the target."""

import logging
from collections.abc import Sequence

from moses_ext.errors import TartibError, input_error
from moses_ext.text.language_codes import UNDETERMINED, language_tag
from moses_ext.text.language_names import named_language

_log = logging.getLogger(__name__)

Pair = tuple[str, str]
Places = tuple[int | None, int | None]
"""Those of the source and of the target in a list. None is a side that it lacks."""

_OPTIONS = "--source-lang", "--target-lang"


def code_of(tag: str) -> str:
    return tag.partition("-")[0]


def pair_at(texts: Sequence[str], places: Places) -> Pair:
    source, target = ("" if place is None else texts[place] for place in places)
    return source, target


class Languages:
    """The two that were asked for in the file `name`. One like `en` takes any variant; `en-GB` chooses.

    If one of them is not known, the file must have just one language besides the other.
    """

    def __init__(self, name: str, source: str | None, target: str) -> None:
        self.name = name
        tags = (language_tag(language or UNDETERMINED) for language in (source, target))
        self.asked = [None if tag == UNDETERMINED else tag for tag in tags]
        self._wanted = [tag or UNDETERMINED for tag in self.asked]
        self.seen: set[str] = set()
        self._chosen: dict[tuple[str, ...], Places] = {}
        self._substitutes: set[str] = set()
        self._warns = True

    @property
    def source(self) -> str | None:
        """As it was asked for, or as the file has shown it."""
        return None if self._wanted[0] == UNDETERMINED else self._wanted[0]

    def afresh(self) -> "Languages":
        """For a trial: one that has seen nothing, and warns of nothing."""
        languages = Languages(self.name, self.asked[0], self.asked[1] or UNDETERMINED)
        languages._warns = False
        return languages

    def choose(self, names: Sequence[str], line: int | None, holder: str = "the unit") -> Places:
        """`names` are the languages of the texts that `holder` has."""
        if (key := tuple(names)) not in self._chosen:
            tags = list(map(_tag, names))
            self.seen.update(tags)
            self._infer(line)
            self._chosen[key] = self._place(0, tags, line, holder), self._place(1, tags, line, holder)
        return self._chosen[key]

    def order(self, first: str | None, second: str | None, line: int | None) -> Places:
        """For what a file calls its source and target, whose languages it may not name."""
        first, second = _tag(first or ""), _tag(second or "")
        if first == second or not any(self.asked):
            return 0, 1
        if first == UNDETERMINED:
            first = self._other_than(second, usually=0)
        elif second == UNDETERMINED:
            second = self._other_than(first, usually=1)
        return self.choose((first, second), line, "the file")

    @property
    def are_seen(self) -> bool:
        return set(map(code_of, self._wanted)) <= set(map(code_of, self.seen))

    def not_found(self, line: int | None, holder: str) -> TartibError:
        """`holder` is like `no unit has`."""
        return input_error(
            self.name,
            line,
            f"{holder} both '{self.source or 'a source'}' and '{self._wanted[1]}'",
            f"give --source-lang and --target-lang from among {', '.join(sorted(self.seen))}",
        )

    def _other_than(self, tag: str, usually: int) -> str:
        is_reversed = code_of(tag) == code_of(self._wanted[usually])
        return self._wanted[1 - usually if is_reversed else usually]

    def _infer(self, line: int | None) -> None:
        others = set(map(code_of, self.seen)) - {code_of(tag) for tag in self.asked if tag} - {UNDETERMINED}
        if all(self.asked) or not others:
            return
        if len(others) > 1 or not any(self.asked):
            problem = f"has the languages {', '.join(sorted(self.seen))}"
            raise input_error(self.name, line, problem, "choose two with --source-lang and --target-lang")
        self._wanted[self.asked.index(None)] = others.pop()

    def _place(self, side: int, tags: list[str], line: int | None, holder: str) -> int | None:
        wanted, other = self._wanted[side], self._wanted[1 - side]
        fitting = [tag for tag in dict.fromkeys(tags) if code_of(tag) == code_of(wanted) and tag != other]
        if wanted in fitting:
            return tags.index(wanted)
        if len(fitting) > 1:
            problem = f"{holder} has {' and '.join(fitting)}"
            raise input_error(self.name, line, problem, f"choose one with {_OPTIONS[side]}")
        if not fitting:
            return None
        if self._warns and wanted != code_of(wanted) and fitting[0] not in self._substitutes:
            self._substitutes.add(fitting[0])
            place = f"{self.name}:{line}" if line else self.name
            _log.warning("%s: %s has no %s, so %s is taken in its place", place, holder, wanted, fitting[0])
        return tags.index(fitting[0])


def _tag(name: str) -> str:
    return language_tag(name.strip()) or named_language(name) or UNDETERMINED
