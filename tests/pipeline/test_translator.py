import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import tartib


@pytest.fixture(scope="module")
def sources(demo_corpus):
    return (demo_corpus / "test.ur").read_text().splitlines()[:12]


@pytest.fixture(params=["phrase-tokenized", "phrase-raw", "synthesis"])
def model(request, stored_model):
    return stored_model(request.param)


def test_it_gives_what_the_command_prints_even_once_the_folder_is_gone(cli, model, sources, tmp_path):
    sources, text = [*sources, "Kamran"], "\n".join([*sources, "Kamran"])
    translator = tartib.Translator(shutil.copytree(model, tmp_path / "model"))
    shutil.rmtree(tmp_path / "model")
    assert [t.text for t in translator.translate(sources)] == cli("translate", model, stdin=text).splitlines()
    lists = enumerate(translator.translate_nbest(sources, 3, distinct=True))
    entries = [translation.nbest_line(number) for number, found in lists for translation in found]
    assert entries == cli("translate", model, "--nbest", 3, "--distinct", stdin=text).splitlines()


def test_calls_from_many_threads_do_not_mix(model, sources):
    jobs = [[f"Name{start} {line}" for line in sources[start : start + 3]] for start in range(10)] * 2
    alone, shared = tartib.Translator(model, threads=1), tartib.Translator(model, threads=2)

    def results(translator, lines):
        lists = translator.translate_nbest(lines, 3)
        return repr([*translator.translate(lines), *lists])

    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda lines: results(shared, lines), jobs))
    assert found == [results(alone, lines) for lines in jobs]


def test_calls_may_be_interleaved_or_abandoned(stored_model):
    translator = tartib.Translator(stored_model("phrase-raw"))
    first, second = translator.translate(["Aa", "Bb", "Cc"]), translator.translate(["Dd", "Ee"])
    assert [next(found).text for found in (first, second, first, second)] == ["Aa", "Dd", "Bb", "Ee"]
    del first
    assert [found.text for found in translator.translate(["Ff"])] == ["Ff"]


def test_a_refused_line_does_not_spoil_the_next_call(stored_model):
    translator = tartib.Translator(stored_model("phrase-tokenized"), max_sentence_length=2)
    with pytest.raises(tartib.TartibError, match=r"^input:2: "):
        list(translator.translate(["a", "a b c"]))
    assert [found.text for found in translator.translate(["a"])] == ["a"]


def test_lists_are_by_model_score_even_with_mbr(demo_model, sources):
    lines = [" ".join(line.split()[::-1]) for line in sources]
    likeliest = [found.text for found in tartib.translate(demo_model, lines)]
    translator = tartib.Translator(demo_model, mbr=True)
    assert [found.text for found in translator.translate(lines)] != likeliest
    assert [found.text for (found,) in translator.translate_nbest(lines, 1)] == likeliest
