"""Prints the seconds that a new process takes for its first long parse, of standard input."""

import sys

import tree_sitter
import tree_sitter_json

import lrkit
from tests.benchmarks.harness import seconds

if __name__ == "__main__":
    data = sys.stdin.buffer.read()
    if sys.argv[1] == "lrkit":
        parser, source = lrkit.load("json"), data.decode()
    else:
        parser, source = tree_sitter.Parser(tree_sitter.Language(tree_sitter_json.language())), data
    parser.parse(b"[1]")
    print(seconds(lambda: parser.parse(source)))
