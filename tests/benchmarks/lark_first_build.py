"""Prints the seconds that a new process takes to build one Lark grammar, and to start a parse."""

import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from tests.benchmarks.harness import seconds
from tests.benchmarks.lark_grammars import our_parser, peer_parser

if __name__ == "__main__":
    tool, name, path = sys.argv[1], sys.argv[2], Path(sys.argv[3])
    module = import_module(tool.lower())

    def build():
        parser = our_parser(name, path) if tool == "lrkit" else peer_parser(module, name, path)
        with suppress(Exception):
            parser.parse("a\n")

    print(seconds(build))
