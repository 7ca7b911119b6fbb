import gc
import io
import itertools
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import networkx
import pytest

import lrkit
from lrkit.automaton import collection
from lrkit.automaton.cycle_collector import collector_paused
from lrkit.cli import main, options
from tests.commands import run

EXPRESSION = Path(__file__).parent / "expression" / "grammar.txt"
METHODS = ("lr0", "slr", "lalr", "ielr", "lr1")
LONG = "s: " + '"a" ' * 1100 + ";"


def bracketed(node):
    return f"({''.join(map(bracketed, node.children))})" if len(node.children) > 1 else node.text


def test_the_expression_grammar_has_the_textbooks_counts_of_states():
    parsers = [lrkit.load(EXPRESSION, method=each, allow_conflicts=True) for each in METHODS]
    assert [parser.automaton.states for parser in parsers] == [16, 16, 16, 16, 30]


def test_ielr_splits_a_state_where_merging_would_let_precedence_lose_a_sentence():
    grammar = '%left "a"\ns: "a" t "a" | "b" t "b" ; t: "a" | "a" "a" ;'
    assert lrkit.loads(grammar).trace("baab").error is None
    assert lrkit.loads(grammar, method="lalr").trace("baab").error.column == 3


def test_ielr_tracks_a_lookahead_through_states_where_it_has_no_rival():
    grammar = """
        s: "a" x "b" | "a" y "b" | "b" x "a" | "b" y "b" ;
        x: y x "b" | "c" z "b" x | "a" "c" s | "a" ;
        y: "a" "c" | "a" ;
        z: "a" x s ;
    """
    assert lrkit.loads(grammar, allow_conflicts=True).trace("bab").error is None


@pytest.mark.parametrize("method", METHODS)
def test_operators_in_a_group_keep_their_own_precedence(method):
    levels = '%nonassoc "<"\n%left "+" "-"\n%left "*"\n%right "^"\n'
    parser = lrkit.loads(levels + r'e: e ("<"|"+"|"-"|"*"|"^") e | /\d/ ;', method=method)
    assert bracketed(parser.parse("1-2+3*4^5^6<7").root) == "(((1-2)+(3*(4^(5^6))))<7)"
    with pytest.raises(lrkit.ParseError) as caught:
        parser.parse("1<2<3")
    assert caught.value.column == 4


def test_prec_ranks_only_its_own_alternative():
    grammar = '%left "-"\n%precedence NEG\ne: e "-" e | "-" e %prec NEG | /[0-9]/ ;'
    assert bracketed(lrkit.loads(grammar).parse("-8-2-1").root) == "(((-8)-2)-1)"


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_several_start_rules(method):
    parser = lrkit.loads('%start a b\na: "x" b ; b: "y" ;', method=method)
    assert [state for state, start in parser.automaton.graph.nodes(data="start") if start] == [0, 1]
    assert parser.trace("y", start="b").reductions == ["b -> y"]
    assert parser.trace("y").error is not None


def test_networkx_finds_viable_prefixes_in_the_graph():
    graph = lrkit.load(EXPRESSION).automaton.graph
    assert type(graph) is networkx.DiGraph
    (goal,) = [state for state, items in graph.nodes(data="items") if items == "F -> ( E ) •"]
    path = networkx.shortest_path(graph, 0, goal)
    assert [graph.edges[edge] for edge in itertools.pairwise(path)] == [
        {"symbol": "(", "terminal": True},
        {"symbol": "E", "terminal": False},
        {"symbol": ")", "terminal": True},
    ]
    assert graph.nodes[1] == {
        "items": "E' -> E •\nE -> E • + T\nE -> E • - T",
        "kernel": 3,
        "lookaheads": "$\n$ + -\n$ + -",
        "start": False,
        "accept": True,
        "conflict": False,
    }


def test_each_edge_of_the_graph_has_its_own_attributes_and_is_known_at_both_ends():
    graph = lrkit.load(EXPRESSION).automaton.graph
    for number, edge in enumerate(graph.edges):
        graph.edges[edge]["number"] = number
    numbers = [number for _, _, number in graph.in_edges(data="number")]
    assert sorted(numbers) == list(range(graph.number_of_edges()))


@pytest.mark.parametrize("method", ["lalr", "lr1"])
def test_lookaheads_stay_apart_in_a_state_with_more_items_than_a_machine_word_has_bits(method):
    alternatives = " | ".join(f'p{n} "z{n}"' for n in range(80))
    rules = "".join(f'p{n}: "a" r{n} ; r{n}: "x" ;' for n in range(80))
    parser = lrkit.loads(f"s: {alternatives} ; {rules}", method=method)
    assert [parser.trace(f"axz{n}").reductions[0] for n in (0, 40, 79)] == [
        "r0 -> x",
        "r40 -> x",
        "r79 -> x",
    ]


@pytest.mark.parametrize("enabled", [True, False])
@pytest.mark.parametrize("grammar", [LONG, LONG + "t: undefined ;"], ids=["good", "faulty"])
def test_a_build_leaves_the_cycle_collector_as_it_was(grammar, enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        with suppress(lrkit.GrammarError):
            lrkit.loads(grammar, cache=False)
        assert gc.isenabled() == enabled
    finally:
        gc.enable()


def test_pauses_of_the_cycle_collector_may_overlap_as_they_do_in_threads():
    first = collector_paused()
    second = collector_paused()
    first.__enter__()
    second.__enter__()
    assert not gc.isenabled()
    first.__exit__(None, None, None)
    second.__exit__(None, None, None)
    assert gc.isenabled()


@pytest.mark.parametrize(("limit", "advice"), [(20, "the method ielr"), (10, "simplify")])
def test_a_build_past_the_limit_of_states_stops_with_advice(monkeypatch, limit, advice):
    monkeypatch.setattr(collection, "MAX_STATES", limit)
    result = run("lrkit", "check", EXPRESSION, "--method", "lr1")
    assert result.exit_code == 2
    assert f"past the limit of {limit} states; {advice}" in result.stderr


@pytest.mark.parametrize("splits", [0, 5])
def test_the_limit_of_split_cells_counts_only_states_beyond_the_cores(monkeypatch, splits):
    cores, symbols = 16, 13
    monkeypatch.setattr(collection, "MAX_SPLIT_CELLS", splits * symbols)
    assert run("lrkit", "check", EXPRESSION, "--method", "ielr").exit_code == 0
    result = run("lrkit", "check", EXPRESSION, "--method", "lr1")
    assert result.exit_code == 2
    assert f"past the limit of {cores + splits} states; " in result.stderr


@pytest.mark.parametrize("terminal", [True, False])
def test_a_long_build_shows_progress_only_on_a_terminal(monkeypatch, tmp_path, terminal):
    class Stream(io.StringIO):
        def isatty(self):
            return terminal

    (path := tmp_path / "long.lr").write_text(LONG)
    monkeypatch.setattr(sys, "stderr", stream := Stream())
    monkeypatch.setattr(options, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    with pytest.raises(SystemExit):
        main(["check", str(path)])
    counts = ["", "building: 512 states", "building: 1,024 states", ""]
    assert stream.getvalue().split("\r\x1b[K") == (counts if terminal else [""])
