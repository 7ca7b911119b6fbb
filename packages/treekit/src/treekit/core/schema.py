"""The schema of a tree: the kinds of node that it may hold, and the fields of each kind.

For the rule `?expr: left=expr "+" right=NUMBER -> Add | NUMBER ;`, a schema says that:

- `NUMBER` and `+` are kinds of token, and `+` is a literal;
- `Add` is a kind of node, with the fields `left` and `right`;
- the rule `expr` gives either an `Add` or a `NUMBER`.

A tree's columns hold kinds and fields as numbers, and the schema has their names. Its
*description* is the same information as plain data, in the form of `lrkit.Parser.schema`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from attrs import field, frozen

ERROR_KIND = "$error"

# The two field numbers that name no field.
UNLABELLED = 0
# An error node with this number holds skipped tokens, and has no place in its parent's rule.
# On any other node it only means that there is no label.
SKIPPED = 1


class Field(NamedTuple):
    """One field of a kind of node."""

    name: str
    is_list: bool
    is_optional: bool
    symbols: tuple[str, ...]  # The rules and tokens that it may hold.


# The parts of a `Field`, in the same order, as a plain tuple.
PlainField = tuple[str, bool, bool, tuple[str, ...]]

# What a rule can give: the kinds of node that it makes, and the symbols that may stand in its
# place where it makes no node.
RuleUnion = tuple[tuple[str, ...], tuple[str, ...]]


@frozen(cache_hash=True)
class Schema:
    """The kinds and fields of a tree.

    Attributes:
        kinds: The name of each kind: first the tokens, then the other nodes. A token and a node
            may have the same name.
        token_kind_count: The kinds below this number are tokens.
        field_names: The name of each field number, or None if the number names no field.
        plain_fields: For each kind, its fields. lrkit hands these over with every parse, so they
            are kept as they come. `fields_by_kind` gives them as records.
        unions: For each rule, what it can give.
        literals: The kinds of token that have no name but their text.
        complete: Whether it comes from a grammar. If not, it was inferred from one tree, and a
            name that it lacks may still be a valid kind or field.
    """

    kinds: tuple[str, ...]
    token_kind_count: int
    field_names: tuple[str | None, ...]
    plain_fields: tuple[tuple[PlainField, ...], ...]
    unions: Mapping[str, RuleUnion] = field(hash=False)
    literals: frozenset[str]
    complete: bool = True

    def plain_fields_by_kind(self) -> dict[str, tuple[PlainField, ...]]:
        """The fields of each kind that is not a token, as plain tuples."""
        first = self.token_kind_count
        return dict(zip(self.kinds[first:], self.plain_fields[first:], strict=True))

    def fields_by_kind(self) -> dict[str, list[Field]]:
        """The fields of each kind that is not a token. Each call makes the records anew."""
        return {
            kind: [Field(*plain) for plain in fields]
            for kind, fields in self.plain_fields_by_kind().items()
        }

    def describe(self) -> dict[str, Any]:
        """The plain form that `lrkit.Parser.schema` and trees in JSON have."""
        tokens = self.kinds[: self.token_kind_count]
        return {
            "tokens": tokens,
            "literals": tuple(kind for kind in tokens if kind in self.literals),
            "nodes": self.plain_fields_by_kind(),
            "rules": dict(self.unions),
        }

    def kinds_of_rule(self, rule: str) -> tuple[list[str], list[str]]:
        """The kinds of node and of token that a rule can give, directly or through other rules."""
        rules = [rule]  # This is the work list, so it grows during the loop.
        nodes: list[str] = []
        tokens: list[str] = []
        for reached in rules:
            kinds, symbols = self.unions.get(reached, ((), ()))
            nodes += kinds
            tokens += [symbol for symbol in symbols if symbol not in self.unions]
            rules += [symbol for symbol in symbols if symbol in self.unions and symbol not in rules]
        return list(dict.fromkeys(nodes)), list(dict.fromkeys(tokens))

    def kind_numbers(self, name: str) -> list[int]:
        """The kinds that a name stands for: a kind of node, else all that a rule gives, else a token.

        A keyword may have the name of a rule. In double quotes, a name always means the token.
        """
        first_node = self.token_kind_count
        token_kinds = self.kinds[:first_node]
        nodes, tokens = self.kinds_of_rule(name) if name in self.unions else ([], [name])
        if name in self.kinds[first_node:]:
            nodes = [name]
            tokens = [name] if name == ERROR_KIND else []
        tokens = [each if each in token_kinds else without_quotes(each) for each in tokens]
        return [
            number
            for number, kind in enumerate(self.kinds)
            if kind in (tokens if number < first_node else nodes)
        ]

    def kind_mask(self, names: tuple[str, ...]) -> bytes:
        """A byte for each kind, which is 1 if one of the names stands for that kind."""
        mask = bytearray(len(self.kinds))
        for name in names:
            numbers = self.kind_numbers(name)
            if not numbers and self.complete:
                raise ValueError(f"the grammar has no kind {name}{did_you_mean(name, self.kinds)}")
            for number in numbers:
                mask[number] = 1
        return bytes(mask)


def without_quotes(name: str) -> str:
    """A literal's name is in double quotes where a rule or a token has that name too."""
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] == '"' else name


def schema_from_description(description: Mapping[str, Any], complete: bool = True) -> Schema:
    """The inverse of `Schema.describe`. It converts every value, since they may come from JSON."""
    tokens = tuple(map(str, description["tokens"]))
    nodes = {
        str(kind): tuple(
            (str(name), bool(is_list), bool(is_optional), tuple(map(str, symbols)))
            for name, is_list, is_optional, symbols in fields
        )
        for kind, fields in description["nodes"].items()
    }
    labels = dict.fromkeys(name for fields in nodes.values() for name, _, _, _ in fields)
    return Schema(
        kinds=(*tokens, *nodes),
        token_kind_count=len(tokens),
        field_names=(None, None, *labels),  # UNLABELLED and SKIPPED have no names.
        plain_fields=((),) * len(tokens) + tuple(nodes.values()),
        unions={
            str(rule): (tuple(map(str, kinds)), tuple(map(str, symbols)))
            for rule, (kinds, symbols) in description["rules"].items()
        },
        literals=frozenset(map(str, description.get("literals", ()))),
        complete=complete,
    )


def did_you_mean(name: str, known: tuple[str, ...], prefix: str = "") -> str:
    """The end of a message that suggests a similar known name, or "" if none is similar.

    The suggestion is shown with `prefix` in front of it.
    """
    from treekit._copied.binding import closest_name

    similar = closest_name(name, known, 0.6)
    return f"; did you mean {prefix}{similar}?" if similar else ""
