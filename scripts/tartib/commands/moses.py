"""`tartib-moses`: the decoder behind the switches and output formats of `moses`."""

import re
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from moses_ext.decoder.config import MODEL_SECTIONS, Config
from moses_ext.decoder.decoder import Decoder, RefusedLines
from moses_ext.decoder.output import search_graph_lines, weight_lines
from moses_ext.decoder.settings import SHORT_NAMES, switches_of
from moses_ext.errors import TartibError, input_error
from moses_ext.extras import needing
from moses_ext.feed import Feed
from moses_ext.ini import Section, Value
from moses_ext.text import TextFile, write_atomically
from tartib.model.config import check_outputs, read_model_config
from tartib.model.loading import make_decoder
from tartib.model.manifest import model_cache, reading_model
from tartib.model.registry import REGISTRY

_SHORT_NAMES = SHORT_NAMES | {"f": "config", "wf": "weight-file", "h": "help"}
_SWITCH = re.compile(r"--?(?=\D)(.+)")
_SEGMENT = re.compile(r"\s*<seg\b[^>]*>(.*)</seg>\s*", re.IGNORECASE)

_Write = Callable[[Iterable[str]], None]


def moses(arguments: Sequence[str]) -> None:
    """Does what `moses` does when given `arguments`, such as `["-f", "moses.ini", "-i", "input"]`."""
    switches = _read_switches(arguments)
    if "help" in switches or not switches:
        print(_usage())
        return
    if "version" in switches:
        from importlib.metadata import version

        print("tartib-moses", version("tartib"))
        return
    if "config" not in switches:
        raise TartibError("there is no configuration; give -f moses.ini")
    ini = Path(switches.pop("config").single().text)
    with ExitStack() as loading:
        loading.enter_context(reading_model(ini))
        config = read_model_config(ini, switches)
        if config.settings.show_weights:
            _print(weight_lines(config))
        elif config.settings.server:
            if "server-host" in config.switches and "server-host" not in switches:
                problem = "a configuration cannot open the server to other machines"
                raise input_error(ini, None, problem, "give -server-host on the command line")
            _serve(config, loading.close)
        else:
            check_outputs(config, ini)
            _translate(config, loading.close)


def _read_switches(arguments: Sequence[str]) -> dict[str, Section]:
    switches: dict[str, Section] = {}
    values: list[Value] | None = None
    origin = "the command line"
    for argument in arguments:
        if match := _SWITCH.fullmatch(argument):
            name, origin, values = _SHORT_NAMES.get(match[1], match[1]), argument, []
            switches[name] = Section(Value(name, origin), values)
        elif values is None:
            raise TartibError(f"'{argument}' follows no switch; give -f moses.ini, or see -help")
        else:
            values.append(Value(argument, origin))
    for name in ("weight", "weight-overwrite"):  # unquoted, a line of weights comes as several arguments
        if section := switches.get(name):
            section.values[:] = [section.heading.part(" ".join(value.text for value in section.values))]
    return switches


def _usage() -> str:
    meanings = {"config": "The configuration. Each switch is also a [section] of it."} | MODEL_SECTIONS
    meanings |= {name: switch["meaning"] for name, switch in switches_of(REGISTRY.settings).items()}
    short = {name: f" (-{letters})" for letters, name in _SHORT_NAMES.items()}
    rows = (f"  -{name + short.get(name, ''):36}{meaning}" for name, meaning in meanings.items())
    return "\n".join(["Usage: tartib-moses -f moses.ini [SWITCHES] < input", "", *rows])


def _decoder(config: Config) -> Decoder:
    def cache_for(file: Path) -> Path | str | None:
        with suppress(TartibError):  # the manifest.json beside a user's file may be another tool's
            return model_cache(file.parent) or config.settings.cache_dir
        return config.settings.cache_dir

    return make_decoder(config, cache_for)


def _serve(config: Config, when_loaded: Callable[[], None]) -> None:
    with needing("server", "-server"):
        from tartib.serving.moses_server import serve_decoder

    decoder = _decoder(config)
    when_loaded()
    serve_decoder(decoder)


def _translate(config: Config, when_loaded: Callable[[], None]) -> None:
    settings = config.settings
    source = TextFile(settings.input_file, settings.encoding)
    source.check_exists()
    nbest = settings.n_best_list
    lines = Feed.of(source.lines()).map(_without_segment_tags)

    with ExitStack() as stack:

        def writer(path: str | None) -> _Write | None:
            if path in (None, "-"):
                return _print if path else None
            stream = stack.enter_context(write_atomically(str(path)))
            return lambda texts: stream.writelines(f"{text}\n".encode() for text in texts)

        write_nbest = writer(nbest.path if nbest else None)
        write_links, write_graph = (
            writer(settings.alignment_output_file),
            writer(settings.output_search_graph),
        )
        decoder = _decoder(config)
        when_loaded()
        size, distinct = (nbest.size, nbest.distinct) if nbest else (1, False)
        try:
            results = decoder.decode(lines, nbest=size, distinct=distinct, name=source.name)
            for sentence_id, result in enumerate(results, settings.start_translation_id):
                if write_nbest is not _print:
                    _print([(f"{sentence_id} " if settings.print_id else "") + result.best.moses_line()])
                if write_nbest:
                    write_nbest(translation.nbest_line(sentence_id) for translation in result.nbest)
                if write_links:
                    write_links([result.best.alignment_line()])
                if write_graph:
                    write_graph(search_graph_lines(result.search_graph, sentence_id))
        except RefusedLines:
            stack.close()  # the files are whole
            raise


def _without_segment_tags(line: str) -> str:
    segment = _SEGMENT.fullmatch(line)
    return segment[1] if segment else line


def _print(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{line}\n" for line in lines)
    sys.stdout.flush()
