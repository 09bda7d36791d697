"""Options that several commands share."""

from typing import Annotated

from typer import Option

Encoding = Annotated[str, Option(help="Encoding of input files that have no byte-order mark.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Threads = Annotated[int | None, Option(help="Threads to use.  [default: all cores]", show_default=False)]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers, which must see the model folder."),
]
Tokenized = Annotated[
    bool, Option("--tokenized", help="The text is tokenised and escaped as Moses takes it; touch nothing.")
]

Source = Annotated[
    str | None, Option(metavar="FILE", help="The source side of the corpus, a sentence to a line.")
]
Target = Annotated[str | None, Option(metavar="FILE", help="Its translation, line for line.")]
Parallel = Annotated[
    str | None, Option(metavar="FILE", help="Both sides in one file: TSV, source ||| target lines, or TMX.")
]
SourceLang = Annotated[
    str | None, Option(metavar="CODE", help="Such as ur, zh or de.  [default: ur, zh or und, by the script]")
]
TargetLang = Annotated[str, Option(metavar="CODE", help="The language of the target side.")]
MaxSentenceLength = Annotated[int, Option(metavar="N", help="Drop pairs with more words on a side.")]
MaxRatio = Annotated[float, Option(help="Drop pairs with one side more than this many times the other.")]
Heuristic = Annotated[
    str, Option(metavar="NAME", help="How to join the two directions of alignment, by Moses' name.")
]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same result.")]
Memory = Annotated[
    str, Option(metavar="SIZE", help="The most to hold for tables and LMs; the rest goes to disk.")
]
ModelFolder = Annotated[str, Option(metavar="DIR", help="The model folder. Finished steps in it are reused.")]
Alignment = Annotated[
    str | None, Option(metavar="FILE", help="Your own word links, like 0-0 2-1, source first.")
]
LanguageModels = Annotated[
    list[str] | None,
    Option(
        metavar="FILE",
        help="An ARPA or KenLM model to use. Without --lm-text, none is estimated. May be repeated.",
    ),
]
LmTexts = Annotated[
    list[str] | None,
    Option(metavar="FILE", help="Text to add to the target side for the LM. May be repeated."),
]
Reuse = Annotated[
    list[str] | None,
    Option(
        metavar="DIR",
        help="A model to copy finished steps from, or none. May be repeated.  [default: those beside --out]",
    ),
]
References = Annotated[list[str], Option(metavar="FILE", help="Reference translations. May be repeated.")]

Derivations = Annotated[
    str | None,
    Option(metavar="FILE", help="Your own CCG parses of the target side: AUTO, XML, Prolog or supertags."),
]
ParserModel = Annotated[str | None, Option(metavar="FILE", help="A parser model from tartib ccg train.")]
Beta = Annotated[float, Option(help="Keep labels seen this share as often as a pair's commonest.")]
MaxLength = Annotated[int, Option(metavar="N", help="Most words in a phrase.")]


def models_to_reuse(given: list[str] | None) -> list[str] | None:
    return [] if given == ["none"] else given or None
