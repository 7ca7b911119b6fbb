"""Reads yacc and Bison grammars. docs/other-formats.md says what is supported.

`scanner` splits a file into lexemes, with the help of `blocks` to pass over code. `declarations`
parses the declarations, and `reader` the rules. `terminals` works out which names, characters and
strings stand for the same token.
"""
