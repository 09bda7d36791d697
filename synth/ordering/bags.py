"""The input of word ordering, in a form that does not depend on the order it came in."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from moses_ext.errors import TartibError
from moses_ext.text import escape, protect, split_words, unescape

MOST_WORDS = 400
ROOT = -1


@lru_cache(200_000)
def form_of(word: str) -> str:
    """What the models see: the word in lower case, escaped as for Moses whether or not it was."""
    return protect(escape(unescape(word).lower()))


@dataclass(frozen=True)
class Unit:
    """A word, or several with spaces between them that stay as they are. The rest are constraints."""

    text: str
    tag: str | None = None
    """The part of speech of its last word. For the CCG system, the categories that it may have."""
    head: int | None = None
    """The place in the bag of the unit that it depends on, from 0; or -1 for the root."""
    label: str | None = None

    @property
    def words(self) -> list[str]:
        return split_words(self.text)

    @property
    def forms(self) -> tuple[str, ...]:
        return tuple(map(form_of, self.words))


class Contradiction(TartibError):
    def __init__(self, unit: int, problem: str, remedy: str) -> None:
        super().__init__(f"{problem}; {remedy}")
        self.unit, self.problem, self.remedy = unit, problem, remedy


class Bag:
    """`units` are sorted, and each is followed by those that are given to lie below it."""

    def __init__(self, units: Sequence[Unit], max_words: int = MOST_WORDS) -> None:
        _check(units, max_words)
        dependents = defaultdict(list)
        for place, unit in enumerate(units):
            dependents[ROOT if unit.head is None else unit.head].append(place)
        downwards = list(dependents[ROOT])
        for place in downwards:
            downwards += dependents.get(place, ())
        if len(downwards) < len(units):
            place = min(set(range(len(units))) - set(downwards))
            raise Contradiction(place, f"the heads above word {place + 1} form a cycle", "remove one of them")

        outlines: dict[int, list[tuple[object, ...]]] = {}  # a unit's key, then those of all below it
        for place in reversed(downwards):
            unit, below = units[place], dependents.get(place, [])
            below.sort(key=outlines.__getitem__)
            key = unit.forms, unit.tag or "", unit.label or "", unit.head == ROOT, len(below), unit.text
            outlines[place] = [key, *(entry for dependent in below for entry in outlines[dependent])]
        self.places: list[int] = []
        """Where each unit was in the input."""
        waiting = sorted(dependents[ROOT], key=outlines.__getitem__, reverse=True)
        while waiting:
            self.places.append(waiting.pop())
            waiting += reversed(dependents.get(self.places[-1], ()))
        moved = {old: new for new, old in enumerate(self.places)} | {ROOT: ROOT}
        self.units = [
            unit if unit.head is None else replace(unit, head=moved[unit.head])
            for unit in map(units.__getitem__, self.places)
        ]

    @staticmethod
    def of(line: str, max_words: int = MOST_WORDS) -> "Bag":
        """Spaces part the units of a line, unless it has tabs to do that."""
        texts = line.split("\t") if "\t" in line.strip(" \t") else split_words(line)
        return Bag([Unit(" ".join(words)) for text in texts if (words := split_words(text))], max_words)

    @cached_property
    def kinds(self) -> Counter[tuple[str, ...]]:
        """The forms of the units, in sorted order, with their numbers of copies."""
        return Counter(sorted(unit.forms for unit in self.units))

    def arrange(self, forms: Iterable[str]) -> list[Unit]:
        """The units in an order that spells `forms`, which must be possible."""
        text, kinds = tuple(forms), list(self.kinds)
        beginning_with = defaultdict(list)
        for number, kind in enumerate(kinds):
            beginning_with[kind[0]].append(number)
        stack: list[tuple[int, tuple[int, ...]]] = [(0, ())]
        tried = set()
        while (state := stack.pop())[0] < len(text):
            done, chosen = state
            if len(options := beginning_with[text[done]]) > 1:
                if (used := tuple(sorted(chosen))) in tried:
                    continue
                tried.add(used)
            for number in options:
                kind = kinds[number]
                if text[done : done + len(kind)] == kind and chosen.count(number) < self.kinds[kind]:
                    stack.append((done + len(kind), (*chosen, number)))
        copies = defaultdict(list)
        for unit in self.units:
            copies[unit.forms].append(unit)
        # Capitals sort first, so of "The" and "the" the sentence begins with "The".
        return [copies[kinds[number]].pop(0) for number in state[1]]


def _check(units: Sequence[Unit], max_words: int) -> None:
    words, has_root = 0, False
    for place, unit in enumerate(units):
        if not (size := len(unit.words)):
            raise Contradiction(place, f"word {place + 1} is empty", "remove it")
        if (words := words + size) > max_words:
            remedy = "give one sentence to a bag, or raise --max-sentence-length"
            raise Contradiction(0, f"the bag has over {max_words} words", remedy)
        if unit.head is not None and not ROOT <= unit.head < len(units):
            raise Contradiction(place, f"the head of word {place + 1} is not in the bag", "correct it")
        if unit.head == ROOT and has_root:
            raise Contradiction(place, f"word {place + 1} is a second root", "give at most one")
        has_root |= unit.head == ROOT
