"""No use of a compiled class from Python may crash the interpreter. Each case runs in a child."""

import pydoc
import textwrap

import pytest

from tests.commands import ROOT
from tests.processes import finish, python
from treekit import Node
from treekit.core.store_kernel import IS_COMPILED


@pytest.mark.parametrize(
    "seed", [0, *[pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12)]]
)
def test_no_misuse_of_any_kernel_crashes(seed):
    done = finish(python(f"from tests.misuse import main; main({seed})"), cwd=ROOT)
    last_line = done.stdout.rstrip().rpartition("\n")[2]
    assert done.returncode == 0, f"{last_line}\n{done.stderr}"
    assert last_line.startswith("survived" if IS_COMPILED else "nothing is compiled")


def test_a_guarded_method_still_shows_its_help():
    shown = pydoc.plain(pydoc.render_doc(Node.find))
    assert "find(self, *kinds" in shown and "The nodes of these kinds" in shown


PRELUDE = """
from array import array
from contextlib import suppress
import lexkit, lrkit, treekit
from pytest import raises

JSON = lrkit.load("json")

def with_lexer(parser, open):
    lexer = type("Lexer", (), {"open": staticmethod(open)})
    return lrkit.Parser(parser._inputs, parser._compiled, lexer, parser._hooks)
"""

CASES = {
    "a node that was never set up": """
        with raises((TypeError, AttributeError)):
            treekit.Node.__new__(treekit.Node).kind
    """,
    "a method on an object of another class": """
        with raises((TypeError, AttributeError)):
            treekit.Node.find(1.5, "NUMBER")
    """,
    "a tree whose store is taken away": """
        tree = JSON.parse("[1]")
        tree._store = None
        for name in ("root", "comments"):
            with raises((TypeError, AttributeError)):
                getattr(tree, name)
    """,
    "a table that is resized under a parser": """
        JSON.parse("1")
        with suppress(BufferError):
            JSON._tables.parse_table.moves.extend([0] * 10**6)
        assert len(JSON.parse("[1, 2]").find("NUMBER")) == 2
    """,
    "a stream of Python's that copies the compiled reader": """
        parser = lrkit.loads('%contextual\\ns: "a"+ ;')
        class Stream:
            __reader__ = type(parser._lexer.open("", False)).__reader__
            def __init__(self, *arguments):
                self.inner = parser._lexer.open(*arguments)
            def __getattr__(self, name):
                return getattr(self.inner, name)
        assert len(with_lexer(parser, Stream).parse("aaa").root.children) == 3
    """,
    "a plugin that spoils the offsets of its tokens": """
        parser = lrkit.load("c")
        def open(*arguments):
            stream = parser._lexer.open(*arguments)
            stream.read_all()
            starts, ends = stream.spans()
            starts[2], ends[2] = 10**9, 2 * 10**9
            return stream
        with suppress(ValueError, IndexError):
            with_lexer(parser, open).parse("typedef int T; /* c */").root.comments_after
    """,
    "a backend that reads the stream which called it": """
        from lexkit import parser_plugin
        spec = dict(kinds=["$end", "$error", "A"], rules=[dict(kind="A", text="a")], contexts=[])
        lexer = parser_plugin.regex(spec | dict(first_match=False, indentation=None))
        stream = lexer.open("a" * 5000, False)
        type(lexer.compiled.tables.fallback_matcher).match = lambda *_: stream.read_all()
        with raises(RuntimeError, match="middle of reading"):
            stream.read_all()
    """,
    "a feedback that gives no kernel": """
        class Feedback(lrkit.Feedback):
            reclassifies = {"a": ("b",)}
            def __kernel__(self, channel):
                return None
        with raises((TypeError, AttributeError)):
            lrkit.loads('s: "a" | "b" ;', feedback=Feedback).parse("a")
    """,
    "columns whose schema is too short": """
        from treekit.loaders.from_columns import for_grammar
        names = [f"k{number}" for number in range(60000)]
        make = for_grammar(
            kind_names=names, token_kinds=1, literals=[], field_names=[None], schema=[], unions={}
        )
        tree = make("", "f", array("i", [59999, 1, 0, 0]), 1, (), (), (), True)
        with raises(IndexError):
            tree.root.fields
    """,
}


@pytest.mark.parametrize("case", CASES)
def test_a_misuse_that_chance_would_not_find_does_not_crash(case):
    done = finish(python(PRELUDE + textwrap.dedent(CASES[case])))
    assert done.returncode == 0, done.stderr
