"""whole processes, from start to exit"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import lrkit
from tests.benchmarks.harness import Row, best, duration, ratio_row
from tests.commands import EXAMPLES

PATTERNS = {
    "IDENTIFIER": r"/[A-Za-z_]\w*/",
    "INTEGER": r"/[0-9]+/",
    "FLOAT": r"/[0-9]+\.[0-9]*/",
    "CHARACTER": r"/'(\\.|[^'\\])+'/",
    "STRING": r'/"(\\.|[^"\\])*"/',
    "TYPE_NAME.1": r"/\w+_t\b|FILE\b/",
}
LARK = """
import sys, lark
parser = lark.Lark.open(sys.argv[1], parser="lalr", cache=sys.argv[1] + ".cache")
print(parser.parse(open(sys.argv[2]).read()).pretty())
"""
LOAD_LEXER = """
import time, lexkit
start = time.perf_counter()
lexkit.load("c")
print(time.perf_counter() - start)
"""


def c_for_lark():
    """Our C grammar, production for production, with a simpler lexer and no typedef scopes."""
    grammar = lrkit.load("c")._analysis.machine.grammar
    count = len(grammar.terminals)
    names = [f'"{t.text}"' if t.text else t.name for t in grammar.terminals]
    names += [f"rule{number}" for number in range(len(grammar.rules))]
    lines = [
        f"start: {names[grammar.productions[0].right[0]]}",
        r"%ignore /\s+|#.*|\/\/.*|\/\*(?s:.*?)\*\//",
    ]
    for symbol, productions in list(enumerate(grammar.productions_of))[count + 1 :]:
        rights = [" ".join(names[s] for s in grammar.productions[p].right) for p in productions]
        lines += [f"?{names[symbol]}: {' | '.join(rights)}"] * bool(rights)
    defined = {name.partition(".")[0] for name in PATTERNS}
    lines += [f"{name}: {pattern}" for name, pattern in PATTERNS.items()]
    lines += [f"%declare {n}" for n in names[2:count] if n[0] != '"' and n not in defined]
    return "\n".join(lines) + "\n"


def run():
    with tempfile.TemporaryDirectory() as name:
        yield from measure(Path(name))


def measure(folder):
    # Everyone gets compiled bytecode, as an installed package has.
    environment = {k: v for k, v in os.environ.items() if not k.endswith(("_NO_CACHE", "BYTECODE"))}
    environment |= {"XDG_CACHE_HOME": str(folder), "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    (folder / "c.lark").write_text(c_for_lark())
    hello = EXAMPLES / "hello.c"

    def python(*arguments):
        done = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True)
        assert done.returncode == 0 and done.stdout, done.stderr.decode()
        return done.stdout

    def ours(*more):
        return python("-c", "from lrkit.cli import main; main()", "parse", "c", hello, *more)

    def theirs():
        return python("-c", LARK, folder / "c.lark", hello)

    assert ours() == ours() == ours("--no-cache")
    assert theirs() == theirs()
    warm, lark = best(ours, theirs, rounds=15)
    yield ratio_row("lrkit parse c hello.c, warm", 0, warm, "Lark, cached", lark)
    yield Row("lrkit parse c hello.c, cold", duration(*best(lambda: ours("--no-cache"), rounds=3)))
    load = min(float(python("-c", LOAD_LEXER)) for _ in range(6))
    yield Row('lexkit.load("c"), warm, with the imports that it causes', duration(load))
