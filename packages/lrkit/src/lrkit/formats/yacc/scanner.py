"""Splits a yacc file into lexemes, and decodes its literals. A block of code is one lexeme."""

from __future__ import annotations

import re
import sys
from itertools import groupby

from lrkit._copied.source import quote
from lrkit.diagnostics.errors import Diagnostic, grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.formats.scanner import GrammarScanner, Lexeme, lexeme_pattern
from lrkit.formats.yacc.blocks import end_of_code, end_of_tag

MAX_NUMBER = 2**31 - 1

# An `opener` starts a block, whose end `blocks` finds. A `translated` string is an alias such as
# `_("number")`. A `#line` is matched as a lexeme so that `scan` can check it, and is then skipped.
_LEXEMES = lexeme_pattern(
    r"[ \t\f\v\r\n,]+ | //[^\r\n]* | /\*.*?\*/",
    r"""
      (?P<opener>     %\{ | %\?\s*\{ | \{ | < | /\* )
    | (?P<string>     "(?:[^"\\\r\n]|\\[^\r\n])*+" )
    | (?P<translated> _\(\s*"(?:[^"\\\r\n]|\\[^\r\n])*+"\s*\) )
    | (?P<character>  '(?:[^'\\\r\n]|\\[^\r\n])*+' )
    | (?P<name>       (?:[^\W\d]|\.)[\w.-]* )
    | (?P<number>     0[xX][0-9a-fA-F]+ | [0-9]+ )
    | (?P<directive>  %[A-Za-z][\w.-]* )
    | (?P<line>       (?<![^\r\n])\#line[^\r\n]* )
    | (?P<sign>       %% | [:;|=\[\]] )
    """,
    re.DOTALL,
)
# The kind of a block, by its opener. The remaining opener, `%?{`, starts a "predicate".
_BLOCK_KINDS = {"<": "tag", "%{": "prologue", "{": "code"}
_WORD = re.compile(r"[\w.][\w.-]*")

# As in C, a hexadecimal escape takes all the digits that follow it, and an octal one up to three.
_LITERAL_PIECES = re.compile(
    r"""\\(?P<octal>[0-7]{1,3}) | \\x(?P<hexadecimal>[0-9a-fA-F]+)
      | \\(?P<universal>u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}) | \\(?P<simple>.) | [^\\]+""",
    re.VERBOSE,
)
_SIMPLE_ESCAPES = dict(zip("abfnrtv\\'\"?", "\a\b\f\n\r\t\v\\'\"?", strict=True))


class YaccScanner(GrammarScanner):
    """The lexeme of a block spans the whole block, but its `text` is only the opener.

    Attributes:
        is_imported: Whether a `.lr` file imports this one.
        warnings: The warnings so far, as an ordered set, since a lexeme may be scanned twice.
    """

    def __init__(self, document: Document, is_imported: bool) -> None:
        self.is_imported = is_imported
        self.warnings: dict[Diagnostic, None] = {}
        super().__init__(document, _LEXEMES)

    def refuse(self, message: str, span: Span) -> None:
        """Reports what Bison refuses, but what can still be given a meaning.

        In an imported file it is only a warning, because a `.lr` grammar that an earlier release
        loaded must still load. So the caller has to be able to go on.
        """
        if not self.is_imported:
            raise grammar_error("syntax", message, span)
        self.warnings[Diagnostic("warning", "invalid-yacc", message, span)] = None

    def scan(self, position: int) -> Lexeme:
        lexeme = super().scan(position)
        while lexeme.kind == "line":
            if not re.fullmatch(r'#line [0-9]+(?: ".*")?\s*', lexeme.text):
                self.refuse('#line is written as: #line 12 "file"', self.span(lexeme))
            lexeme = super().scan(lexeme.end)
        if lexeme.kind == "opener":
            return self._scan_block(lexeme)
        self._check_spelling(lexeme)
        return lexeme

    def _check_spelling(self, lexeme: Lexeme) -> None:
        text = lexeme.text
        if lexeme.kind == "name" and not text.isascii():
            self.refuse(f"the name {text} has letters that are not ASCII", self.span(lexeme))
        elif lexeme.kind == "number" and _WORD.match(self.document.text, lexeme.end):
            self.refuse("a name cannot start with a digit", self.span(lexeme))
        elif lexeme.kind == "translated" and not (text.startswith('_("') and text.endswith('")')):
            self.refuse('an alias to translate has no blanks, as in _("name")', self.span(lexeme))

    def _scan_block(self, opener: Lexeme) -> Lexeme:
        text = self.document.text
        kind = _BLOCK_KINDS.get(opener.text, "predicate")
        if opener.text == "/*":  # A comment that is closed has been skipped.
            end = None
        elif kind == "tag":
            end = end_of_tag(text, opener.end)
        else:
            end = end_of_code(text, opener.end, kind == "prologue", self._refuse_open_quote)
        if end is None:
            raise self.error(f'this "{opener.text}" is never closed', opener)
        if kind == "tag" and text[opener.start : end] in ("<*>", "<>"):
            kind = "wildcard"
        return Lexeme(kind, opener.text, opener.start, end)

    def _refuse_open_quote(self, offset: int) -> None:
        message = f"this {quote(self.document.text[offset])} in code is not closed on its line"
        self.refuse(message, self.document.span(offset, offset + 1))

    def number_value(self, lexeme: Lexeme) -> int:
        digits = lexeme.text.lower().removeprefix("0x")
        base = 10 if len(digits) == len(lexeme.text) else 16
        # Eleven digits are enough to tell, and Python refuses to convert thousands.
        value = int(digits.lstrip("0")[:11] or "0", base)
        if value >= MAX_NUMBER:
            self.refuse("this number is too large", self.span(lexeme))
        return value

    def unquote(self, lexeme: Lexeme) -> str:
        """The text that a string or a character stands for, with the escapes of C decoded."""
        delimiter = "'" if lexeme.kind == "character" else '"'
        start = lexeme.start + lexeme.text.index(delimiter) + 1
        end = lexeme.start + lexeme.text.rindex(delimiter)
        pieces = list(_LITERAL_PIECES.finditer(self.document.text, start, end))
        text = ""
        for are_bytes, run in groupby(pieces, _is_byte_escape):
            characters = "".join(map(self._decode_piece, run))
            text += _bytes_as_text(characters) if are_bytes else characters
        if "\0" in text:
            message = "a literal cannot hold the character 0; the end of the input is YYEOF"
            self.refuse(message, self.span(lexeme))
        if lexeme.kind == "character":
            self._check_character(lexeme, text, len(pieces))
        return text

    def _check_character(self, lexeme: Lexeme, text: str, piece_count: int) -> None:
        if not text:
            raise self.error("a character literal cannot be empty", lexeme)
        # Bison reads bytes, and in UTF-8 only an ASCII character has a single one.
        if len(text) > 1 or piece_count > 1 or not lexeme.text.isascii():
            message = "single quotes hold one ASCII character or one escape; use double quotes"
            self.refuse(message, self.span(lexeme))

    def _decode_piece(self, piece: re.Match[str]) -> str:
        """The characters for an escape, or for the plain text between two escapes."""
        kind = piece.lastgroup
        if kind is None:
            return piece[0]
        span = self.document.span(*piece.span())
        if kind == "simple":
            if piece[kind] not in _SIMPLE_ESCAPES:
                raise grammar_error("syntax", "this literal has an unknown escape", span)
            return _SIMPLE_ESCAPES[piece[kind]]
        code = int(piece[kind].lstrip("uU"), 8 if kind == "octal" else 16)
        if code > 255:
            message = "this escape is above 255, so it does not fit in a byte"
            if kind == "hexadecimal":
                message += "; \\x takes all the hexadecimal digits that follow it"
            self.refuse(message, span)
        return chr(min(code, sys.maxunicode))


def _is_byte_escape(piece: re.Match[str]) -> bool:
    return piece.lastgroup in ("octal", "hexadecimal")


def _bytes_as_text(characters: str) -> str:
    """Reads a run of escapes as UTF-8 if it is valid, so that "\\303\\251" is "é"."""
    try:
        return characters.encode("latin-1").decode("utf-8")
    except UnicodeError:
        return characters
