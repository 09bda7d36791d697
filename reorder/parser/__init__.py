"""A CCG supertagger and A* parser, with a trained model for English. Importing it imports numpy."""

from reorder.parser.evaluation import Evaluation
from reorder.parser.parser import Parse, Parser

__all__ = ["Evaluation", "Parse", "Parser"]
