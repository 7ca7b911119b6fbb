"""Each limit is passed from the command line, in a child with caps on its memory and its work."""

import json
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import lexkit
import lrkit
from lexkit import regex_backend
from tests.commands import ROOT, run

resource = pytest.importorskip("resource")
slow = pytest.mark.slow

GIGABYTE = 1 << 30
CPU_SECONDS = 60  # not a timing: it ends a child that no limit stops

# The rows of docs/limits.md, by their first words, and where each of their numbers is set.
STATED = {
    "An input": "lrkit._copied.source.MAX_LENGTH",
    "A grammar file or": "lrkit.formats.dependencies.MAX_FILE_SIZE",
    "A saved parser, unpacked": "lrkit._copied.storage.MAX_UNPACKED",
    "Characters in a grammar": "lrkit.formats.loading.MAX_GRAMMAR_LENGTH",
    "Words": "lrkit.formats.scanner.MAX_WORDS",
    "Brackets in a rule": "lrkit.grammar.ast.MAX_NESTING",
    "Imports in all": "lrkit.formats.loading.MAX_IMPORTS",
    "Imports within": "lrkit.formats.loading.MAX_IMPORT_DEPTH",
    "Tokens": "lrkit.grammar.terminals.MAX_TOKENS",
    "Productions": "lrkit.grammar.lower.MAX_PRODUCTIONS",
    "Symbols": "lrkit.grammar.templates.MAX_SIZE",
    "Levels of an expression": "lrkit.grammar.templates.MAX_DEPTH",
    "Places in one": "lrkit.grammar.ebnf_graph.MAX_PLACES",
    "Steps to write out": "lrkit.grammar.ebnf_graph.MAX_STEPS",
    "Kinds": "lrkit.tables.shapes.MAX_NAMES",
    "Characters in a priority": "lrkit.formats.scanner.MAX_PRIORITY_LENGTH",
    "Lark: a count": "lrkit.formats.lark.parser.MAX_COUNT",
    "Lark: symbols": "lrkit.formats.lark.translate.MAX_COPIES",
    "Lark: levels": "lrkit.formats.lark.terminals.MAX_DEPTH",
    "Lark: characters": "lrkit.formats.lark.terminals.MAX_LENGTH",
    "Fully expanded": "lrkit.grammar.ebnf.MAX_PATHS",
    "LR states": "lrkit.automaton.collection.MAX_STATES",
    "Cells of the parse table": "lrkit.generator.parser_tables.MAX_CELLS",
    "Split states": "lrkit.automaton.collection.MAX_SPLIT_CELLS",
    "Items in all": "lrkit.automaton.collection.MAX_ITEMS",
    "Items that": "lrkit.automaton.collection.MAX_CLOSURE_ITEMS",
    "Reductions in conflict": "lrkit.automaton.precedence.MAX_CONFLICTING_REDUCTIONS",
    "Steps of `ielr`": "lrkit.automaton.ielr_annotations.MAX_STEPS",
    "Steps for one conflict, per state": "lrkit.conflicts.counterexamples.STEPS_PER_STATE",
    "Steps for all the conflicts": "lrkit.conflicts.counterexamples.TOTAL_BUDGET",
    "Pairs of actions": "lrkit.conflicts.counterexamples.MAX_PAIRS",
    "Steps to check the labels": "lrkit.grammar.label_lint.MAX_STEPS",
    "Steps to follow": "lrkit.grammar.mode_lint.MAX_STEPS",
    "Modes": "lrkit.grammar.mode_lint.MAX_DEPTH",
    "Pairs of states": "lexkit.generator.overlaps.MAX_PAIRS",
    "Characters in a sample": "lexkit.generator.lost_text.MAX_SAMPLE_LENGTH",
    "Steps to find an input": "lrkit.conflicts.paths.MAX_STEPS",
    "Characters in all the rules": "lexkit.generator.lint.MAX_TOTAL_CHARACTERS",
    "Groups": "lexkit.dfa.parser.MAX_NESTING",
    "Tab size": "lexkit.rules.MAX_TAB_SIZE",
    "Characters in one pattern": "lexkit.regex_backend.MAX_WRITTEN_SIZE",
    "Seconds": "lexkit.regex_backend.TIMEOUT_SECONDS",
    "NFA states of one": "lexkit.dfa.backend.MAX_RULE_STATES",
    "NFA states of all": "lexkit.dfa.backend.MAX_NFA_STATES",
    "DFA states": "lexkit.dfa.automaton.SPARE_STATES",
    "Cells of the DFA": "lexkit.dfa.automaton.MAX_CELLS",
    "Steps to build": "lexkit.dfa.automaton.MAX_STEPS",
    "Errors in one input": "lrkit.recovery.strategy.MAX_ERRORS",
    "Steps of one search": "lrkit.recovery.strategy.BUDGET",
    "Steps of all the searches": "lrkit.recovery.strategy.FIRST_ALLOWANCE",
    "More steps for each token": "lrkit.recovery.strategy.ALLOWANCE_PER_TOKEN",
    "Steps of a short search": "lrkit.recovery.strategy.SMALL_BUDGET",
    "Distance back from the error": "lrkit.recovery.cpct.MAX_BACK_UP",
    "Distance back to a misspelt": "lrkit.recovery.cpct.MAX_RESPELL_BACK_UP",
    "Levels of a query": "treekit.query.parser.MAX_NESTING",
    "Parts of a query": "treekit.query.parser.MAX_PARTS",
    "Steps of the search for a query": "treekit.query.query.MAX_STEPS",
    "Names": "treekit.loaders.from_data.MAX_NAMES",
    "Blanks": "treekit.loaders.from_data.MAX_PADDING",
    "Files in each cache": "lrkit._copied.disk_cache.MAX_CACHE_FILES",
    "Bytes in each cache": "lrkit._copied.disk_cache.MAX_CACHE_BYTES",
    "Characters of the source line": "lexkit.export.excerpt.WINDOW",
    "States of an automaton": "lrkit.cli.show.MAX_STATES_DRAWN",
    "States in a drawn": "lrkit.views.dot.MAX_NEIGHBOURS",
    "Items in a drawn": "lrkit.views.dot.MAX_ITEMS",
    "Nodes in the SVG": "treekit.render.svg.MAX_NODES",
    "Levels in the SVG": "treekit.render.svg.MAX_DEPTH",
    "Nodes of a tree that Jupyter": "treekit.render.notebook.MAX_DRAWN",
    "Levels in the `repr`": "treekit.typed.base.MAX_REPR_DEPTH",
    "States that the Automaton": "lrkit.workbench.answers.MAX_DRAWN_WHOLE",
    "States that the Table": "lrkit.workbench.answers.MAX_TABLE_WHOLE",
    "States on one page": "lrkit.workbench.answers.TABLE_PAGE_SIZE",
    "Conflicts in the": "lrkit.workbench.answers.MAX_CONFLICTS",
    "Steps in the Stepper": "lrkit.workbench.answers.MAX_STEPS",
    "Rows in the": "lrkit.workbench.answers.MAX_ROWS",
    "Bytes of text": "lrkit.workbench.server.MAX_REQUEST_BYTES",
    "Bytes of memory": "lrkit.workbench.worker.MEMORY_LIMIT",
}


def limit(row):
    module, _, name = STATED[row].rpartition(".")
    return getattr(import_module(module), name)


def test_the_page_states_the_limits_that_the_code_has():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| ([^|]+) \| ([\d,]+) \|", page)
    stated = [
        (next((row for row in STATED if words.startswith(row)), words), int(n.replace(",", "")))
        for words, n in rows
    ]
    assert sorted(stated) == sorted((row, limit(row)) for row in STATED)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def capped(*command, memory=GIGABYTE, stdin=subprocess.DEVNULL):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))

    command = [sys.executable, "-m", *command]
    return subprocess.run(
        command, stdin=stdin, capture_output=True, encoding="utf-8", preexec_fn=cap
    )


def assert_refused(done, cause):
    """`cause` is a row of the page, whose number must be named, or else words of the message."""
    first = done.stderr.partition("\n")[0]
    assert done.returncode == 2, done.stderr
    assert re.match(r"\S+:\d+:\d+: error: ", first) and len(done.stderr) < 1000
    assert (f"{limit(cause):,}" if cause in STATED else cause) in first


def numbered(text, count, between=""):
    """Copies of a text, with the number of each for `@` and that of the next for `@@`."""
    return between.join(text.replace("@@", str(n + 1)).replace("@", str(n)) for n in range(count))


def spell(rules, format):
    """Plain rules, as pairs of a name and its symbols, in a format. Terminals begin with t."""
    by_name = {}
    for name, symbols in rules:
        by_name.setdefault(name, []).append(symbols)
    sign, end = {"lr": (":", ";"), "y": (":", ";"), "lark": (":", "")}.get(format, (" ->", ""))
    lines = [f"{name}{sign} {' | '.join(options)}{end}" for name, options in by_name.items()]
    text = "\n".join(lines)
    if format == "json":
        terminals = sorted(set(re.findall(r"\bt\w*", text)))
        parts = {"terminal": terminals, "non_terminal": list(by_name), "production": lines}
        return json.dumps(parts | {"start_symbol": rules[0][0]})
    if format == "txt":
        return text
    return "%%\n" * (format == "y") + re.sub(r"\bt\w*", r'"\g<0>"', text)


def exponential(n):
    """Its states are the subsets of n rules."""
    rules = [("s", f"r{i}") for i in range(n)] + [(f"r{i}", f"tt{i}") for i in range(n)]
    return rules + [(f"r{i}", f"t{k} r{i}") for i in range(n) for k in range(n) if i != k]


PLAIN = {
    "Words": lambda: [("s", "s " * 400_000)],
    "Tokens": lambda: [("s", f"t{n}") for n in range(11_000)],
    "Productions": lambda: [("s", f"t{n % 300} t{n // 300}") for n in range(51_000)],
    "Places in one": lambda: [("s", "t " * 21_000)],
    "Items in all": lambda: [r for n in range(2100) for r in (("s", f"t{n} e"), ("e", f"t{n}"))],
    "Items that": lambda: exponential(20),
    "Reductions in conflict": lambda: [("e", "t"), *(("e", f"e t{n} e") for n in range(720))],
    "Cells of the parse table": lambda: [
        ("s", f"t{n} {rest}") for n in range(6000) for rest in ("t0 t0", "t0 t1", "t1 t0", "t1 t1")
    ],
}
FORMATS = ("lr", "y", "lark", "txt", "json")


@slow
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("cause", PLAIN)
def test_too_large_a_grammar_is_refused_in_every_format(cause, format):
    Path(f"g.{format}").write_text(spell(PLAIN[cause](), format))
    assert_refused(capped("lrkit", "check", f"g.{format}"), cause)


@pytest.mark.parametrize("format", ["lr", *(pytest.param(f, marks=slow) for f in FORMATS[1:])])
def test_too_long_a_grammar_is_refused_in_every_format(format):
    Path(f"g.{format}").write_text(spell([("s", "t")], format).ljust(10_000_001))
    assert_refused(capped("lrkit", "check", f"g.{format}"), "Characters in a grammar")


def doubling(count):
    return numbered("T@: T@@ T@@\n", count) + f'T{count}: "a"\n'


def case(format, cause, text, *marks):
    return pytest.param(format, cause, text, marks=marks, id=f"{format}: {cause}")


@pytest.mark.parametrize(
    ("format", "cause", "text"),
    [
        case("lr", "Brackets in a rule", "s: " + "(" * 9999),
        case("lark", "Brackets in a rule", "s: " + "[" * 9999, slow),
        case("lark", "Brackets in a rule", "s: " + "t{" * 9999, slow),
        case("json", "nests too deep", "[" * 99_999, slow),
        case("lr", "expands without end", 's: t<"a">; t<x>: x | t<(x x)>;'),
        case("lr", "Symbols", 's: t<"a">; t<x>: x | t<(x "a")> | t<(x "b")>;', slow),
        case(
            "lr",
            "Symbols",
            's: t0<"a">;' + numbered("t@<x>: t@@<x> t@@<x>;", 40) + "t40<x>: x;",
            slow,
        ),
        case("lr", "Symbols", 's: "a"? "b"? "c"? "d"? "e"? "f"? "g"?' + " s" * 9000 + ";", slow),
        case(
            "lr", "Levels of an expression", 's: t0<"a">;' + numbered("t@<x>: t@@<x>;", 5000), slow
        ),
        case("lr", "Steps to write out", "s:" + numbered(' "a@"?', 400) + ";", slow),
        case("lark", "Lark: symbols", 's: t{"a"}\nt{x}: x | t{u{x}} | t{v{x}}\nu{x}: x\nv{x}: x'),
        case("lark", "Lark: symbols", "s:" + ' "a"~0..1000' * 9999, slow),
        case("lark", "Symbols", 's: ((("a"~1000)~1000)~1000)+', slow),
        case("lark", "Lark: a count", 's: "a"~1001', slow),
        case("lark", "Lark: levels", "s: T0\n" + numbered("T@: T@@\n", 400), slow),
        case("lark", "Lark: characters", "s: T0\n" + doubling(40), slow),
        case("lark", "Lark: characters", "s: U\n" + doubling(16) + "U:" + " T0" * 20_000, slow),
        case("lr", "Groups", "s: /" + "(" * 500 + "a" + ")" * 500 + "/;"),
        case("lr", "Groups", "s: /(?a)" + "(" * 500 + "a" + ")" * 500 + "/;", slow),
        case("lark", "Groups", "s: /" + "(" * 500 + "a" + ")" * 500 + "/", slow),
        case("lr", "Characters in all the rules", "s: /(?a)((a{9999}){9999}){99}/;"),
        case(
            "lr",
            "Characters in all the rules",
            "s:" + numbered("/@a{400000}/", 50, "|") + ";",
            slow,
        ),
        case("lr", "Characters in all the rules", 's: "' + "a" * 5_000_000 + '";', slow),
        case("y", "Characters in all the rules", '%%\ns: "' + "a" * 5_000_000 + '";', slow),
        case("lark", "Characters in all the rules", "s: /(a{9999}){9999}/", slow),
        case("txt", "Characters in all the rules", "s -> " + "a" * 600_000, slow),
        # Each of these once took time that grew with the square of its length.
        case("y", "Productions", "%%\ns:" + "|" * 250_000 + ";", slow),
        case("txt", "Productions", "s -> a" + "|a" * 150_000, slow),
        case("txt", "expected one symbol and an arrow", ":" * 1_000_000, slow),
        case("lr", "not closed on its line", "s: /" + "[" * 1_000_000, slow),
    ],
)
def test_a_grammar_that_nests_or_expands_too_far_is_refused(format, cause, text):
    Path(f"g.{format}").write_text(text)
    assert_refused(capped("lrkit", "check", f"g.{format}"), cause)


@slow
def test_too_many_labels_are_refused():
    rules = ["s:" + numbered(f" l{n}_@=a", 100) + ";" for n in range(700)]
    Path("g.lr").write_text('a = "a";' + "+".join(rules))
    assert_refused(capped("lrkit", "check", "g.lr"), "Kinds")


@slow
def test_too_many_canonical_states_are_refused():
    brackets = numbered('| "l@" e0 "r@"', 300)
    levels = numbered('e@: e@ "o@" e@@ | e@@;', 60)
    Path("g.lr").write_text(f'{levels} e60: "x" {brackets};')
    assert_refused(capped("lrkit", "check", "g.lr", "--method", "lr1"), "states; the method ielr")


def test_ielr_stops_at_its_limit_of_steps(monkeypatch):
    monkeypatch.setattr(STATED["Steps of `ielr`"], 1)
    text = 's: "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d"; e: "e"; f: "e";'
    with pytest.raises(lrkit.GrammarError, match="the limit of 1 steps of ielr; the method lalr"):
        lrkit.loads(text)


def test_the_class_of_a_method_that_stops_at_a_limit_is_unknown(monkeypatch):
    monkeypatch.setattr(STATED["Reductions in conflict"], 0)
    classes = lrkit.loads('s: "a" | "a" "b";').check().classes
    assert (classes["lr0"], classes["slr"]) == ("unknown", "yes")


def test_an_lr1_grammar_is_not_denied_its_class_when_ielr_stops(monkeypatch):
    text = 's: "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d"; e: "e"; f: "e";'
    monkeypatch.setattr(STATED["Steps of `ielr`"], 1)
    classes = lrkit.loads(text, method="lr1").check().classes
    assert (classes["lalr"], classes["ielr"], classes["lr1"]) == ("no", "unknown", "yes")


@slow
def test_thousands_of_undefined_names_are_all_reported():
    Path("g.lr").write_text(numbered("r@: undefined@;\n", 10_000))
    done = capped("lrkit", "check", "g.lr", "--errors", "codes")
    assert done.stderr == numbered("@@ undefined-symbol\n", 10_000)


def chain_of_imports(format, depth):
    link = {"lr": '%import "g@@.lr"\nr@: r@@;', "lark": "%import .g@@.r@@\nr@: r@@"}[format]
    for n, text in enumerate(numbered(link, depth, "\0").split("\0")):
        Path(f"g{n}.{format}").write_text(text)
    Path(f"g{depth}.{format}").write_text(spell([(f"r{depth}", "t")], format))
    return f"g0.{format}"


@pytest.mark.parametrize("format", ["lr", "lark"])
def test_imports_nest_up_to_the_limit_and_no_further(format):
    assert lrkit.load(chain_of_imports(format, limit("Imports within"))).parse("t")
    beyond = chain_of_imports(format, limit("Imports within") + 1)
    assert_refused(capped("lrkit", "check", beyond), "Imports within")


@slow
def test_imports_that_double_at_each_level_are_refused():
    for n in range(30):
        for name in "ab":
            imports = f"%import .a{n + 1}.X\n%import .b{n + 1}.X -> Y\n" * (n < 29)
            Path(f"{name}{n}.lark").write_text(imports or 'X: "x"')
    assert_refused(capped("lrkit", "check", "a0.lark"), "Imports in all")


@slow
def test_imports_count_towards_the_length_of_a_grammar():
    for n in range(3):
        Path(f"{n}.lr").write_text("#" * 4_000_000)
    Path("g.lr").write_text(numbered('%import "@.lr"\n', 3))
    assert_refused(capped("lrkit", "check", "g.lr"), "Characters in a grammar")


@pytest.fixture
def huge():
    with open("huge.lr", "wb+") as file:
        file.truncate(3 * GIGABYTE)  # sparse, so it takes no room
        yield file


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("lrkit parse json huge.lr", "An input"),
        ("lrkit check huge.lr", "A grammar file or"),
        pytest.param("lrkit parse json -", "An input", marks=slow),
        pytest.param("lrkit tokens json huge.lr", "An input", marks=slow),
        pytest.param("lexkit scan c huge.lr", "An input", marks=slow),
        pytest.param("lexkit scan huge.lr -", "A grammar file or", marks=slow),
        pytest.param("treekit render huge.lr", "An input", marks=slow),
        pytest.param("lrkit check importer.lr", "A grammar file or", marks=slow),
        pytest.param("lrkit check /dev/zero", "A grammar file or", marks=slow),
    ],
)
def test_too_large_a_file_is_refused_unread(command, cause, huge):
    Path("importer.lr").write_text('%import "huge.lr"')
    assert_refused(capped(*command.split(), stdin=huge, memory=GIGABYTE // 4), cause)


@slow
def test_an_endless_input_is_refused_at_the_limit_or_when_memory_ends():
    with open("/dev/zero", "rb") as endless:
        done = capped("lexkit", "scan", "c", "-", stdin=endless, memory=3 * GIGABYTE)
        assert_refused(done, "An input")
        done = capped("lexkit", "scan", "c", "-", stdin=endless, memory=GIGABYTE // 4)
        assert (done.returncode, done.stderr) == (2, "error: out of memory\n")


@slow
@pytest.mark.parametrize(("closers", "status"), [(500_000, 0), (0, 1)])
def test_an_input_may_nest_as_deep_as_memory_allows(closers, status):
    Path("deep.json").write_text("[" * 500_000 + "]" * closers)
    done = capped("lrkit", "parse", "json", "deep.json", "--format", "postorder")
    assert done.returncode == status and "Traceback" not in done.stderr
    assert done.stdout.count("\n") > 500_000


@pytest.mark.parametrize(
    ("patterns", "text"),
    [
        pytest.param(["[ab]*a[ab]{30}"], "b" + "a" * 31, id="states"),
        pytest.param(["a{30000}"], "a" * 30_000, id="one rule", marks=slow),
        pytest.param(
            numbered("@a{9000}", 40, " ").split(), "39" + "a" * 9000, id="all", marks=slow
        ),
        pytest.param(
            [chr(0x4E00 + n) * 9 for n in range(3000)], "\u4e00" * 9, id="cells", marks=slow
        ),
    ],
)
def test_what_is_too_large_for_a_dfa_is_matched_by_regex(patterns, text):
    Path("g.lr").write_text("s: /" + "/ | /".join(patterns) + "/;", "utf-8")
    Path("input").write_text(text, "utf-8")
    assert "would make the DFA too large" in capped("lrkit", "check", "g.lr").stderr
    assert run("lrkit", "parse", "g.lr", "input").exit_code == 0


SLOW_PATTERN = r"(aa|[^!])*\1!"


@slow
@pytest.mark.parametrize(
    ("name", "grammar", "command"),
    [
        ("g.lr", f"s: /{SLOW_PATTERN}/+;", ("lrkit", "parse")),
        ("g.lr", f"s: /{SLOW_PATTERN}/+;", ("lexkit", "scan")),
        ("g.lark", f'start: (/{SLOW_PATTERN}/ | "(" start ")")+', ("lrkit", "parse")),
    ],
)
def test_a_match_that_takes_too_long_is_an_error_in_the_input(name, grammar, command):
    Path(name).write_text(grammar)
    Path("input").write_text("a" * 60 + " !")
    done = capped(*command, name, "input")
    assert done.returncode == 1
    assert done.stderr.startswith("input:1:1: error: a pattern takes too long to match here")


def test_recovery_waits_only_once_for_a_match_that_takes_too_long(monkeypatch):
    def never_ends(matcher, text, position, group):
        places.append(position)
        raise TimeoutError

    places, parser = [], lrkit.loads(f'start: (/{SLOW_PATTERN}/ | "(" start ")")+', "lark")
    monkeypatch.setattr(regex_backend.RegexMatcher, "match", never_ends)
    assert parser.parse("aaa", recover=True).errors[0].code == "timeout"
    assert places == [0]


def test_a_pattern_that_takes_too_long_on_a_keyword_is_an_error_in_the_grammar(monkeypatch):
    monkeypatch.setattr(regex_backend, "TIMEOUT_SECONDS", 0.01)
    with pytest.raises(lrkit.GrammarError, match="takes too long to match"):
        lrkit.loads(f'start: /{SLOW_PATTERN}/ | "{"a" * 60} !"', "lark")


def test_a_long_pattern_is_cut_short_in_a_message():
    with pytest.raises(lexkit.RuleError) as caught:
        lexkit.Lexer([lexkit.skip("a" * 5000 + "(")])
    assert len(str(caught.value)) < 200


@pytest.mark.parametrize(
    ("query", "tree", "cause"),
    [
        ("(" * 9999, {"kind": "a", "text": "a"}, "Levels of a query"),
        ("(a" + " _" * 9999 + ")", {"kind": "a", "text": "a"}, "Parts of a query"),
        ("_", {"kind": "a", "text": "a", "start": 10**9, "end": 10**9 + 1}, "Blanks"),
        (
            "_",
            {"kind": "a", "children": [{"kind": f"k{n}", "text": "a"} for n in range(66_000)]},
            "Names",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value in STATED else "",
)
@slow
def test_too_large_a_query_or_tree_is_refused(query, tree, cause):
    Path("tree.json").write_text(json.dumps(tree))
    assert_refused(capped("treekit", "query", query, "tree.json"), cause)
