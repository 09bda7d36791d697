"""`tartib translate`."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import tartib
from moses_ext.text import TextFile
from tartib.cli.options import Encoding, Glossary, Scheduler, Threads

if TYPE_CHECKING:
    from moses_ext.decoder import Translation


def translate(
    model: Annotated[str, Argument(metavar="DIR", help="A model folder, or a moses.ini.")],
    mbr: Annotated[
        bool, Option("--mbr", help="Choose by expected BLEU among the 200 likeliest translations.")
    ] = False,
    combine: Annotated[
        list[str] | None,
        Option(metavar="DIR2", help="Choose as --mbr does, from this model's list too. May be repeated."),
    ] = None,
    glossary: Glossary = None,
    format: Annotated[
        str | None,
        Option(metavar="html|srt|po", help="The input is a document: translate its text, and keep the rest."),
    ] = None,
    conllu: Annotated[
        bool, Option("--conllu", help="Print the trees that a synthesis model builds.")
    ] = False,
    source_trees: Annotated[
        str | None,
        Option(metavar="FILE", help="Your own parses of the input, as CoNLL-U, for a synthesis model."),
    ] = None,
    nbest: Annotated[
        int | None, Option(metavar="N", help="Print N derivations of each line, as a Moses n-best list.")
    ] = None,
    distinct: Annotated[bool, Option("--distinct", help="With --nbest, list no translation twice.")] = False,
    detokenize: Annotated[bool, Option("--detokenize", help="With --nbest, list ordinary text.")] = False,
    distortion_limit: Annotated[
        int | None, Option(help="Longest jump in the source; -1 for no limit.")
    ] = None,
    pop_limit: Annotated[
        int | None, Option(help="Hypotheses in each stack. More is slower, and finds better model scores.")
    ] = None,
    max_sentence_length: Annotated[
        int | None, Option(help="Leave lines with more words untranslated.  [default: 10000]")
    ] = None,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
    scheduler: Scheduler = None,
) -> None:
    """Translate standard input, line by line.

    A model of raw text takes raw text and gives ordinary text. Settings that are not given come from
    the model's moses.ini.
    """
    if nbest is not None and (mbr or combine):
        choice = "--mbr" if mbr else "--combine"
        raise tartib.TartibError(
            f"an n-best list is in order of model score; give {choice} or --nbest, not both"
        )
    if conllu and (combine or nbest is not None):
        raise tartib.TartibError("--conllu prints one model's best trees; leave out --combine and --nbest")
    if format is not None and (conllu or source_trees or nbest is not None):
        raise tartib.TartibError("--format gives a document; leave out --conllu, --source-trees and --nbest")
    options: dict[str, Any] = {
        "glossary": glossary,
        "distortion_limit": distortion_limit,
        "pop_limit": pop_limit,
        "max_sentence_length": max_sentence_length,
        "threads": threads,
        "scheduler": scheduler,
        "encoding": encoding,
    }
    if format is not None:
        document = tartib.translate_document(model, "-", format, mbr=mbr, combine=combine or (), **options)
        sys.stdout.buffer.write(document.encode())
        return
    lines, options["source_trees"] = TextFile("-", encoding).lines(), source_trees
    if nbest is None:
        for number, best in enumerate(
            tartib.translate(model, lines, mbr=mbr, combine=combine or (), **options), 1
        ):
            print(_conllu(best, number) if conllu else f"{best.text}\n", end="", flush=True)
        return
    lists = tartib.translate_nbest(model, lines, nbest, distinct=distinct, detokenize=detokenize, **options)
    for number, found in enumerate(lists):
        print(*(translation.nbest_line(number) for translation in found), sep="\n", flush=True)


def _conllu(translation: "Translation", number: int) -> str:
    """CoNLL-U has no empty sentences, so `sent_id` tells which line a tree is for."""
    from synth.dependency import conllu_text
    from synth.synthesis import target_tree

    tree = conllu_text(target_tree(translation))
    return tree and f"# sent_id = {number}\n# text = {translation.text}\n{tree}"
