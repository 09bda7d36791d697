"""`tartib serve`."""

from collections.abc import Sequence

from moses_ext.decoder import Translation
from tartib.commands.translator import Translator
from tartib.inspection.explanation import Analysis, analyse
from tartib.inspection.system import System
from tartib.serving.batching import Answer, Batcher, Translate, Wanted
from tartib.serving.json_api import json_routes
from tartib.serving.listening import listen
from tartib.serving.page import page_route
from tartib.serving.xml_rpc import xml_rpc_route


def translating(translator: Translator, is_raw: bool) -> Translate:
    def translate(lines: Sequence[str], wanted: Wanted) -> list[Answer]:
        if not wanted.nbest:
            return [Answer(best, ()) for best in translator.translate(lines)]
        lists = translator.translate_nbest(lines, wanted.nbest, distinct=wanted.distinct, detokenize=is_raw)
        return [Answer(found[0], found) for found in lists]

    return translate


def serve_model(batcher: Batcher, system: System, host: str, port: int) -> None:
    def analysed(line: str, translation: Translation) -> Analysis:
        source = line if translation._source is None else " ".join(translation._source)
        return analyse(system, source, translation)

    languages = system.processing.languages
    title = " → ".join(languages) or system.ini.resolve().parent.name
    routes = [
        xml_rpc_route(batcher, lambda translation, *_: translation.text),
        page_route(batcher, analysed, title, languages[0] if languages else None),
        *json_routes(batcher, analysed),
    ]
    listen(batcher, routes, host, port)
