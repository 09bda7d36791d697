"""The native joint model, against the torch network that it was trained as."""

import shutil

import numpy as np
import pytest

import tiny_networks

tiny_networks.require()

import torch

import tartib
from moses_ext.features.neural_joint._native import affiliate
from moses_ext.features.neural_joint.model import AFTER, BEFORE, BOUNDARY, MISSING, RARE, REACH, Model
from moses_ext.features.neural_joint.network import JointNetwork


@pytest.fixture(scope="module")
def model(demo_corpus, tmp_path_factory):
    files = {"source": "train.ur", "target": "train.en", "alignment": "train.align"}
    options = {role: demo_corpus / name for role, name in files.items()}
    out = tmp_path_factory.mktemp("joint") / "model"
    with tiny_networks.tiny_networks():
        yield tartib.train(**options, tokenized=True, reordering="supertag", neural_parts="joint", out=out)


@pytest.fixture(scope="module")
def lines(demo_corpus):
    return [*(demo_corpus / "test.ur").read_text().splitlines(), "استاد نے xyz لکھا ۔"]


def torch_values(folder, source, phrases):
    """The feature's four values, and log Z for each word."""
    stored = Model.load(folder / "joint-model.safetensors")
    names = stored.vocabularies
    network = JointNetwork(names, torch.ones(len(names.target)), 0).eval().requires_grad_(False)
    network.load_state_dict({name: torch.tensor(array) for name, array in stored._weights.items()})

    ids = [BEFORE] * (REACH + 1) + list(map(names.source_id, source)) + [AFTER] * (REACH + 1)
    pieces, shares = torch.zeros(1, len(ids), 9, dtype=torch.long), torch.zeros(1, len(ids), 9)
    for place, word in enumerate(source, REACH + 1):
        for slot, piece in enumerate(names.pieces(word)):
            pieces[0, place, slot], shares[0, place, slot] = piece, 1 / len(names.pieces(word))
    units = [each[0] for each in network.source_units(torch.tensor([ids]), pieces, shares)]

    def number(vocabulary, word):
        return vocabulary.index(word) if word in vocabulary else RARE

    steps, counts = [], [0] * len(source)
    for phrase in phrases:
        affiliations = affiliate(phrase.links, phrase.end - phrase.start, len(phrase.words))
        for word, label, (position, is_linked) in zip(
            phrase.words, phrase.factors[1], affiliations, strict=True
        ):
            label = number(names.labels, label) if label else MISSING
            steps.append((number(names.target, word), label, phrase.start + position + 1, is_linked))
        for position, _ in phrase.links:
            counts[phrase.start + position] += 1

    history, last_label, last, words, jumps, sums = [BOUNDARY] * 3, BOUNDARY, 0, 0, 0, []
    for word, label, position, is_linked in [*steps, (BOUNDARY, BOUNDARY, len(source) + 1, True)]:
        for_word, for_jump = network.history_units(torch.tensor([history]), torch.tensor([last_label]))
        own, others = network.word_logits(
            units[0][position] + for_word, torch.tensor([word]), torch.arange(len(names.target))
        )
        words += float(own)
        sums.append(float(others.logsumexp(1)))
        if is_linked:
            arriving, distance = units[2][None, None, position], torch.tensor([[position - last]])
            jumps += float(network.jump_logits(units[1][last] + for_jump, arriving, distance))
            last = position
        history, last_label = [word, *history[:2]], label
    fertilities = network.fertility_logits(units[3]).log_softmax(1)
    fertility = sum(float(fertilities[place, min(count, 2)]) for place, count in enumerate(counts, 1))
    return [words, jumps, fertility, sum(word == RARE for word, *_ in steps)], sums


def test_feature_values_are_those_of_the_torch_network(model, lines):
    lines = [*lines[:3], lines[-1]]
    for line, found in zip(lines, tartib.Translator(model).translate_nbest(lines, 200), strict=True):
        for translation in found[::40]:
            expected, _ = torch_values(model, line.split(), translation.phrases)
            assert translation.features["NeuralJointModel0"] == pytest.approx(expected, abs=2e-3)


def test_the_search_adds_up_the_same_scores_as_the_lists_do(model, lines):
    """So recombination loses nothing, and the estimates are taken back."""
    for found in tartib.Translator(model).translate_nbest(lines, 300):
        scores = [translation.score for translation in found]
        assert scores == pytest.approx(sorted(scores, reverse=True), abs=1e-3)


def test_it_is_self_normalised(model, lines):
    translations = zip(lines[:8], tartib.translate(model, lines), strict=False)
    sums = [z for line, best in translations for z in torch_values(model, line.split(), best.phrases)[1]]
    assert np.abs(sums).mean() < 0.5


def test_it_can_translate_by_itself(model, lines, demo_corpus, tmp_path):
    ini = shutil.copytree(model, tmp_path / "model") / "moses.ini"
    head, weights = ini.read_text().split("[weight]")

    def bleu(joint):
        rows = [row.split() for row in weights.strip().splitlines()]
        kept = {"NeuralJointModel0=": joint, "UnknownWordPenalty0=": "1"}
        rows = [f"{name} {kept.get(name, ' '.join('0' * len(values)))}\n" for name, *values in rows]
        ini.write_text(f"{head}[weight]\n{''.join(rows)}")
        texts = [each.text for each in tartib.translate(ini, lines[:-1])]
        return tartib.score(texts, demo_corpus / "test.en", tokenized=True, threads=1).bleu

    assert bleu("1 1 1 -5") > 75 > 30 > bleu("0 0 0 0")


@pytest.mark.parametrize(
    ("links", "sizes", "expected"),
    [
        ([(2, 0), (0, 0), (1, 0)], (3, 1), [(1, True)]),
        ([(0, 0), (1, 2)], (2, 4), [(0, True), (1, False), (1, True), (1, False)]),
        ([(1, 0), (0, 3)], (2, 4), [(1, True), (1, False), (0, False), (0, True)]),
        ([], (4, 2), [(1, True), (3, True)]),
    ],
)
def test_affiliation_follows_the_papers_three_rules(links, sizes, expected):
    assert affiliate(links, *sizes) == expected
