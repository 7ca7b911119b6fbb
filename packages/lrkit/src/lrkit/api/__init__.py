"""The objects that users hold.

`loading` turns a grammar into a `Parser`, which is in `parser`. Its methods open a `Session` for each
input. They finish it with `run`, or list its tokens with `tokens`. `push` has the parser that is
given one token at a time.
"""
