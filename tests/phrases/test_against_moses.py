import gzip
import hashlib
import os
import subprocess

import pytest

from moses_ext.phrases.tables import TableOptions, train_tables
from oracles.phrase_tables import ALL_MODELS, read_corpus, read_lines, save_corpus

# Of the uncompressed tables that Moses makes from the whole corpora.
HASHES = {
    "ur": {
        "phrase-table": "00b148379cb3b084020d45fc832ac6d5cda784d65132bf236797a04b1fd296b7",
        "wbe-msd-bidirectional-fe": "f0764b250b95803da73b5e4077576167540458a9bc16ea468f95ca85c55f60a4",
        "hier-mslr-bidirectional-fe": "0e4287e8081e99570d94c730ba63b088ac9f500bf0a32db98c589599deaa5473",
    },
    "zh": {
        "phrase-table": "f61fb4c0c9db7fc3740e4e0f1b733c2676e44c5179d7b0d905b5e2fb28ea5d81",
        "wbe-msd-bidirectional-fe": "92b556913e37716c82e7c88b5c1e24f326eb3002fd2d2387328eef1e956990c4",
    },
}


def slice_files(shared):
    return [shared / "reference" / "slice" / f"train.{suffix}" for suffix in ("ur", "en", "gdfa")]


def test_the_reference_slice(shared, tmp_path):
    models = ["wbe-msd-bidirectional-fe", "phrase-msd-bidirectional-fe", "hier-mslr-bidirectional-fe"]
    train_tables(read_corpus(*slice_files(shared), tmp_path), tmp_path, TableOptions(reordering=models))
    reference = shared / "reference" / "slice"
    for name in ["phrase-table.gz", *(f"reordering-table.{model}.gz" for model in models)]:
        assert read_lines(tmp_path / name) == read_lines(reference / name), name
    for name in ("lex.f2e", "lex.e2f"):
        assert sorted(read_lines(tmp_path / name)) == sorted(read_lines(reference / f"{name}.gz"))


@pytest.mark.parametrize("smoothing", ["good-turing", "kneser-ney"])
def test_smoothing(shared, tmp_path, smoothing):
    train_tables(read_corpus(*slice_files(shared), tmp_path), tmp_path, TableOptions(smoothing=smoothing))
    expected = shared / "reference" / "slice" / f"phrase-table.{smoothing}.gz"
    assert read_lines(tmp_path / "phrase-table.gz") == read_lines(expected)


@pytest.mark.parametrize("language", HASHES)
def test_whole_corpora(shared, tmp_path, language):
    files = [shared / "data" / f"{language}-en" / f"train.{side}.gz" for side in (language, "en", "gdfa")]
    _, *models = HASHES[language]
    train_tables(read_corpus(*files, tmp_path), tmp_path, TableOptions(reordering=models, memory="64M"))
    for name, expected in HASHES[language].items():
        (path,) = tmp_path.glob(f"*{name}.gz")
        with gzip.open(path) as table:
            assert hashlib.file_digest(table, "sha256").hexdigest() == expected, name


@pytest.mark.parametrize("kind", ["wbe", "phrase", "hier"])
@pytest.mark.parametrize("orientations", ["msd", "mslr", "monotonicity", "leftright"])
def test_each_model_equals_moses_training_it_alone(shared, moses, tmp_path, kind, orientations):
    corpus = save_corpus(tmp_path, *("\n".join(read_lines(path)[:60]) for path in slice_files(shared)))
    models = [name for name in ALL_MODELS if name.startswith(f"{kind}-{orientations}-")]
    train_tables(corpus, tmp_path, TableOptions(reordering=models, max_length=5))

    def run(*command):
        environment = os.environ | {"LC_ALL": "C"}
        return subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True).stdout

    extracted = orientations.replace("leftright", "mslr")
    options = ["5", "orientation", "--model", f"{kind}-{extracted}", "--NoTTable"]
    run(moses / "bin" / "extract", "train.e", "train.f", "train.links", "extract", *options)
    run("sort", "-o", "sorted", "extract.o")
    for name in models:
        scorer = moses / "bin" / "lexical-reordering-score"
        printed = run(scorer, "sorted", "0.5", "moses.", "--model", f"{kind} {extracted} {name}")
        expected = read_lines(tmp_path / f"moses.{name}.gz")
        if name.endswith("-f"):  # Moses sends the source phrases to standard output, not to the table
            sources = printed.decode().split(" |||")[:-1]
            expected = [f"{source} |||{scores}" for source, scores in zip(sources, expected, strict=True)]
        assert read_lines(tmp_path / f"reordering-table.{name}.gz") == expected, name
