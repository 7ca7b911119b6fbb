"""Reads trees from JSON, however deep they are."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from treekit import assemble
from treekit.render.json import VERSION
from treekit.source import Lines, SourceError
from treekit.store_kernel import Store

_BLANKS = re.compile(r"[\s\ufeff]*")
_DECODER = json.JSONDecoder()


def read_all(text: str, name: str) -> Iterator[Store]:
    """One tree after another, as `lrkit parse --format json` prints them for several files."""
    position = _skip(text, 0)
    while True:
        try:
            try:
                data, end = _DECODER.raw_decode(text, position)
            except RecursionError:
                data, end = _decode_deep(text, position)
            store = _load(data)
        except json.JSONDecodeError as error:
            message = f"this is not a tree in JSON: {error.msg.removesuffix(' at').lower()}"
            raise SourceError(message, name, *Lines(text).locate(error.pos)) from None
        except ValueError as error:
            raise SourceError(str(error), name, *Lines(text).locate(position)) from None
        yield store
        position = _skip(text, end)
        if position == len(text):
            return


def _load(data: Any) -> Store:
    version = data.get("version", VERSION) if isinstance(data, dict) else VERSION
    if version != VERSION:
        shown = version if isinstance(version, int) else "unknown"
        raise ValueError(
            f"this treekit reads version {VERSION} of the format, not {shown}; upgrade it"
        )
    try:
        return assemble.build(data, None)
    except (TypeError, KeyError, IndexError, AttributeError, OverflowError, RecursionError):
        raise ValueError('its "grammar", "comments" or "errors" is malformed') from None


def _skip(text: str, position: int) -> int:
    found = _BLANKS.match(text, position)
    return found.end() if found else position


def _decode_deep(text: str, position: int) -> tuple[Any, int]:
    """What `json` does, with a stack of our own for the brackets."""
    top: list[Any] = []
    stack: list[Any] = [top]

    def expect(sign: str, at: int) -> int:
        if not text.startswith(sign, at):
            raise json.JSONDecodeError(f"Expecting '{sign}'", text, at)
        return _skip(text, at + 1)

    while len(stack) > 1 or not top:
        holder, position = stack[-1], _skip(text, position)
        if len(stack) > 1 and text.startswith("}" if isinstance(holder, dict) else "]", position):
            stack.pop()
            position += 1
            continue
        position, key = expect(",", position) if holder else position, None
        if isinstance(holder, dict):
            expect('"', position)
            key, position = _DECODER.raw_decode(text, position)
            position = expect(":", _skip(text, position))
        if text.startswith(("[", "{"), position):
            value: Any = [] if text[position] == "[" else {}
            stack.append(value)
            position += 1
        else:
            value, position = _DECODER.raw_decode(text, position)
        if key is None:
            holder.append(value)
        else:
            holder[key] = value
    return top[0], position
