"""The formats in which `lexkit scan` prints tokens."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator

from lexkit._copied.source import Lines, escape
from lexkit.api.lexer import Lexer
from lexkit.api.tokens import Token, Tokens


def _rows(tokens: Tokens) -> Iterator[tuple[int, int, int, int, int]]:
    """The kind, start, end, line and column of each token."""
    locate = Lines(tokens.text).locate
    for kind, start, end in zip(tokens.kinds, tokens.starts, tokens.ends, strict=True):
        yield kind, start, end, *locate(start)


def table(tokens: Tokens, file: str | None) -> Iterator[str]:
    names = [escape(name) for name in tokens.kind_names]
    width = min(max((len(names[kind]) for kind in set(tokens.kinds)), default=0), 30)
    prefix = "" if file is None else f"{escape(file)}:"
    margin = len(str(Lines(tokens.text).locate(len(tokens.text))[0])) + 4
    for kind, start, end, line, column in _rows(tokens):
        place, text = f"{line}:{column}", escape(tokens.text[start:end])
        yield f"{prefix}{place:<{margin}}  {names[kind]:<{width if text else 0}}" + (
            text and f"  {text}"
        )


def json_objects(tokens: Tokens, file: str) -> Iterator[str]:
    names, name = [json.dumps(name) for name in tokens.kind_names], json.dumps(file)
    for kind, start, end, line, column in _rows(tokens):
        yield (
            f'{{"kind": {names[kind]}, "text": {json.dumps(tokens.text[start:end])}, '
            f'"file": {name}, "line": {line}, "column": {column}, "start": {start}, "end": {end}}}'
        )


def json_array(objects: Iterable[str]) -> Iterator[str]:
    """An array with an element on each line, made as the elements come."""
    line, comma = "[", ""
    for each in objects:
        yield line + comma
        line, comma = f"  {each}", ","
    yield from (line, "]") if comma else ("[]",)


def pairs(tokens: Tokens, lexer: Lexer) -> Iterator[str]:
    """`< text , code >`, where the code is the kind unless the lexer has a listing of its own."""

    def plain(token: Token) -> Iterable[tuple[str, object]]:
        return [(token.text, token.kind)]

    # Text is as typed, but for what would break the line or drive a terminal.
    controls = re.compile("[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]+")
    for token in tokens:
        for text, code in (lexer.listing or plain)(token):
            yield controls.sub(lambda found: escape(found[0]), f"< {text} , {code} >")
