"""The tags or categories that a word may have, as a treebank shows them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass


def ending_of(form: str) -> str:
    """Stands for a rare word. No form has a space, so it is no word itself."""
    if any(map(str.isdigit, form)):
        return " 0a" if any(map(str.isalpha, form)) else " 0"
    if not any(map(str.isalpha, form)):
        return " ."
    return " " + (form[-3:] if form.endswith(("ing", "ion", "ent", "est", "ble")) else form[-2:])


@dataclass(frozen=True)
class Lexicon:
    entries: Mapping[str, list[str]]
    """For each common word, each ending, and "" for other endings. The commonest comes first."""

    def check(self) -> None:
        """Raises ValueError unless every word has a tag."""
        if "" not in self.entries or not all(self.entries.values()):
            raise ValueError

    def key(self, form: str) -> str:
        """The word if it is common, or else what stands for it."""
        if form in self.entries:
            return form
        return ending if (ending := ending_of(form)) in self.entries else ""

    def __getitem__(self, form: str) -> list[str]:
        return self.entries[self.key(form)]


def learn_lexicon(
    tagged: Iterable[tuple[str, str]], *, least_count: int, least_share: float, most: int
) -> Lexicon:
    """From forms with their tags. Words seen under `least_count` times are pooled by their endings."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for (form, tag), count in Counter(tagged).items():
        counts[form][tag] += count
    rare = [form for form, tags in counts.items() if tags.total() < least_count]
    for form in rare or list(counts):
        counts[ending_of(form)].update(counts[form])
        counts[""].update(counts[form])
    return Lexicon(
        {
            key: [
                tag
                for rank, (tag, count) in enumerate(tags.most_common(most))
                if rank == 0 or count >= least_share * tags.total()
            ]
            for key, tags in counts.items()
            if tags.total() >= least_count or not key
        }
    )
