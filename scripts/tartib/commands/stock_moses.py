"""Models for stock Moses: a Tartib model exported, or the user's own system with the label models added."""

import logging
from pathlib import Path
from typing import get_args

from moses_ext.cluster import open_workers
from moses_ext.errors import TartibError, input_error
from moses_ext.features.writing import check_path
from moses_ext.ini import as_sections
from moses_ext.phrases.tables import TableOptions
from moses_ext.plugins.finding import given_names
from moses_ext.text import StrPath
from reorder.orientation.decoration import check_system, decorate_system
from reorder.orientation.tables import LABEL_MODELS, LabelOptions
from synth.features import is_synthesis
from tartib.model.config import read_model_config
from tartib.model.manifest import CONFIG, MANIFEST, cache_folder, config_path, read_manifest, reading_model
from tartib.options.declaring import takes
from tartib.options.stock_moses import DecorateOptions, ExportOptions, MosesDecoder
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs
from tartib.pipeline.staging import staging
from tartib.steps.corpus import AlignedText
from tartib.steps.exporting import export_files
from tartib.steps.span_labels import label_target
from tartib.steps.tables import make_tables

_log = logging.getLogger(__name__)


@takes(ExportOptions)
def export(options: ExportOptions) -> Path:
    """Writes the model in the folder `model` into `out`, for the unpatched `decoder`. Returns the moses.ini.

    Its paths are absolute, and it takes tokenised text. With `factor_free` it has no label factors: each
    phrase pair gets the reordering scores of its commonest labels. For `tartib-moses`, which Moses' scripts
    can drive, only the paths change.
    """
    model, decoder, factor_free = options.model, options.decoder, options.factor_free
    folder = _checked(options.out, Path(model), decoder, factor_free)
    with staging(folder) as stage:
        with reading_model(model):
            manifest, config = read_manifest(Path(model)), read_model_config(config_path(model))
            if is_synthesis(config) and decoder != "tartib-moses":
                problem = f"{decoder} has no dependency synthesis"
                raise input_error(model, None, problem, "give --for tartib-moses")
            if manifest.settings.get("has_classes"):
                _log.warning(
                    "This model knows numbers and names only as classes, so %s will just copy them; "
                    "for an export, train with --no-classes",
                    decoder,
                )
            text = export_files(
                stage, config, decoder, factor_free, cache_folder(Path(model)), take=lambda _: True
            )
        settings = {"tokenized": True, "for": decoder, "factor_free": factor_free}
        stage.publish(text, manifest.settings | settings, manifest.inputs)
    return folder / CONFIG


@takes(DecorateOptions)
def decorate(options: DecorateOptions) -> Path:
    """Adds label models to the system of `moses_ini`, from the tokenised corpus that it was trained on.

    The result in `out` is as from `export`, but refers to the system's other files where they are, if a
    moses.ini can hold their paths. Returns its moses.ini.
    """
    moses_ini, decoder, factor_free = options.moses_ini, options.decoder, options.factor_free
    folder = _checked(options.out, Path(moses_ini).parent, decoder, factor_free)
    models = options.reordering.split(",") if isinstance(options.reordering, str) else options.reordering
    labels = LabelOptions(models=given_names(models), beta=options.beta)
    if (options.derivations or options.parser) and not set(models) & set(LABEL_MODELS):
        raise TartibError("only the CCG label models use parses; add ccg or supertag to --reordering")
    tables = TableOptions(
        reordering=[], max_length=options.max_length, threads=options.threads, memory=options.memory
    )
    config = read_model_config(Path(moses_ini), as_sections({"encoding": options.encoding}))
    if is_synthesis(config):
        raise input_error(moses_ini, None, "synthesis has no reordering tables", "give a phrase-based system")
    check_system(config, labels)
    bitext = Bitext(options.source, options.target, alignment=options.alignment)

    with (
        open_workers(options.scheduler, options.threads) as workers,
        staging(folder) as stage,
        Inputs(options.encoding, stage.scratch) as inputs,
    ):
        workers.check_sees(stage.scratch)
        sides = bitext.add_to(inputs)
        if not sides.links:
            raise TartibError("the labels are learned from word links; give the system's --alignment")
        bitext.check_tokens(sides.source.lines(), sides.target.lines())
        text = AlignedText(sides.source, sides.target, sides.links, is_cleaned=False, scratch=stage.scratch)
        parses = inputs.add_joined("derivations", options.derivations)
        _ = text.corpus  # finds a bad link now, and not after parsing
        labelled = label_target(
            stage, text.target, labels.models, parses, options.parser, tables.max_length, workers
        )
        make_tables(stage, text, tables, labels, labelled, workers)

        _log.info("Labelling the phrase table")
        trained = stage.path(labels.phrase_table).parent
        config, share = decorate_system(config, labels, trained, stage.scratch / labels.phrase_table)
        if share == 0:
            problem = "the corpus has none of its phrase pairs"
            raise input_error(moses_ini, None, problem, "give the corpus that the system was trained on")
        _log.info("  the corpus has labels for %.1f%% of its lines", 100 * share)
        stage.leave_out(labels.phrase_table)
        ini = export_files(
            stage,
            config,
            decoder,
            factor_free,
            None,
            take=lambda path: path.parent == trained or not _can_be_named(path),
        )
        settings = {
            "tokenized": True,
            "for": decoder,
            "factor_free": factor_free,
            "reordering": list(labels.models),
            "beta": options.beta,
            "max_length": options.max_length,
        }
        stage.publish(ini, settings, inputs.hashes())
    return folder / CONFIG


def _can_be_named(path: Path) -> bool:
    try:
        check_path(path.resolve())
    except TartibError:
        return False
    return True


def _checked(out: StrPath, model: Path, decoder: str, factor_free: bool) -> Path:
    if decoder not in get_args(MosesDecoder):
        raise TartibError(f"there is no decoder '{decoder}'; give --for moses, moses2 or tartib-moses")
    if factor_free and decoder == "tartib-moses":
        raise TartibError("tartib-moses runs a model as it is; leave out --factor-free, or give --for moses")
    folder = Path(out).resolve()
    check_path(folder)
    if folder == model.resolve():
        raise input_error(out, None, "this is the model itself", "choose another --out")
    if (folder / MANIFEST).exists() and "for" not in read_manifest(folder).settings:
        raise input_error(out, None, "holds a trained model", "choose another --out")
    return folder
