"""`lrkit check` names the tokens that leave the DFA."""

import json

import pytest

import lrkit
from tests.commands import run

GRAMMAR = "s: (QUOTED | NAME)* ;\nQUOTED = /(['`]).*?\\1/ ;\nNAME = /[a-z]+\\b/ ;\n"
MESSAGE = "QUOTED is matched by the slower regex engine: it has a back-reference"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "quotes.lr").write_text(GRAMMAR)
    return tmp_path / "quotes.lr"


def test_a_note_is_no_warning(path):
    done = run("lrkit", "check", path)
    assert (done.exit_code, done.stderr) == (0, "")
    assert done.stdout.splitlines()[:-1] == [f"{path}:2:10: note: {MESSAGE}"]
    assert lrkit.load(path).warnings == ()


def test_the_notes_are_in_the_json(path):
    findings = json.loads(run("lrkit", "check", path, "--json").stdout)
    assert findings["diagnostics"] == []
    assert [(note["code"], note["line"], note["message"]) for note in findings["notes"]] == [
        ("regex-token", 2, MESSAGE)
    ]


def test_a_lexer_need_not_have_notes(path, monkeypatch):
    monkeypatch.delattr("lexkit.parser_plugin.ParserLexer.notes")
    assert json.loads(run("lrkit", "check", path, "--json").stdout)["notes"] == []
