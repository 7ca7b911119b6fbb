"""typed ASTs and queries, on a megabyte of real JSON"""

import gc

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


def run():
    text = sample()
    data = text.encode()
    size = len(data)
    parser = lrkit.load("json")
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

    tree = parser.parse(text)
    root = tree_sitter.Parser(json_peers.TREE_SITTER_JSON).parse(data).root_node

    def cursor(pattern):
        return tree_sitter.QueryCursor(tree_sitter.Query(json_peers.TREE_SITTER_JSON, pattern))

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
