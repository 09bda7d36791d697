"""updates.json: the sentence pairs that were added to a model after its training."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from moses_ext.text import TextFile
from moses_ext.text.records import read_record
from moses_ext.text.writing import replace_atomically

UPDATES = "updates.json"
TRAINED_UPDATES = "trained_updates"  # the manifest's setting: how many of the first pairs the tables have

_FORMAT_VERSION = 1


@dataclass(frozen=True)
class AddedPair:
    source: str
    """As it was typed, like `target`."""
    target: str
    source_tokens: str
    """In the model's spelling, with no class words. Empty if the pair is too long or uneven."""
    target_tokens: str
    links: str
    derivation: str = ""
    """The target's, as a line of AUTO, if the model has CCG labels."""


@dataclass(frozen=True)
class _Updates:
    pairs: list[AddedPair]


def read_updates(folder: Path) -> list[AddedPair]:
    """Oldest first."""
    if not (folder / UPDATES).exists():
        return []
    return read_record(
        TextFile(folder / UPDATES), _Updates, "copy it again, or mend it", _FORMAT_VERSION
    ).pairs


def latest_pairs(pairs: Sequence[AddedPair]) -> list[AddedPair]:
    """A second correction of a sentence takes the place of the first."""
    return list({pair.source: pair for pair in pairs}.values())


def derivation_entries(pairs: Sequence[AddedPair]) -> Iterator[str]:
    """As an AUTO file."""
    return (f"ID={number}\n{pair.derivation}" for number, pair in enumerate(pairs, 1))


def write_updates(folder: Path, pairs: Sequence[AddedPair]) -> None:
    """With a line for each pair, so that it can be searched and edited."""
    lines = ",\n".join(json.dumps(asdict(pair), ensure_ascii=False) for pair in pairs)
    with replace_atomically(folder / UPDATES) as stream:
        stream.write(f'{{"format_version": {_FORMAT_VERSION}, "pairs": [\n{lines}\n]}}\n'.encode())
