"""Each file of each kind of model is damaged in turn. The error names it, or else the output is the same."""

import gzip
import io
import json
import random
import shutil
from unittest.mock import Mock

import numpy as np
import pytest

import tartib
from faults.jobs import retrain, tune
from faults.victim import THOROUGH, snapshot
from moses_ext.errors import TartibError
from moses_ext.scratch import remove
from moses_ext.tuning.checkpoint import Checkpoint

KINDS = ["default", "synthesis", "ccg-parser", "dependency-parser"]
KINDS += [f"order-{system}" for system in ("ngram", "phrase", "ccg", "transition")]
FOLDER = object()
# A model without one of these is no damaged one, but that of an earlier release.
LATER_SETTINGS = {"edge_weight", "extended", "future_cost", "papers_back_off", "piece_penalty"}


def use(kind, model, texts):
    lines = {name: (texts / name).read_text().splitlines()[:2] for name in ("ur", "en")}
    if kind == "ccg-parser":
        return list(map(str, tartib.ccg_parse(lines["en"], model=model / "parser.npz", tokenized=True)))
    if kind == "dependency-parser":
        return [t.heads for t in tartib.dep_parse(lines["en"], model=model / "parser.bin", tokenized=True)]
    if kind.startswith("order-"):
        options = {"rescore": "dependency"} if kind == "order-phrase" else {}
        return [(o.text, o.score) for o in tartib.order(model, lines["en"], threads=1, **options)]
    return [(t.text, t.score) for t in tartib.translate(model, lines["ur"], pop_limit=5, threads=1)]


def json_changes(value, path=""):
    """The value with one part missing or of another type. Of many alike, only the first few are changed."""
    for other in (None, "text", -7, [], {}):
        if type(other) is not type(value) and not (other == -7 and isinstance(value, float)):
            yield f"{path} = {other!r}", other
    keys = (
        list(value)[: 2 if path.endswith(("/entries", "/lexicon")) else None]
        if isinstance(value, dict)
        else []
    )
    for key in keys:
        is_word = path.endswith(("/entries", "/lexicon"))  # with fewer words, those are still lexicons
        if not is_word and key not in LATER_SETTINGS:
            yield f"{path}/{key} removed", {k: v for k, v in value.items() if k != key}
        for name, changed in json_changes(value[key], f"{path}/{key}"):
            yield name, value | {key: changed}
    if isinstance(value, list) and value:
        yield from ((name, [changed, *value[1:]]) for name, changed in json_changes(value[0], f"{path}/0"))


def archive_changes(data):
    arrays = dict(np.load(io.BytesIO(data)))
    changes = {}
    for name, array in arrays.items():
        changes[f"{name} removed"] = {key: value for key, value in arrays.items() if key != name}
        for how, other in {
            "shorter": array[:-1],
            "narrower": array[..., :-1],
            "deeper": array[None],
            "objects": np.array([{}], object),
            "text": np.full(array.shape, "x"),
        }.items():
            if (name, how) not in (("header", "deeper"), ("rules", "shorter")):  # those are well formed
                changes[f"{name} {how}"] = arrays | {name: other}
    header = json.loads(arrays["header"].tobytes())
    for name, changed in [*json_changes(header), ("newer", header | {"version": 99})]:
        changes[name] = arrays | {"header": np.frombuffer(json.dumps(changed).encode(), np.uint8)}
    for name, changed in changes.items():
        np.savez(stream := io.BytesIO(), **changed)
        yield name, stream.getvalue()


def damages(file):
    """By name: the new bytes, None for no file, or FOLDER."""
    data = file.read_bytes()
    half, found = len(data) // 2, {}
    if file.suffix == ".npz":
        found |= archive_changes(data)
    elif ".json" in file.name:
        content = json.loads(gzip.decompress(data) if file.suffix == ".gz" else data)
        changes = [*json_changes(content), ("newer", content | {"format_version": 99})]
        found |= {name: json.dumps(changed).encode() for name, changed in changes}
    elif file.name.endswith(".arpa.gz"):
        found["cut at a line"] = b"".join(gzip.decompress(data).splitlines(keepends=True)[:-4])
    elif file.name == "moses.ini":
        lines = data.splitlines(keepends=True)
        found |= {f"cut at line {end}": b"".join(lines[:end]) for end in range(len(lines))}
    if not THOROUGH:
        found = dict(random.Random(file.name).sample(list(found.items()), min(len(found), 8)))
    found |= {"deleted": None, "a folder": FOLDER, "empty": b"", "cut": data[:half]}
    found |= {"zeroed": data[:half].ljust(len(data), b"\0"), "nested": b"[" * 100_000}
    return found


def put(file, content):
    remove(file)
    if content is FOLDER:
        file.mkdir()
    elif content is not None:
        file.write_bytes(content)


@pytest.mark.parametrize("kind", KINDS)
def test_damage_to_a_model_is_named_or_harmless(kind, trained, texts, tmp_path):
    model = shutil.copytree(trained(kind), tmp_path / "model")
    expected, faults, refused = use(kind, model, texts), [], 0
    for file in sorted(path for path in model.iterdir() if path.is_file()):
        original = file.read_bytes()
        for name, content in damages(file).items():
            put(file, content)
            try:
                if use(kind, model, texts) != expected:
                    faults.append((file.name, name, "other output"))
                elif content is FOLDER:
                    break  # it is never read
            except TartibError as error:
                refused += 1
                if file.name not in str(error) or "\n" in str(error):
                    faults.append((file.name, name, str(error)))
            except Exception as error:
                faults.append((file.name, name, repr(error)[:100]))
        put(file, original)
    assert refused and not faults, "\n".join(map(str, faults))


def test_training_again_mends_a_flipped_bit_and_keeps_the_weights(desk):
    before = snapshot(desk / "model")
    flipped = bytearray(before["lex.f2e"])
    flipped[5] ^= 1
    (desk / "model/lex.f2e").write_bytes(flipped)
    assert snapshot(retrain(desk, "none")) == before | {"lex.f2e.old1": flipped}


def test_a_table_that_was_replaced_on_purpose_works_and_is_never_lost(desk, caplog):
    table = desk / "model/phrase-table.gz"
    table.write_text(mine := "a ||| mine ||| 1 1 1 1\n")
    assert next(tartib.translate(desk / "model", ["a"])).text == "mine"
    assert f"{table} is smaller than when it was made" in caplog.text
    assert (retrain(desk, "none") / "phrase-table.gz.old1").read_text() == mine


def test_a_users_own_configuration_without_weights_gets_a_warning(desk, caplog):
    (desk / "own.ini").write_text(
        "[feature]\nPhraseDictionaryMemory num-features=4 path=model/phrase-table.gz\n"
    )
    assert next(tartib.translate(desk / "own.ini", ["a"])).text == "a"
    assert "own.ini: has no weights for PhraseDictionaryMemory0, so they are 1" in caplog.text


def test_damaged_steps_of_an_unfinished_run_are_done_again(desk, trained, monkeypatch):
    shutil.rmtree(desk / "model")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("tartib.pipeline.staging.commit", Mock(side_effect=KeyboardInterrupt))
        retrain(desk, "none")
    unfinished, expected = (desk / "model").rename(desk / "unfinished"), snapshot(trained("plain"))
    for file in [next(unfinished.rglob("phrase*.json")), next(unfinished.rglob("lex.e2f"))]:
        for name, content in damages(file).items():
            shutil.copytree(unfinished, desk / "model")
            put(desk / "model" / file.relative_to(unfinished), content)
            assert snapshot(retrain(desk, "none")) == expected, (file.name, name)
            shutil.rmtree(desk / "model")


def test_a_damaged_checkpoint_of_tuning_is_named(desk, monkeypatch):
    save = Checkpoint.save
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(Checkpoint, "save", lambda *arguments: save(*arguments) or 1 / 0)
        tune(desk)
    files = sorted((desk / "model/.moses.ini.tuning").iterdir())
    assert [file.name for file in files] == ["iterations.json", "nbest.1.gz"]
    for file in files:
        original = file.read_bytes()
        for content in damages(file).values():
            if content is not None or file.suffix == ".gz":  # with no index, tuning starts afresh
                put(file, content)
                with pytest.raises(TartibError, match=file.name):
                    tune(desk)
        put(file, original)
    assert len(tune(desk).iterations) == 2
