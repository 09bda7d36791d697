import json
import math

import pytest
from hypothesis import given, settings

import tartib
from moses_ext.phrases._native import oriented_pairs
from oracles.label_tables import true_orientations
from oracles.phrase_tables import blocks, save_sentences, sentences


@settings(max_examples=200, deadline=None, derandomize=True)
@given(sentences())
def test_orientations_are_those_of_the_definitions(tmp_path_factory, sentence):
    corpus = save_sentences(tmp_path_factory.mktemp("corpus"), [sentence])
    found = {(s, t - 1, u, v - 1): rest for (s, t), (u, v), rest in oriented_pairs(corpus, 0, 3)}
    assert set(found) == set(blocks(sentence, 3))
    for block, (backward, forward, backward_block, forward_block) in found.items():
        of_phrases = true_orientations(sentence, block, blocks(sentence, 3))
        of_blocks = true_orientations(sentence, block, blocks(sentence))
        assert ("MSDD"[backward], "MSDD"[backward_block]) == (of_phrases[0], of_blocks[0])
        if block[3] + 1 == len(sentence[1]):
            assert forward is forward_block is None
            continue
        assert "MSDD"[forward] == of_phrases[1]
        # A decoder cannot rule out a block that is still to come, but never misses one.
        assert of_blocks[1] in ("D", "MSDD"[forward_block])


def write(folder, name, source, target, links):
    files = {role: folder / f"{name}.{role}" for role in ("source", "target", "alignment")}
    for path, lines in zip(files.values(), (source, target, links), strict=True):
        path.write_text("".join(line + "\n" for line in lines))
    return files


def test_figures_worked_out_by_hand(tmp_path):
    training = write(tmp_path, "train", ["a b"] * 3, ["A B", "A B", "B A"], ["0-0 1-1", "0-0 1-1", "0-1 1-0"])
    model = tartib.train(
        **training, tokenized=True, reordering="wbe-msd-bidirectional-fe", lm_order=2, out=tmp_path / "model"
    )
    held_out = write(tmp_path, "dev", ["a b", "c b"], ["B A", "C B"], ["0-1 1-0", "0-0 1-1"])
    backward, forward = tartib.inspect_orientations(model, **held_out)

    # Training saw b monotone twice and discontinuous once, and a monotone twice and swapped once.
    # Held out, b is discontinuous and then monotone, a is swapped, and c is unknown.
    rare, common = -math.log2(1.5 / 4.5), -math.log2(2.5 / 4.5)
    assert (backward.direction, backward.orientations) == ("backward", "phrase-msd")
    assert backward.overall.instances == 3
    assert backward.overall.cross_entropy == pytest.approx((2 * rare + common) / 3, abs=1e-5)
    assert backward.overall.accuracy == pytest.approx(100 / 3)
    assert backward.guess.cross_entropy == pytest.approx(math.log2(3))
    assert backward.by_orientation["swap"].cross_entropy == pytest.approx(rare, abs=1e-5)
    assert backward.by_frequency == {"2-4": backward.overall}
    assert list(forward.by_orientation) == ["swap"]
    assert forward.overall.instances == 1


def test_each_model_beats_a_constant_guess_on_its_own_corpus(cli, demo_model, demo_corpus):
    text = ["--source", demo_corpus / "train.ur", "--target", demo_corpus / "train.en"]
    text += ["--alignment", demo_corpus / "train.align"]
    results = json.loads(cli("inspect", "orientations", demo_model, *text, "--json"))
    assert [(result["feature"], result["direction"]) for result in results] == [
        (name, direction)
        for name in ("LexicalReordering0", "CcgReordering0")
        for direction in ("backward", "forward")
    ]
    for result in results:
        assert result["overall"]["cross_entropy"] < result["guess"]["cross_entropy"]
    assert "CcgReordering0, forward (phrase-msd)" in cli("inspect", "orientations", demo_model, *text)


def test_text_that_the_model_does_not_know_is_an_error(cli, demo_model, tmp_path):
    files = write(tmp_path, "dev", ["a b"], ["A B"], ["0-0 1-1"])
    flags = [part for role, path in files.items() for part in (f"--{role}", path)]
    assert "none of its phrase pairs" in cli("inspect", "orientations", demo_model, *flags, fails=True)
    files["alignment"].write_text("0-7\n")
    assert "dev.alignment:1" in cli("inspect", "orientations", demo_model, *flags, fails=True)
