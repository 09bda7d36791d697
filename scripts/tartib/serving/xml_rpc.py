"""Moses' XML-RPC method `translate`."""

import xmlrpc.client
from collections.abc import Callable, Mapping
from typing import Any

from aiohttp import web

from moses_ext.decoder import Translation
from moses_ext.decoder.output import feature_values
from moses_ext.errors import TartibError
from tartib.serving.batching import Answer, Batcher, Wanted
from tartib.serving.listening import read_body, status_of, translate

Text = Callable[[Translation, bool, bool], str]
"""What a client gets of a translation. The flags ask for all factors, and for marks such as |0-1|."""

_PARSE_ERROR, _INTERNAL_ERROR = -503, -500  # the fault codes of Moses' library
# Moses would give another answer with these. It ignores keys that it does not know, and so do we.
_UNSUPPORTED_FLAGS = ("sg", "topt")
_UNSUPPORTED = (
    *(
        "weights",
        "lambda",
        "context",
        "context-scope",
        "factor-delimiter",
        "output-factors",
        "xml-input",
        "search-algorithm",
    ),
    *("stack", "stack-diversity", "beam-threshold", "cube-pruning-pop-limit", "cube-pruning-diversity"),
)


def xml_rpc_route(batcher: Batcher, text: Text) -> web.RouteDef:
    async def call(request: web.Request) -> web.Response:
        result: tuple[object] | xmlrpc.client.Fault
        try:
            given = _parameters(await read_body(request))
            (answer,) = await translate(batcher, [_line(given)], _wanted(given))
            result = (_packed(answer, given, text),)
        except Exception as error:
            status, message = status_of(error)
            if status == 503:  # so that a proxy can try elsewhere
                return web.Response(status=status, text=message, headers={"Retry-After": "1"})
            result = xmlrpc.client.Fault(_INTERNAL_ERROR if status == 500 else _PARSE_ERROR, message)
        return web.Response(text=xmlrpc.client.dumps(result, methodresponse=True), content_type="text/xml")

    return web.post("/RPC2", call)


def _parameters(body: bytes) -> Mapping[str, Any]:
    if b"<!DOCTYPE" in body.replace(b"\0", b""):  # its entities could expand without limit
        raise TartibError("a call cannot have a DOCTYPE")
    try:
        arguments, method = xmlrpc.client.loads(body, use_builtin_types=True)
    except Exception:  # the parser has no error class of its own
        raise TartibError("this is not an XML-RPC call") from None
    if method != "translate":
        raise TartibError(f"there is no method {method!r}; call translate")
    if len(arguments) != 1 or not isinstance(given := arguments[0], dict):
        raise TartibError("translate takes one struct")
    for key in given:
        if key in _UNSUPPORTED or (key in _UNSUPPORTED_FLAGS and _is_set(given, key)):
            raise TartibError(f"{key} is not supported; leave it out")
    return given


def _is_set(given: Mapping[str, Any], key: str) -> bool:
    return given.get(key) in (True, "true", "True", "TRUE", "1")


def _line(given: Mapping[str, Any]) -> str:
    text = given.get("text")
    if isinstance(text, bytes):  # Perl's client sends what is not ASCII in base64
        try:
            text = text.decode()
        except UnicodeDecodeError:
            raise TartibError("the text is not UTF-8") from None
    if not isinstance(text, str):
        raise TartibError("there is no source text; give it as the string 'text'")
    return text.rstrip("\r\n").replace("\n", " ")


def _wanted(given: Mapping[str, Any]) -> Wanted:
    if not isinstance(size := given.get("nbest", 0), int):
        raise TartibError("nbest must be a whole number")
    return Wanted(size, _is_set(given, "nbest-distinct"))


def _packed(answer: Answer, given: Mapping[str, Any], text: Text) -> dict[str, object]:
    marks = _is_set(given, "align") and not _is_set(given, "no-ReportSegmentation")

    def hypothesis(translation: Translation, key: str) -> dict[str, object]:
        settings = translation._config.settings
        packed: dict[str, object] = {key: text(translation, _is_set(given, "report-all-factors"), marks)}
        if _is_set(given, "align") or settings.report_segmentation:
            packed["align"] = _phrase_spans(translation)
        if _is_set(given, "word-align") or settings.print_alignment_info:
            links = (map(int, link.split("-")) for link in translation.alignment_line().split())
            packed["word-align"] = [{"source-word": i, "target-word": j} for i, j in links]
        return packed

    def entry(translation: Translation) -> dict[str, object]:
        packed = hypothesis(translation, "hyp") | {"totalScore": translation.score}
        if _is_set(given, "add-score-breakdown"):
            packed["fvals"] = feature_values(translation._native.values, translation._config)
        return packed

    lists = {"nbest": list(map(entry, answer.nbest))} if answer.nbest else {}
    return hypothesis(answer.best, "text") | lists


def _phrase_spans(translation: Translation) -> list[dict[str, int]]:
    """Both ends are inside the phrase."""
    spans, end = [], 0
    for phrase in translation.phrases:
        start, end = end, end + len(phrase.words)
        spans.append(
            {"src-start": phrase.start, "src-end": phrase.end - 1, "tgt-start": start, "tgt-end": end - 1}
        )
    return spans
