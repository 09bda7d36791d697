"""`tartib serve`."""

import logging
from collections.abc import Callable, Sequence
from threading import Lock

from moses_ext.decoder import Translation
from moses_ext.errors import TartibError
from tartib.commands.translator import Translator
from tartib.inspection.explanation import Analysis, analyse
from tartib.inspection.system import System
from tartib.serving.batching import Answer, Batcher, Wanted
from tartib.serving.json_api import json_routes
from tartib.serving.listening import listen
from tartib.serving.page import page_route
from tartib.serving.xml_rpc import xml_rpc_route

_log = logging.getLogger(__name__)


class ServedModel:
    """A translator, and the same model opened to explain its translations."""

    def __init__(self, translator: Translator, open_system: Callable[[], System], watches: bool) -> None:
        self._translator, self._open_system, self._watches = translator, open_system, watches
        self._reloading, self._last_error = Lock(), ""
        self.system = self._loaded_system()

    def translate(self, lines: Sequence[str], wanted: Wanted) -> list[Answer]:
        if self._watches:
            self._reload()
        if not wanted.nbest:
            return [Answer(best, ()) for best in self._translator.translate(lines)]
        is_raw = bool(self.system.processing.languages)
        lists = self._translator.translate_nbest(
            lines, wanted.nbest, distinct=wanted.distinct, detokenize=is_raw
        )
        return [Answer(found[0], found) for found in lists]

    def analyse(self, line: str, translation: Translation) -> Analysis:
        source = line if translation._source is None else " ".join(translation._source)
        return analyse(self.system, source, translation)

    def _loaded_system(self) -> System:
        system = self._open_system()
        for feature in system.label_models.values():
            system.reordering_table(feature)
        return system

    def _reload(self) -> None:
        with self._reloading:
            try:
                if self._translator.reload():
                    self.system, self._last_error = self._loaded_system(), ""
                    _log.info("Loaded the model again")
            except (TartibError, OSError) as error:
                if str(error) != self._last_error:
                    _log.warning("Keeping the old model: %s", error)
                self._last_error = str(error)


def serve_model(batcher: Batcher, model: ServedModel, host: str, port: int) -> None:
    languages = model.system.processing.languages
    title = " → ".join(languages) or model.system.ini.resolve().parent.name
    routes = [
        xml_rpc_route(batcher, lambda translation, *_: translation.text),
        page_route(batcher, model.analyse, title, languages[0] if languages else None),
        *json_routes(batcher, model.analyse),
    ]
    listen(batcher, routes, host, port)
