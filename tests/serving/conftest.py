"""Real servers on loopback, each on a port of its own."""

import json
import subprocess
import sys
import urllib.error
import urllib.request
import xmlrpc.client
from contextlib import ExitStack
from pathlib import Path

import pytest

pytest.importorskip("aiohttp")

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Server:
    def __init__(self, stack, program, arguments):
        command = [Path(sys.executable).with_name(program), *map(str, arguments)]
        self.process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        stack.callback(self.process.kill)
        said = self.process.stderr.readline()
        assert said.startswith("Listening on http://127.0.0.1:"), said + self.process.stderr.read()
        self.url = said.split()[-1]
        self.port = int(self.url.rpartition(":")[2])

    def call(self, parameters):
        with xmlrpc.client.ServerProxy(f"{self.url}/RPC2") as proxy:
            return proxy.translate(parameters)

    def fetch(self, path, body=None):
        try:
            response = DIRECT.open(self.url + path, body, timeout=120)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return response.status, response.read().decode()

    def json(self, **fields):
        status, text = self.fetch("/translate", json.dumps(fields).encode())
        return status, json.loads(text)


@pytest.fixture(scope="module")
def start():
    with ExitStack() as stack:
        yield lambda *arguments, program="tartib": Server(stack, program, arguments)
