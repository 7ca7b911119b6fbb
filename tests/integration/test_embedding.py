import copy
import gc
import json
import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest

import lexkit
import lrkit
import treekit
from tests.commands import EXAMPLES
from tests.processes import finish, python

IMPORT_EVERYTHING = """
import atexit, gc, importlib, locale, logging, os, pkgutil, signal, sys, threading, warnings
import click, networkx, pygments.lexer, regex  # what these do is their own affair

def settings():
    return repr([
        os.environ, os.getcwd(), sys.path, sys.meta_path, sys.excepthook, sys.stdout, sys.stderr,
        sys.getrecursionlimit(), sys.get_int_max_str_digits(), gc.isenabled(), gc.get_threshold(),
        warnings.filters, logging.root.handlers, logging.root.level, threading.active_count(),
        signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM),
        locale.setlocale(locale.LC_ALL), atexit._ncallbacks(),
    ])

def audit(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if writes or event.startswith(("os.mkdir", "socket.", "subprocess.")):
        print(event, arguments)

import multiprocessing.connection  # it registers an exit handler
sys.dont_write_bytecode = True
before = settings()
sys.addaudithook(audit)
for package in ("lexkit", "lrkit", "treekit"):
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, package + "."):
        if ".workbench." not in module.name:
            importlib.import_module(module.name)
assert "lrkit.runtime.driver_kernel" in sys.modules
assert settings() == before
"""


def test_importing_prints_writes_and_configures_nothing(tmp_path):
    caches = {"XDG_CACHE_HOME": tmp_path, "LRKIT_NO_CACHE": "", "LEXKIT_NO_CACHE": ""}
    done = finish(python(IMPORT_EVERYTHING), cwd=tmp_path, **caches)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert not list(tmp_path.iterdir())


def test_importing_loads_nothing_heavy():
    loaded = finish(
        python("import sys, lexkit, lrkit, treekit; print(*sys.modules)")
    ).stdout.split()
    assert "treekit" in loaded
    assert not {"networkx", "regex", "click", "pygments", "multiprocessing"} & set(loaded)


def in_threads(work, count=4):
    """What `work(n)` gives in each thread, when they take turns as often as can be."""
    barrier, interval = Barrier(count), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(count) as pool:
            return list(pool.map(lambda n: (barrier.wait(), work(n))[1], range(count)))
    finally:
        sys.setswitchinterval(interval)


BLOCKS = """
%contextual
%indent NL IN OUT
%skip " "
block: line+ ;
line: KEY "=" VALUE NL (IN block OUT)? ;
KEY = /[a-z]+(?= )/ ;
VALUE = /[a-z0-9]+/ ;
"""
# Each thread's text differs. In C, the same name is a type for half of the threads.
TEXTS = {
    "json": lambda n: json.dumps([{"n": [n] * n}] * 40)[: -1 - n % 2],
    "c": lambda n: "typedef " * (n % 2) + "int t;" + "void f(void) { t * x; } " * 20 + "int" * n,
    "blocks": lambda n: f"a = {n}\n{' ' * (n + 1)}b = c\n" * 40 + "d = =\n" * n,
}


@pytest.fixture(scope="module", params=TEXTS)
def language(request):
    parser = lrkit.loads(BLOCKS) if request.param == "blocks" else lrkit.load(request.param)
    return parser, TEXTS[request.param]


def outcome(parser, text):
    return parser.parse(text, recover=True).render("json")


def test_threads_that_share_a_parser_each_get_their_own_tree(language):
    parser, text = language
    found = in_threads(lambda n: {outcome(parser, text(n)) for _ in range(3)})
    assert found == [{outcome(parser, text(n))} for n in range(4)]


def test_threads_that_share_a_parser_each_get_their_own_value():
    parser, actions = lrkit.loads('%skip " "\ns: /\\d+/+ ;'), {"s": lambda *n: sum(map(int, n))}
    assert in_threads(lambda n: parser.parse(f"{n} " * 3000, actions=actions)) == [
        0,
        3000,
        6000,
        9000,
    ]


def test_threads_may_share_a_lexer():
    def scan(n):
        return [
            (t.kind, t.value, t.line) for t in lexkit.load("c").tokenize(f"x\\\n{n} = {n};" * 200)
        ]

    assert in_threads(scan) == list(map(scan, range(4)))


def test_threads_may_share_a_tree_that_none_has_looked_at():
    def look(tree):
        places = [(node.line, node.parent and node.parent.kind) for node in tree.walk()]
        return places, len(tree.query("(Binary)")), repr(tree.to_ast())

    parser, text = lrkit.load(EXAMPLES / "calc.lr"), "a = 1 + 2 * b;\n" * 100
    shared = parser.parse(text)
    assert in_threads(lambda _: look(shared)) == [look(parser.parse(text))] * 4
    assert gc.isenabled()


@pytest.mark.parametrize("format", ["lark", "yacc"])
def test_threads_may_build_at_once_and_leave_the_warning_filters_alone(format):
    def build(n):
        words = [f"w{n}x{k}" for k in range(60)]
        if format == "lark":
            text = "start: " + " ".join(f"/{word}+/" for word in words)
            return lrkit.loads(text, format).parse("".join(words)).root.kind
        text = "%%\nstart: " + " ".join(f'"{word}\\n"' for word in words) + ";"
        return lrkit.loads(text, format).parse("\n".join(words) + "\n").root.kind

    before = warnings.filters[:]
    assert in_threads(build) == ["start"] * 4
    assert warnings.filters == before


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("clone", [pickled, copy.deepcopy])
def test_a_parser_pickles_and_copies(language, clone):
    parser, text = language
    assert outcome(clone(parser), text(1)) == outcome(parser, text(1))


def test_a_pickled_parser_keeps_its_settings():
    parser = pickled(lrkit.load("c", settings={"types": "word"}))
    tokens = parser.tokenize("void f(void) { word (x); other (x); }")
    kinds = {token.text: token.kind for token in tokens}
    assert kinds["word"] != kinds["other"] == kinds["x"]


def test_a_parser_that_has_been_inspected_pickles_no_larger():
    parser = lrkit.load("arith")
    size = len(pickle.dumps(parser))
    states = len(parser.automaton.graph)
    assert len(pickle.dumps(parser)) == size
    assert len(pickled(parser).automaton.graph) == states


def test_a_parser_and_its_results_cross_to_another_process(tmp_path):
    parser = lrkit.load("json")
    (tmp_path / "in").write_bytes(pickle.dumps(parser))
    code = "import pickle as p; t = p.load(open('in', 'rb')).parse('[1 2]', recover=True)"
    done = finish(
        [sys.executable, "-c", f"{code}; open('out', 'wb').write(p.dumps(t))"], cwd=tmp_path
    )
    assert done.stderr == ""
    assert pickle.loads((tmp_path / "out").read_bytes()).render("json") == outcome(parser, "[1 2]")


def places(tokens):
    return [(t.kind, t.text, t.start, t.end, t.line, t.column) for t in tokens]


@pytest.mark.parametrize("name", ["c", "c-course"])
@pytest.mark.parametrize("backend", ["dfa", "regex"])
def test_a_lexer_and_its_tokens_pickle(name, backend):
    lexer, text = lexkit.load(name, backend=backend), 'int a;\n  b = 0x10 @ "c";'
    tokens = lexer.tokenize(text)
    for other in (pickled(lexer).tokenize(text), pickled(tokens)):
        assert (places(other), other.errors) == (places(tokens), tokens.errors)
    assert places([pickled(tokens[3])]) == [(tokens[3].kind, "b", 9, 10, 2, 3)]
    assert pickled(tokens[5]).value == tokens[5].value


def test_the_tokens_and_nodes_of_a_parser_pickle_with_their_places():
    parser, text = lrkit.load("json"), "[1,\n  2 ?]"
    tokens, tree = parser.tokenize(text), parser.parse(text, recover=True)
    assert (pickled(tokens), pickled(tokens).errors) == (tokens, tokens.errors)
    assert (places(pickled(tree).walk()), pickled(tree).errors) == (
        places(tree.walk()),
        tree.errors,
    )
    node = pickled(tree.find("NUMBER")[1])
    assert (node.line, node.column, node.parent.kind) == (2, 3, "array")


def warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        lrkit.loads("s: A | B ; A = /[a-z]/ ; B = /b/ ;")


FAILURES = [
    (lrkit.ParseError, lambda: lrkit.load("json").parse("[1,\n }")),
    (lrkit.GrammarError, lambda: lrkit.loads("s: t ;")),
    (lrkit.GrammarError, lambda: lrkit.loads('e: e "+" e | "n" ;')),
    (lrkit.GrammarWarning, warn),
    (lrkit.SourceError, lambda: lrkit.load(Path("absent.lr"))),
    (lrkit.PluginError, lambda: lrkit.load("json", method="ll")),
    (lexkit.RuleError, lambda: lexkit.Lexer(["a", lexkit.Rule("B", "b(")])),
    (lexkit.SourceError, lambda: lexkit.load("c").tokenize(b"a\n\0\0")),
    (treekit.QueryError, lambda: treekit.Query("(a\n )) ")),
]


@pytest.mark.parametrize(("kind", "fail"), FAILURES, ids=[kind.__name__ for kind, _ in FAILURES])
def test_an_error_pickles_with_all_that_it_knows(kind, fail):
    def facts(error):
        known = vars(error) | {"conflicts": list(map(str, getattr(error, "conflicts", ())))}
        return type(error), str(error), known

    with pytest.raises(kind) as caught:
        fail()
    assert facts(pickled(caught.value)) == facts(caught.value)
