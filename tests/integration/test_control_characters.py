"""No command prints a control character raw, whichever text of the user's holds it."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from tests.commands import run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="its file names have no controls")

# In the files and the calls below, "§" stands for ESC, BEL, DEL, a C1 control and a change of direction.
CONTROLS = "\x1b\x07\x7f\x9b\u202e"
TREE = {
    "kind": "k§",
    "file": "f§",
    "children": [{"kind": "t§", "text": "x§", "field": "l§"}],
}
FILES = {
    "good§.lr": """%skip " "
        %display `N§` "a §"
        %code `N§` "C§"
        %alias `Q§` "q§"
        `N§` = /[0-9§]+/ ; `Q§` = /'[a-z]*'/ ; `BAD§` = "!" %error "no §" %code "E§" ;
        `SLOW§` = /(~)\\1/ ; `LOST§` = /[0-9]/ ; `IN§` = "^" %in `m§` ;
        `s§`: `l§`=`N§` "+§" `r§`=`t§` -> `K§` | `Q§` `SLOW§` `LOST§` ;
        `t§`: `N§` ; `idle§`: `idle§` | `N§` ; `unused§`<x>: x ;""",
    "conflict§.lr": """%left "*§" `P§`
        `e§`: `e§` "+§" `e§` | `e§` "*§" `e§` | "i§" `e§` | `a§` | `b§` ; `a§`: "y" ; `b§`: "y" ;""",
    "undefined§.lr": "s: `t§` ; `tt§`: s ; `tt§`: s ;",
    "pattern§.lr": "s: `T§` ; `T§` = /(?§)/ ;",
    "mode§.lr": 's: T ; T = "t" %push `m§` ;',
    "self§.lr": '%import "self§.lr"',
    "absent§.lr": '%import "nowhere§.lr"',
    "binary§.lr": '%import "data§"',
    "data§": "\0\0\1",
    "lexer§.lr": '%lexer `x§`\ns: "a" ;',
    "method§.lr": '%method `x§`\ns: "a" ;',
    "feedback§.lr": '%feedback `x§`\ns: "a" ;',
    "bar§.lark": 'start: A | /§+/ | /§/ | start "§" start\nA: /§|b/ "c"',
    "alias§.y": """%token A "a §" B "§"\n%left '+'\n%%\ns: A | B | s s | '\\x1b' ;""",
    "value§.y": '%define lr.type "§"\n%%\ns: ;',
    "arrow§.txt": "S§ -> aS§b | S§ S§ | c§",
    "good§": "1§ +§ 2",
    "bad§": "! +§ 'a\n§ +§",
    "tree§.json": json.dumps(TREE).replace("\\u00a7", json.dumps(CONTROLS)[1:-1]),
    "header§.json": '{"kind": "a", "text": "", "grammar": {"tokens": [], "nodes": {"\\u001b": 1}}}',
}
GRAMMARS = [name for name in FILES if name.endswith((".lr", ".lark", ".y", ".txt"))]
CALLS = [
    *(f"lrkit check {name} --settled --classes" for name in GRAMMARS),
    *(f"lrkit convert {name}" for name in GRAMMARS),
    *(f"lexkit scan {name} good§ bad§" for name in GRAMMARS),
    *(f"lrkit parse good§.lr good§ bad§ none§ --errors {how}" for how in ("text", "json", "codes")),
    *(f"lexkit scan good§.lr bad§ none§ --errors {how}" for how in ("json", "codes")),
    *(
        f"{call} --format {format}"
        for call, formats in {
            "lrkit parse good§.lr good§": "sexp json postorder dot x§",
            "lrkit tokens good§.lr bad§": "table json plain x§",
            "lrkit trace good§.lr good§": "table tsv csv markdown json reductions",
            "lrkit show conflict§.lr graph": "dot graphml",
            "lexkit scan good§.lr good§": "json pairs",
            "treekit render tree§.json tree§.json": "text sexp json postorder dot x§",
            "treekit query '_ @a' tree§.json": "text json",
        }.items()
        for format in formats.split()
    ),
    *(
        f"lrkit show conflict§.lr {view}"
        for view in ("grammar", "first", "follow", "items", "table")
    ),
    *(
        f"lrkit parse good§.lr good§ --{option} x§"
        for option in ("method", "lexer", "start", "grammar-format", "set", "encoding", "jobs")
    ),
    "lrkit check conflict§.lr --json",
    "lrkit check good§.lr --indent a§,b§,c§",
    "lrkit check none§",
    "lrkit check good§.lr extra§",
    "lrkit check --option§",
    "lrkit --option§",
    "lrkit command§",
    "lrkit ast good§.lr",
    "lrkit ast conflict§.lr --allow-conflicts",
    "lrkit parse c good§ --set x§=y§",
    "lrkit trace good§.lr none§",
    "lrkit save good§.lr none§/saved",
    "lrkit save good§.lr good§",
    "lexkit show good§.lr",
    "lexkit show none§",
    "lexkit scan c bad§ --backend x§",
    "treekit render none§",
    "treekit render header§.json",
    "treekit query '(_ § )' tree§.json",
    """treekit query '((_) @a (#match? @a "(?§)"))' tree§.json""",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("controls")
    for name, text in FILES.items():
        Path(folder, name.replace("§", CONTROLS)).write_text(text.replace("§", CONTROLS), "utf-8")
    return folder


def test_the_sample_grammar_parses_the_sample_text(folder):
    assert (
        run("lrkit", "parse", folder / f"good{CONTROLS}.lr", folder / f"good{CONTROLS}").exit_code
        == 0
    )


@pytest.mark.parametrize("call", CALLS)
def test_controls_are_escaped(folder, monkeypatch, call):
    monkeypatch.chdir(folder)
    result = run(*shlex.split(call.replace("§", CONTROLS)))
    assert result.output
    assert set(CONTROLS).isdisjoint(result.output)


def test_a_line_end_in_a_files_name_cannot_forge_a_line(tmp_path):
    path = tmp_path / "a\nb.lr"
    assert run("lrkit", "trace", "json", path).stderr.count("\n") == 1
    path.write_text('s: "a" ;')
    assert run("lrkit", "check", path).stdout.count("\n") == 1
