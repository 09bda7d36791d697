"""A translation model that is loaded once and used many times."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from copy import copy
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Self

from moses_ext.decoder import Translation
from moses_ext.decoder.combination import combine_systems
from moses_ext.decoder.decoder import Decoder
from moses_ext.errors import TartibError, input_error
from moses_ext.feed import Feed
from moses_ext.ini import Value
from moses_ext.text import StrPath, TextFile
from moses_ext.text.given import given_lines
from moses_ext.workers import Workers
from tartib.commands.glossaries import GivenGlossary, load_glossary
from tartib.model.loading import open_decoder, spread
from tartib.model.manifest import CONFIG, MANIFEST, folder_of, reading_model
from tartib.model.processing import load_processing
from tartib.model.updates import UPDATES, read_updates
from tartib.pipeline.inputs import Paths, listed

if TYPE_CHECKING:
    from moses_ext.raw_text.corrections import Corrections

_Search = Callable[[Decoder, Feed[str] | Feed[Value]], Feed[list[Translation]]]


class Translator:
    """A phrase-based or synthesis model, loaded from a model folder or a moses.ini.

    Any number of threads may call it at once, and each call searches on up to `threads` of its own. It keeps
    the model that it loaded, even if the folder is then updated, replaced or deleted, until it is told to
    `reload`.

    The model's settings hold for the options that are None. With `mbr`, the best translation is the one with
    the highest expected BLEU among the 200 likeliest. With the models to `combine`, it is chosen in that way
    from the lists of all of them; the other options are not for those. `encoding` is that of documents,
    glossaries and files of source trees, and the moses.ini's if that is not UTF-8.

    Wherever a term of the `glossary` occurs, in any case, the output has its translation.
    """

    def __init__(
        self,
        model: StrPath,
        *,
        mbr: bool = False,
        combine: Paths = (),
        glossary: GivenGlossary | None = None,
        distortion_limit: int | None = None,
        pop_limit: int | None = None,
        max_sentence_length: int | None = None,
        threads: int | None = None,
        encoding: str = "utf-8",
    ) -> None:
        self._model, self._other_models = model, listed(combine)
        self._reopen = partial(
            Translator,
            model,
            mbr=mbr,
            combine=combine,
            distortion_limit=distortion_limit,
            pop_limit=pop_limit,
            max_sentence_length=max_sentence_length,
            threads=threads,
            encoding=encoding,
        )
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
            self._stamps = self._file_stamps()
            self._processing = load_processing(model)
            self._has_classes = self._processing.has_classes
            for other in self._other_models:
                processing = load_processing(other)
                if (processing.languages, processing.japanese_words) != (
                    self._processing.languages,
                    self._processing.japanese_words,
                ):
                    remedy = "combine models of the same text"
                    raise input_error(other, None, f"takes other text than {model}", remedy)
                self._has_classes &= processing.has_classes
            self._decoder = open_decoder(model, threads=threads, **self._switches)
            self._other_decoders = [open_decoder(other, threads=threads) for other in self._other_models]
            self._processing.output("")  # loads the recaser
            self._corrections = self._load_corrections()
        self._glossary = (
            None if glossary is None else load_glossary(glossary, self._processing.languages, encoding)
        )
        if self._glossary and self._decoder.config.settings.xml_input != "pass-through":
            raise input_error(
                model, None, "takes Moses' markup", "give the terms in that, or remove its [xml-input]"
            )

    def reload(self) -> bool:
        """Loads the model again if it has been updated, tuned or trained since, and returns whether it had.

        Calls that are under way finish with the old model. After an error, the old model stays.
        """
        if self._file_stamps() == self._stamps:
            return False
        fresh = self._reopen()
        fresh._glossary = self._glossary
        vars(self).update(vars(fresh))
        return True

    def translate(
        self, lines: Iterable[str], *, source_trees: StrPath | None = None
    ) -> Iterator[Translation]:
        """The best translation of each line, as soon as it is found.

        A line that is too long gives an empty translation, and a TartibError after the last line.

        A model of raw text takes raw lines, and `text` is then recased and detokenised; `phrases` stay in the
        model's tokens. A synthesis model takes the parses in the CoNLL-U file `source_trees` in place of its
        parser's.
        """
        if not self._reads_lines:
            return self._of_tokens(lines, source_trees, self._best).map(lambda found: found[0])
        return self._of_lines(lines, source_trees, self._best, 1, in_text=True).map(lambda found: found[0])

    def translate_nbest(
        self,
        lines: Iterable[str],
        size: int,
        *,
        distinct: bool = False,
        detokenize: bool = False,
        source_trees: StrPath | None = None,
    ) -> Iterator[list[Translation]]:
        """As `translate`, but up to `size` derivations of each line; with `distinct`, no text twice.

        They are in order of model score, whatever `mbr` and `combine` say, and in the model's tokens, even if
        it takes raw lines. With `detokenize`, `text` and `nbest_line` have ordinary text.
        """
        size = Value(str(size), "--nbest").integer(1)
        if detokenize:
            self._check_is_raw("it has no other text to give", "leave out --detokenize")

        def search(decoder: Decoder, sentences: Feed[str] | Feed[Value]) -> Feed[list[Translation]]:
            # For a size of 1, `Decoder.translate` would give the choice of minimum Bayes risk.
            if self._mbr:
                return decoder.decode(sentences, nbest=size, distinct=distinct).map(
                    lambda result: result.nbest
                )
            return decoder.translate(sentences, nbest=size, distinct=distinct)

        if not self._reads_lines:
            return self._of_tokens(lines, source_trees, search)
        return self._of_lines(lines, source_trees, search, size, in_text=detokenize, in_lists=detokenize)

    def translate_document(self, file: StrPath, format: str) -> str:
        """The document with its text translated. `format` is html, srt or po.

        The `file` - is standard input. Write the result as UTF-8, with no change to its line ends.
        """
        from moses_ext.documents.formats import translate_document

        self._check_is_raw("a document is raw text", "train a model without --tokenized")

        def translate(lines: Iterable[str]) -> Iterator[str]:
            return (translation.text for translation in self.translate(lines))

        language = self._processing.languages[1]
        return translate_document(TextFile(file, self._encoding), format, translate, language=language)

    def _on(self, workers: Workers) -> Self:
        """A translator that searches on `workers`. Those of a cluster load the models from their files."""
        moved = copy(self)
        moved._decoder = spread(self._decoder, workers, self._model, self._switches)
        others = zip(self._other_decoders, self._other_models, strict=True)
        moved._other_decoders = [spread(decoder, workers, model, {}) for decoder, model in others]
        return moved

    def _file_stamps(self) -> list[tuple[int, int] | None]:
        inis = (
            Path(model, CONFIG) if Path(model).is_dir() else Path(model)
            for model in (self._model, *self._other_models)
        )
        return [_stamp(path) for ini in inis for path in (ini, ini.with_name(UPDATES))]

    def _load_corrections(self) -> "Corrections | None":
        """A model that takes Moses' markup has none."""
        folder, is_plain = folder_of(self._model), self._decoder.config.settings.xml_input == "pass-through"
        if not (is_plain and (folder / MANIFEST).exists() and (pairs := read_updates(folder))):
            return None
        from moses_ext.raw_text.corrections import Corrections

        return Corrections((pair.source, pair.target) for pair in pairs)

    @property
    def _reads_lines(self) -> bool:
        """If not, the decoder gets them as they are."""
        return bool(self._processing.languages or self._glossary or self._corrections)

    def _check_is_raw(self, reason: str, remedy: str) -> None:
        if not self._processing.languages:
            raise input_error(self._model, None, f"was trained on tokenised text, and {reason}", remedy)

    def _best(self, decoder: Decoder, sentences: Feed[str] | Feed[Value]) -> Feed[list[Translation]]:
        if self._other_decoders:
            return combine_systems([decoder, *self._other_decoders], sentences).map(lambda best: [best])
        return decoder.translate(sentences)

    def _of_tokens(
        self, lines: Iterable[str], trees: StrPath | None, search: _Search
    ) -> Feed[list[Translation]]:
        decoder, given = self._with_trees(given_lines(lines), trees)
        return search(decoder, given.map(self._processing.source))

    def _of_lines(
        self,
        lines: Iterable[str],
        trees: StrPath | None,
        search: _Search,
        size: int,
        *,
        in_text: bool,
        in_lists: bool = False,
    ) -> Feed[list[Translation]]:
        """The last two say where a translation has ordinary text, if the model has that."""
        from moses_ext.raw_text.reading import Reading
        from tartib.model.lines import translate_lines

        decoder, given = self._with_trees(given_lines(lines), trees)
        reading = Reading(self._has_classes, self._glossary, trees is None, self._corrections)
        return translate_lines(
            given, self._processing, reading, partial(search, decoder), size, in_text, in_lists
        )

    def _with_trees(self, given: Feed[str], trees: StrPath | None) -> tuple[Decoder, Feed[str]]:
        """The decoder for one call, and its input. All `trees` are checked before any line is translated."""
        if trees is None:
            return self._decoder, given
        from synth.dependency.matching import match_trees
        from synth.synthesis.decoder import SynthesisDecoder

        if not isinstance(self._decoder, SynthesisDecoder):
            raise TartibError("a phrase-based model uses no source trees; leave out --source-trees")
        lines = list(given)
        matched = match_trees(
            list(map(self._processing.source, lines)), "input", TextFile(trees, self._encoding)
        )
        return self._decoder.with_trees(matched), Feed(lines)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns
