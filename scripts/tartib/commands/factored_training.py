"""Training a factored model, which `train` does when it is given any of train-model.perl's factor options."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from moses_ext.cluster import open_workers
from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import EstimationOptions
from moses_ext.phrases.factors import factor_count
from moses_ext.phrases.pruning import TablePruning
from moses_ext.phrases.tables import TableOptions
from tartib.model.factored import Design
from tartib.model.manifest import reading_model
from tartib.options.declaring import settings_of, shared_with
from tartib.options.training import TrainOptions
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs, Text
from tartib.pipeline.staging import staging
from tartib.steps.distortion import choose_distortion_limit
from tartib.steps.factors import make_factored_tables, make_generation_table, reduce_text
from tartib.steps.given_lms import adopt_lms
from tartib.steps.indexing import index_model
from tartib.steps.language_models import make_factor_lm
from tartib.steps.preparing import AlignmentOptions, prepare_corpus

FACTOR_OPTIONS = (
    *("translation_factors", "generation_factors", "reordering_factors", "alignment_factors"),
    *("lm_factors", "decoding_steps"),
)
_FOR_WORDS = (
    *("features", "derivations", "parser", "lm_dev", "extended_scores", "separate_lms", "classes"),
    *("neural", "neural_parts", "neural_minutes", "transformer", "rerank", "dev_source", "dev_reference"),
)


def train_factored(options: TrainOptions, reordering: Sequence[str]) -> Path:
    """`reordering` names the lexicalised models."""
    _check(options)
    design, out, bitext = Design.of(options), Path(options.out), Bitext(**shared_with(Bitext, options))
    tables = TableOptions(
        reordering=reordering,
        max_length=options.max_length,
        smoothing=options.smoothing,
        pruning=TablePruning(**shared_with(TablePruning, options)),
        threads=options.threads,
        memory=options.memory,
    )
    aligning = AlignmentOptions(**shared_with(AlignmentOptions, options))
    estimating = EstimationOptions(options.lm_order, options.memory, options.threads, options.lm_prune)

    with (
        open_workers(options.scheduler, options.threads, options.memory) as workers,
        staging(out, options.reuse) as stage,
        Inputs(options.encoding, stage.scratch) as inputs,
    ):
        workers.check_sees(stage.scratch)
        source, target, source_lang, links = bitext.add_to(inputs)
        more_texts = inputs.add_all("lm-text", options.lm_text)
        hashes, input_factors = inputs.hashes(), factor_count(source)
        design.config(
            input_factors, reordering, [(factor, "lm") for factor in design.lm_factors], 0
        )  # to fail early
        given_lms, lm_hashes = adopt_lms(stage, options.lm, options.encoding)

        @cache
        def reduced(role: str, factors: tuple[int, ...]) -> Text:
            return reduce_text(stage, source if role == "source" else target, role, factors)

        sides = reduced("source", design.alignment.given), reduced("target", design.alignment.made)
        corpus = prepare_corpus(stage, *sides, links, (source_lang, options.target_lang), True, aligning)
        for factors in dict.fromkeys([*design.translation, *(design.reordering if reordering else ())]):
            kept = reduce_text(stage, source, f"source for {factors}", factors.given, like=corpus.source)
            text = replace(corpus.aligned, source=kept, target=reduced("target", factors.made))
            own = replace(tables, reordering=reordering if factors in design.reordering else [])
            make_factored_tables(stage, text, factors, own, workers)
        for factors in design.generation:
            make_generation_table(stage, target, factors)

        lms = [(0, file) for file in given_lms]
        for factor in design.lm_factors:
            if factor or more_texts or not given_lms:
                texts = [reduced("target", (factor,)), *(() if factor else more_texts)]
                lms.append((factor, make_factor_lm(stage, texts, factor, estimating)))
        limit = choose_distortion_limit(options.distortion_limit, corpus.aligned)
        config = design.config(input_factors, reordering, lms, limit)
        stage.publish(config, settings_of(options) | corpus.settings, hashes | lm_hashes)

    with reading_model(out):
        index_model(out, options.memory, options.threads)
    return out


def _check(options: TrainOptions) -> None:
    if not options.tokenized:
        raise TartibError("factors are for text whose words are like houses|house|NNS; give --tokenized")
    given = [name for name in _FOR_WORDS if getattr(options, name)]
    for name in given + ["unknown_words"] * (options.unknown_words == "guess"):
        flag = "feature" if name == "features" else name.replace("_", "-")
        raise TartibError(f"a factored model cannot have --{flag}; leave it out")
