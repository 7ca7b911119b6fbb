"""The format of the driver's log, which has one integer for each thing that the driver did.

Trees and values are made from the log after the parse. It also lets the driver undo any step.

    entry >= 0    a reduction by the production `entry`
    entry < 0     an operation on a symbol, stored as `~(symbol << 2 | operation)`

So for a negative entry, the symbol is `~entry >> 2` and the operation is `~entry & 3`.

For example, let `n` be terminal 2 and `+` terminal 3, and let production 1 be E → E + n and
production 2 be E → n. The input `n + n` gives the log [-9, 2, -13, -9, 1]:

    entry                     meaning             symbols on the stack afterwards
     -9 = ~(2 << 2 | SHIFT)   shift n             n
      2                       reduce E → n        E
    -13 = ~(3 << 2 | SHIFT)   shift +             E +
     -9                       shift n             E + n
      1                       reduce E → E + n    E

Accepting writes no entry. The input `n n` has an error. If recovery inserts the `+`, the log is the
same, but for -14 = ~(3 << 2 | INSERT) in place of -13.
"""

# The operations. Input with no errors usually needs only SHIFT.
SHIFT = 0  # Consume the next token, and push it.
INSERT = 1  # Push a token that the input lacks.
SKIP = 2  # Consume the next token, but do not push it.
POP = 3  # Drop the symbol on top of the stack. Its tokens then count as skipped.

# The two terminals that every grammar has.
END = 0  # The end of the input.
LEXICAL_ERROR = 1  # Text that is no token of the grammar.

# The outcomes, which say why the driver stopped.
ACCEPTED = 1
STUCK = 2  # The table has no move for the next token: a syntax error.
PAUSED = 3  # It has taken all the tokens that it was given, and can go on.
