"""Learns the lexicon and the template weights of the transition system."""

from moses_ext.resources import thread_count
from moses_ext.text.writing import write_lines
from synth.ordering import transition
from synth.ordering.folds import Training
from synth.ordering.learning import GRAMMAR
from synth.ordering.system import json_text


def train_transition(training: Training) -> dict[str, int]:
    recipe = training.recipe
    gold, parsed = training.material.dependency_trees
    lexicon = transition.learn_tags(gold + parsed)
    write_lines(training.folder / GRAMMAR, [json_text({"lexicon": lexicon.entries})])
    if recipe.has_network and gold:
        parsed = []  # the templates gain nothing from text of another kind
    words = [word for tree in gold + parsed for word in tree.words]
    threads = thread_count(training.material.threads)
    learner = transition.Learner(transition.Encoder(lexicon), words, recipe, threads)
    return training.learn(gold, parsed, learner.update)
