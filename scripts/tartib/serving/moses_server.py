"""`tartib-moses -server`."""

from collections.abc import Sequence
from dataclasses import replace

from moses_ext.decoder import Translation
from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.output import words_of
from moses_ext.resources import thread_count
from tartib.serving.batching import Answer, Batcher, Wanted
from tartib.serving.listening import listen
from tartib.serving.xml_rpc import xml_rpc_route


def serve_decoder(decoder: Decoder) -> None:
    settings, searching = decoder.config.settings, decoder._on_one_thread()

    def translate(lines: Sequence[str], wanted: Wanted) -> list[Answer]:
        results = searching.decode(lines, nbest=max(1, wanted.nbest), distinct=wanted.distinct, name="text")
        return [Answer(result.best, result.nbest[: wanted.nbest]) for result in results]

    marking = replace(decoder.config, settings=replace(settings, report_segmentation=True))

    def text(translation: Translation, all_factors: bool, marks: bool) -> str:
        config = marking if marks else decoder.config
        return words_of(translation._native, config, segmented=True, all_factors=all_factors)

    batcher = Batcher(translate, 1 if settings.serial else thread_count(settings.threads))
    listen(batcher, [xml_rpc_route(batcher, text)], settings.server_host, settings.server_port)
