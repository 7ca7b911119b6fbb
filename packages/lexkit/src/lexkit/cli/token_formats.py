"""The formats in which `lexkit scan` prints tokens. Each function yields lines of output."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator

from lexkit._copied.source import LineIndex, escape
from lexkit.api.lexer import Lexer
from lexkit.api.tokens import Token, Tokens

# A longer kind does not widen its column for the whole table.
_MAX_KIND_WIDTH = 30

# The characters that would break a line or drive a terminal.
_CONTROLS = "[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]+"


def _rows(tokens: Tokens) -> Iterator[tuple[int, int, int, int, int]]:
    """The kind, start, end, line and column of each token."""
    locate = LineIndex(tokens.text).locate
    for kind, start, end in zip(tokens.kinds, tokens.starts, tokens.ends, strict=True):
        yield kind, start, end, *locate(start)


def table(tokens: Tokens, file: str | None) -> Iterator[str]:
    """The place, kind and text of each token, in columns. The place starts with `file`, if given."""
    kind_names = [escape(name) for name in tokens.kind_names]
    longest_kind = max((len(kind_names[kind]) for kind in set(tokens.kinds)), default=0)
    kind_width = min(longest_kind, _MAX_KIND_WIDTH)
    last_line, _ = LineIndex(tokens.text).locate(len(tokens.text))
    place_width = len(f"{last_line}:999")
    prefix = "" if file is None else f"{escape(file)}:"
    for kind, start, end, line, column in _rows(tokens):
        place = f"{line}:{column}"
        text = escape(tokens.text[start:end])
        if text:
            yield f"{prefix}{place:<{place_width}}  {kind_names[kind]:<{kind_width}}  {text}"
        else:
            yield f"{prefix}{place:<{place_width}}  {kind_names[kind]}"


def json_objects(tokens: Tokens, file: str) -> Iterator[str]:
    """An object for each token. The kinds and the file are encoded only once, for speed."""
    kind_names = [json.dumps(name) for name in tokens.kind_names]
    name = json.dumps(file)
    for kind, start, end, line, column in _rows(tokens):
        yield (
            f'{{"kind": {kind_names[kind]}, "text": {json.dumps(tokens.text[start:end])}, '
            f'"file": {name}, "line": {line}, "column": {column}, "start": {start}, "end": {end}}}'
        )


def json_array(elements: Iterable[str]) -> Iterator[str]:
    """An array with an element on each line, made as the elements come."""
    # Each line waits for the next element, which shows whether it needs a comma.
    previous = None
    for element in elements:
        yield "[" if previous is None else f"  {previous},"
        previous = element
    if previous is None:
        yield "[]"
    else:
        yield f"  {previous}"
        yield "]"


def pairs(tokens: Tokens, lexer: Lexer) -> Iterator[str]:
    """`< text , code >`, where the code is the kind unless the lexer has a listing of its own."""

    def text_and_kind(token: Token) -> Iterable[tuple[str, object]]:
        return [(token.text, token.kind)]

    listing = lexer.listing or text_and_kind
    controls = re.compile(_CONTROLS)
    for token in tokens:
        for text, code in listing(token):
            # The text is shown as it was typed, except for control characters.
            yield controls.sub(lambda match: escape(match[0]), f"< {text} , {code} >")
