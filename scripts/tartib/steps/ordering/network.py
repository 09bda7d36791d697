"""The step that trains the network of the transition system."""

from moses_ext.text import write_atomically
from synth.dependency.heads import head_style
from synth.ordering import transition
from synth.ordering.material import Material, examples
from synth.ordering.network import NETWORK
from synth.ordering.network_training import train_network
from tartib.pipeline.staging import Report, Stage, Work


def make_network(stage: Stage, material: Material, heads: str, seed: int) -> None:
    stage.run("network", _train, material, heads, seed)


def _train(work: Work, material: Material, heads: str, seed: int) -> Report:
    gold, parsed = material.dependency_trees
    encoder = transition.Encoder(transition.learn_tags(gold + parsed))
    gold, parsed = (list(map(head_style(heads), examples(trees))) for trees in (gold, parsed))
    with write_atomically(work.folder / NETWORK) as stream:
        stream.write(train_network(gold, parsed, encoder, seed, work.progress))
    return {"treebank_sentences": len(gold), "parsed_sentences": len(parsed)}
