"""Aligning the words of a corpus, as training does."""

from moses_ext.alignment.symmetrizing import symmetrize
from moses_ext.corpora.giza import GizaAlignment, is_giza
from moses_ext.errors import TartibError
from moses_ext.text import StrPath
from moses_ext.text.language_codes import language_code
from tartib.options.declaring import shared_with, takes
from tartib.options.single_steps import AlignOptions
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs, Text, is_given
from tartib.pipeline.staging import passing_stage
from tartib.steps.preparing import AlignmentOptions, prepare_corpus


@takes(AlignOptions)
def align(options: AlignOptions) -> None:
    """Writes the alignment that `train` would make to `out`, a path or a binary stream.

    Each pair gets a line of links like `0-0 2-1`, source first, which is empty if cleaning dropped the pair.
    In place of `source` and `target`, it takes both in the file `parallel`, or another aligner's `forward`
    and `reverse` links to join.
    """
    aligning = AlignmentOptions(**shared_with(AlignmentOptions, options))
    source, target, parallel = map(is_given, (options.source, options.target, options.parallel))
    with passing_stage(options.out) as (stage, stream), Inputs(options.encoding, stage.scratch) as inputs:
        if ((source and target) or parallel) and not (options.forward or options.reverse):
            sides = Bitext(**shared_with(Bitext, options)).add_to(inputs)
            languages = sides.source_lang, language_code(options.target_lang)
            corpus = prepare_corpus(
                stage, sides.source, sides.target, None, languages, options.tokenized, aligning
            )
            stream.writelines(corpus.links.blocks())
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


def _links(inputs: Inputs, role: str, path: StrPath) -> Text:
    """GIZA++ links each word of its plain line at most once, so in `reverse` that line is the source."""
    file = inputs.add(role, path)
    if not is_giza(file):
        return file
    return inputs.saved_lines(
        GizaAlignment(file, is_reversed=role == "reverse").lines(), f"{file.name} (links)"
    )
