"""Reads and writes `.lr`, which is lrkit's own format. docs/grammar.md is the reference.

`reader` is the entry point. It calls `parser` for each rule or token, and `directives` for each
directive. `writer` goes the other way, and writes a grammar of any format as `.lr`.
"""
