"""The parser generator: runs each stage in turn, from the text of a grammar to its tables.

Start with `pipeline`. Its first half reads the grammar and builds the automaton, and gives an
`analysis`. Its second half turns that into plain data: `parser_tables` fills the tables, with the
help of `shape_tables` and `recovery_tables`, and `lexer_spec` describes the tokens to a lexer plugin.
`lexer_contexts` says which tokens each state admits. `warnings` gathers the checks of a built grammar,
among them `keyword_lint`. `report` turns an analysis into what `lrkit check` prints.

A parser that comes from the cache does not need this folder to parse.
"""
