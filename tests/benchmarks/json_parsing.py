"""a megabyte of real JSON"""

import json
import tracemalloc

import tree_sitter

import lexkit
import lrkit
from lrkit.languages import JSON
from tests.benchmarks import json_peers
from tests.benchmarks.harness import Row, best, in_new_process, race, ratio_row, threads
from tests.benchmarks.json_input import records, sample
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

    peers = {"PLY": lambda: ply_tokens(text)}
    yield from race("text ▶ token columns", size, lambda: lexer.tokenize(text), peers, rounds=15)
    peers = {"Lark": lambda: lark_tree(text), "tree-sitter": lambda: sitter.parse(data)}
    yield from race("text ▶ tree", size, lambda: ours.parse(text), peers)
    yield from race("text ▶ tree ▶ every kind", size, kinds, {"tree-sitter": sitter_kinds})
    peers = {
        "Lark": lambda: lark_values(text),
        "PLY": lambda: ply_values(text),
        "json.loads": lambda: json.loads(text),
    }
    yield from race("text ▶ values", size, values, peers)
    peers = {"Lark": lambda: lark_contextual(text)}
    yield from race("text ▶ tree, contextual", size, lambda: contextual.parse(text), peers)
    interpreted, theirs = in_new_process("json_interpreted")
    yield ratio_row("text ▶ tree, interpreted", size, interpreted, "Lark", theirs)
    yield from scaling(ours, text, len(lexer.tokenize(text)))
    yield from short_tokens(ours, sitter)
    yield from threads("JSON", ours, [text] * 16)
    yield from threads("JSON, contextual", contextual, [text] * 16)


def first_parse(tool, text):
    (elapsed,) = in_new_process("json_first_parse", tool, text=text)
    return elapsed


def short_tokens(parser, sitter):
    text = records()
    data = text.encode()
    assert len(parser.parse(text).root["items"]) == len(json.loads(text))
    job = f"{len(data) // 1000} kB of short tokens, not ASCII ▶ tree"
    peers = {"tree-sitter": lambda: sitter.parse(data)}
    yield from race(job, len(data), lambda: parser.parse(text), peers, rounds=15)
    runs = [[first_parse(tool, text) for tool in ("lrkit", "tree-sitter")] for _ in range(9)]
    mine, theirs = map(min, zip(*runs, strict=True))
    yield ratio_row("the same, first in a process", len(data), mine, "tree-sitter", theirs)
    peers = {"json.loads": lambda: json.loads(text)}
    yield from race(
        "the same ▶ values", len(data), lambda: parser.parse(text, actions=JsonValues()), peers
    )


def scaling(parser, text, tokens):
    larger = f"[{','.join([text] * 10)}]"
    kept, peak = memory(parser, text)
    yield Row("a tree, for each token", f"{kept / tokens:.1f} bytes")
    # In one process, the allocator recycles the small input's memory but hands the large one's back
    # to the system, so only the latter pays for new pages. The second row shows that too.
    runs = [[first_parse("lrkit", each) for each in (text, larger)] for _ in range(7)]
    once, tenfold = map(min, zip(*runs, strict=True))
    yield Row("ten times the input: time, first parse", f"{tenfold / once:.1f}×")
    once, tenfold = best(lambda: parser.parse(text), lambda: parser.parse(larger), rounds=15)
    yield Row("ten times the input: time, repeated", f"{tenfold / once:.1f}×")
    yield Row("ten times the input: peak memory", f"{memory(parser, larger)[1] / peak:.1f}×")


def memory(parser, text):
    """The bytes that the tree keeps, and the most in use while it is made."""
    tracemalloc.start()
    tree = parser.parse(text)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert tree.text is text
    return kept, peak
