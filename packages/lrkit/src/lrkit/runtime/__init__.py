"""Parsing with a table. Nothing here knows how the table was made.

`driver_kernel` is the LR loop. It builds nothing, and only writes the log that `log` describes.
A `Session` (in `session_kernel`) joins a driver to the tokens of one input, which come from a lexer
or from `external_tokens`. `feedback` lets the user's code change the kinds of tokens during a
parse, and `expected` says which terminals may come next.
"""
