"""real C: the stb libraries with their implementations, preprocessed"""

import shutil

import pycparser
import tree_sitter
import tree_sitter_c

import lrkit
from tests.benchmarks.harness import Row, race, threads
from tests.c_programs import PLAIN, name_of, preprocessed, stb_programs


def run():
    if not (stb_programs() and shutil.which("cc")):
        yield Row("skipped: needs cc and Debian's libstb-dev")
        return
    # tree-sitter takes a line marker inside an expression for an error, and must recover.
    yield from compare("text ▶ tree, cc -E", PLAIN)
    yield from compare("text ▶ tree, cc -E -P", (*PLAIN, "-P"))


def compare(job, options):
    """Each library is a file of its own. PLAIN is what lets pycparser read them at all."""
    texts = [preprocessed(program, *options) for program in stb_programs().values()]
    encoded = [text.encode() for text in texts]
    parser = lrkit.load("c")
    sitter = tree_sitter.Parser(tree_sitter.Language(tree_sitter_c.language()))

    def ours():
        return [parser.parse(text) for text in texts]

    def sitter_trees():
        return [sitter.parse(data) for data in encoded]

    def pycparser_trees():
        return [pycparser.CParser().parse(text) for text in texts]

    for tree, other, third in zip(ours(), pycparser_trees(), sitter_trees(), strict=True):
        found = [name_of(item) for item in tree.root["items"] if item.kind == "FunctionDefinition"]
        assert found == [item.decl.name for item in other.ext if hasattr(item, "body")]
        kinds = [node.type for node in third.root_node.children]
        assert third.root_node.has_error or kinds.count("function_definition") == len(found)
    size = sum(map(len, encoded))
    peers = {"tree-sitter-c": sitter_trees, "pycparser": pycparser_trees}
    yield from race(job, size, ours, peers)
    yield from threads(job, parser, texts)
