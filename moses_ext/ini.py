"""The syntax of moses.ini: sections of values, each of which remembers where it was written."""

import math
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from moses_ext.errors import TartibError, input_error
from moses_ext.tables._native import MAX_FACTORS
from moses_ext.text import StrPath, TextFile, split_words

_LARGEST = 10**9


@dataclass(frozen=True)
class Value:
    """Text from a line of a file, or (with no line) from a switch that `origin` names."""

    text: str
    origin: str
    line: int | None = None

    def error(self, problem: str, remedy: str) -> TartibError:
        return input_error(self.origin, self.line, problem, remedy)

    def part(self, text: str) -> "Value":
        return replace(self, text=text)

    def words(self) -> list["Value"]:
        return [self.part(word) for word in split_words(self.text)]

    def items(self) -> list["Value"]:
        """The parts of a list with commas."""
        return [self.part(item) for item in self.text.split(",")]

    def integer(self, least: int = 0, most: int = _LARGEST) -> int:
        try:
            if least <= int(self.text) <= most:
                return int(self.text)
        except ValueError:
            pass
        raise self.error(f"'{self.text}' is not allowed here", f"give a whole number from {least} to {most}")

    def number(self, least: float = -_LARGEST, most: float = _LARGEST) -> float:
        try:
            number = float(self.text)
        except ValueError:
            number = math.nan
        if not least <= number <= most:
            raise self.error(
                f"'{self.text}' is not allowed here", f"give a number from {least:g} to {most:g}"
            )
        return number

    def boolean(self) -> bool:
        if self.text.lower() not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
            raise self.error(f"'{self.text}' is not allowed here", "give true or false")
        return self.text.lower() in ("true", "yes", "y", "1")

    def file(self, folder: Path) -> Path:
        """Beside the configuration in `folder`, or else, as in Moses, from the working directory."""
        places = (folder, Path()) if self.line else (Path(), folder)
        for path in (place / name for name in (self.text, self.text + ".gz") for place in places):
            if os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long)
                return path
        raise self.error(f"there is no file {places[0] / self.text}", "correct the path")

    def factor(self) -> int:
        return self.integer(0, MAX_FACTORS - 1)


@dataclass
class Section:
    heading: Value  # the name
    values: list[Value]

    def words(self) -> Iterator[Value]:
        return (word for value in self.values for word in value.words())

    def flag(self) -> bool:
        """A switch with no value is on."""
        return not self.values or self.single().boolean()

    def single(self) -> Value:
        if len(self.values) != 1:
            problem = f"{self.heading.text} has {len(self.values)} values"
            raise (self.values[-1] if self.values else self.heading).error(problem, "give exactly one")
        return self.values[0]


def ini_lines(path: StrPath, encoding: str | None = None) -> list[str]:
    """`encoding` is that of the user's other files. It holds here too, unless the file is valid UTF-8."""
    if encoding is not None and Path(path).is_file():
        with suppress(TartibError):
            return list(TextFile(path).lines())
    return list(TextFile(path, encoding).lines())


def read_ini(path: StrPath, encoding: str | None = None) -> dict[str, Section]:
    """The sections by name. A repeated section adds to the first."""
    origin = TextFile(path).name
    sections: dict[str, Section] = {}
    section = None
    for number, line in enumerate(ini_lines(path, encoding), 1):
        value = Value(line.partition("#")[0].strip(" \t"), origin, number)
        if value.text.startswith("["):
            if not value.text.endswith("]"):
                raise value.error(f"'{value.text}' has no closing bracket", "put [name] on a line of its own")
            name = value.text[1:-1]
            section = sections.setdefault(name, Section(value.part(name), []))
        elif value.text:
            if section is None:
                raise value.error("text before the first [section]", "check that this file is a moses.ini")
            section.values.append(value)
    return sections


def as_sections(switches: Mapping[str, object]) -> dict[str, Section]:
    """Keyword arguments as the sections that they stand for. Those that are None are left out."""
    sections = {}
    for key, value in switches.items():
        name = key.replace("_", "-")
        if value is not None:
            sections[name] = Section(Value(name, name), [Value(str(value), name)])
    return sections
