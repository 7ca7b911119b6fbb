"""Reads and writes `.lr`, lrkit's own format. docs/grammar.md is the reference."""
