"""A researcher's model as a feature: the line `Plugin name=... class=... [path=...] [key=value ...]`."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moses_ext.features import _native
from moses_ext.features.feature import Feature, Loader
from moses_ext.features.hooks import Annotator, Rescorer, SourceSentence, TrainingData
from moses_ext.features.line import FeatureLine, split_line
from moses_ext.ini import Value
from moses_ext.plugins import models
from moses_ext.plugins.calling import LoadedModel, first_weights
from moses_ext.plugins.finding import HOW_TO_ADD, blaming, find_plugin, plugin_error
from moses_ext.stopping import check_stopped
from moses_ext.tables.lines import read_links
from moses_ext.text import restore, split_words

if TYPE_CHECKING:
    from moses_ext.decoder import Translation

_BATCH_SIZE = 16
_OWN_KEYS = {"name", "class", "path", "num-features", "tuneable", "tuneable-components", "filterable"}


@dataclass(frozen=True, kw_only=True)
class PluginFeature(Feature):
    type = "Plugin"
    is_repeatable = True

    plugin: str
    plugin_arguments: tuple[tuple[str, str], ...]

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        name = line.take("class")
        plugin = _find(name)
        files, common = line.files("path"), line.common(len(first_weights(plugin)), last=False)
        if _has(plugin, "load") and not files:
            raise name.error(f"{name.text} has a method load, but no file", "add path=...")
        arguments = tuple((key, line.take(key).text) for key in line.left())
        return _feature_class(plugin)(
            plugin=name.text, plugin_arguments=arguments, other_files=files, **common
        )

    @property
    def shown(self) -> str:
        return self.plugin

    def arguments(self) -> dict[str, object]:
        return {"class": self.plugin, **dict(self.plugin_arguments)}

    def load(self, loader: Loader) -> LoadedModel:
        plugin = _find(self.line.part(self.plugin))
        return LoadedModel(plugin, dict(self.plugin_arguments), self.files().get("path"))


class _Phrases(Annotator, PluginFeature):
    batch_size = _BATCH_SIZE

    def annotate(self, loaded: LoadedModel, sentences: Sequence[SourceSentence]) -> Iterable["array[float]"]:
        # Options that differ only in their labels are one pair.
        rows: dict[models.PhrasePair, int] = {}
        options = [[rows.setdefault(pair, len(rows)) for pair in _phrase_pairs(each)] for each in sentences]
        values, size = loaded.score_each(list(rows)), len(self.weights)
        for numbers in options:
            yield array("f", (value for row in numbers for value in values[row * size : (row + 1) * size]))

    def native(self, first: int, loaded: LoadedModel) -> _native.Factory:
        return _native.tabulated_phrases(self.name, first, len(self.weights))


class _Jumps(Annotator, PluginFeature):
    batch_size = _BATCH_SIZE

    def annotate(self, loaded: LoadedModel, sentences: Sequence[SourceSentence]) -> Iterable["array[float]"]:
        return loaded.score_tables([_restored(sentence.words) for sentence in sentences], extra_rows=1)

    def native(self, first: int, loaded: LoadedModel) -> _native.Factory:
        return _native.tabulated_jumps(self.name, first, len(self.weights))


class _WordPairs(Annotator, PluginFeature):
    batch_size = _BATCH_SIZE

    def annotate(self, loaded: LoadedModel, sentences: Sequence[SourceSentence]) -> Iterable["array[float]"]:
        return loaded.score_tables([_restored(sentence.words) for sentence in sentences], extra_rows=0)

    def native(self, first: int, loaded: LoadedModel) -> _native.Factory:
        return _native.tabulated_word_pairs(self.name, first, len(self.weights))


class _Reranking(Rescorer, PluginFeature):
    batch_size = _BATCH_SIZE

    @property
    def list_size(self) -> int:
        size: Any = getattr(_find(self.line.part(self.plugin)), "list_size", None)
        if not isinstance(size, int) or not 1 <= size <= 1_000_000:
            raise plugin_error(self.plugin, "needs `list_size` to be a whole number from 1 to 1000000")
        return size

    def rescore(
        self, loaded: LoadedModel, sources: Sequence[list[str]], lists: Sequence[Sequence["Translation"]]
    ) -> Iterable["array[float]"]:
        groups = [
            [models.Candidate(source, tuple(t._words()), t) for t in translations] if source else []
            for source, translations in zip(map(_restored, sources), lists, strict=True)
        ]
        values, size = loaded.score_each([each for group in groups for each in group]), len(self.weights)
        bounds = pairwise(accumulate((len(group) * size for group in groups), initial=0))
        for (start, end), translations in zip(bounds, lists, strict=True):
            yield values[start:end] or array("f", [0] * len(translations) * size)


_FEATURE_CLASSES: dict[type[models.Model], type[PluginFeature]] = {
    models.PhraseFeature: _Phrases,
    models.JumpFeature: _Jumps,
    models.WordPairFeature: _WordPairs,
    models.Reranker: _Reranking,
}


@dataclass(frozen=True)
class PluginTrainer:
    plugin: type[models.Model]
    arguments: tuple[tuple[str, str], ...]

    @staticmethod
    def find(asked: Value) -> "PluginTrainer | None":
        """`asked` is like `Name key=value`."""
        name, values = split_line(asked)
        for key, value in values.items():
            if key in _OWN_KEYS or "#" in key + value.text:
                raise asked.error(f"a moses.ini cannot hand {key}={value.text} to a plug-in", "leave it out")
        plugin = find_plugin(name, models.Model)
        if plugin and _has(plugin, "load") and not _has(plugin, "train"):
            raise plugin_error(name, "has a method load, but no method train to write the file for it")
        arguments = tuple((key, value.text) for key, value in values.items())
        return PluginTrainer(plugin, arguments) if plugin else None

    @property
    def _file(self) -> Path | None:
        return Path(f"plugin.{self.plugin.__name__}") if _has(self.plugin, "train") else None

    def train(self, data: TrainingData, folder: Path) -> None:
        name = self.plugin.__name__
        with blaming(name):
            model = self.plugin(**dict(self.arguments))
            if self._file:
                model.train(_SentencePairs(data), folder / self._file)
        for (
            file
        ) in folder.iterdir():  # any other could replace one of the model's, and an export would lose it
            if Path(file.name) != self._file:
                problem = f"wrote {file.name}, but its method train may write only the file that it is given"
                raise plugin_error(name, problem)
        if self._file and not (folder / self._file).is_file():
            raise plugin_error(name, "wrote no file at the path that its method train was given")

    def add_to(self, features: Sequence[Feature]) -> list[Feature]:
        name = self.plugin.__name__
        feature = _feature_class(self.plugin).new(
            f"{name}0",
            first_weights(self.plugin),
            plugin=name,
            plugin_arguments=self.arguments,
            other_files=(("path", self._file),) if self._file else (),
        )
        return [*features, feature]


@dataclass(frozen=True)
class _SentencePairs:
    data: TrainingData

    def __iter__(self) -> Iterator[models.SentencePair]:
        for index in range(len(self.data.corpus)):
            check_stopped()
            source, target = _restored(self.data.source[index]), _restored(self.data.target[index])
            if source and target:
                yield models.SentencePair(source, target, tuple(sorted(self.data.corpus.links(index))))


def _find(name: Value) -> type[models.Model]:
    if plugin := find_plugin(name.text, models.Model):
        return plugin
    raise name.error(f"the plug-in {name.text} is not installed", HOW_TO_ADD)


def _has(plugin: type[models.Model], method: str) -> bool:
    return getattr(plugin, method) is not getattr(models.Model, method)


def _feature_class(plugin: type[models.Model]) -> type[PluginFeature]:
    return next(feature for kind, feature in _FEATURE_CLASSES.items() if issubclass(plugin, kind))


def _restored(words: Iterable[str]) -> models.Words:
    return tuple(map(restore, words))


def _phrase_pairs(sentence: SourceSentence) -> Iterator[models.PhrasePair]:
    words = _restored(sentence.words)
    for start, end, text, links in sentence.options():
        target = _restored(token.partition("|")[0] for token in split_words(text))
        yield models.PhrasePair(words[start:end], target, tuple(read_links(links)), words, start, end)
