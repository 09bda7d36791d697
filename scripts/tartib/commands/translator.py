"""A translation model that is loaded once and used many times."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from copy import copy
from itertools import chain
from typing import Self

from moses_ext.decoder import Translation
from moses_ext.decoder.combination import combine_systems
from moses_ext.decoder.decoder import Decoder
from moses_ext.errors import TartibError, input_error
from moses_ext.feed import Feed
from moses_ext.ini import Value
from moses_ext.text import StrPath, TextFile
from moses_ext.text.given import given_lines
from moses_ext.workers import Workers
from tartib.model.loading import open_decoder, spread
from tartib.model.manifest import reading_model
from tartib.model.processing import RawProcessing, cased_tokens, load_processing
from tartib.pipeline.inputs import Paths, listed


class Translator:
    """A phrase-based or synthesis model, loaded from a model folder or a moses.ini.

    Any number of threads may call it at once, and each call searches on up to `threads` of its own. It keeps
    the model that it loaded, even if the folder is then tuned, replaced or deleted.

    The model's settings hold for the options that are None. With `mbr`, the best translation is the one with
    the highest expected BLEU among the 200 likeliest. With the models to `combine`, it is chosen in that way
    from the lists of all of them; the other options are not for those. `encoding` is that of files of source
    trees, and the moses.ini's if that is not UTF-8.
    """

    def __init__(
        self,
        model: StrPath,
        *,
        mbr: bool = False,
        combine: Paths = (),
        distortion_limit: int | None = None,
        pop_limit: int | None = None,
        max_sentence_length: int | None = None,
        threads: int | None = None,
        encoding: str = "utf-8",
    ) -> None:
        self._model, self._other_models = model, listed(combine)
        self._encoding = encoding
        self._mbr = mbr and not self._other_models
        self._switches: dict[str, object] = {
            "minimum_bayes_risk": self._mbr or None,
            "distortion_limit": distortion_limit,
            "cube_pruning_pop_limit": pop_limit,
            "stack": pop_limit,
            "max_sentence_length": max_sentence_length,
            "encoding": encoding,
        }
        with ExitStack() as reading:
            for path in (model, *self._other_models):
                reading.enter_context(reading_model(path))
            self._processing = load_processing(model)
            for other in self._other_models:
                if load_processing(other).languages != self._processing.languages:
                    remedy = "combine models of the same text"
                    raise input_error(other, None, f"takes other text than {model}", remedy)
            self._decoder = open_decoder(model, threads=threads, **self._switches)
            self._other_decoders = [open_decoder(other, threads=threads) for other in self._other_models]
            self._processing.output("")  # loads the recaser

    def translate(
        self, lines: Iterable[str], *, source_trees: StrPath | None = None
    ) -> Iterator[Translation]:
        """The best translation of each line, as soon as it is found.

        A line that is too long gives an empty translation, and a TartibError after the last line.

        A model of raw text takes raw lines, and `text` is then recased and detokenised; `phrases` stay in the
        model's tokens. A synthesis model takes the parses in the CoNLL-U file `source_trees` in place of its
        parser's.
        """
        given, processing = given_lines(lines), self._processing
        if not isinstance(processing, RawProcessing):
            return self._best(given, source_trees)
        under_way: deque[str] = deque()  # tokens in their case, which unknown words keep

        def prepare(line: str) -> str:
            cased = cased_tokens(line, processing.source_lang)
            under_way.append(cased)
            return cased.lower()

        found = self._best(given.map(prepare), source_trees)
        return found.map(lambda best: _Finished(best, under_way.popleft(), processing))

    def translate_nbest(
        self, lines: Iterable[str], size: int, *, distinct: bool = False, source_trees: StrPath | None = None
    ) -> Iterator[list[Translation]]:
        """As `translate`, but up to `size` derivations of each line; with `distinct`, no text twice.

        They are in order of model score, whatever `mbr` and `combine` say, and in the model's tokens, even if
        it takes raw lines.
        """
        size = Value(str(size), "--nbest").integer(1)
        decoder, tokens = self._with_trees(given_lines(lines).map(self._processing.source), source_trees)
        if self._mbr:  # for a size of 1, `Decoder.translate` would give its choice
            return decoder.decode(tokens, nbest=size, distinct=distinct).map(lambda result: result.nbest)
        return decoder.translate(tokens, nbest=size, distinct=distinct)

    def _on(self, workers: Workers) -> Self:
        """A translator that searches on `workers`. Those of a cluster load the models from their files."""
        moved = copy(self)
        moved._decoder = spread(self._decoder, workers, self._model, self._switches)
        others = zip(self._other_decoders, self._other_models, strict=True)
        moved._other_decoders = [spread(decoder, workers, model, {}) for decoder, model in others]
        return moved

    def _best(self, tokens: Feed[str], source_trees: StrPath | None) -> Feed[Translation]:
        decoder, tokens = self._with_trees(tokens, source_trees)
        if self._other_decoders:
            return combine_systems([decoder, *self._other_decoders], tokens)
        return decoder.translate(tokens).map(lambda found: found[0])

    def _with_trees(self, tokens: Feed[str], trees: StrPath | None) -> tuple[Decoder, Feed[str]]:
        """The decoder for one call, and its input. All `trees` are checked before any line is translated."""
        if trees is None:
            return self._decoder, tokens
        from synth.dependency.matching import match_trees
        from synth.synthesis.decoder import SynthesisDecoder

        if not isinstance(self._decoder, SynthesisDecoder):
            raise TartibError("a phrase-based model uses no source trees; leave out --source-trees")
        lines = list(tokens)
        matched = match_trees(lines, "input", TextFile(trees, self._encoding))
        return self._decoder.with_trees(matched), Feed(lines)


class _Finished(Translation):
    """A translation whose `text` is recased and detokenised."""

    def __init__(self, translation: Translation, source: str, processing: RawProcessing) -> None:
        vars(self).update(vars(translation))
        typed = source.split()
        words = (typed[p.start : p.end] if p.unknown else p.words for p in translation.phrases)
        self._text = processing.output(" ".join(chain.from_iterable(words)))

    @property
    def text(self) -> str:
        return self._text
