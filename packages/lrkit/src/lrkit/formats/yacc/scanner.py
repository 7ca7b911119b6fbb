"""Splits a yacc file into lexemes. A block of code is one lexeme, whatever it holds."""

from __future__ import annotations

import codecs
import re

from lrkit.diagnostics.errors import grammar_error
from lrkit.diagnostics.spans import Document
from lrkit.formats.scanner import GrammarScanner, Lexeme, lexeme_pattern

# An `opener` starts a block, whose end `YaccScanner.scan` finds by counting brackets. A `string` may
# be marked for translation, as in `_("number")`. A `reference` names a symbol, as in `expr[left]`.
_LEXEMES = lexeme_pattern(
    r"[ \t\f\v\r\n,]+ | //[^\r\n]* | /\*.*?\*/ | (?<![^\r\n])\#line[^\r\n]*",
    r"""
      (?P<opener>    %\{ | %\?\s*\{ | \{ | < | /\* )
    | (?P<string>    "(?:[^"\\\r\n]|\\[^\r\n])*+" | _\(\s*"(?:[^"\\\r\n]|\\[^\r\n])*+"\s*\) )
    | (?P<character> '(?:[^'\\\r\n]|\\[^\r\n])++' )
    | (?P<name>      (?:[^\W\d]|\.)[\w.-]* )
    | (?P<number>    0[xX][0-9a-fA-F]+ | [0-9]+ )
    | (?P<reference> \[\s*[\w.-]+\s*\] )
    | (?P<directive> %[A-Za-z][\w-]* )
    | (?P<sign>      %% | [:;|=] )
    """,
    re.DOTALL,
)
# The kind of a block, by its opener. The remaining opener, `%?{`, starts a "predicate".
_BLOCK_KINDS = {"<": "tag", "%{": "prologue", "{": "code"}

# The braces of a block of code, and the comments and literals inside which braces do not count.
# A quote that is not closed on its line is ignored, as it may be a digit separator or a lifetime.
_CODE_PIECES = re.compile(
    r"""//(?:\\\r?\n|[^\r\n])*+ | /\*.*?(?:\*/|\Z)
      | \bR"(?P<mark>[^ ()\\\r\n]{0,16})\(.*?\)(?P=mark)"
      | "(?:[^"\\\r\n]|\\\r\n|\\.)*+" | '(?:[^'\\\r\n]|\\.)*+'
      | %\} | <% | %> | [{}]""",
    re.VERBOSE | re.DOTALL,
)

# After a backslash: a hexadecimal escape of one digit, an octal one above 255, or any one character.
_ESCAPE = r"\\(x[0-9a-fA-F](?![0-9a-fA-F])|[4-7][0-7]{2}|.)"


class YaccScanner(GrammarScanner):
    """The lexeme of a block spans the whole block, but its `text` is only the opener."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, _LEXEMES)

    def scan(self, position: int) -> Lexeme:
        lexeme = super().scan(position)
        if lexeme.kind != "opener":
            return lexeme
        # A comment that is closed has been skipped, so "/*" gets here only if it is not.
        end = None if lexeme.text == "/*" else self._end_of_block(lexeme)
        if end is None:
            message = f'this "{lexeme.text}" is never closed'
            raise grammar_error("syntax", message, self.span(lexeme))
        return Lexeme(_BLOCK_KINDS.get(lexeme.text, "predicate"), lexeme.text, lexeme.start, end)

    def _end_of_block(self, opener: Lexeme) -> int | None:
        if opener.text == "<":
            pieces = re.compile("->|[<>]")  # The ">" of an arrow does not close a type.
            depth_changes = {"<": 1, ">": -1}
        elif opener.text == "%{":
            pieces = _CODE_PIECES
            depth_changes = {"%}": -1}
        else:
            pieces = _CODE_PIECES
            # C may spell its braces as the digraphs `<%` and `%>`.
            depth_changes = {"{": 1, "<%": 1, "}": -1, "%}": -1, "%>": -1}
        depth = 1
        for piece in pieces.finditer(self.document.text, opener.end):
            depth += depth_changes.get(piece[0], 0)
            if depth == 0:
                return piece.end()
        return None

    def unquote(self, lexeme: Lexeme) -> str:
        """The text that a string or a character stands for, with the escapes of C decoded."""
        text = lexeme.text
        body = text[text.index('"') + 1 : text.rindex('"')] if text[0] == "_" else text[1:-1]
        try:
            body = re.sub(_ESCAPE, _to_python_escape, body)
            return codecs.decode(body.encode("latin-1", "backslashreplace"), "unicode_escape")
        except UnicodeError:
            raise self.error("this literal has an unknown escape", lexeme) from None


def _to_python_escape(escape: re.Match[str]) -> str:
    """Rewrites an escape of C so that Python's codec reads it. A bad one raises UnicodeError."""
    code = escape[1]
    if code == "?":
        return "?"
    # The codec only warns of these, and catching a warning is not thread-safe.
    is_large_octal = len(code) == 3
    if is_large_octal or code[0] not in "\\'\"abfnrtvxuUN01234567":
        raise UnicodeError
    is_short_hexadecimal = len(code) == 2
    return f"\\x0{code[1]}" if is_short_hexadecimal else escape[0]
