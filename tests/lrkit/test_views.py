import csv
import io
import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import networkx
import pytest

import lrkit
from tests.commands import run
from treekit.render import graphviz

EXPRESSION = Path(__file__).parent / "expression" / "grammar.txt"
SUMS = "E -> E + E | id"
HOSTILE = ["<script>x</script>", "&amp;", '"];x[', "\\N", "\\", "a|b", "=1+1", "a,b", "`*_", "表"]


def has_graphviz():
    try:
        return bool(graphviz.find_program())
    except LookupError:
        return False


needs_graphviz = pytest.mark.skipif(not has_graphviz(), reason="Graphviz is not installed")


@pytest.fixture
def show(tmp_path):
    def show(text, *arguments):
        (path := tmp_path / "grammar").write_text(text, "utf-8")
        result = run("lrkit", "show", path, *arguments)
        assert result.exit_code == 0, result.stderr
        return result.stdout

    return show


@pytest.fixture(scope="module")
def hostile():
    literals = " | ".join(json.dumps(each, ensure_ascii=False) for each in HOSTILE)
    return lrkit.loads(f's: {literals} | "\x1b[2J" | "\\n" ;').automaton


def texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_first_and_follow_are_the_textbooks(show):
    grammar = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id"
    assert show(grammar, "first").splitlines() == [
        "FIRST(E) = { ( id }",
        "FIRST(E') = { + ε }",
        "FIRST(T) = { ( id }",
    ]
    follow = json.loads(show(grammar, "follow", "--format", "json"))
    assert follow == {"E": [")", "$"], "E'": [")", "$"], "T": ["+", ")", "$"]}


def test_the_augmented_grammar_numbers_the_productions_as_the_table_does(show):
    assert show(SUMS, "grammar", "--format", "tsv").splitlines()[1:] == [
        "0\tE' -> E",
        "1\tE -> E + E",
        "2\tE -> id",
    ]
    assert show(SUMS, "table").splitlines() == [
        "state  +      id  $    E",
        "0             s2       1",
        "1      s3         acc",
        "2      r2         r2",
        "3             s2       4",
        "4      s3/r1      r1",
    ]


def test_one_states_items_or_row_can_be_had(show):
    assert show(SUMS, "items", "--state", 4).splitlines() == [
        "I4",
        "  E -> E + E •  [+ $]",
        "  E -> E • + E  [+ $]",
        "  conflict on +: s3/r1",
    ]
    assert "[" not in show(SUMS, "items", "--method", "slr")
    table = json.loads(show(SUMS, "table", "--state", 3, "--format", "json"))
    assert table["states"] == [{"state": 3, "action": {"id": "s2"}, "goto": {"E": 4}}]


def test_wide_symbols_keep_the_columns_straight(show):
    assert show("式 -> 数字数", "table").splitlines()[:2] == [
        "state  数字数  $    式",
        "0      s2           1",
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["items", "--state", 16], "they are 0 to 15"),
        (["table", "--format", "svg"], "cannot be shown as svg"),
        (["graph", "--format", "csv"], "cannot be shown as csv"),
        (["first", "--state", 1], "--state applies to"),
    ],
)
def test_a_view_that_does_not_exist_is_a_bad_call(arguments, words):
    result = run("lrkit", "show", EXPRESSION, *arguments)
    assert result.exit_code == 2 and words in result.stderr


def test_only_a_state_with_a_conflict_is_marked(show):
    (marked,) = [line for line in show(SUMS, "graph").splitlines() if "#cf222e" in line]
    assert 'id="state-4"' in marked and "conflict on +: s3/r1" in marked


def test_of_a_large_automaton_a_neighbourhood_is_drawn(show):
    def drawn(*arguments):
        dot = show("S -> " + "a " * 200, "graph", *arguments)
        return list(map(int, re.findall(r'id="state-(\d+)"', dot)))

    assert drawn() == [0, 1, 2]
    assert drawn("--state", 50, "--radius", 2) == [48, 49, 50, 51, 52]
    assert len(drawn("--all")) == 202


@pytest.mark.parametrize(("format", "dialect"), [("csv", "excel"), ("tsv", "excel-tab")])
def test_symbols_stay_text_in_a_spreadsheet(hostile, format, dialect):
    header, *rows = csv.reader(io.StringIO(hostile.table(format)), dialect)
    assert header[1:11] == [each.replace("=1+1", "'=1+1") for each in HOSTILE]
    assert {len(row) for row in rows} == {len(header)}


@pytest.mark.parametrize("view", ["trace", "grammar", "first", "follow", "items", "table"])
def test_tsv_has_the_cells_of_csv_in_every_view(tmp_path, view):
    path = tmp_path / "signs.lr"
    path.write_text(r's: t t "\""; t: "=1+1";')
    call = ("trace", path, "-") if view == "trace" else ("show", path, view)
    as_csv, as_tsv = (
        run("lrkit", *call, "--format", format, input='=1+1=1+1"').stdout.splitlines()
        for format in ("csv", "tsv")
    )
    rows = list(csv.reader(as_tsv, "excel-tab"))
    assert rows == list(csv.reader(as_csv))
    assert any("=1+1" in cell for row in rows for cell in row)
    assert not any(cell.startswith("=") for row in rows for cell in row)


def test_symbols_stay_text_in_markdown(hostile):
    header = hostile.table("markdown").splitlines()[0]
    cells = [re.sub(r"\\(.)", r"\1", cell) for cell in header[2:-2].split(" | ")]
    assert cells[1:11] == HOSTILE
    bare = re.sub(r"\\.", "", header)
    assert bare.count("|") == len(cells) + 1 and not set(bare) & set("<>&`*_[")


def test_no_view_passes_on_a_control_character(hostile):
    tables = map(hostile.table, ("text", "csv", "tsv", "markdown", "json"))
    assert not [view for view in (*tables, hostile.to_dot()) if "\x1b" in view]


def test_the_graph_survives_graphml(hostile, show):
    back = networkx.parse_graphml("\n".join(networkx.generate_graphml(hostile.graph)), int)
    assert dict(back.nodes) == dict(hostile.graph.nodes)
    assert set(HOSTILE) <= {symbol for _, _, symbol in back.edges(data="symbol")}
    assert len(networkx.parse_graphml(show(SUMS, "graph", "--format", "graphml"))) == 5


@needs_graphviz
def test_symbols_stay_text_in_dot_and_svg(hostile):
    svg = hostile.to_svg()
    assert set(HOSTILE) <= set(texts(svg))
    assert "<script" not in svg and svg.count('class="node"') == hostile.states


def test_without_dot_the_wheels_graphviz_draws(hostile, monkeypatch):
    which = shutil.which
    monkeypatch.setattr(
        shutil, "which", lambda name, **k: None if name == "dot" else which(name, **k)
    )
    if not has_graphviz():
        pytest.skip("graphviz-pure is not installed")
    assert "graphviz-pure" in graphviz.find_program()
    assert set(HOSTILE) <= set(texts(hostile.to_svg()))


def test_without_any_graphviz_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda *_, **__: None)
    result = run("lrkit", "show", EXPRESSION, "graph", "--format", "svg")
    assert result.exit_code == 2 and "install its dot command" in result.stderr
