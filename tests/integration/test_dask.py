import json
import sys
from pathlib import Path

import pytest

from tests.commands import ROOT
from tests.manual import FENCE
from tests.processes import finish

# Runs first in every process of the cluster. Raising stops a call before it reaches the system.
ONLY_LOOPBACK = """
import os, sys

def audit(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto", "socket.sendmsg"):
        host = arguments[1][0] if isinstance(arguments[1], tuple) else None
    elif event.startswith(("socket.getaddrinfo", "socket.gethostby", "socket.getnameinfo")):
        host = str(arguments[0])
    else:
        return
    if host is not None:
        with open(os.path.join(os.path.dirname(__file__), "hosts"), "a") as log:
            print(os.getpid(), host or "any", file=log)
        if host != "127.0.0.1":
            raise PermissionError(f"{event} {host}")

sys.addaudithook(audit)
"""


@pytest.mark.slow
def test_the_how_to_maps_a_parser_over_files_and_stays_on_loopback(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "embedding.md").read_text("utf-8")
    [script] = [block[4] for block in FENCE.finditer(page) if "survey.py" in block[3]]
    Path("survey.py").write_text(script)
    Path("sitecustomize.py").write_text(ONLY_LOOPBACK)
    Path("corpus").mkdir()
    for number in range(250):
        Path(f"corpus/{number}.json").write_text(json.dumps(list(range(number))))
    Path("corpus/bad.json").write_text("[true,\n]")
    Path("corpus/binary").write_bytes(b"\0\0\1")

    call = [sys.executable, "survey.py", "json", "corpus"]
    done = finish(call, PYTHONPATH=tmp_path, DASK_TEMPORARY_DIRECTORY=tmp_path)

    contacts = [line.split() for line in Path("hosts").read_text().splitlines()]
    assert {host for _, host in contacts} == {"127.0.0.1"}
    assert len({process for process, _ in contacts}) == 3
    assert done.returncode == 0, done.stderr
    assert {f"{sum(range(250))} NUMBER", "251 array"} <= set(done.stdout.splitlines())
    assert "bad.json:2:1: error" in done.stderr
    assert "binary:1:1: error: this is a binary file" in done.stderr
