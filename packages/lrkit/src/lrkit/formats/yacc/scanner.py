"""Splits a yacc file into words. A block of code is one word, whatever it holds."""

from __future__ import annotations

import codecs
import re

from lrkit.diagnostics.errors import grammar_error
from lrkit.diagnostics.spans import Document
from lrkit.formats.scanner import Cursor, Word

_WORDS = re.compile(
    r"""
      (?P<skip>      [ \t\f\v\r\n,]+ | //[^\r\n]* | /\*.*?\*/ | (?<![^\r\n])\#line[^\r\n]* )
    | (?P<opener>    %\{ | %\?\s*\{ | \{ | < | /\* )
    | (?P<string>    "(?:[^"\\\r\n]|\\[^\r\n])*+" | _\(\s*"(?:[^"\\\r\n]|\\[^\r\n])*+"\s*\) )
    | (?P<character> '(?:[^'\\\r\n]|\\[^\r\n])++' )
    | (?P<name>      (?:[^\W\d]|\.)[\w.-]* )
    | (?P<number>    0[xX][0-9a-fA-F]+ | [0-9]+ )
    | (?P<reference> \[\s*[\w.-]+\s*\] )
    | (?P<directive> %[A-Za-z][\w-]* )
    | (?P<sign>      %% | [:;|=] )
    """,
    re.VERBOSE | re.DOTALL,
)

# Braces count only outside these. A quote that is not closed on its line is left alone, as it may
# be a digit separator or a lifetime.
_CODE = re.compile(
    r"""//(?:\\\r?\n|[^\r\n])*+ | /\*.*?(?:\*/|\Z)
      | \bR"(?P<mark>[^ ()\\\r\n]{0,16})\(.*?\)(?P=mark)"
      | "(?:[^"\\\r\n]|\\\r\n|\\.)*+" | '(?:[^'\\\r\n]|\\.)*+'
      | %\} | <% | %> | [{}]""",
    re.VERBOSE | re.DOTALL,
)


class YaccCursor(Cursor):
    def __init__(self, document: Document) -> None:
        super().__init__(document, _WORDS)

    def scan(self, position: int) -> Word:
        word = super().scan(position)
        if word.kind != "opener":
            return word
        end = None if word.text == "/*" else self._end_of(word)
        if end is None:
            raise grammar_error("syntax", f'this "{word.text}" is never closed', self.span(word))
        kind = {"<": "tag", "%{": "prologue", "{": "code"}.get(word.text, "predicate")
        return Word(kind, word.text, word.start, end)

    def _end_of(self, opener: Word) -> int | None:
        text, depth = self.document.text, 1
        if opener.text == "<":
            signs, steps = re.compile("->|[<>]"), {"<": 1, ">": -1}
        elif opener.text == "%{":
            signs, steps = _CODE, {"%}": -1}
        else:
            signs, steps = _CODE, {"{": 1, "<%": 1, "}": -1, "%}": -1, "%>": -1}
        for found in signs.finditer(text, opener.end):
            depth += steps.get(found[0], 0)
            if not depth:
                return found.end()
        return None

    def unquote(self, word: Word) -> str:
        body = word.text[1:-1]
        if word.text[0] == "_":
            body = word.text[word.text.index('"') + 1 : word.text.rindex('"')]
        try:
            body = re.sub(r"\\(x[0-9a-fA-F](?![0-9a-fA-F])|[4-7][0-7]{2}|.)", _as_python, body)
            return codecs.decode(body.encode("latin-1", "backslashreplace"), "unicode_escape")
        except UnicodeError:
            raise self.error("this literal has an unknown escape", word) from None


def _as_python(escape: re.Match[str]) -> str:
    if escape[1] == "?":
        return "?"
    # Python only warns of these, and to catch a warning is not safe among threads.
    if len(escape[1]) == 3 or escape[1][0] not in "\\'\"abfnrtvxuUN01234567":
        raise UnicodeError
    return f"\\x0{escape[1][1]}" if len(escape[1]) == 2 else escape[0]
