"""Options that several commands have, and their defaults."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Annotated

from moses_ext.text import StrPath
from moses_ext.text.sentences import FileOrSentences
from tartib.options.declaring import Flag

Paths = StrPath | Sequence[StrPath]
Texts = StrPath | Sequence[FileOrSentences]
"""One file, or a list in which each text is a file or a list of sentences."""
Corpora = FileOrSentences | Sequence[FileOrSentences]
"""One text or several. A list of strings is one text, of sentences, so give several files as `Path`s."""


def files(meaning: str) -> Flag:
    return Flag("FILE", f"{meaning} May be repeated.", repeated=True)


def corpus_files(meaning: str) -> Flag:
    """For `Corpora`."""
    return Flag("FILE", f"{meaning} May be repeated.", repeated=True, parse=_one_or_paths)


def _one_or_paths(names: list[str]) -> str | list[Path]:
    return names[0] if len(names) == 1 else list(map(Path, names))


Encoding = Annotated[
    str, Flag(None, "Encoding of input files that have no byte-order mark.", is_setting=False)
]
ENCODING = "utf-8"
Threads = Annotated[int | None, Flag(None, "Threads to use.  [default: all cores]", is_setting=False)]
Memory = Annotated[
    int | str, Flag("SIZE", "The most to hold for tables and LMs; the rest goes to disk.", is_setting=False)
]
MEMORY = "512M"
Scheduler = Annotated[
    str | None,
    Flag(
        "ADDRESS", "Run on this Dask scheduler's workers, which must see the model folder.", is_setting=False
    ),
]
Seed = Annotated[int, Flag("N", "The same seed gives the same result.")]
SEED = 1

Output = Annotated[StrPath | IO[bytes], Flag("FILE", "[default: standard output]")]
ModelFolder = Annotated[StrPath, Flag("DIR", "The model folder. Finished steps in it are reused.")]
Reuse = Annotated[
    Paths | None,
    Flag(
        "DIR",
        "A model to copy finished steps from, or none. May be repeated.  [default: those beside --out]",
        repeated=True,
        parse=lambda given: [] if given == ["none"] else given,
    ),
]

Source = Annotated[Corpora | None, corpus_files("The source side of a corpus, a sentence to a line.")]
Target = Annotated[Corpora | None, corpus_files("Its translation, line for line.")]
Parallel = Annotated[
    Paths | None,
    files("Both sides in one file: TSV, CSV, xlsx, TMX, XLIFF, JSON Lines or source ||| target."),
]
SourceLang = Annotated[
    str | None, Flag("CODE", "Such as ur, zh or de.  [default: ur, zh or und, by the script]")
]
TargetLang = Annotated[str, Flag("CODE", "The language of the target side.")]
Lang = Annotated[str, Flag("CODE", "Such as en, ur or zh.")]
Tokenized = Annotated[
    bool, Flag(None, "The text is tokenised and escaped as Moses takes it; touch nothing.", "--tokenized")
]
MaxSentenceLength = Annotated[int, Flag("N", "Drop pairs with more words on a side.")]
MaxRatio = Annotated[float, Flag(None, "Drop pairs with one side more than this many times the other.")]
Heuristic = Annotated[str, Flag("NAME", "How to join the two directions of alignment, by Moses' name.")]
Aligner = Annotated[
    str | None,
    Flag("NAME", "Align with a pretrained encoder, such as google-bert/bert-base-multilingual-cased."),
]

LanguageModels = Annotated[
    Paths, files("An ARPA or KenLM model to use. Without --lm-text, none is estimated.")
]
LmTexts = Annotated[Texts, files("Text to add to the target side for the LM.")]
LmPrune = Annotated[
    str | Sequence[int] | None,
    Flag("0,0,1", "Leave out the n-grams of each order that occur no more often, as lmplz --prune does."),
]
Features = Annotated[
    str | Sequence[str],
    Flag(
        "NAME",
        "Add a feature: word-translation, word-insertion, word-deletion, phrase-length, or a plug-in, "
        "as its name and any key=value. May be repeated.",
        spelling="--feature",
        repeated=True,
    ),
]

Neural = Annotated[bool, Flag(None, "Train neural networks too. It needs the extra neural.", "--neural")]
NeuralParts = Annotated[
    str | Sequence[str] | None, Flag("NAME,NAME", "Train only these networks: joint, transformer.")
]
NeuralMinutes = Annotated[
    float | None, Flag("X", "The longest to train them for.  [default: a fixed amount of work]")
]
OwnTransformer = Annotated[
    StrPath | None, Flag("DIR", "Your own CTranslate2 model, in place of the Transformer of --neural.")
]
Rerank = Annotated[
    StrPath | None,
    Flag("NAME", "Rank the 20 best again with a pretrained LM, such as openai-community/gpt2."),
]

Derivations = Annotated[
    Paths | None, files("Your own CCG parses of the target side: AUTO, XML, Prolog or supertags.")
]
ParserModel = Annotated[StrPath | None, Flag("FILE", "A parser model from tartib ccg train.")]
Beta = Annotated[float, Flag(None, "Keep labels seen this share as often as a pair's commonest.")]
MaxLength = Annotated[int, Flag("N", "Most words in a phrase.")]


@dataclass(frozen=True, kw_only=True)
class CorpusOptions:
    """The first options of the commands that train on a parallel corpus."""

    source: Source = None
    target: Target = None
    parallel: Parallel = None
    out: ModelFolder
    source_lang: SourceLang = None
    target_lang: TargetLang = "en"
    tokenized: Tokenized = False
    max_sentence_length: MaxSentenceLength = 100
    max_ratio: MaxRatio = 9
    alignment: Annotated[
        Corpora | None, corpus_files("Your own word links, like 0-0 2-1 with the source first, or GIZA++'s.")
    ] = None
    aligner: Aligner = None
