"""A lexer for Pygments, and so for Sphinx, MkDocs and `pygmentize`."""

from lrkit_extras.wirth import lexer


class WirthLexer(lexer().to_pygments({"NAME": "Name", "STRING": "String"})):
    name = "Wirth's EBNF"
    aliases = ("wirth",)
    filenames = ("*.wirth",)
