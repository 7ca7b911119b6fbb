"""Finds nodes by pattern, in a language that follows tree-sitter's.

`parser` reads the text of a query into patterns and predicates. `matching` finds the ways in which
a pattern fits a node, and `predicates` tests what each way captured. `query` joins these for users.
"""
