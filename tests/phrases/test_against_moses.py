import gzip
import hashlib
import random
import shutil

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


def noisy_demo(demo_corpus, folder, size):
    """The demo's links are tidy, so some are dropped and others added, as an aligner would."""
    rng = random.Random(1)
    sources, targets, alignments = (
        read_lines(demo_corpus / f"train.{end}")[:size] for end in ("ur", "en", "align")
    )
    noisy = []
    for source, target, alignment in zip(sources, targets, alignments, strict=True):
        links = {link for link in alignment.split() if rng.random() < 0.85}
        if rng.random() < 0.5:
            links.add(f"{rng.randrange(len(source.split()))}-{rng.randrange(len(target.split()))}")
        noisy.append(" ".join(sorted(links)))
    return save_corpus(folder, *("\n".join(lines) + "\n" for lines in (sources, targets, noisy)))


@pytest.mark.parametrize(
    ("smoothing", "switch"), [(None, ""), ("good-turing", "--GoodTuring"), ("kneser-ney", "--KneserNey")]
)
def test_the_phrase_table_equals_that_of_train_model(stock, demo_corpus, tmp_path, smoothing, switch):
    (ours := tmp_path / "ours").mkdir()
    train_tables(noisy_demo(demo_corpus, tmp_path, 40), ours, TableOptions(smoothing=smoothing))
    shutil.copy(tmp_path / "train.links", tmp_path / "train.union")
    options = ["--corpus", "train", "--f", "f", "--e", "e"]
    options += ["--alignment-file", "train", "--alignment", "union"]
    options += ["--first-step", "4", "--last-step", "6", "--score-options", switch, "--model-dir", "."]
    files = {"cwd": tmp_path, "reads": ["train.*"], "writes": ["phrase-table.gz", "lex.*"]}
    stock("scripts/training/train-model.perl", *options, **files)
    assert read_lines(ours / "phrase-table.gz") == read_lines(tmp_path / "phrase-table.gz")
    for name in ("lex.f2e", "lex.e2f"):
        assert sorted(read_lines(ours / name)) == sorted(read_lines(tmp_path / name))


@pytest.mark.parametrize("kind", ["wbe", "phrase", "hier"])
@pytest.mark.parametrize("orientations", ["msd", "mslr", "monotonicity", "leftright"])
def test_each_model_equals_moses_training_it_alone(stock, demo_corpus, tmp_path, kind, orientations):
    models = [name for name in ALL_MODELS if name.startswith(f"{kind}-{orientations}-")]
    train_tables(
        noisy_demo(demo_corpus, tmp_path, 12), tmp_path, TableOptions(reordering=models, max_length=5)
    )

    extracted = orientations.replace("leftright", "mslr")
    options = ["train.e", "train.f", "train.links", "extract", "5", "orientation", "--NoTTable"]
    options += ["--model", f"{kind}-{extracted}"]
    stock("bin/extract", *options, cwd=tmp_path, reads=["train.*"], writes=["extract.o"])
    (tmp_path / "sorted").write_text(
        "".join(f"{line}\n" for line in sorted(read_lines(tmp_path / "extract.o")))
    )
    for name in models:
        options = ["sorted", "0.5", "moses.", "--model", f"{kind} {extracted} {name}"]
        printed = stock(
            "bin/lexical-reordering-score", *options, cwd=tmp_path, reads=["sorted"], writes=["moses.*"]
        )
        expected = read_lines(tmp_path / f"moses.{name}.gz")
        if name.endswith("-f"):  # Moses sends the source phrases to standard output, not to the table
            sources = printed.split(" |||")[:-1]
            expected = [f"{source} |||{scores}" for source, scores in zip(sources, expected, strict=True)]
        assert read_lines(tmp_path / f"reordering-table.{name}.gz") == expected, name
