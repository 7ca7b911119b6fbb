"""Reads trees of any depth from JSON. The format is the one that render/json.py writes."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from treekit._copied.source import LineIndex, SourceError, describe_undecodable
from treekit.core import gc_pause
from treekit.core.store_kernel import Store
from treekit.loaders.deep_json import decode_deep
from treekit.loaders.from_data import store_from_data
from treekit.render.json import FORMAT_VERSION

# Files that were joined together may have a byte-order mark before each tree.
_BLANKS = re.compile(r"[\s\ufeff]*")
_DECODER = json.JSONDecoder()


def stores_from_json(text: str, name: str) -> Iterator[Store]:
    """One tree after another, as `lrkit parse --format json` prints them for several files."""

    def error_at(offset: int, message: str) -> SourceError:
        return SourceError(message, name, *LineIndex(text).locate(offset))

    position = _skip_blanks(text, 0)
    # `source.decode` leaves a lone surrogate in place of each byte that is not UTF-8.
    if bad_byte := re.search("[\udc80-\udcff]", text):
        raise error_at(bad_byte.start(), describe_undecodable(bad_byte.group()))
    while True:
        if not text.startswith(("{", "["), position):
            fault = "the input is empty" if position == len(text) else "this is not a tree in JSON"
            message = f"{fault}; expected what `lrkit parse --format json` prints"
            raise error_at(position, message)
        try:
            data, end = _decode(text, position)
            store = _check_and_load(data)
        except json.JSONDecodeError as error:
            cause = "it ends too soon" if error.pos >= len(text) else error.msg.removesuffix(" at")
            raise error_at(error.pos, f"this is not a tree in JSON: {cause.lower()}") from None
        except ValueError as error:
            raise error_at(position, str(error)) from None
        yield store
        position = _skip_blanks(text, end)
        if position == len(text):
            return


@gc_pause.paused()
def _decode(text: str, position: int) -> tuple[Any, int]:
    """The JSON value that starts at a position, and the offset just past it."""
    try:
        return _DECODER.raw_decode(text, position)
    except RecursionError:
        return decode_deep(text, position)


def _check_and_load(data: Any) -> Store:
    version = data.get("version", FORMAT_VERSION) if isinstance(data, dict) else FORMAT_VERSION
    if not isinstance(version, int | float):
        raise ValueError('"version" must be an integer')
    if version != FORMAT_VERSION:
        raise ValueError(
            f"the tree is of version {version}, "
            f"but this treekit reads version {FORMAT_VERSION}; upgrade it"
        )
    return store_from_data(data, None)


def _skip_blanks(text: str, position: int) -> int:
    match = _BLANKS.match(text, position)
    return match.end() if match else position
