"""Runs `lrkit workbench` as a user does, on a free port, and talks to it."""

import json
import os
import re
import subprocess
import sys
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.commands import ROOT

CASES = ROOT / "tests" / "lrkit" / "expression"
EXPRESSION = (CASES / "grammar.txt").read_text("utf-8")
PATIENCE = 120  # seconds; only a failing test waits this long

NO_EXTRA = (
    None if find_spec("starlette") and find_spec("uvicorn") else "the workbench extra is missing"
)


def install_endless_method(folder):
    """Real builds end at lrkit's own limits, which a fast machine reaches before any time limit."""
    info = folder / "endless-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: endless\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[lrkit.methods]\nendless = endless:build\n")
    (folder / "endless.py").write_text(
        "import threading\ndef build(*_): threading.Event().wait()\n"
    )


class Server:
    def __init__(self, port):
        self.port, self.address = port, f"http://127.0.0.1:{port}/"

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
    with TemporaryDirectory() as plugins:
        install_endless_method(Path(plugins))
        paths = filter(None, [plugins, os.environ.get("PYTHONPATH")])
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, cwd=folder, env=environment
        ) as process:
            try:
                found = re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())
                assert found, "the workbench did not say where it is"
                yield Server(int(found[1]))
            finally:
                process.terminate()
