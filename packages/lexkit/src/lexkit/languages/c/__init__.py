"""The tokens of C23, and of a dialect that a compiler course uses.

`lexer` holds the rules of C. It takes the patterns, values and error messages of numbers from
`numbers`, and those of escape sequences from `escapes`. `course` builds the dialect from some of
those rules, and `terminals` fits them to the terminals of a grammar.
"""
