import io
import random
from types import SimpleNamespace

import pytest

from moses_ext.alignment.sampling import align_words, parts_within
from moses_ext.text import Corpus, TextFile


@pytest.fixture
def aligned(tmp_path):
    def align(sources, targets, **options):
        corpora = []
        for name, lines in {"source": sources, "target": targets}.items():
            (tmp_path / name).write_text("".join(line + "\n" for line in lines))
            corpora.append(Corpus(TextFile(tmp_path / name), str(tmp_path)))
        streams = io.BytesIO(), io.BytesIO()
        align_words(*corpora, *streams, scratch=tmp_path, **options)
        return [links_of(stream.getvalue().decode().splitlines()) for stream in streams]

    return align


def links_of(lines):
    return {(n, *map(int, link.split("-"))) for n, line in enumerate(lines) for link in line.split()}


def f_score(found, true):
    return 2 * len(found & true) / (len(found) + len(true))


def invented_corpus():
    """Word for word, with the halves of each sentence swapped, repeated words, and particles on one side."""
    rng = random.Random(0)
    sources, targets, links = [], [], set()
    for number in range(300):
        words = rng.choices(range(80), [1 / (rank + 3) for rank in range(80)], k=rng.randint(3, 12))
        half = len(words) // 2
        target = []
        for position in [*range(half, len(words)), *range(half)]:
            if rng.random() < 0.1:
                target.append("particle")
            links.add((number, position, len(target)))
            target.append(f"e{words[position]}")
        sources.append(" ".join(f"f{word}" for word in words))
        targets.append(" ".join(target))
    return sources, targets, links


def test_known_links_are_found_in_both_directions(aligned):
    sources, targets, links = invented_corpus()
    forward, reverse = aligned(sources, targets)
    assert f_score(forward, links) > 0.93
    assert f_score(reverse, links) > 0.95
    assert len({(n, e) for n, _, e in forward}) == len(forward)
    assert len({(n, f) for n, f, _ in reverse}) == len(reverse)


def test_links_depend_on_the_seed_and_not_on_threads(aligned):
    sources, targets, _ = invented_corpus()
    corpus = sources[:30], targets[30:60]  # unrelated, so that the links are left to chance
    assert aligned(*corpus, threads=1) == aligned(*corpus, threads=4) != aligned(*corpus, seed=2)


def test_each_part_is_aligned_on_its_own(aligned):
    sources, targets, _ = invented_corpus()
    alone = aligned(sources[:99], targets[:99])
    for twice, once in zip(aligned(sources[:99] * 2, targets[:99] * 2, parts=2), alone, strict=True):
        assert twice == once | {(n + 99, f, e) for n, f, e in once}
    assert aligned(sources[:1], targets[:1], parts=5) == aligned(sources[:1], targets[:1])


@pytest.mark.parametrize(("words", "memory", "parts"), [(1e6, "1M", 1), (1e7, "512M", 1), (1e7, "300M", 2)])
def test_only_a_large_corpus_is_cut_to_fit_memory(words, memory, parts):
    side = SimpleNamespace(word_count=int(words), _vocabulary_size=50_000)
    assert parts_within(memory, side, side) == parts


def test_empty_sides_get_no_links(aligned):
    for links in aligned(["a", "", "a", "b"] * 9, ["x", "x", "", "y"] * 9):
        assert links == {(n, 0, 0) for n in range(36) if n % 4 in (0, 3)}
    assert aligned([], []) == aligned([""], ["x"]) == [set(), set()]


def test_real_text_is_aligned_much_as_eflomal_aligns_it(aligned, shared):
    def head(end):
        return list(TextFile(shared / f"data/zh-en/train.{end}.gz").lines())[:4000]

    forward, reverse = aligned(head("zh"), head("en"))
    assert f_score(forward & reverse, links_of(head("fwd")) & links_of(head("rev"))) > 0.75
