"""Sentence pairs from JSON Lines, or from a JSON array of the same records."""

import json
import re
from collections.abc import Iterator
from itertools import chain

from moses_ext.corpora.headers import Header, read_header
from moses_ext.corpora.languages import Languages, Pair
from moses_ext.errors import TartibError, input_error
from moses_ext.text import TextFile

_START = re.compile(r'[\[{\s]*(?:\{\s*"(?:[^"\\]|\\.)*+"\s*:|\[\s*"(?:[^"\\]|\\.)*+"\s*,\s*"[^\t]*(?:\n|\Z))')
_BETWEEN = re.compile(r"[\s,]*")
_ARRAY = re.compile(r"\s*\[\s*[\[{]")


def starts_json(head: str) -> bool:
    return bool(_START.match(head))


def read_json(file: TextFile, languages: Languages) -> Iterator[Pair]:
    """A record is a list of two texts, or names them as a header does. One that lacks a side is empty."""
    headers: dict[tuple[str, ...], Header | None] = {}
    for line, record in _records(file):
        if isinstance(record, list) and len(record) == 2:
            fields, header = dict(zip("01", record, strict=True)), Header((0, 1))
        elif isinstance(record, dict):
            fields = _flattened(record)
            if (keys := tuple(fields)) not in headers:
                headers[keys] = read_header(keys, languages, line, only_sure=True)
            header = headers[keys] or Header((None, None))
        else:
            raise input_error(
                file.name, line, "neither an object nor a list of two texts", "repair or remove it"
            )
        for place, (key, value) in enumerate(fields.items()):
            if place in header.places and not isinstance(value, str | None):
                raise input_error(file.name, line, f"'{key}' is not one text", "give it a string")
        cells = ["" if value is None else str(value) for value in fields.values()]
        yield header.pair(cells, languages, line)
    if headers and not any(headers.values()):
        problem = f"the keys {', '.join(next(iter(headers)))} do not name a source and a target"
        remedy = "call them source and target, or by the codes of --source-lang and --target-lang"
        raise input_error(file.name, None, problem, remedy)


def _flattened(record: dict[str, object]) -> dict[str, object]:
    """`translation.de` for the `de` in `translation`."""
    fields: dict[str, object] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            fields |= {f"{key}.{inner}": text for inner, text in value.items()}
        else:
            fields[key] = value
    return fields


def _records(file: TextFile) -> Iterator[tuple[int, object]]:
    """Each with its line. Lines are streamed for as long as each is a record."""
    decoder = json.JSONDecoder(
        parse_int=str, parse_float=str, strict=False
    )  # numbers stay as they are written
    lines = enumerate(file.lines(), 1)
    is_first = True
    for number, line in lines:
        if not line.strip():
            continue
        try:
            record = None if _ARRAY.match(line) else decoder.decode(line.rstrip(", \t"))
        except (ValueError, RecursionError) as error:
            if not is_first:
                raise _invalid(file, number, error) from None
            record = None
        if record is None and is_first:
            text = "\n".join(chain([line], (rest for _, rest in lines)))
            yield from _spread_records(file, decoder, text, number)
            return
        is_first = False
        yield number, record


def _spread_records(
    file: TextFile, decoder: json.JSONDecoder, text: str, first_line: int
) -> Iterator[tuple[int, object]]:
    """Those of an array, or that take several lines each."""
    start, end = 0, len(text)
    if _ARRAY.match(text):
        start, end = text.index("[") + 1, len(text.rstrip()) - 1
        if text[end] != "]":
            raise input_error(file.name, None, "the JSON array is cut short", "copy or make the file again")
    line, counted = first_line, 0
    while (gap := _BETWEEN.match(text, start)) and (start := gap.end()) < end:
        line, counted = line + text.count("\n", counted, start), start
        try:
            record, start = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            raise _invalid(file, line, error) from None
        yield line, record


def _invalid(file: TextFile, line: int, error: Exception) -> TartibError:
    reason = error.msg.removesuffix(" at") if isinstance(error, json.JSONDecodeError) else "nested too deep"
    return input_error(file.name, line, f"not valid JSON ({reason})", "repair or remove the record")
