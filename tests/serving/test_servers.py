"""`tartib serve` and `tartib-moses -server`, against the commands that read standard input."""

import html
import json
import re
import shutil
import signal
import socket
import subprocess
import time
import xmlrpc.client
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

import tartib

MARKUP = '"><script>alert(1)</script>'


@pytest.fixture(scope="module")
def lines(demo_corpus):
    return (demo_corpus / "test.ur").read_text().splitlines()


@pytest.fixture(scope="module")
def served(start, demo_model):
    return start("serve", demo_model, "--port", 0, "--threads", 2, "--max-characters", 500)


@pytest.fixture(scope="module")
def moses_server(start, demo_model):
    switches = ["--server", "--server-port", 0, "-xi", "exclusive", "-threads", 2]
    return start("-f", demo_model / "moses.ini", *switches, program="tartib-moses")


@pytest.fixture(scope="module")
def chinese(start, tmp_path_factory):
    folder = tmp_path_factory.mktemp("chinese")
    pairs = {"source": ["他喝茶。", "他喝水。"], "target": ["He drinks tea.", "He drinks water."]}
    model = tartib.train(
        **pairs, alignment=["0-0 1-1 1-2 2-3"] * 2, out=folder / "model", source_lang="zh", threads=1
    )
    (folder / "terms.tsv").write_text("咖啡\tcoffee\n")
    return start("serve", model, "--port", 0, "--glossary", folder / "terms.tsv")


def test_a_call_gives_what_the_command_prints(cli, moses_server, demo_model, lines):
    switches = ["-t", "-n-best-list", "-", 3, "distinct", "-include-segmentation-in-n-best"]
    switches += ["-print-alignment-info-in-n-best", "-f", demo_model / "moses.ini"]
    printed = [
        line.split(" |||") for line in cli(*switches, program="tartib-moses", stdin=lines[0]).splitlines()
    ]
    options = {
        "align": "true",
        "word-align": True,
        "nbest": 3,
        "nbest-distinct": "1",
        "add-score-breakdown": True,
    }
    answer = moses_server.call({"text": f"{lines[0]}\n"} | options)

    def span(phrase, side):
        return "-".join(map(str, dict.fromkeys([phrase[f"{side}-start"], phrase[f"{side}-end"]])))

    assert len(printed) == 3
    assert (answer["text"], answer["align"]) == (answer["nbest"][0]["hyp"], answer["nbest"][0]["align"])
    for entry, (_, text, values, score, spans, links) in zip(answer["nbest"], printed, strict=True):
        assert (f" {entry['hyp']}", entry["fvals"]) == (text, values)
        assert entry["totalScore"] == pytest.approx(float(score), rel=1e-5)
        assert [f"{span(each, 'src')}={span(each, 'tgt')}" for each in entry["align"]] == spans.split()
        assert [
            f"{each['source-word']}-{each['target-word']}" for each in entry["word-align"]
        ] == links.split()


def test_a_plain_call_gives_only_text(cli, moses_server, demo_model, lines):
    unmarked = moses_server.call({"text": lines[1], "align": True, "no-ReportSegmentation": "true"})
    assert unmarked["align"] and unmarked["text"] == moses_server.call({"text": lines[1]})["text"]
    for switches, options in ([], {}), (["-report-all-factors"], {"report-all-factors": "true"}):
        printed = cli("-f", demo_model / "moses.ini", *switches, program="tartib-moses", stdin=lines[1])
        for text in lines[1], lines[1].encode():
            assert moses_server.call({"text": text} | options) == {"text": printed[:-1]}


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "no source text"),
        ("a", "one struct"),
        ({"text": b"\xff"}, "not UTF-8"),
        ({"text": "a", "nbest": "3"}, "whole number"),
        ({"text": "a", "nbest": -1}, "0 to 1000"),
        ({"text": "a", "sg": True}, "sg is not supported"),
        ({"text": "<n> a"}, "never closed"),
        ({"text": "a" * 10_001}, "limit is 10000"),
    ],
)
def test_a_bad_call_gets_a_fault(moses_server, parameters, message):
    with pytest.raises(xmlrpc.client.Fault, match=message):
        moses_server.call(parameters)
    assert moses_server.call({"text": "a", "sg": False}) == {"text": "a "}


def test_many_clients_each_get_their_own_translation(served, demo_model, lines):
    expected = [each.text for each in tartib.translate(demo_model, lines, threads=1)]
    with ThreadPoolExecutor(16) as clients:
        assert list(clients.map(lambda line: served.json(text=line)[1]["text"], lines)) == expected
        assert list(clients.map(lambda line: served.call({"text": line})["text"], lines)) == expected


def test_json_has_lines_lists_and_phrases(served, demo_model, lines):
    status, answer = served.json(text=f"{lines[0]}\r\n\n{lines[1]}", nbest=2, distinct=True, phrases=True)
    lists = list(tartib.translate_nbest(demo_model, [lines[0], "", lines[1]], 2, distinct=True, threads=1))
    assert (status, answer["text"]) == (200, "\n".join(found[0].text for found in lists))
    assert answer["lines"][2]["nbest"] == [{"text": each.text, "score": each.score} for each in lists[2]]
    steps = tartib.inspect_why(demo_model, lines[0]).winner.steps
    found = [(each["source"], each["target"], each["labels"]) for each in answer["lines"][0]["phrases"]]
    assert found == [(lines[0].split()[step.start : step.end], step.words, step.labels) for step in steps]


def test_raw_text_keeps_its_terms_numbers_and_tags(chinese):
    assert (
        chinese.json(text="他喝茶。")[1]["text"]
        == chinese.call({"text": "他喝茶。"})["text"]
        == "He drinks tea."
    )
    (line,) = chinese.json(text="<b>咖啡</b> 1½", phrases=True, nbest=1)[1]["lines"]
    assert line["text"] == line["nbest"][0]["text"] == "<b>coffee</b> 1½"
    assert [each["source"] for each in line["phrases"]] == [["咖啡"], ["1½"]]


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        (b"", 400, "send JSON"),
        (b"\xff\xfe\xfd", 400, "send JSON"),
        (b"[" * 10_000, 400, "send JSON"),
        (b'{"text": 1}', 400, "must be a string"),
        (b'{"text": "a", "nbest": true}', 400, "whole number"),
        (b'{"text": "a", "\\ud800": 1}', 400, "no field"),
        (b'{"text": "\\ud800"}', 400, "not valid Unicode"),
        (b'{"text": "%s"}' % (b"a" * 501), 413, "limit is 500"),
        (b" " * 20_000, 413, "over 16000 bytes"),
    ],
    ids=range(9),
)
def test_a_bad_request_is_refused_and_stops_nothing(served, body, status, message):
    found, text = served.fetch("/translate", body)
    assert found == status and message in json.loads(text)["error"]
    assert "faultCode" in served.fetch("/RPC2", body)[1]
    assert json.loads(served.fetch("/health")[1]) == {
        "status": "ok",
        "queue": 0,
        "max_characters": 500,
        "max_queue": 256,
    }


def test_entities_are_not_expanded(served):
    call = xmlrpc.client.dumps(({"text": "ENTITY"},), "translate").replace("ENTITY", "&e;")
    assert (
        "DOCTYPE" in served.fetch("/RPC2", call.replace("?>", '?><!DOCTYPE a [<!ENTITY e "a">]>').encode())[1]
    )


def test_it_answers_what_it_has_taken_on_before_it_stops(start, demo_model, lines):
    server = start("serve", demo_model, "--port", 0, "--threads", 1)
    with socket.create_connection(("127.0.0.1", server.port)) as client:
        client.sendall(b"not HTTP\r\n\r\n")
        assert b" 400 " in client.recv(100)
    text = " ".join(lines * 100)[:3000]
    with ThreadPoolExecutor(4) as clients:
        answers = [clients.submit(server.json, text=text, nbest=size) for size in range(4)]
        while json.loads(server.fetch("/health")[1])["queue"] + sum(each.done() for each in answers) < 3:
            time.sleep(0.001)
        server.process.send_signal(signal.SIGTERM)
        assert [each.result()[0] for each in answers] == [200] * 4
    assert (server.process.wait(60), server.process.stderr.read()) == (
        0,
        "Finishing the requests under way\n",
    )


def test_a_port_that_is_taken_is_an_error(cli, served, demo_model):
    assert "cannot listen on 127.0.0.1" in cli("serve", demo_model, "--port", served.port, fails=True)


def test_a_configuration_cannot_choose_the_address(cli, demo_model, tmp_path):
    ini = shutil.copytree(demo_model, tmp_path / "model") / "moses.ini"
    ini.write_text(f"[server]\n[server-host]\n127.0.0.1\n{ini.read_text()}")
    assert "on the command line" in cli("-f", ini, program="tartib-moses", fails=True)


def test_the_page_in_a_browser(served, chinese, lines, tmp_path, monkeypatch):
    monkeypatch.delenv("LD_PRELOAD", raising=False)  # a sanitizer would hang it
    if not (browser := shutil.which("chromium")):
        pytest.skip("needs Chromium; put chromium on the PATH")

    def shown(server, text):
        flags = ["--headless", "--no-sandbox", "--disable-gpu", "--dump-dom", "--no-proxy-server"]
        flags += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", f"--user-data-dir={tmp_path}"]
        command = [browser, *flags, f"{server.url}/?text={quote(text)}"]
        return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()

    page = shown(served, f"{lines[0]} {MARKUP}")
    translation = html.unescape(re.search('id="translation">(.*?)</p>', page)[1])
    assert translation == served.json(text=f"{lines[0]} {MARKUP}")[1]["text"] and MARKUP in translation
    assert (
        "CCG labels" in page and "Move taken" in page and "<script" not in re.sub('value="[^"]*"', "", page)
    )
    assert re.search('<input [^>]*dir="rtl"', shown(served, lines[0]))
    page = shown(chinese, "他喝茶。")
    assert 'id="translation">He drinks tea.<' in page and "喝茶" in page.partition("<svg")[2]


def test_a_watching_server_takes_up_an_update_and_outlives_a_damaged_model(start, demo_model, tmp_path):
    model, line = shutil.copytree(demo_model, tmp_path / "model"), "لڑکی نے مور دیکھا ۔"
    watching, keeping = (start("serve", model, "--port", 0, *flags) for flags in (["--watch"], []))
    tartib.update(model, source=[line], target=["the girl saw a peacock ."])
    assert "peacock" in watching.call({"text": line})["text"]
    assert "peacock" not in keeping.call({"text": line})["text"]
    assert watching.fetch(f"/?text={quote(line)}")[0] == 200
    (model / "moses.ini").unlink()
    assert "peacock" in watching.call({"text": line})["text"]
