"""Kinds of input that break other MT tools, through every command that they can reach."""

import gzip
import io
import json
import os
import re
import shutil
import threading
from dataclasses import asdict

import pytest

import tartib
from moses_ext.decoder.config import read_config
from moses_ext.errors import TartibError
from moses_ext.text import TextFile, split_words
from reorder.ccg import write_auto
from synth.dependency import conllu_text

SYNTAX = "| ||| [x] [] ((( < <s> </s> &amp; NULL UNK <unk>"
ODD = [
    SYNTAX,
    "b\u2028c d\u2029 \x85 \x0c e\xa0f",
    "",
    "  g\t h\u200b \u200f ",
    "i # _ ) >) (<L \\ j|k",
    "\xa0",
]
WORDS = [sorted(split_words(line)) for line in ODD]
SYSTEMS = ("ngram", "phrase", "ccg", "transition")
ONE = {"threads": 1}
ROW = "{}\t{}\t_\tX\t_\t_\t{}\tdep\t_\t_\n".format
# Comments without a space, a multiword, an empty node, crossing arcs, and a space in a form.
CONLLU = "#sent_id=1\n# any words\n" + ROW("1-2", "don't", "_") + ROW(1, "do", 3) + ROW(2, "n't", 4)
CONLLU += ROW("2.1", "x", "_") + ROW(3, "pay", 0) + ROW(4, "400 000", 3) + "\n"


def write(path, lines):
    path.write_bytes("".join(f"{line}\n" for line in lines).encode())
    return path


def written(command, *arguments, **options):
    command(*arguments, out=(stream := io.BytesIO()), **options)
    return stream.getvalue()


@pytest.fixture(scope="module")
def files(demo_corpus, tmp_path_factory):
    """A small corpus that ends in the odd lines, with all that can come with it."""
    folder = tmp_path_factory.mktemp("files")
    ur, en, links = (
        (demo_corpus / f"train.{x}").read_text().splitlines()[:12] for x in ("ur", "en", "align")
    )
    ur, en = ur + ODD, [*en, *ODD[:-1], "café"]
    links += [" ".join(f"{i}-{i}" for i in range(len(words))) for words in WORDS]
    found = {"source": ur, "target": en, "alignment": links}
    for role, lines in (("source_trees", ur), ("target_trees", en)):
        found[role] = [conllu_text(tree) for tree in tartib.dep_parse(lines, tokenized=True, **ONE)]
    found = {role: write(folder / role, lines) for role, lines in found.items()}
    found |= {"derivations": folder / "derivations", "lm": folder / "lm"}
    with found["derivations"].open("wb") as stream:
        write_auto(tartib.ccg_parse(en, tokenized=True, **ONE), stream)
    tartib.lm(found["target"], out=found["lm"], order=2, tokenized=True, **ONE)
    return found


def corpus(given, *more):
    return {role: given(role) for role in ("source", "target", "alignment", *more)} | ONE


def train(given, out, **options):
    options |= corpus(given, "derivations", "lm") | {"reordering": "ccg", "reuse": ()}
    return tartib.train(**options, tokenized=True, out=out)


def synth_train(given, out, **options):
    options |= corpus(given, "source_trees", "target_trees") | {"epochs": 1, "folds": 2, "reuse": ()}
    return tartib.synth_train(**options, tokenized=True, out=out)


@pytest.fixture(scope="module")
def models(files, tmp_path_factory):
    """Moved, after training, to a path with spaces."""
    folder = tmp_path_factory.mktemp("models") / "first"
    train(files.get, folder / "labels")
    synth_train(files.get, folder / "synthesis")
    tartib.train(**corpus(files.get), tokenized=True, reordering="none", out=folder / "plain")
    for name in SYSTEMS:
        treebank = files["derivations" if name == "ccg" else "target_trees"]
        options = {"epochs": 1} if name in ("ccg", "transition") else {}
        tartib.order_train(system=name, treebank=treebank, out=folder / name, **options, **ONE)
    return folder.rename(folder.with_name("my models"))


def contents(folder):
    """Without the folder's own path, or the checksum of a moses.ini that may hold that."""
    own = re.compile(re.escape(os.fsencode(folder)) + rb'|"config_checksum": \d+')
    return {path.name: own.sub(b"", path.read_bytes()) for path in folder.iterdir() if path.is_file()}


def figures(result):
    return {name: value for name, value in asdict(result).items() if "second" not in name}


def dep_train(given, out, **options):
    tartib.dep_train(out, treebank=given("target_trees"), text=given("target"), epochs=1, **ONE, **options)
    return out.read_bytes()


def ccg_train(given, out, **options):
    roles = {"treebank": "derivations", "conllu": "target_trees", "text": "target"}
    tartib.ccg_train(out, **{name: [given(role)] for name, role in roles.items()}, epochs=1, **options)
    return out.read_bytes()


# Each takes a function from a role to a path, the models, a path to write to, and options.
COMMANDS = {
    "train": lambda given, _, out, **o: contents(train(given, out, **o)),
    "synth train": lambda given, _, out, **o: contents(synth_train(given, out, **o)),
    "decorate": lambda given, models, out, **o: contents(
        tartib.decorate(models / "plain/moses.ini", **corpus(given, "derivations"), out=out, **o).parent
    ),
    "tune": lambda given, models, out, **o: (
        tartib.tune(
            models / "plain", given("source"), given("target"), out=out, nbest=5, max_iterations=2, **ONE, **o
        ).best.weights
    ),
    "align": lambda given, *_, **o: written(
        tartib.align, source=given("source"), target=given("target"), tokenized=True, **ONE, **o
    ),
    "lm": lambda given, *_, **o: written(tartib.lm, given("target"), **ONE, **o),
    "score": lambda given, *_, **o: tartib.score(given("source"), given("target"), **ONE, **o),
    "ccg labels": lambda given, *_, **o: written(tartib.ccg_labels, given("derivations"), **ONE, **o),
    "ccg train": lambda given, _, out, **o: ccg_train(given, out, **o),
    "ccg evaluate": lambda given, *_, **o: figures(
        tartib.ccg_evaluate(treebank=given("derivations"), **ONE, **o)
    ),
    "dep train": lambda given, _, out, **o: dep_train(given, out, **o),
    "dep evaluate": lambda given, *_, **o: figures(tartib.dep_evaluate(given("target_trees"), **o)),
    "order train": lambda given, _, out, **o: contents(
        tartib.order_train(
            system="ngram", treebank=given("derivations"), text=given("target"), out=out, reuse=(), **ONE, **o
        )
    ),
    "order evaluate": lambda given, models, _, **o: figures(
        tartib.order_evaluate(models / "ngram", given("target_trees"), **ONE, **o)
    ),
}


@pytest.mark.parametrize("name", COMMANDS)
def test_how_files_are_saved_changes_nothing(files, models, tmp_path, name):
    def piped(role):
        """From Windows, compressed, and without the last line end."""
        text = re.sub(r"(?<=.)\n\Z", "", files[role].read_bytes().decode())
        data = gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))
        os.mkfifo(pipe := tmp_path / f"{role} pipe")
        threading.Thread(target=pipe.write_bytes, args=[data], daemon=True).start()
        return pipe

    def legacy(role):
        (tmp_path / role).write_bytes(files[role].read_bytes().decode().encode("gb18030"))
        return tmp_path / role

    command = COMMANDS[name]
    clean = command(files.get, models, tmp_path / "clean")
    assert command(piped, models, tmp_path / "piped") == clean
    with pytest.raises(TartibError, match=rf"{tmp_path}/\w+:\d+: not valid utf-8; .*--encoding"):
        command(legacy, models, tmp_path / "refused")
    assert command(legacy, models, tmp_path / "legacy", encoding="gb18030") == clean


@pytest.mark.parametrize("name", ["train", "synth train", "decorate", "tune", "align", "score"])
def test_unequal_files_are_refused_with_both_counts(files, models, tmp_path, name):
    given = files | {"source": write(tmp_path / "short", ["a", "b"])}
    with pytest.raises(TartibError, match="one line for each sentence") as caught:
        COMMANDS[name](given.get, models, tmp_path / "out")
    assert all(part in str(caught.value) for part in ("short", "target", "has 2", "has 18"))
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["train", "synth train", "decorate", "raw"])
def test_swapped_links_are_recognised(demo_corpus, files, models, tmp_path, name):
    given = files | {"source": demo_corpus / "train.ur", "target": demo_corpus / "train.en"}
    swapped = re.sub(r"(\d+)-(\d+)", r"\2-\1", (demo_corpus / "train.align").read_text())
    given["alignment"] = write(tmp_path / "links", swapped.splitlines())
    raw = {"raw": lambda given, _, out: tartib.train(**corpus(given), out=out)}
    with pytest.raises(TartibError, match=r"links:1: the link '5-1' is outside .* 5 source and 7 target"):
        (COMMANDS | raw)[name](given.get, models, tmp_path / "out")


@pytest.mark.parametrize("name", ["labels", "synthesis", *SYSTEMS])
def test_odd_words_come_back_as_typed_line_for_line(models, name):
    results = (tartib.order if name in SYSTEMS else tartib.translate)(models / name, ODD[:-1], **ONE)
    assert [sorted(split_words(result.text)) for result in results] == WORDS[:-1]


@pytest.mark.parametrize("parse", [tartib.ccg_parse, tartib.dep_parse])
def test_parsers_keep_odd_words_and_a_paragraph(parse):
    lines = [*ODD, "a\rb", "the boy saw it . " * 300]
    assert [tree.words for tree in parse(lines, tokenized=True, **ONE)] == list(map(split_words, lines))


def test_a_word_may_hold_a_cr_in_training(tmp_path):
    text, links = write(tmp_path / "text", ["a\rb c"]), write(tmp_path / "links", ["0-0 1-1"])
    options = {"source": text, "target": text, "alignment": links, "reordering": "ccg", "tokenized": True}
    model = tartib.train(**options, out=tmp_path / "model", **ONE)
    assert next(tartib.translate(model, ["a\rb"], **ONE)).text == "a\rb"


def test_a_file_with_cr_for_line_ends_is_pointed_out_once(tmp_path, caplog):
    (tmp_path / "old").write_bytes(b"a\rb\r")
    file = TextFile(tmp_path / "old")
    assert list(file.lines()) == list(file.lines()) == ["a\rb"]
    assert caplog.text.count("has CR for its line ends") == 1


def test_control_characters_in_a_message_are_shown(cli):
    assert r"'a\rb' is not a derivation" in cli("ccg", "labels", "-", stdin="a\rb\n", fails=True)


def test_no_option_is_suggested_for_a_file_that_has_none(tmp_path):
    (tmp_path / "moses.ini").write_bytes("# a naïve café\n".encode("cp1252"))
    with pytest.raises(TartibError, match=r"moses.ini:1: .* convert it with iconv -t utf-8 -f cp1252"):
        read_config(tmp_path / "moses.ini")


def test_a_decorated_system_takes_in_the_files_that_it_cannot_name(files, models, tmp_path):
    system = shutil.copytree(models / "plain", tmp_path / "my system")
    ini = tartib.decorate(system / "moses.ini", **corpus(files.get, "derivations"), out=tmp_path / "out")
    shutil.rmtree(system)
    assert sorted(split_words(next(tartib.translate(ini, [SYNTAX], **ONE)).text)) == WORDS[0]


@pytest.mark.parametrize("start", ["", "\n", "# generator = a parser\n"])
def test_conllu_bags_are_recognised_after_any_comment(models, start):
    [found] = tartib.order(models / "transition", (start + CONLLU).splitlines(), **ONE)
    assert sorted(found.words) == ["000", "400", "do", "n't", "pay"]


def test_bags_may_look_like_comments(models):
    found = tartib.order(models / "ngram", ["# a", "", "b"], **ONE)
    assert [sorted(ordering.words) for ordering in found] == [["#", "a"], [], ["b"]]


def test_every_trainer_takes_all_of_conllu(files, tmp_path):
    treebank = write(tmp_path / "treebank", [CONLLU * 3])
    assert tartib.dep_train(tmp_path / "dep", treebank=treebank, epochs=1, **ONE).lifted_trees == 3
    tartib.ccg_train(tmp_path / "ccg", treebank=[files["derivations"]], conllu=[treebank], epochs=3)
    model = tartib.order_train(system="ngram", treebank=treebank, out=tmp_path / "order", **ONE)
    assert tartib.order_evaluate(model, treebank, **ONE).exact == 100
    with pytest.raises(TartibError, match="empty: holds no trees"):
        tartib.ccg_train(
            tmp_path / "no", treebank=[files["derivations"]], conllu=[write(tmp_path / "empty", [])]
        )


def test_a_long_bag_does_not_stop_the_rest_and_the_limit_can_be_raised(models):
    bags, found = ["a", "b " * 401, "c"], []
    with pytest.raises(TartibError, match=r"input:2: .* over 400 words; .*--max-sentence-length \(1 bag"):
        found += (ordering.text for ordering in tartib.order(models / "ngram", bags, **ONE))
    assert found == ["a", "", "c"]
    raised = tartib.order(models / "ngram", bags, max_sentence_length=401, **ONE)
    assert [len(ordering.words) for ordering in raised] == [1, 401, 1]


def test_evaluation_leaves_out_long_sentences(cli, models, tmp_path):
    treebank = write(tmp_path / "treebank", [CONLLU, ROW(1, "a", 0)])
    output = cli("order", "evaluate", models / "ngram", treebank, "--max-sentence-length", 3, "--json")
    assert json.loads(output)["sentences"] == 1


def test_synthesis_names_a_corpus_or_a_dev_set_that_is_too_small(files, models, tmp_path):
    empty = write(tmp_path / "empty", [""])
    with pytest.raises(TartibError, match="empty: holds no words"):
        synth_train(files.get, tmp_path / "out", dev_source=empty, dev_reference=empty)
    text, links = write(tmp_path / "text", ["a b"]), write(tmp_path / "links", ["0-0 1-1"])
    options = {"source": text, "target": text, "alignment": links, "source_lang": "en", "tokenized": True}
    with pytest.raises(TartibError, match="give --folds 1"):
        tartib.synth_train(**options, out=tmp_path / "out", **ONE)
    model = tartib.synth_train(**options, out=tmp_path / "out", folds=1, **ONE)
    assert next(tartib.translate(model, ["a"], **ONE)).text == "a"
