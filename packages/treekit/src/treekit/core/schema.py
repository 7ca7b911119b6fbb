"""The kinds of node that a tree may hold, and their fields."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from attrs import field, frozen

ERROR_KIND = "$error"
SKIPPED = 1  # in place of a field: an error node that has no place in its parent's rule

# A name, whether it is a list, whether it may be absent, and the rules and tokens that it holds.
Field = tuple[str, bool, bool, tuple[str, ...]]

# For a rule of the grammar: the kinds that it makes, and the symbols that may take its place.
Union = tuple[tuple[str, ...], tuple[str, ...]]


@frozen(cache_hash=True)
class Vocabulary:
    kinds: tuple[str, ...]
    token_kinds: int  # the kinds below this are tokens
    fields: tuple[str | None, ...]
    schema: tuple[tuple[Field, ...], ...]  # by kind
    unions: Mapping[str, Union] = field(hash=False)
    literals: frozenset[str]  # the kinds of token that have no name but their text
    complete: bool = True  # false if it was gathered from one tree, and not from a grammar

    @property
    def nodes(self) -> dict[str, tuple[Field, ...]]:
        """The fields of each kind of node."""
        first = self.token_kinds
        return dict(zip(self.kinds[first:], self.schema[first:], strict=True))

    def describe(self) -> dict[str, Any]:
        """The plain form that `lrkit.Parser.schema` and JSON trees have."""
        tokens = self.kinds[: self.token_kinds]
        literals = tuple(kind for kind in tokens if kind in self.literals)
        rules = dict(self.unions)
        return {"tokens": tokens, "literals": literals, "nodes": self.nodes, "rules": rules}

    def members(self, rule: str) -> tuple[list[str], list[str]]:
        """The kinds of node and of token that a rule can give, directly or through other rules."""
        rules = [rule]
        nodes: list[str] = []
        tokens: list[str] = []
        for each in rules:
            kinds, symbols = self.unions.get(each, ((), ()))
            nodes += kinds
            tokens += [symbol for symbol in symbols if symbol not in self.unions]
            rules += [symbol for symbol in symbols if symbol in self.unions and symbol not in rules]
        return list(dict.fromkeys(nodes)), list(dict.fromkeys(tokens))

    def standing_for(self, name: str) -> list[int]:
        """The kinds of this name; if there are none, those that the rule of this name can give."""
        names = {name} if name in self.kinds else set().union(*self.members(name))
        return [number for number, kind in enumerate(self.kinds) if kind in names]

    def mark(self, names: tuple[str, ...]) -> bytes:
        """A byte for each kind: whether one of the names stands for it."""
        marks = bytearray(len(self.kinds))
        for name in names:
            numbers = self.standing_for(name)
            if not numbers and self.complete:
                raise ValueError(f"the grammar has no kind {name}{hint(name, self.kinds)}")
            for number in numbers:
                marks[number] = 1
        return bytes(marks)


def from_description(plain: Mapping[str, Any], complete: bool = True) -> Vocabulary:
    tokens = tuple(map(str, plain["tokens"]))
    nodes = {
        str(kind): tuple(
            (str(n), bool(m), bool(o), tuple(map(str, held))) for n, m, o, held in fields
        )
        for kind, fields in plain["nodes"].items()
    }
    labels = dict.fromkeys(each[0] for fields in nodes.values() for each in fields)
    return Vocabulary(
        kinds=(*tokens, *nodes),
        token_kinds=len(tokens),
        fields=(None, None, *labels),
        schema=(*[()] * len(tokens), *nodes.values()),
        unions={
            str(rule): (tuple(map(str, kinds)), tuple(map(str, symbols)))
            for rule, (kinds, symbols) in plain["rules"].items()
        },
        literals=frozenset(map(str, plain.get("literals", ()))),
        complete=complete,
    )


def hint(name: str, known: tuple[str, ...]) -> str:
    """A clause to end a message with, or nothing."""
    from treekit._copied.binding import near_miss

    close = near_miss(name, known, 0.6)
    return f"; did you mean {close}?" if close else ""
