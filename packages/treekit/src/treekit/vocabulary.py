"""The kinds of node that a tree may hold, and their fields."""

from __future__ import annotations

from collections.abc import Mapping

from attrs import frozen

ERROR_KIND = "$error"

# A name, whether it is a list, whether it may be absent, and the rules and tokens that it holds.
Field = tuple[str, bool, bool, tuple[str, ...]]


@frozen(eq=False)
class Vocabulary:
    kinds: tuple[str, ...]
    token_kinds: int  # the kinds below this are tokens
    fields: tuple[str | None, ...]
    schema: tuple[tuple[Field, ...], ...]  # by kind
    # For each rule of the grammar: the kinds that it makes, and the symbols that may take its place.
    unions: Mapping[str, tuple[tuple[str, ...], tuple[str, ...]]]
