"""Decodes JSON that is nested too deeply for the `json` module, which recurses.

The text is cut into layers of at most LAYER_DEPTH levels, and `json` decodes the innermost first.
In the layer around it, each decoded part is replaced by `NaN`. That is not valid JSON, but `json`
calls a hook for it, and the hook returns the decoded part. With layers of two levels:

    [1, [2, [3, [4]]]]    is decoded as    [3, [4]]    and then    [1, [2, NaN]]
"""

from __future__ import annotations

import json
import re
from typing import Any

LAYER_DEPTH = 100

_PLACEHOLDER = "NaN"
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_NO_BRACKETS = rf'(?:[^"\[\]{{}}]++|{_STRING})*+'  # Brackets inside a string do not count.
# Matches up to the next bracket, and captures it. It passes over an object that holds no brackets,
# such as a token.
_NEXT_BRACKET = re.compile(
    rf"{_NO_BRACKETS}(?:\{{{_NO_BRACKETS}\}}{_NO_BRACKETS})*+([\[\]{{}}])", re.DOTALL
)


class _Layer:
    """An array or an object of the text, with its deeper layers cut out.

    Attributes:
        starts: Where each remaining piece of text starts.
        ends: Where each of those pieces ends.
        inner_values: The decoded value of each cut, which lies between two pieces.
    """

    def __init__(self, start: int) -> None:
        self.starts = [start]
        self.ends: list[int] = []
        self.inner_values: list[Any] = []

    def decode(self, text: str) -> Any:
        pieces = list(zip(self.starts, self.ends, strict=True))
        inner_values = iter(self.inner_values)
        try:
            joined = _PLACEHOLDER.join(text[start:end] for start, end in pieces)
            return json.loads(joined, parse_constant=lambda _: next(inner_values, None))
        except json.JSONDecodeError as error:
            # Turn the offset in the joined pieces into an offset in the whole text.
            offset = error.pos
            for start, end in pieces:
                if offset <= end - start:
                    raise json.JSONDecodeError(error.msg, text, start + max(offset, 0)) from None
                offset -= end - start + len(_PLACEHOLDER)
            raise


def decode_deep(text: str, position: int) -> tuple[Any, int]:
    """The array or object that starts at a position, and the offset just past it."""
    open_layers = [_Layer(position)]
    depth = 1
    position += 1
    while match := _NEXT_BRACKET.match(text, position):
        position = match.end()
        if match[1] in "[{":
            if depth % LAYER_DEPTH == 0:
                open_layers[-1].ends.append(position - 1)
                open_layers.append(_Layer(position - 1))
            depth += 1
            continue
        depth -= 1
        if depth % LAYER_DEPTH == 0:
            layer = open_layers.pop()
            layer.ends.append(position)
            value = layer.decode(text)
            if not open_layers:
                return value, position
            open_layers[-1].inner_values.append(value)
            open_layers[-1].starts.append(position)
    raise json.JSONDecodeError("It ends too soon", text, len(text))
