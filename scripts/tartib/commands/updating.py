"""Adding sentence pairs to a trained model, at once."""

import hashlib
import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from moses_ext.errors import TartibError, input_error
from moses_ext.features.feature import UPDATES_KEY, Feature
from moses_ext.locks import holding
from moses_ext.scratch import temporary_folder
from moses_ext.text import split_words
from moses_ext.text.writing import copy_file, replace_atomically
from reorder.orientation.tables import LABEL_MODELS
from tartib.model.manifest import config_path
from tartib.model.trained import TrainedModel
from tartib.model.tuned import IniText
from tartib.model.updates import TRAINED_UPDATES, AddedPair, latest_pairs, read_updates, write_updates
from tartib.options.after_training import UpdateOptions
from tartib.options.declaring import takes
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs, file_sha256
from tartib.steps.cleaning import fault_of
from tartib.steps.derivations import parser_file
from tartib.steps.updating import label_models, make_update_files, parsed

_log = logging.getLogger(__name__)

_PREFIX = "update."


@takes(UpdateOptions)
def update(options: UpdateOptions) -> int:
    """Adds sentence pairs or post-edits to the folder `model`, and returns how many were new to it.

    `source` and `target` are files or lists of lines, raw or tokenised as the training text was. The weights
    stay as they are. A `Translator` that is running gets the pairs by its `reload`.
    """
    folder, parser = config_path(options.model).parent, parser_file(options.parser)
    with temporary_folder() as scratch:
        with holding(folder, alone=False):
            languages = TrainedModel.open(options.model).processing.languages
        given = _read_pairs(options, languages, scratch)  # a pipe may be slow, so the model is not held
        with holding(folder, alone=True):
            model, pairs = TrainedModel.open(options.model), read_updates(folder)
            known = {pair.source: pair.target for pair in pairs}
            new = _prepared(
                [each for each in dict(given).items() if known.get(each[0]) != each[1]], model, scratch
            )
            if new and set(label_models(model)) & set(LABEL_MODELS):
                if model.settings.get("target_lang", "en") != "en" and not parser:
                    raise TartibError("the CCG parser that comes with Tartib is for English; give a --parser")
                new = parsed(new, parser, scratch)
            pairs += new
            waiting = [pair for pair in pairs[int(model.number(TRAINED_UPDATES, 0)) :] if pair.links]
            files = make_update_files(model, latest_pairs(waiting), parser, scratch) if waiting else {}
            _install(model, pairs, files)
    _log.info("Added %s pair(s); the model now has %s", f"{len(new):,}", f"{len(pairs):,}")
    return len(new)


def _read_pairs(options: UpdateOptions, languages: Sequence[str], scratch: Path) -> list[tuple[str, str]]:
    source_lang, target_lang = languages or (None, "en")
    bitext = Bitext(options.source, options.target, options.parallel, source_lang, target_lang)
    with Inputs(options.encoding, scratch) as inputs:
        source, target, *_ = bitext.add_to(inputs)
        pairs = [(f.strip(), e.strip()) for f, e in zip(source.lines(), target.lines(), strict=True)]
        for number, pair in enumerate(pairs, 1):
            if any(pair) and not all(pair):
                name = (target if pair[0] else source).name
                raise input_error(name, number, "is empty, but the other side is not", "fill it in")
    return [pair for pair in pairs if all(pair)]


def _prepared(typed: Sequence[tuple[str, str]], model: TrainedModel, scratch: Path) -> list[AddedPair]:
    """A pair that training would drop gets no links, and serves only as a correction of its own source."""
    limits = int(model.number("max_sentence_length", 100)), model.number("max_ratio", 9)
    pairs = []
    for source, target in typed:
        tokens = model.processing.source(source), model.processing.target(target)
        if fault := fault_of(list(map(split_words, tokens)), *limits):
            _log.warning("A pair has %s, so its phrases are not learnt: %.40s", fault, source)
            tokens = "", ""
        pairs.append(AddedPair(source, target, *tokens, links=""))
    heuristic = str(model.settings.get("heuristic", "grow-diag-final-and"))
    links = model.align([(pair.source_tokens, pair.target_tokens) for pair in pairs], heuristic, scratch)
    return [replace(pair, links=line) for pair, line in zip(pairs, links, strict=True)]


def _install(model: TrainedModel, pairs: Sequence[AddedPair], files: Mapping[Feature, Path]) -> None:
    """Files are named by their content, so the model is whole at all times, and changes with moses.ini."""
    folder, paths = model.ini.parent, sorted(set(files.values()))
    prefix = f"{_PREFIX}{hashlib.sha256(repr(list(map(file_sha256, paths))).encode()).hexdigest()[:8]}."
    for path in paths:
        copy_file(path, folder / (prefix + path.name))
    text = IniText(model.ini)
    for feature in model.config.features:
        text.set_argument(feature, UPDATES_KEY, prefix + files[feature].name if feature in files else None)
    write_updates(folder, pairs)
    with replace_atomically(model.ini) as stream:
        stream.write("\n".join([*text.lines, ""]).encode())
    for old in folder.glob(f"{_PREFIX}{'[0-9a-f]' * 8}.*.gz"):
        if not old.name.startswith(prefix):
            old.unlink()
