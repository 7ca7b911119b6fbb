"""Builds a tree from nested data."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from treekit.source import MAX_LENGTH
from treekit.store_kernel import Store
from treekit.vocabulary import SKIPPED, Vocabulary, from_description

MAX_NAMES = 65_535
MAX_PADDING = 10_000_000  # blanks made up for a tree that has offsets but no source

_Child = tuple[Any, str | None, bool]  # data, its label, and whether that was given as a list


class Row(NamedTuple):
    kind: str
    text: str | None  # None for a rule's node
    label: str | None
    listed: bool
    size: int
    data: Mapping[str, Any]  # if it was given as a mapping


def _is_node(data: Any) -> bool:
    return isinstance(data, Mapping) and "kind" in data and ("text" in data or "children" in data)


def _open(data: Any) -> tuple[str, str | None, Any]:
    """The kind, the text and the children."""
    if _is_node(data):
        kind, text, children = data["kind"], data.get("text"), data.get("children")
        if isinstance(kind, str) and isinstance(children, list | tuple):
            return kind, None, children
        if isinstance(kind, str) and isinstance(text, str):
            return kind, text, ()
    elif isinstance(data, str | int | float):
        return getattr(data, "kind", str(data)), str(data), ()
    elif isinstance(data, list | tuple) and data and isinstance(data[0], str):
        return data[0], None, data[1:]
    what = (
        f"one with the keys {list(data)[:8]}" if isinstance(data, Mapping) else type(data).__name__
    )
    raise ValueError(
        'a node is a token\'s text, a tuple (kind, *children), or a mapping with "kind" and either '
        f'"text" or "children"; not {what}'
    )


def _children(children: Any) -> Iterator[_Child]:
    for child in children:
        if _is_node(child):
            yield child, child.get("field"), False
        elif isinstance(child, Mapping):
            for label, value in child.items():
                listed = isinstance(value, list)
                yield from (
                    (v, label, listed) for v in (value if listed else [value]) if v is not None
                )
        else:
            yield child, None, False


def flatten(root: Any) -> list[Row]:
    """The nodes in post-order."""
    rows: list[Row] = []
    calls: list[tuple[_Child, str, int, Iterator[_Child]]] = []
    path: set[int] = set()
    child: _Child | None = (root, None, False)
    while child or calls:
        if child is None:
            (data, label, listed), kind, first, _ = calls.pop()
            path.discard(id(data))
            text, size = None, len(rows) - first + 1
        else:
            (data, label, listed), size = child, 1
            kind, text, children = _open(data)
            if id(data) in path:
                raise ValueError(f"a {kind} contains itself")
            if label is not None and not isinstance(label, str):
                raise ValueError(f"the field of a {kind} must be a string")
        if text is None and child is not None:
            path.add(id(data))
            calls.append((child, kind, len(rows), _children(children)))
        else:
            rows.append(Row(kind, text, label, listed, size, data if _is_node(data) else {}))
        child = next(calls[-1][3], None) if calls else None
    return rows


def gather_vocabulary(
    rows: list[Row], given: Mapping[str, Any] | None, complete: bool
) -> Vocabulary:
    """The given one, with whatever else the rows hold."""
    given = given or {"tokens": (), "nodes": {}, "rules": {}}
    tokens = dict.fromkeys([*given["tokens"], *(row.kind for row in rows if row.text is not None)])
    nodes = {kind: {field[0]: field for field in fields} for kind, fields in given["nodes"].items()}
    for index, row in enumerate(rows):
        if row.text is None:
            fields, children = nodes.setdefault(row.kind, {}), []
            child = index - 1
            while child > index - row.size:
                children.append(rows[child])
                child -= rows[child].size
            seen = set()
            for each in reversed(children):
                if each.label is not None:
                    name, many, optional, held = fields.get(
                        each.label, (each.label, False, True, ())
                    )
                    fields[name] = name, many or each.listed or name in seen, optional, held
                    seen.add(name)
    described = {kind: list(fields.values()) for kind, fields in nodes.items()}
    found = from_description(
        {"tokens": tokens, "nodes": described, "rules": given["rules"]}, complete
    )
    if max(len(found.kinds), len(found.fields)) > MAX_NAMES:
        raise ValueError(f"the tree has more kinds or fields than the limit of {MAX_NAMES:,}")
    return found


def lay_out(rows: list[Row], source: str | None) -> tuple[str, list[int], list[int]]:
    """The text, and each node's start and end. Without a source, blanks fill the gaps."""
    pieces, starts, ends, end, padding = [], [], [], 0, 0
    for index, row in enumerate(rows):
        given = row.data.get("start"), row.data.get("end")
        start = starts[index - row.size + 1] if row.size > 1 else end
        if source is not None:
            start, end = given  # type: ignore[assignment]
            if not (type(start) is type(end) is int and 0 <= start <= end <= len(source)):
                raise ValueError(f'the "start" and "end" of a {row.kind} lie outside the source')
            if row.text is not None and source[start:end] != row.text:
                raise ValueError(f"the text of the {row.kind} at {start} differs from the source")
        elif row.text is not None:
            start = given[0] if type(given[0]) is int and given[0] >= end else end + (end > 0)
            padding += max(start - end - 1, 0)
            if padding > MAX_PADDING or start > MAX_LENGTH:
                raise ValueError(f"the {row.kind} starts too far from the token before it")
            pieces += " " * (start - end), row.text
            end = start + len(row.text)
        starts.append(start)
        ends.append(end)
    return "".join(pieces) if source is None else source, starts, ends


def build(root: Any, name: str | None) -> Store:
    """A root that is a mapping may carry what the JSON format adds: source, comments and grammar."""
    rows = flatten(root)
    whole = rows[-1].data
    source = whole.get("source")
    text, starts, ends = lay_out(rows, source if isinstance(source, str) else None)
    grammar = whole.get("grammar")
    vocabulary = gather_vocabulary(rows, grammar, bool(grammar and grammar.get("complete", True)))
    tokens = vocabulary.token_kinds
    kinds = {(kind, number < tokens): number for number, kind in enumerate(vocabulary.kinds)}
    fields = {label: number for number, label in enumerate(vocabulary.fields)} | {None: 0}
    columns = (
        array("H", [kinds[row.kind, row.text is not None] for row in rows]),
        array("H", [SKIPPED if row.data.get("skipped") else fields[row.label] for row in rows]),
        array("i", [row.size for row in rows]),
        array("i", starts),
        array("i", ends),
    )
    missing = frozenset(index for index, row in enumerate(rows) if row.data.get("missing"))
    comments = [(str(kind), int(start), int(end)) for kind, start, end in whole.get("comments", ())]
    if not all(0 <= start <= end <= len(text) for _, start, end in comments):
        raise ValueError("a comment lies outside the source")
    comments.sort(key=lambda comment: comment[1])
    errors = tuple(map(dict, whole.get("errors", ())))
    name = name or str(whole.get("file", "<data>"))
    return Store(text, name, vocabulary, columns, missing, tuple(comments), errors)
