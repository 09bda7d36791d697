"""What a plug-in is written against. docs/extending.md has an example of each kind."""

from moses_ext.plugins.finding import register
from moses_ext.plugins.models import (
    Candidate,
    JumpFeature,
    PhraseFeature,
    PhrasePair,
    Reranker,
    SentencePair,
    WordPairFeature,
)
from reorder.chart.labeller import SpanLabeller

__all__ = [
    "Candidate",
    "JumpFeature",
    "PhraseFeature",
    "PhrasePair",
    "Reranker",
    "SentencePair",
    "SpanLabeller",
    "WordPairFeature",
    "register",
]
