"""Estimating a language model, as training does."""

from dataclasses import asdict
from typing import IO, cast

from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import EstimationOptions, estimate_lm
from moses_ext.lm.spelling import AsTyped
from moses_ext.text.languages import language_code
from moses_ext.workers import Workers
from tartib.options.declaring import shared_with, takes
from tartib.options.single_steps import LmOptions
from tartib.pipeline.inputs import Inputs, listed
from tartib.pipeline.staging import passing_stage
from tartib.steps.language_models import make_lm
from tartib.steps.tokenizing import prepare_texts, settle_language


@takes(LmOptions)
def lm(options: LmOptions) -> None:
    """Writes the language model that `train` would make, as ARPA, to `out`, a path or a binary stream.

    It is one model of all the `texts`, or with `dev`, an interpolation of one for each that fits `dev` best.
    """
    estimating = EstimationOptions(**shared_with(EstimationOptions, options))
    language = None if options.tokenized else language_code(options.lang)
    if not listed(options.texts):
        raise TartibError("there is no text to estimate a language model from; give at least one file")
    if listed(options.dev) and len(listed(options.texts)) == 1:
        raise TartibError("--dev weighs texts against each other; give at least two")
    with passing_stage(options.out) as (stage, out):
        stream = cast(IO[bytes], AsTyped(out))
        inputs = Inputs(options.encoding, stage.scratch)
        files, dev_files = inputs.add_all("text", options.texts), inputs.add_all("dev", options.dev)
        inputs.hashes()
        if language:
            settle_language(files[0], language, "--lang")
        workers = Workers(options.threads, options.memory)
        texts = prepare_texts(stage, files, "text", language, workers)
        if dev := prepare_texts(stage, dev_files, "dev", language):
            stream.writelines(stage.text(make_lm(stage, texts, dev, estimating)).blocks())
        else:
            corpora = [text.tokens.corpus for text in texts]
            estimate_lm(corpora, stream, scratch=stage.scratch, **asdict(estimating))
