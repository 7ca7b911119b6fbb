"""Reads Lark grammars, so that they give the same trees as Lark's LALR mode.

`reader` is the entry point. `parser` reads one file into the classes of `ast`. `modules` applies its
imports, with the built-in modules of `library`. `translate` then makes lrkit's `Definitions`. It uses
`terminals` to compose and order the terminals, and `naming` to name the unnamed ones.
"""
