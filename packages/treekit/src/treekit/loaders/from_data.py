"""Builds a tree from nested data."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from treekit._copied.source import MAX_LENGTH, escape, quote
from treekit.core import gc_pause
from treekit.core.schema import SKIPPED, Vocabulary, from_description
from treekit.core.store_kernel import Store

MAX_NAMES = 65_535
MAX_PADDING = 10_000_000  # blanks made up for a tree that has offsets but no source

_Child = tuple[Any, str | None, bool]  # data, its label, and whether that was given as a list
_MAPPING = (dict, Mapping)  # the first is much quicker to test for
_NOTHING: Mapping[str, Any] = {}


class Row(NamedTuple):
    kind: str
    text: str | None  # None for a rule's node
    label: str | None
    listed: bool
    size: int
    data: Mapping[str, Any]  # if it was given as a mapping


def _is_record(data: Any) -> bool:
    """Whether it is a node in the form that JSON has."""
    return isinstance(data, _MAPPING) and "kind" in data and ("text" in data or "children" in data)


def _open(data: Any) -> tuple[str, str | None, Iterable[_Child], Mapping[str, Any]]:
    """The kind, a token's text, the children, and whatever else is known."""
    if not isinstance(data, str) and _is_record(data):
        kind, text, children = data["kind"], data.get("text"), data.get("children")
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
        missing = {"missing": True} if getattr(data, "is_missing", False) else _NOTHING
        return getattr(data, "kind", str(data)), str(data), (), missing
    if isinstance(data, list | tuple) and data and isinstance(data[0], str):
        return data[0], None, _children(data[1:]), _NOTHING
    if isinstance(data, _MAPPING):
        keys = ", ".join(quote(str(key)) for key in islice(data, 8)) or "no keys"
        raise ValueError(f'a node needs "kind" and either "text" or "children", but has {keys}')
    return _open_typed(data)


def _open_typed(data: Any) -> tuple[str, str | None, Iterable[_Child], Mapping[str, Any]]:
    from treekit.typed.base import field_names, kind_of
    from treekit.typed.names import CHILDREN

    names = field_names(data.__class__)
    if names is None and all(hasattr(data, name) for name in ("kind", "text", "value")):
        return str(data.kind), str(data.text), (), _NOTHING  # a lexer's token
    if names is None:
        what = "null" if data is None else f"this {type(data).__name__}"
        raise ValueError(f"a node is a token's text or a list [kind, *children], not {what}")
    fields = {None if names == (CHILDREN,) else name: getattr(data, name) for name in names}
    return kind_of(data), None, _labelled(fields, list | tuple), _NOTHING


def _label_of(child: Any) -> str | None:
    return child.get("field") or None if isinstance(child, _MAPPING) else None


def _children(children: Iterable[Any]) -> Iterator[_Child]:
    for child in children:
        if isinstance(child, _MAPPING) and not _is_record(child):
            if not all(isinstance(label, str) for label in child):
                raise ValueError("the name of a field must be a string")
            if "" in child:
                raise ValueError("the name of a field must not be empty")
            yield from _labelled(child, list)
        else:
            yield child, _label_of(child), False


def _labelled(fields: Mapping[Any, Any], sequence: Any) -> Iterator[_Child]:
    for label, value in fields.items():
        listed = isinstance(value, sequence)
        for each in value if listed else [value]:
            if each is not None:
                yield each, label, listed


def flatten(root: Any) -> list[Row]:
    """The nodes in post-order."""
    rows: list[Row] = []
    # For each open node: its row so far, the number of its first row, and its other children.
    above: list[tuple[Row, int, Iterator[_Child]]] = []
    path: dict[int, None] = {}  # their data
    children: Iterator[_Child] = iter([(root, None, False)])
    try:
        while True:
            for data, label, listed in children:
                kind, text, below, record = _open(data)
                row = Row(kind, text, label, listed, 1, record)
                if text is None:
                    if id(data) in path:
                        raise ValueError(f"this {escape(kind)} contains itself")
                    path[id(data)] = None
                    above.append((row, len(rows), children))
                    children = iter(below)
                    break
                rows.append(row)
            else:
                if not above:
                    return rows
                path.popitem()
                (kind, _, label, listed, _, record), first, children = above.pop()
                rows.append(Row(kind, None, label, listed, len(rows) - first + 1, record))
    except ValueError as error:
        if not above:
            raise
        raise ValueError(f"{_whereabouts(rows, above)}: {error}") from None


def _whereabouts(rows: list[Row], above: list[tuple[Row, int, Any]]) -> str:
    """Names the child that comes next in the innermost open node."""
    number, index = 1, len(rows)
    while index > above[-1][1]:
        number, index = number + 1, index - rows[index - 1].size
    kinds = ["…"] * (len(above) > 4) + [escape(row.kind) for row, _, _ in above[-4:]]
    return f"child {number} of {' > '.join(kinds)}"


def gather_vocabulary(
    rows: list[Row], given: Mapping[str, Any] | None, complete: bool
) -> Vocabulary:
    """The given one, with whatever else the rows hold."""
    given = given or {"tokens": (), "nodes": {}, "rules": {}}
    tokens = dict.fromkeys([*given["tokens"], *(row.kind for row in rows if row.text is not None)])
    if complete:
        literals = set(given.get("literals", ()))
    else:
        literals = {row.kind for row in rows if row.text == row.kind}
        literals -= {row.kind for row in rows if row.text and row.text != row.kind}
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
        {"tokens": tokens, "literals": literals, "nodes": described, "rules": given["rules"]},
        complete,
    )
    if max(len(found.kinds), len(found.fields)) > MAX_NAMES:
        raise ValueError(f"the tree has more kinds or fields than the limit of {MAX_NAMES:,}")
    return found


def lay_out(rows: list[Row], source: str | None) -> tuple[str, list[int], list[int]]:
    """The text, and each node's start and end. Without a source, blanks fill the gaps."""
    pieces: list[str] = []
    starts: list[int] = []
    ends, end, padding = [], 0, 0
    for index, row in enumerate(rows):
        given: tuple[Any, Any] = row.data.get("start"), row.data.get("end")
        start = starts[index - row.size + 1] if row.size > 1 else end
        if source is not None:
            start, end = given
            if not (type(start) is type(end) is int and 0 <= start <= end <= len(source)):
                raise ValueError(
                    f'the {escape(row.kind)} needs "start" and "end", as integers within the source'
                )
            if row.text is not None and source[start:end] != row.text:
                raise ValueError(
                    f"the text of the {escape(row.kind)} at {start} differs from the source"
                )
        elif row.text is not None:
            start = given[0] if type(given[0]) is int and given[0] >= end else end + (end > 0)
            padding += max(start - end - 1, 0)
            if padding > MAX_PADDING or start > MAX_LENGTH:
                message = f"the {escape(row.kind)} starts too far from the token before it"
                raise ValueError(f"{message}, for the limit of {MAX_PADDING:,} blanks in all")
            pieces += " " * (start - end), row.text
            end = start + len(row.text)
        starts.append(start)
        ends.append(end)
    return "".join(pieces) if source is None else source, starts, ends


@gc_pause.paused()
def build(root: Any, name: str | None) -> Store:
    """A root that is a mapping may carry what the JSON format adds: source, comments and grammar."""
    rows = flatten(root)
    whole = rows[-1].data
    source = whole.get("source")
    if not isinstance(source, str | None):
        raise ValueError('"source" must be a string')
    text, starts, ends = lay_out(rows, source)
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
