"""Lists the nodes of nested data in post-order, without recursion.

These forms of data are nodes, and they may be mixed:

    ("Add", "1", "+", "2")                  a kind and its children, as a tuple or a list
    ("Add", {"left": "1", "right": "2"})    the same, where a dict among the children gives fields
    "1", 1, Token("1", "NUMBER")            a token; a lexer's token will do too
    {"kind": "Add", "children": [...]}      a *record*, which is a node of the JSON format
    {"kind": "NUMBER", "text": "1"}         the record of a token
    Add(left, right)                        a node of a typed AST
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from enum import Enum
from itertools import islice
from typing import Any, NamedTuple

from treekit._copied.arguments import as_text
from treekit._copied.source import escape, quote


class Row(NamedTuple):
    """One node of the data."""

    kind: str
    text: str | None  # This is None unless the node is a token.
    label: str | None
    in_list: bool  # Whether its field was given as a list.
    size: int  # The count of nodes in its subtree.
    record: Mapping[str, Any]  # Its other keys, such as "start" and "missing", if it has any.


# The next three are plain tuples, because one is made for every node.
# A child that has yet to be read: `(data, label, in_list)`.
_Child = tuple[Any, str | None, bool]
# What one piece of data says of its node: `(kind, text, children, record)`.
_NodeParts = tuple[str, str | None, Iterable[_Child], Mapping[str, Any]]
# A node whose children are being read: `(row, index of its subtree's first row, later siblings)`.
_OpenNode = tuple[Row, int, Iterator[_Child]]

_MAPPING = (dict, Mapping)  # `dict` comes first because it is much quicker to test for.
_NO_RECORD: Mapping[str, Any] = {}


def flatten(root: Any) -> list[Row]:
    """The nodes in post-order.

    Raises:
        ValueError: The data is not a tree.
    """
    rows: list[Row] = []
    open_nodes: list[_OpenNode] = []
    # The `id` of each open node's data, to detect a cycle. A dict serves as a set and as a stack.
    open_ids: dict[int, None] = {}
    siblings: Iterator[_Child] = iter([(root, None, False)])
    try:
        while True:
            for data, label, in_list in siblings:
                kind, text, children, record = _read_node(data)
                # A subclass of `str` stands for the text that it holds.
                if type(kind) is not str:
                    kind = as_text(kind)
                if text is not None and type(text) is not str:
                    text = as_text(text)
                if label is not None and type(label) is not str and isinstance(label, str):
                    label = as_text(label)
                row = Row(kind, text, label, in_list, 1, record)
                if text is None:
                    # Go down to its children. Its own row is added after theirs.
                    if id(data) in open_ids:
                        raise ValueError(f"this {escape(kind)} contains itself")
                    open_ids[id(data)] = None
                    open_nodes.append((row, len(rows), siblings))
                    siblings = iter(children)
                    break
                rows.append(row)
            else:
                # The innermost open node has no more children, so its size is known.
                if not open_nodes:
                    return rows
                open_ids.popitem()
                (kind, _, label, in_list, _, record), first_row, siblings = open_nodes.pop()
                rows.append(Row(kind, None, label, in_list, len(rows) - first_row + 1, record))
    except ValueError as error:
        if not open_nodes:
            raise
        raise ValueError(f"{_describe_position(rows, open_nodes)}: {error}") from None


def _describe_position(rows: list[Row], open_nodes: list[_OpenNode]) -> str:
    """Names the next child of the innermost open node, as in `child 2 of Program > Add`."""
    _, first_row, _ = open_nodes[-1]
    number = 1
    index = len(rows)
    while index > first_row:
        number += 1
        index -= rows[index - 1].size
    path = [escape(row.kind) for row, _, _ in open_nodes[-4:]]
    if len(open_nodes) > len(path):
        path.insert(0, "…")
    return f"child {number} of {' > '.join(path)}"


def _is_record(data: Any) -> bool:
    return isinstance(data, _MAPPING) and "kind" in data and ("text" in data or "children" in data)


def _read_node(data: Any) -> _NodeParts:
    if not isinstance(data, str) and _is_record(data):
        kind = data["kind"]
        text = data.get("text")
        children = data.get("children")
        if not isinstance(kind, str):
            raise ValueError('"kind" must be a string')
        if not isinstance(data.get("field") or "", str):
            raise ValueError('"field" must be a string')
        if isinstance(children, list | tuple):
            return kind, None, [(child, _label_of(child), False) for child in children], data
        if not isinstance(text, str):
            raise ValueError('"children" must be a list, or else "text" a string')
        return kind, text, (), data
    if isinstance(data, str | int | float):
        text = data if type(data) is str else as_text(data)
        if isinstance(data, Enum):  # Its attributes may be the other members.
            return text, text, (), _NO_RECORD
        # A `Token` is a str with a kind. Any other token has its text as its kind.
        record = {"missing": True} if getattr(data, "is_missing", False) else _NO_RECORD
        return getattr(data, "kind", text), text, (), record
    if isinstance(data, list | tuple) and data and isinstance(data[0], str):
        return data[0], None, _tuple_children(data[1:]), _NO_RECORD
    if isinstance(data, _MAPPING):
        keys = ", ".join(quote(str(key)) for key in islice(data, 8)) or "no keys"
        raise ValueError(f'a node needs "kind" and either "text" or "children", but has {keys}')
    return _read_object(data)


def _read_object(data: Any) -> _NodeParts:
    """Reads a node of a typed AST, or a lexer's token."""
    from treekit.typed.base import field_names, kind_of
    from treekit.typed.names import CHILDREN

    names = field_names(data.__class__)
    if names is None:
        if all(hasattr(data, name) for name in ("kind", "text", "value")):
            return as_text(data.kind), as_text(data.text), (), _NO_RECORD
        given = "null" if data is None else f"this {type(data).__name__}"
        raise ValueError(f"a node is a token's text or a list [kind, *children], not {given}")
    fields: dict[str | None, Any]
    if names == (CHILDREN,):  # The kind has no labels.
        fields = {None: getattr(data, CHILDREN)}
    else:
        fields = {name: getattr(data, name) for name in names}
    return kind_of(data), None, _field_children(fields, list | tuple), _NO_RECORD


def _label_of(child: Any) -> str | None:
    """The label that a record gives itself."""
    if isinstance(child, _MAPPING):
        return child.get("field") or None
    return None


def _tuple_children(items: Iterable[Any]) -> Iterator[_Child]:
    """The children in `(kind, *items)`, where a mapping that is not a record gives fields."""
    for item in items:
        if isinstance(item, _MAPPING) and not _is_record(item):
            if not all(isinstance(label, str) for label in item):
                raise ValueError("the name of a field must be a string")
            if "" in item:
                raise ValueError("the name of a field must not be empty")
            yield from _field_children(item, list)  # A tuple here is one node, not a list of them.
        else:
            yield item, _label_of(item), False


def _field_children(fields: Mapping[Any, Any], list_types: Any) -> Iterator[_Child]:
    """The children in some fields. A value of `list_types` holds several, and None is left out."""
    for label, value in fields.items():
        in_list = isinstance(value, list_types)
        children = value if in_list else [value]
        for child in children:
            if child is not None:
                yield child, label, in_list
