"""Runs `lrkit workbench` as a user does, on a free port, and talks to it."""

import json
import re
import subprocess
import sys
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from importlib.util import find_spec

import pytest

from tests.commands import ROOT

CASES = ROOT / "tests" / "lrkit" / "expression"
EXPRESSION = (CASES / "grammar.txt").read_text("utf-8")
PATIENCE = 120  # seconds; only a failing test waits this long

NO_EXTRA = (
    None if find_spec("starlette") and find_spec("uvicorn") else "the workbench extra is missing"
)


def exponential_grammar(size=22):
    """A state must remember which of the letters it has seen, so there are 2**size of them."""
    letters = [f'"t{number}"' for number in range(size)]
    rules = [f"s: {' | '.join(f'without{number}' for number in range(size))} ;"]
    for number, own in enumerate(letters):
        others = " | ".join(f"{each} without{number}" for each in letters if each != own)
        rules.append(f'without{number}: {others} | "end{number}" ;')
    return "\n".join(rules)


class Server:
    def __init__(self, process, port):
        self.process, self.port, self.address = process, port, f"http://127.0.0.1:{port}/"

    def connect(self):
        return closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE))

    def request(self, path, body=None, **headers):
        """The response, with its body as `.text`."""
        with self.connect() as connection:
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            response.text = response.read().decode()
            return response

    def start(self):
        return json.loads(self.request("/api/start").text)

    def ask(self, topic, grammar=EXPRESSION, **more):
        question = {"grammar": grammar, "grammarName": "grammar.lr", **more}
        response = self.request(f"/api/{topic}", json.dumps(question))
        assert response.status == 200, response.text
        return json.loads(response.text)


@contextmanager
def serving(*arguments, folder=None):
    if NO_EXTRA:
        pytest.skip(NO_EXTRA)
    command = [sys.executable, "-c", "from lrkit.cli import main; main()", "workbench"]
    command += [*map(str, arguments), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
        try:
            found = re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())
            assert found, "the workbench did not say where it is"
            yield Server(process, int(found[1]))
        finally:
            process.terminate()
