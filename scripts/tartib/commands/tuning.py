"""Tuning a model's weights."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from moses_ext.cluster import open_workers
from moses_ext.decoder.config import Config
from moses_ext.decoder.tuning import Tuner
from moses_ext.decoder.writing import config_text
from moses_ext.errors import TartibError, input_error
from moses_ext.ini import Value, read_ini
from moses_ext.plugins.features import PluginFeature
from moses_ext.plugins.finding import Plugin, find_plugin
from moses_ext.scratch import work_folder
from moses_ext.text import StrPath
from moses_ext.text.sentences import FileOrSentences, open_text
from moses_ext.text.writing import replace_atomically
from moses_ext.tuning import Optimizer, Tuning
from moses_ext.tuning.pool import Weights, check_optimizer
from tartib.commands.scoring import References, read_with_references
from tartib.model.loading import open_decoder, spread
from tartib.model.manifest import CONFIG, config_path, reading_model
from tartib.model.processing import load_processing
from tartib.model.tuned import CurvePoint, IniText
from tartib.pipeline.code import code_hash
from tartib.pipeline.keys import files_among, key_of
from tartib.pipeline.progress import progress_bar

_log = logging.getLogger(__name__)


def tune(
    model: StrPath,
    source: FileOrSentences,
    references: References,
    *,
    optimizer: Optimizer = "mira",
    seed: int = 1,
    out: StrPath | None = None,
    restart: bool = False,
    nbest: int = 100,
    max_iterations: int = 15,
    max_sentence_length: int | None = None,
    encoding: str = "utf-8",
    threads: int | None = None,
    scheduler: str | None = None,
) -> Tuning:
    """Writes the weights that translate `source` best into `model`, a folder or a moses.ini.

    `source` and `references` are files or lists of sentences, as for `score`.

    With `out`, `model` stays as it is, and that folder becomes the tuned model. With `restart`, tuning sets
    out from the weights that the model had before it was first tuned. An interrupted call resumes.

    With the address of a Dask `scheduler`, its workers decode. They must see `model`.
    """
    check_optimizer(optimizer)
    nbest = Value(str(nbest), "--nbest").integer(2)
    source_file = open_text(source, encoding, "source")
    (lines,), by_sentence = read_with_references([source_file], references, encoding)
    switches = {"max_sentence_length": max_sentence_length, "encoding": encoding}
    with reading_model(model):  # to the end, or the weights could land in a model that they are not for
        ini = config_path(model)
        target = ini if out is None or Path(out, CONFIG).resolve() == ini.resolve() else Path(out, CONFIG)
        checkpoint, before = target.with_name(f".{target.name}.tuning"), _content(target)
        decoder = open_decoder(model, threads=threads, **switches)
        processing = load_processing(model)
        pairs = list(map(processing.with_classes, lines, by_sentence))
        lines, by_sentence = [line for line, _ in pairs], [tuple(texts) for _, texts in pairs]

        is_new_style = "feature" in read_ini(ini, encoding)
        text = IniText(ini, encoding=encoding) if is_new_style else _in_new_style(decoder.config, ini, target)
        features = decoder.config.features
        untuned = text.untuned_weights() or _weights(decoder.config)
        start = _restarted(decoder.config, untuned) if restart else _weights(decoder.config)
        with (
            open_workers(scheduler, threads) as workers,
            work_folder(checkpoint, "tuning"),
            progress_bar() as show,
        ):
            searching = spread(decoder, workers, model, switches)
            if target != ini:
                text.share_files(target.parent, {key for feature in features for key in feature.files()})
            tuner = Tuner(
                lines=lines,
                name=source_file.name,
                references=by_sentence,
                nbest=nbest,
                progress=show,
                optimizer=optimizer,
                seed=seed,
                max_iterations=max_iterations,
                threads=threads,
                checkpoint=checkpoint,
                checkpoint_key=repr((_model_key(decoder.config, text), lines, by_sentence, nbest)),
            )
            tuning = tuner.tune(searching, start)
            if _content(target) not in (before, None):
                _log.warning("%s has changed since tuning began, and is left as it is", target)
                target = target.with_suffix(".tuned.ini")
            curve = [CurvePoint(i.bleu, i.length, i.expected_bleu) for i in tuning.iterations]
            with replace_atomically(target) as stream:
                stream.write(text.with_weights(tuning.best.weights, untuned, curve).encode())
    first, best = tuning.iterations[0], tuning.best
    number = tuning.iterations.index(best) + 1
    _log.info(
        "BLEU %.2f -> %.2f; the weights of iteration %d are in %s", first.bleu, best.bleu, number, target
    )
    return tuning


def _in_new_style(config: Config, ini: Path, target: Path) -> IniText:
    if target == ini:
        raise input_error(ini, None, "an old-style moses.ini is not rewritten", "give --out a new folder")
    features = [feature.moved(lambda _, path: path.resolve()) for feature in config.features]
    return IniText(ini, config_text(replace(config, features=features)))


def _weights(config: Config) -> Weights:
    """In the order of the [feature] section, and then the sparse ones."""
    features = sorted(config.features, key=lambda feature: feature.line.line or 0)
    for name in config.sparse_weights:
        if "#" in name:
            raise TartibError(f"a moses.ini cannot hold the weight of {name}; rename the feature without #")
    sparse = {name: (weight,) for name, weight in config.sparse_weights.items()}
    return {feature.name: feature.weights for feature in features if feature.weights} | sparse


def _restarted(config: Config, untuned: Mapping[str, tuple[float, ...]]) -> Weights:
    """What is fixed, or was added to the model after it was tuned, keeps its present weights."""
    weights = _weights(config)
    for feature in config.features:
        if (earlier := untuned.get(feature.name)) and len(earlier) == len(feature.weights):
            components = zip(earlier, feature.weights, feature.tuneable, strict=True)
            weights[feature.name] = tuple(old if free else present for old, present, free in components)
        if feature.tunes_sparse:
            for name in config.sparse_weights:
                if name.startswith(f"{feature.name}_"):
                    weights[name] = untuned.get(name, (0.0,))
    return weights


def _model_key(config: Config, text: IniText) -> str:
    """Stands for the model and for the code that decodes and tunes, that of plug-ins included."""
    plugins = [
        (find_plugin(feature.plugin, Plugin), files_among(value for _, value in feature.plugin_arguments))
        for feature in config.of_type(PluginFeature)
    ]
    return key_of([text.lines, _file_stamps(config), code_hash(__name__), plugins])


def _file_stamps(config: Config) -> list[tuple[int, int]]:
    return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, config.paths())]


def _content(file: Path) -> bytes | None:
    return file.read_bytes() if file.is_file() else None
