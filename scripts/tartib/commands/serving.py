"""Serving a model over HTTP."""

from functools import partial

from moses_ext.extras import needing
from moses_ext.ini import Value
from moses_ext.resources import thread_count
from moses_ext.scratch import temporary_folder
from moses_ext.text import StrPath
from tartib.commands.glossaries import GivenGlossary
from tartib.commands.translator import Translator
from tartib.inspection.system import System
from tartib.model.manifest import reading_model
from tartib.serving.batching import MOST_CHARACTERS, MOST_WAITING, Batcher


def serve(
    model: StrPath,
    *,
    host: str = "127.0.0.1",
    port: int = 8080,
    glossary: GivenGlossary | None = None,
    max_characters: int = MOST_CHARACTERS,
    max_queue: int = MOST_WAITING,
    watch: bool = False,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> None:
    """Answers JSON, Moses' XML-RPC and a browser until SIGINT or SIGTERM. A `port` of 0 is any free one.

    It keeps the model that it loaded, as a `Translator` does. With `watch`, it loads the model again
    whenever that has been updated, tuned or trained.
    """
    with needing("server", "tartib serve"):
        from tartib.serving.model_server import ServedModel, serve_model

    Value(str(port), "--port").integer(0, 65535)
    Value(str(max_characters), "--max-characters").integer(1)
    Value(str(max_queue), "--max-queue").integer(1)
    with temporary_folder() as scratch:
        with reading_model(model):
            translator = Translator(model, glossary=glossary, encoding=encoding, threads=1)
            served = ServedModel(translator, partial(System, model, scratch, 1), watch)
        serve_model(
            Batcher(served.translate, thread_count(threads), max_characters, max_queue), served, host, port
        )
