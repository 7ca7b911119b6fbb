"""typed ASTs, queries and access to nodes, mostly on a megabyte of real JSON"""

import gc
import json
from functools import partial

import lark
import tree_sitter

import lrkit
import treekit
from tests.benchmarks import json_peers
from tests.benchmarks.harness import race
from tests.benchmarks.json_input import sample


def lark_builder(ast):
    """It runs as Lark parses, its fastest way. Its nodes get no spans, and its tokens stay Lark's."""

    class Build(lark.Transformer):
        def object(self, children):
            return ast.Object(tuple(children))

        def member(self, children):
            return ast.Member(*children)

        def array(self, children):
            return ast.Array(tuple(children))

        def true(self, _):
            return "true"

        def false(self, _):
            return "false"

        def null(self, _):
            return "null"

    grammar = json_peers.LARK_GRAMMAR.replace(" -> string", "").replace(" -> number", "")
    options = {"parser": "lalr", "lexer": "basic", "maybe_placeholders": False}
    return lark.Lark(grammar, start="value", transformer=Build(), **options).parse


def collecting(job):
    """With the collector on, as users have it. Collections that a job puts off are charged to it."""

    def timed():
        gc.enable()
        result = job()
        gc.collect(1)
        return result

    return timed


def their_root(text):
    return tree_sitter.Parser(json_peers.TREE_SITTER_JSON).parse(text.encode()).root_node


def cursor(pattern):
    return tree_sitter.QueryCursor(tree_sitter.Query(json_peers.TREE_SITTER_JSON, pattern))


def run():
    parser = lrkit.load("json")
    text = sample()
    yield from typed_asts(parser, text)
    yield from queries(parser, text)
    yield from predicates(parser)
    yield from access(parser)


def typed_asts(parser, text):
    size = len(text.encode())
    ast = treekit.Ast(parser)
    lark_build = lark_builder(ast)

    def ours():
        return ast.build(parser.parse(text))

    def theirs():
        return lark_build(text)

    assert ours() == theirs()
    yield from race("text ▶ typed AST", size, ours, {"Lark": theirs})
    peers = {"Lark": collecting(theirs)}
    yield from race("text ▶ typed AST, collector on", size, collecting(ours), peers)

    short = '{"id": 7, "tags": ["a", "b"]}'
    peers = {"Lark": lambda: lark_build(short)}
    job = "a short text ▶ typed AST"
    yield from race(job, None, lambda: ast.build(parser.parse(short)), peers, calls=500)


def queries(parser, text):
    size = len(text.encode())
    tree = parser.parse(text)
    root = their_root(text)
    for kind, their_kind in (("member", "pair"), ("array", "array")):
        finder = cursor(f"({their_kind}) @it")
        assert len(tree.find(kind)) == len(finder.captures(root)["it"])
        peers = {"tree-sitter": lambda finder=finder: finder.captures(root)}
        yield from race(f"find every {kind}", size, lambda kind=kind: tree.find(kind), peers)

    query = treekit.Query("(member key: (STRING) @key value: (array) @value)")
    matcher = cursor("(pair key: (string) @key value: (array) @value)")
    assert len(query.matches(tree)) == len(matcher.matches(root))
    peers = {"tree-sitter": lambda: matcher.matches(root)}
    yield from race("a pattern with two fields", size, lambda: query.matches(tree), peers)


def predicates(parser):
    """No pair matches. The array is short, because the peer's time grows very fast with it."""
    text = json.dumps(list(range(60)))
    tree = parser.parse(text)
    root = their_root(text)
    for job, predicate in (("a string", '(#eq? @b "x")'), ("each other", "(#eq? @a @b)")):
        query = treekit.Query(f"(array (NUMBER) @a (NUMBER) @b {predicate})")
        matcher = cursor(f"(array (number) @a (number) @b {predicate})")
        assert query.matches(tree) == matcher.matches(root) == []
        peers = {"tree-sitter": partial(matcher.matches, root)}
        job = f"pairs of 60 numbers, compared with {job}"
        yield from race(job, None, partial(query.matches, tree), peers)


def access(parser):
    """Each of our runs parses again, so that it pays for the index that it makes."""
    text = json.dumps(list(range(1000)))
    array = their_root(text).child(0)
    positions = range(array.child_count)
    offsets = range(len(text))

    def by_position():
        root = parser.parse(text).root
        return [root[position] for position in positions]

    def by_offset():
        tree = parser.parse(text)
        return [tree.node_at(offset) for offset in offsets]

    peers = {"tree-sitter": lambda: [array.child(position) for position in positions]}
    yield from race("each child of an array of 1,000, by position", None, by_position, peers)
    peers = {"tree-sitter": lambda: [array.descendant_for_byte_range(i, i + 1) for i in offsets]}
    yield from race("the node at each offset of that array", None, by_offset, peers)
