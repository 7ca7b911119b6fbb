"""Finds nodes by pattern, in a language that follows tree-sitter's.

`parser` reads the text of a query into patterns and predicates, and `resolver` turns their names
into the numbers of one schema. `fit_kernel` finds where a pattern fits a node, ignoring predicates.
`search_kernel` then lists the ways to fit that satisfy the `predicates`. `query` joins these for
users. They all recurse on the pattern, which is small, and never on the tree.
"""
