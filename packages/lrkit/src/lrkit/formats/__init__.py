"""Reads grammar files. The reader of every format produces the same `grammar.ast.Definitions`.

`loading` chooses the reader and follows imports, and `dependencies` records the imported files for the
cache. The formats are `lr`, `yacc` and `lark`, whose parsers are built on `scanner`, and the two
textbook forms `arrow` and `json`. Each registers its function `read` as a plugin in `lrkit.formats`.
"""
