"""Moses' own features, on random models, beside the real decoder.

Moses recombines hypotheses that these features tell apart, so the values in its n-best lists can be those of
another path. Its best derivation is always scored rightly, so that is what is looked for in our list.
"""

import io
import random
from itertools import product

import pytest

from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.output import weight_lines
from moses_ext.decoder.writing import config_text
from moses_ext.features.operation_sequence._native import write_operations
from moses_ext.ini import as_sections
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.text import Corpus, TextFile
from oracles.backoff import arpa_text

SOURCE, TARGET = ["a", "b", "c", ","], ["w", "x", "y", "!"]
LISTS = "sparse-words-source-top=source sparse-words-target-top=target"
ALL = "sparse-phrase=1 sparse-stack=1 sparse-between=1"
CASES = {
    "osm": "OpSequenceModel name=F num-features=5 path=osm input-factor=0 output-factor=0",
    "osm alone": "OpSequenceModel name=F num-features=1 path=osm support-features=no",
    "lengths": "PhraseLengthFeature name=F",
    "deletion": "SourceWordDeletionFeature name=F factor=0",
    "listed deletion": "SourceWordDeletionFeature name=F factor=0 path=source",
    "insertion": "TargetWordInsertionFeature name=F factor=0",
    "listed insertion": "TargetWordInsertionFeature name=F factor=0 path=target",
    "translation": "WordTranslationFeature name=F input-factor=0 output-factor=0",
    "triggers": "WordTranslationFeature name=F input-factor=0 output-factor=0 simple=0 source-context=1",
    "listed triggers": "WordTranslationFeature name=F input-factor=0 output-factor=0 source-context=1 "
    "ignore-punctuation=1 source-path=source target-path=target",
    **{
        f"{model} {name}": f"LexicalReordering name=F num-features={size} type={model}-fe-allff "
        f"input-factor=0 output-factor=0 path=orientations {ALL} {files}"
        for model, size, name, files in [
            ("wbe-msd-bidirectional", 6, "words", LISTS),
            ("hier-mslr-bidirectional", 8, "words", LISTS),
            ("hier-msd-backward", 3, "clusters", "sparse-clusters-source-k=clusters"),
            ("wbe-mslr-forward", 4, "both", f"{LISTS} sparse-clusters-target-k=clusters"),
            ("phrase-leftright-bidirectional", 4, "words", LISTS),
            ("wbe-monotonicity-bidirectional", 4, "words", LISTS),
            ("wbe-msd-bidirectional", 6, "weights", f"{LISTS} sparse-weights=fixed"),
        ]
    },
}


def random_links(rng, source, target):
    cells = list(product(range(len(source)), range(len(target))))
    links = rng.sample(cells, rng.randint(0, min(len(cells), len(source) + 1)))
    return " ".join(f"{i}-{j}" for i, j in sorted(links))


def aligned(folder, sources, targets, links):
    for name, lines in {"f": sources, "e": targets, "links": links}.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines))
    sides = (Corpus(TextFile(folder / name), str(folder)) for name in "fe")
    return AlignedCorpus(*sides, TextFile(folder / "links"), folder)


def operations(corpus):
    stream = io.BytesIO()
    write_operations(corpus, stream)
    return [line.split() for line in stream.getvalue().decode().splitlines()]


def operation_model(rng, folder, pairs):
    """Random scores for all operations, and for some bigrams of them."""
    sides = ([" ".join(pair[side]) for pair in pairs] for side in (0, 1))
    names = {name for line in operations(aligned(folder, *sides, pairs.values())) for name in line}
    names |= {"_TRANS_SLF_", "_INS_GAP_", "_JMP_FWD_", "_JMP_BCK_1", "_JMP_BCK_2", "_JMP_BCK_3"}
    ngrams = {(name,): (-rng.random(), -rng.random()) for name in [*sorted(names), "<s>", "</s>", "<unk>"]}
    for bigram in product(["<s>", *sorted(names)], sorted(names)):
        if rng.random() < 0.3:
            ngrams[bigram] = (-rng.random(), 0)
    return arpa_text({ngram: tuple(round(v, 3) for v in values) for ngram, values in ngrams.items()})


def write_model(rng, folder, line):
    sources = [(word,) for word in SOURCE] + [tuple(rng.choices(SOURCE, k=k)) for k in (2, 2, 2, 2, 3, 3, 3)]
    pairs = {}
    for source in sources * 2:
        target = tuple(rng.choices(TARGET, k=rng.randint(1, 3)))
        pairs[source, target] = random_links(rng, source, target)
    pairs = dict(sorted(pairs.items()))
    size = int(line.partition("num-features=")[2][:1] or 0)

    def rows(count):
        for (source, target), links in pairs.items():
            scores = " ".join(f"{rng.uniform(0.1, 1):.2f}" for _ in range(count))
            yield f"{' '.join(source)} ||| {' '.join(target)} ||| {scores}", links

    files = {
        "phrases": "".join(f"{row} ||| {links}\n" for row, links in rows(1)),
        "orientations": "".join(f"{row}\n" for row, _ in rows(size)),
        "osm": operation_model(rng, folder, pairs),
        "source": "a\nb\n,\n",
        "target": "w\nx\n!\n",
        "clusters": "a\t1\nb\t1\nc\t2\nw\t3\ny\t1\n",
        "fixed": "F_phr-src-first-top-a-0 0.5\nF_stk-tgt-last-top-x-2 -2\nF_btn-src-first-top-b-2 0.25\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    weights = " ".join(f"{rng.uniform(0, 0.4):.2f}" for _ in range(size))
    ini = folder / "moses.ini"
    ini.write_text(
        "[distortion-limit]\n-1\n[stack]\n100000\n[beam-threshold]\n0\n[include-segmentation-in-n-best]\ntrue\n"
        f"[feature]\nUnknownWordPenalty\nDistortion\nPhrasePenalty\n{line}\n"
        "PhraseDictionaryMemory name=TM num-features=1 path=phrases input-factor=0 output-factor=0\n"
        "[weight]\nUnknownWordPenalty0= 1\nDistortion0= -0.07\nPhrasePenalty0= -0.4\nTM= 0.3\n"
        + f"F= {weights}\n"
        * bool(size)
    )
    return ini


def parsed(line):
    _, text, values, total, segments = line.split("|||")
    return (
        (text, segments),
        [word if word.endswith("=") else float(word) for word in values.split()],
        float(total),
    )


def by_name(values):
    named, name = {}, None
    for value in values:
        if isinstance(value, str):
            name = value
        else:
            named[name, sum(key == name for key, _ in named)] = value
    return {key: value for key, value in named.items() if value}


@pytest.mark.parametrize("case", CASES)
def test_values_equal_those_of_moses(stock, tmp_path, case):
    rng = random.Random(case)
    ini = write_model(rng, tmp_path, CASES[case])
    lines = [" ".join(rng.choices([*SOURCE, *SOURCE, "new"], k=1 + i % 6)) for i in range(36)]
    some = Decoder(read_config(ini)).translate(lines, nbest=20)
    names = sorted({name for found in some for translation in found for name in translation.sparse_features})
    assert names or "osm" in case
    ini.write_text(ini.read_text() + "".join(f"{name}= {rng.uniform(-0.5, 0.5):.2f}\n" for name in names))

    switches = ["-f", ini, "-v", "0", "-n-best-list", "-", "1"]
    theirs = stock("bin/moses", *switches, cwd=tmp_path, stdin="\n".join(lines) + "\n").splitlines()
    config = read_config(ini)
    for line, found in zip(theirs, Decoder(config).translate(lines, nbest=2000), strict=True):
        derivation, values, total = parsed(line)
        entries = (parsed(translation.nbest_line(0)) for translation in found)
        _, our_values, our_total = next(entry for entry in entries if entry[0] == derivation)
        assert by_name(our_values) == pytest.approx(by_name(values), abs=2e-3)
        assert our_total == pytest.approx(total, abs=2e-3)
        # The list is in the order of the search's own sums, and the scores are worked out afresh.
        scores = [translation.score for translation in found]
        assert scores == pytest.approx(sorted(scores, reverse=True), abs=1e-3)

    shown = stock("bin/moses", "-f", ini, "-v", "0", "-show-weights", cwd=tmp_path)
    assert [line.split()[0] for line in weight_lines(config)] == [
        line.split()[0] for line in shown.splitlines()
    ]


@pytest.mark.parametrize("case", CASES)
def test_a_written_line_reads_back(tmp_path, case):
    ini = write_model(random.Random(0), tmp_path, CASES[case] + " tuneable=false")
    config = read_config(ini, as_sections({"stack": 50}))
    (tmp_path / "again.ini").write_text(config_text(config))
    again = read_config(tmp_path / "again.ini")
    for old, new in zip(config.features, again.features, strict=True):
        assert vars(old) | {"line": None} == vars(new) | {"line": None}


def test_operations_equal_those_that_moses_trains_on(stock, tmp_path, demo_corpus):
    sources, targets, links = (
        (demo_corpus / f"train.{end}").read_text().splitlines()[:120] for end in ("ur", "en", "align")
    )
    sources += ["x once y", "twice", "twice", "two links"]
    targets += ["once", "twice", "twice", "two"]
    links += ["1-0", "0-0", "0-0", "0-0 1-0"]
    rng = random.Random(0)
    for _ in range(60):
        source, target = (rng.choices(words, k=rng.randint(1, 14)) for words in (SOURCE, TARGET))
        sources.append(" ".join(source))
        targets.append(" ".join(target))
        links.append(
            " ".join(f"{rng.randrange(len(source))}-{j}" for j in range(0, len(target), rng.randint(1, 2)))
        )
    ours = operations(aligned(tmp_path, sources, targets, links))

    flipped = (" ".join(" ".join(link.split("-")[::-1]) for link in line.split()) for line in links)
    (tmp_path / "flipped").write_text("".join(f"{line}\n" for line in flipped))
    singletons = stock("scripts/OSM/extract-singletons.perl", "-q", "e", "f", "flipped", cwd=tmp_path)
    (tmp_path / "singletons").write_text(singletons)
    theirs = stock("bin/generateSequences", "e", "f", "flipped", "singletons", cwd=tmp_path)
    assert ours == [line.split() for line in theirs.splitlines()]
    assert {"_TRANS_SLF_", "_JMP_BCK_3", "_JMP_FWD_", "_CONT_CEPT_"} <= {
        name for line in ours for name in line
    }
