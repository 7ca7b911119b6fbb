"""a megabyte of real JSON"""

import json
import tracemalloc

import tree_sitter

import lexkit
import lrkit
from lrkit.languages import JSON
from tests.benchmarks import json_peers
from tests.benchmarks.harness import best, in_new_process, limit_row, race, ratio_row
from tests.benchmarks.json_input import sample
from tests.json_actions import JsonValues


def run():
    text = sample()
    data = text.encode()
    size = len(data)
    ours = lrkit.load("json")
    contextual = lrkit.loads("%contextual\n" + JSON.read_text())
    lexer = lexkit.Lexer(
        [
            lexkit.Rule("STRING", json_peers.STRING),
            lexkit.Rule("NUMBER", json_peers.NUMBER),
            lexkit.literals("true", "false", "null", *"{}[]:,"),
            lexkit.skip(r"[ \t\r\n]+"),
        ]
    )
    ply_tokens, ply_values = json_peers.ply_jobs()
    lark_tree = json_peers.lark_parser().parse
    lark_contextual = json_peers.lark_parser(lexer="contextual").parse
    lark_values = json_peers.lark_parser(json_peers.LarkValues()).parse
    sitter = tree_sitter.Parser(json_peers.TREE_SITTER_JSON)

    def values():
        return ours.parse(text, actions=JsonValues())

    def kinds():
        return [node.kind for node in ours.parse(text).walk()]

    def sitter_kinds():
        return json_peers.tree_sitter_kinds(sitter.parse(data))

    assert [t.text for t in lexer.tokenize(text)] == [t.value for t in ply_tokens(text)]
    assert values() == lark_values(text) == ply_values(text) == json.loads(text)
    members = kinds().count("member")
    assert members == sitter_kinds().count("pair") == len(list(lark_tree(text).find_data("member")))
    assert contextual.parse(text) == ours.parse(text)

    peers = {"PLY": (lambda: ply_tokens(text), 50)}
    yield from race("text ▶ token columns", size, lambda: lexer.tokenize(text), peers, rounds=15)
    peers = {"Lark": (lambda: lark_tree(text), 100), "tree-sitter": (lambda: sitter.parse(data), 8)}
    yield from race("text ▶ tree", size, lambda: ours.parse(text), peers)
    yield from race("text ▶ tree ▶ every kind", size, kinds, {"tree-sitter": (sitter_kinds, 2)})
    peers = {
        "Lark": (lambda: lark_values(text), 8),
        "PLY": (lambda: ply_values(text), 5),
        "json.loads": (lambda: json.loads(text), None),
    }
    yield from race("text ▶ values", size, values, peers)
    peers = {"Lark": (lambda: lark_contextual(text), 30)}
    yield from race("text ▶ tree, contextual", size, lambda: contextual.parse(text), peers)
    interpreted, theirs = in_new_process("json_interpreted")
    yield ratio_row("text ▶ tree, interpreted", size, interpreted, "Lark", theirs, 2)
    yield from scaling(ours, text, len(lexer.tokenize(text)))


def scaling(parser, text, tokens):
    larger = f"[{','.join([text] * 10)}]"
    kept, peak = memory(parser, text)
    yield limit_row("a tree, for each token", kept / tokens, 48, " bytes")
    # In one process, the allocator recycles the small input's memory but hands the large one's back
    # to the system, so only the latter pays for new pages. The second row shows that too.
    runs = [[in_new_process("json_first_parse", t)[0] for t in (text, larger)] for _ in range(7)]
    once, tenfold = map(min, zip(*runs, strict=True))
    yield limit_row("ten times the input: time, first parse", tenfold / once, 12, "×")
    once, tenfold = best(lambda: parser.parse(text), lambda: parser.parse(larger), rounds=15)
    yield limit_row("ten times the input: time, repeated", tenfold / once, 12, "×")
    yield limit_row("ten times the input: peak memory", memory(parser, larger)[1] / peak, 12, "×")


def memory(parser, text):
    """The bytes that the tree keeps, and the most in use while it is made."""
    tracemalloc.start()
    tree = parser.parse(text)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert tree.text is text
    return kept, peak
