"""Prints the seconds that a new process takes for its first parse of standard input."""

import sys

import lrkit
from tests.benchmarks.harness import seconds

if __name__ == "__main__":
    parser, text = lrkit.load("json"), sys.stdin.buffer.read().decode()
    parser.parse("[1]")
    print(seconds(lambda: parser.parse(text)))
