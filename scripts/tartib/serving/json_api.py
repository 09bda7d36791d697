"""Translation as JSON over HTTP, and the health check."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

from aiohttp import web

from moses_ext.decoder import Translation
from moses_ext.errors import TartibError
from tartib.inspection.explanation import Analysis
from tartib.serving.batching import Answer, Batcher, Wanted
from tartib.serving.listening import read_body, status_of, translate

Analyse = Callable[[str, Translation], Analysis]
"""Takes a line as it was typed, and its translation."""

_FIELDS = {"text": str, "nbest": int, "distinct": bool, "phrases": bool}
_KINDS = {str: "a string", int: "a whole number", bool: "true or false"}

_response = partial(web.json_response, dumps=partial(json.dumps, ensure_ascii=False))


def json_routes(batcher: Batcher, analyse: Analyse) -> list[web.RouteDef]:
    async def translation(request: web.Request) -> web.Response:
        try:
            given = _fields(await read_body(request))
            lines = lines_of(given["text"])
            answers = await translate(
                batcher, lines, Wanted(given.get("nbest", 0), bool(given.get("distinct")))
            )
            packed = list(map(_packed, answers))
            if given.get("phrases"):
                for each, line, answer in zip(packed, lines, answers, strict=True):
                    each["phrases"] = _phrases(analyse(line, answer.best))
        except Exception as error:
            status, message = status_of(error)
            headers = {"Retry-After": "1"} if status == 503 else None
            return _response({"error": message}, status=status, headers=headers)
        return _response({"text": "\n".join(answer.best.text for answer in answers), "lines": packed})

    async def health(_: web.Request) -> web.Response:
        limits = {"max_characters": batcher.most_characters, "max_queue": batcher.most_waiting}
        return _response({"status": "ok", "queue": batcher.waiting} | limits)

    return [web.post("/translate", translation), web.get("/health", health)]


def lines_of(text: str) -> list[str]:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise TartibError("the text is not valid Unicode") from None
    return [line.removesuffix("\r") for line in text.split("\n")]


def _fields(body: bytes) -> dict[str, Any]:
    try:
        given = json.loads(body)
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict) or "text" not in given:
        raise TartibError('this is no request; send JSON in UTF-8, like {"text": "a sentence"}')
    for key, value in given.items():
        if key not in _FIELDS:
            raise TartibError(f"there is no field {key!a}; give {', '.join(_FIELDS)}")
        if type(value) is not _FIELDS[key]:
            raise TartibError(f"{key} must be {_KINDS[_FIELDS[key]]}")
    return given


def _packed(answer: Answer) -> dict[str, object]:
    best, *entries = ({"text": each.text, "score": each.score} for each in (answer.best, *answer.nbest))
    return best | ({"nbest": entries} if entries else {})


def _phrases(analysis: Analysis) -> list[dict[str, object]]:
    return [
        {
            "start": step.start,
            "end": step.end,
            "source": analysis.source[step.start : step.end],
            "target": step.words,
            "labels": step.labels,
            "orientation": step.orientation,
        }
        for step in analysis.steps
    ]
