"""Runs the tables over a text. Nothing here knows how they were built.

`tables` and `compiled` hold what the generator made. A stream (in `stream_kernel`) is one pass over
one text, in which the text goes through these stages:

    splices          removes line splices, and remembers where they were
    scan_kernel      finds the tokens. It leaves the hard cases to `match_kernel`, and `self_loops`
                     makes it faster where it is not compiled.
    indent_kernel    adds the NEWLINE, INDENT and DEDENT tokens, if the lexer has indentation

Afterwards `problems` words the lexical errors from the scan's `records`, and `trivia` can put the
skipped text back in.
"""
