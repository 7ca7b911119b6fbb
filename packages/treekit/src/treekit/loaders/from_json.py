"""Reads trees from JSON, however deep they are."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from treekit._copied.source import Lines, SourceError, describe_undecodable
from treekit.core import gc_pause
from treekit.core.store_kernel import Store
from treekit.loaders import from_data
from treekit.render.json import VERSION

_BLANKS = re.compile(r"[\s\ufeff]*")
_DECODER = json.JSONDecoder()
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_PLAIN = rf'(?:[^"\[\]{{}}]++|{_STRING})*+'
# Up to the next bracket, passing over objects that hold no others.
_TO_BRACKET = re.compile(rf"{_PLAIN}(?:\{{{_PLAIN}\}}{_PLAIN})*+([\[\]{{}}])", re.DOTALL)
_LAYER = 100  # levels of brackets that `json` gets at a time


def read_all(text: str, name: str) -> Iterator[Store]:
    """One tree after another, as `lrkit parse --format json` prints them for several files."""
    position = _skip(text, 0)
    if stray := re.search("[\udc80-\udcff]", text):
        raise SourceError(describe_undecodable(stray[0]), name, *Lines(text).locate(stray.start()))
    while True:
        if not text.startswith(("{", "["), position):
            fault = "the input is empty" if position == len(text) else "this is not a tree in JSON"
            message = f"{fault}; expected what `lrkit parse --format json` prints"
            raise SourceError(message, name, *Lines(text).locate(position))
        try:
            data, end = _decode(text, position)
            store = _load(data)
        except json.JSONDecodeError as error:
            cause = "it ends too soon" if error.pos >= len(text) else error.msg.removesuffix(" at")
            message = f"this is not a tree in JSON: {cause.lower()}"
            raise SourceError(message, name, *Lines(text).locate(error.pos)) from None
        except ValueError as error:
            raise SourceError(str(error), name, *Lines(text).locate(position)) from None
        yield store
        position = _skip(text, end)
        if position == len(text):
            return


@gc_pause.paused()
def _decode(text: str, position: int) -> tuple[Any, int]:
    try:
        return _DECODER.raw_decode(text, position)
    except RecursionError:
        return _decode_deep(text, position)


def _load(data: Any) -> Store:
    version = data.get("version", VERSION) if isinstance(data, dict) else VERSION
    if not isinstance(version, int | float):
        raise ValueError('"version" must be an integer')
    if version != VERSION:
        raise ValueError(
            f"the tree is of version {version}, but this treekit reads version {VERSION}; upgrade it"
        )
    try:
        return from_data.build(data, None)
    except (TypeError, KeyError, IndexError, AttributeError, OverflowError, RecursionError):
        raise ValueError('its "grammar", "comments" or "errors" is malformed') from None


def _skip(text: str, position: int) -> int:
    found = _BLANKS.match(text, position)
    return found.end() if found else position


class _Layer:
    """A stretch of JSON with its deep parts cut out. `NaN`, which JSON lacks, stands for each."""

    def __init__(self, start: int) -> None:
        self.edges = [start]  # where each piece that remains starts and ends
        self.parts: list[Any] = []

    def decode(self, text: str, end: int) -> Any:
        pieces = list(zip(self.edges[::2], [*self.edges[1::2], end], strict=True))
        parts = iter(self.parts)
        try:
            joined = "NaN".join(text[low:high] for low, high in pieces)
            return json.loads(joined, parse_constant=lambda _: next(parts, None))
        except json.JSONDecodeError as error:
            offset = error.pos
            for low, high in pieces:
                if offset <= high - low:
                    raise json.JSONDecodeError(error.msg, text, low + max(offset, 0)) from None
                offset -= high - low + len("NaN")
            raise


def _decode_deep(text: str, position: int) -> tuple[Any, int]:
    """`json` recurses, so it gets the value in layers, innermost first."""
    layers, depth = [_Layer(position)], 1
    position += 1
    while found := _TO_BRACKET.match(text, position):
        position = found.end()
        if found[1] in "[{":
            if depth % _LAYER == 0:
                layers[-1].edges.append(position - 1)
                layers.append(_Layer(position - 1))
            depth += 1
            continue
        depth -= 1
        if depth % _LAYER == 0:
            value = layers.pop().decode(text, position)
            if not layers:
                return value, position
            layers[-1].parts.append(value)
            layers[-1].edges.append(position)
    raise json.JSONDecodeError("It ends too soon", text, len(text))
