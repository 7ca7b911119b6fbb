"""The driver's log: an integer for each thing that it did, from which any step can be undone.

An entry of 0 or more is a reduction by that production. Any other is ~(symbol << 2 | operation).
"""

SHIFT = 0  # the next token
INSERT = 1  # a token that the input lacks
SKIP = 2  # the next token, unparsed
POP = 3  # the symbol on top of the stack, given up for yacc's `error` token

END, LEXICAL_ERROR = 0, 1  # the two terminals that every grammar has

ACCEPTED, STUCK, PAUSED = 1, 2, 3  # why the driver stopped

# Conflicts that were settled badly can make a table reduce for ever. Past this many reductions in
# a row, beyond what the stack accounts for, the terminal counts as an error.
PATIENCE = 100_000
