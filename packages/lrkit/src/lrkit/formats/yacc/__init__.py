"""Reads yacc and Bison grammars. docs/other-formats.md says what is supported.

`scanner` splits a file into lexemes, and `reader` parses the declarations and the rules. `terminals`
works out which names, characters and strings stand for the same token.
"""
