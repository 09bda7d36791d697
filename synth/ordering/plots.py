"""Figures 6 to 8 of Liu and Zhang (2015), for one evaluation."""

from pathlib import Path

from matplotlib.figure import Figure

from moses_ext.errors import input_error
from moses_ext.text import StrPath, write_atomically
from synth.ordering.evaluation import Evaluation

_FORMATS = ("png", "svg", "pdf")


def plot_format(path: StrPath) -> str:
    if (suffix := Path(path).suffix[1:].lower()) not in _FORMATS:
        raise input_error(
            path, None, "is no kind of picture that Tartib draws", "end it in .png, .svg or .pdf"
        )
    return suffix


def plot(evaluation: Evaluation, path: StrPath) -> None:
    figure = Figure(figsize=(13, 3.8), layout="constrained")
    panels = (
        (evaluation.bleu_by_length, "Words in the sentence", "BLEU"),
        (evaluation.distortion, "Distortion, from", "% of words"),
        (evaluation.constituent_recall, "Constituent", "Recall, %"),
    )
    for axes, (figures, across, up) in zip(figure.subplots(1, 3), panels, strict=True):
        axes.bar(range(len(figures)), list(figures.values()), color="#3b6ea5")
        axes.set_xticks(range(len(figures)), list(figures), rotation=45, parse_math=False)
        axes.set(xlabel=across, ylabel=up)
        axes.spines[["top", "right"]].set_visible(False)
    with write_atomically(path) as stream:
        figure.savefig(stream, format=plot_format(path))
