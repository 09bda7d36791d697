"""A line of [feature], taken apart."""

from pathlib import Path
from typing import Any

from moses_ext.ini import Value


def split_line(line: Value) -> tuple[str, dict[str, Value]]:
    """Its first word, and its `key=value` words."""
    first, *words = line.words() or [line]
    values = {}
    for word in words:
        key, equals, text = word.text.partition("=")
        if not equals:
            raise line.error(f"'{word.text}' is not key=value", "remove it, or the space before it")
        if key in values:
            raise line.error(f"{key} is given twice", "remove one")
        values[key] = word.part(text)
    return first.text, values


class FeatureLine:
    """A type and its arguments, which are taken one by one so that none can go unnoticed."""

    def __init__(self, line: Value, folder: Path) -> None:
        """`folder` is that of the configuration."""
        self.line = line
        self.folder = folder
        self.type, self._values = split_line(line)
        self.name = written.text if (written := self.optional("name")) else ""

    def overwrite(self, line: Value) -> None:
        self._values |= split_line(line)[1]

    def default(self, key: str, text: str) -> None:
        self._values.setdefault(key, self.line.part(text))

    def left(self) -> list[str]:
        """The keys that have not been taken."""
        return list(self._values)

    def optional(self, key: str) -> Value | None:
        return self._values.pop(key, None)

    def take(self, key: str, default: str | None = None) -> Value:
        if value := self.optional(key):
            return value
        if default is None:
            raise self.line.error(f"{self.type} has no {key}", f"add {key}=...")
        return self.line.part(default)

    def factors(self, key: str) -> tuple[int, ...]:
        value = self.take(key, "0")
        factors = tuple(item.factor() for item in value.items())
        if not factors or len(set(factors)) < len(factors):
            raise value.error(f"'{value.text}' is not a list of factors", f"write it like {key}=0,1")
        return factors

    def path(self) -> Path:
        return self.take("path").file(self.folder)

    def files(self, *keys: str) -> tuple[tuple[str, Path], ...]:
        """Those that the line has of these arguments, as a feature's `other_files`."""
        return tuple((key, value.file(self.folder)) for key in keys if (value := self.optional(key)))

    def common(self, size: int, *, last: bool = True) -> dict[str, Any]:
        """The fields that every feature has, for one with `size` dense scores. If this is `last`, any other
        argument that is left is refused."""
        if self.take("num-features", str(size)).integer() != size:
            raise self.line.error(f"this {self.type} has {size} score(s)", f"set num-features={size}")
        tuneable = self.take("tuneable", "true").boolean()
        components = self.take("tuneable-components", ",".join("1" * size)).items() if size else []
        if len(components) != size:
            raise self.line.error("tuneable-components has the wrong length", f"give {size} values")
        self.optional("name")
        for key in ("filterable", "verbosity", "cache-size"):  # for Moses' filtering script, log and memory
            self.optional(key)
        if self._values and last:
            raise self.line.error(f"{self.left()[0]} of {self.type} is not supported", "remove it")
        flags = tuple(component.boolean() and tuneable for component in components)
        return {
            "name": self.name,
            "line": self.line,
            "weights": (1.0,) * size,
            "tuneable": flags,
            "tunes_sparse": any(flags) if size else tuneable,
        }
