"""Aligning the words of a corpus, as training does."""

from pathlib import Path
from typing import IO

from moses_ext.alignment.symmetrizing import symmetrize
from moses_ext.corpora.giza import GizaAlignment, is_giza
from moses_ext.errors import TartibError, input_error
from moses_ext.phrases.tables import TableOptions
from moses_ext.text import StrPath, split_words
from moses_ext.text.language_codes import language_code
from moses_ext.workers import Workers
from tartib.model.manifest import MANIFEST, read_manifest, reading_model
from tartib.model.moses_ini import initial_config, initial_features
from tartib.model.trained import TrainedModel
from tartib.options.declaring import shared_with, takes
from tartib.options.single_steps import AlignOptions
from tartib.pipeline.bitext import Bitext, Sides
from tartib.pipeline.inputs import Inputs, Text, is_given
from tartib.pipeline.staging import Stage, passing_stage, staging
from tartib.steps.cleaning import fault_of
from tartib.steps.corpus import ParallelText
from tartib.steps.preparing import AlignmentOptions, prepare_corpus
from tartib.steps.tables import make_tables

_ONLY_ALIGNS = "only_aligns"  # the manifest's setting
_SAVED_LENGTH = 3


@takes(AlignOptions)
def align(options: AlignOptions) -> None:
    """Writes the alignment that `train` would make to `out`, a path or a binary stream.

    Each pair gets a line of links like `0-0 2-1`, source first, which is empty if cleaning dropped the pair.
    In place of `source` and `target`, it takes both in the file `parallel`, or another aligner's `forward`
    and `reverse` links to join.

    With `model`, the text is raw or tokenised as that model's was, and is aligned with what the model knows.
    """
    aligning = AlignmentOptions(**shared_with(AlignmentOptions, options))
    source, target, parallel = map(is_given, (options.source, options.target, options.parallel))
    has_text, has_links = (source and target) or parallel, options.forward or options.reverse
    if sum(map(bool, (options.save, options.model, has_links))) > 1 or (options.model and options.aligner):
        raise TartibError(
            "--model, --save and --forward do not go together, nor --model with --aligner; give one"
        )
    with passing_stage(options.out) as (stage, stream), Inputs(options.encoding, stage.scratch) as inputs:
        if has_text and not has_links:
            sides = Bitext(**shared_with(Bitext, options)).add_to(inputs)
            if options.model:
                stream.writelines(
                    f"{line}\n".encode() for line in _by_model(options.model, sides, aligning, stage.scratch)
                )
            elif options.save:
                _check_can_save(folder := Path(options.save))
                with staging(folder) as saving:
                    corpus = _learn(saving, sides, options, aligning, stream)
                    _save(saving, corpus, options, inputs.hashes())
            else:
                _learn(stage, sides, options, aligning, stream)
        elif options.forward and options.reverse and not (source or target or parallel):
            forward, reverse = (
                _links(inputs, "forward", options.forward),
                _links(inputs, "reverse", options.reverse),
            )
            symmetrize(forward, reverse, stream, heuristic=options.heuristic)
        else:
            raise TartibError(
                "give either --source and --target or --parallel to align, or --forward and --reverse to join"
            )


def _learn(
    stage: Stage, sides: Sides, options: AlignOptions, aligning: AlignmentOptions, stream: IO[bytes]
) -> ParallelText:
    languages = sides.source_lang, language_code(options.target_lang)
    corpus = prepare_corpus(stage, sides.source, sides.target, None, languages, options.tokenized, aligning)
    stream.writelines(corpus.links.blocks())
    return corpus


def _check_can_save(folder: Path) -> None:
    if (folder / MANIFEST).exists() and not read_manifest(folder).settings.get(_ONLY_ALIGNS):
        raise input_error(folder, None, "holds a trained model", "choose another --save")


def _save(stage: Stage, corpus: ParallelText, options: AlignOptions, hashes: dict[str, str]) -> None:
    """What is learnt is a table of short phrases, so the folder is a model with nothing else."""
    tables = TableOptions(reordering=[], max_length=_SAVED_LENGTH, threads=options.threads)
    make_tables(stage, corpus.aligned, tables, None, {}, Workers(options.threads))
    features = initial_features(
        lexical=[], labels=[], extended=False, language_models=[], supertag_lm=None, others={}
    )
    settings = {
        "tokenized": options.tokenized,
        "target_lang": language_code(options.target_lang),
        _ONLY_ALIGNS: True,
    }
    stage.publish(initial_config(features, 0), settings | corpus.settings, hashes)


def _by_model(folder: StrPath, sides: Sides, aligning: AlignmentOptions, scratch: Path) -> list[str]:
    with reading_model(folder):
        model = TrainedModel.open(folder)
        sources, targets = (
            map(model.processing.source, sides.source.lines()),
            map(model.processing.target, sides.target.lines()),
        )
        limits = aligning.max_sentence_length, aligning.max_ratio
        pairs = zip(sources, targets, strict=True)
        kept = (("", "") if fault_of(list(map(split_words, pair)), *limits) else pair for pair in pairs)
        return model.align(kept, aligning.heuristic, scratch)


def _links(inputs: Inputs, role: str, path: StrPath) -> Text:
    """GIZA++ links each word of its plain line at most once, so in `reverse` that line is the source."""
    file = inputs.add(role, path)
    if not is_giza(file):
        return file
    return inputs.saved_lines(
        GizaAlignment(file, is_reversed=role == "reverse").lines(), f"{file.name} (links)"
    )
