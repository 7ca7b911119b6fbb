"""The objects that users hold.

`loading` turns a grammar into a `Parser`, which is in `parser`. Its methods use `parse_kernel` to
open a `Session` for each input and to finish it, or list its tokens with `tokens`. `push` has the
parser that is given one token at a time. `comment_lines` gives a text with Lark's kind of
indentation a second reading.
"""
