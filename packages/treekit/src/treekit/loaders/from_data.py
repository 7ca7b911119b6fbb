"""Makes a tree from nested data. See flatten.py for the forms that the data may have.

The data may lack two things that a parser's tree has. Without a source, the text is made up from
the tokens. Without a grammar, the schema is inferred from the nodes.
"""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Any

from treekit._copied.arguments import as_text, plain_data
from treekit._copied.places import Places
from treekit._copied.source import MAX_LENGTH, escape
from treekit.core import gc_pause
from treekit.core.comments_kernel import comment_start
from treekit.core.schema import SKIPPED, UNLABELLED, PlainField, Schema, schema_from_description
from treekit.core.store_kernel import Store
from treekit.loaders.flatten import Row, flatten
from treekit.loaders.header import check_header

MAX_NAMES = 65_535  # A tree stores each kind and each field in two bytes.
MAX_PADDING = 10_000_000  # The most blanks to make up for a tree that has offsets but no source.


@gc_pause.paused()
def store_from_data(root: Any, name: str | None) -> Store:
    """The columns for nested data.

    If the root is a record, it may have the keys that the JSON format adds to its root: "source",
    "grammar", "comments", "errors", "places" and "file".
    """
    rows = flatten(root)
    header = rows[-1].record
    check_header(header)
    source = header.get("source")
    if source is None:
        text, starts, ends = _make_up_text(rows)
    elif isinstance(source, str):
        text = as_text(source)
        starts, ends = _read_offsets(rows, text)
    else:
        raise ValueError('"source" must be a string')

    grammar = plain_data(header.get("grammar"))
    schema = _infer_schema(rows, grammar, bool(grammar and grammar.get("complete", True)))
    # A token and a node may have the same name, so the key says which of them is meant.
    kinds = {
        (kind, number < schema.token_kind_count): number for number, kind in enumerate(schema.kinds)
    }
    fields = {label: number for number, label in enumerate(schema.field_names)}
    fields[None] = UNLABELLED
    columns = (
        array("H", [kinds[row.kind, row.text is not None] for row in rows]),
        array("H", [SKIPPED if row.record.get("skipped") else fields[row.label] for row in rows]),
        array("i", [row.size for row in rows]),
        array("i", starts),
        array("i", ends),
    )

    missing = frozenset(index for index, row in enumerate(rows) if row.record.get("missing"))
    comments = [(as_text(kind), start, end) for kind, start, end in header.get("comments", ())]
    for index, (_, start, end) in enumerate(comments):
        if not 0 <= start <= end <= len(text):
            fault = "ends before it starts" if end < start else "lies outside the source"
            raise ValueError(f'in "comments"[{index}], a comment {fault}')
    comments.sort(key=comment_start)
    errors = tuple(map(dict, header.get("errors", ())))
    name = name or as_text(header.get("file", "<data>"))
    places = _read_places(header.get("places", ()), len(text))
    return Store(text, name, schema, columns, missing, tuple(comments), errors, places)


def _read_places(given: Any, text_length: int) -> Places:
    if not isinstance(given, list | tuple) or not all(
        isinstance(place, list | tuple)
        and list(map(type, place)) == [int, int, int]
        and 0 <= place[0] <= text_length
        and min(place[1:]) > 0
        for place in given
    ):
        raise ValueError('"places" must list offsets in the source, each with a line and a column')
    return tuple(sorted(map(tuple, given)))


def _read_offsets(rows: list[Row], source: str) -> tuple[list[int], list[int]]:
    """The start and the end that each node gives, checked against the source."""
    starts = []
    ends = []
    for row in rows:
        start = row.record.get("start")
        end = row.record.get("end")
        if not (type(start) is int and type(end) is int and 0 <= start <= end <= len(source)):
            raise ValueError(
                f'the {escape(row.kind)} needs "start" and "end", as integers within the source'
            )
        if row.text is not None and source[start:end] != row.text:
            raise ValueError(
                f"the text of the {escape(row.kind)} at {start} differs from the source"
            )
        starts.append(start)
        ends.append(end)
    return starts, ends


def _make_up_text(rows: list[Row]) -> tuple[str, list[int], list[int]]:
    """A text of the tokens with blanks between them, and the start and the end of each node.

    A token keeps the start that it gives, unless that would overlap the token before it.
    """
    pieces: list[str] = []
    starts: list[int] = []
    ends = []
    end = 0  # The length of the text so far.
    padding = 0  # The count of blanks so far, beyond one between each two tokens.
    for index, row in enumerate(rows):
        if row.text is None:
            start = starts[index - row.size + 1] if row.size > 1 else end
        else:
            given_start = row.record.get("start")
            if type(given_start) is int and given_start >= end:
                start = given_start
            else:
                start = end + 1 if end else 0
            padding += max(start - end - 1, 0)
            if padding > MAX_PADDING or start > MAX_LENGTH:
                message = f"the {escape(row.kind)} starts too far from the token before it"
                raise ValueError(f"{message}, for the limit of {MAX_PADDING:,} blanks in all")
            pieces += " " * (start - end), row.text
            end = start + len(row.text)
        starts.append(start)
        ends.append(end)
    return "".join(pieces), starts, ends


def _infer_schema(rows: list[Row], grammar: Mapping[str, Any] | None, complete: bool) -> Schema:
    """The schema that `grammar` describes, if any, plus the other kinds and fields of the rows."""
    grammar = grammar or {"tokens": (), "nodes": {}, "rules": {}}
    tokens = dict.fromkeys(grammar["tokens"])
    tokens |= dict.fromkeys(row.kind for row in rows if row.text is not None)
    if complete:
        literals = set(grammar.get("literals", ()))
    else:
        # A kind counts as a literal if its tokens have that name as their text, or are empty.
        literals = {row.kind for row in rows if row.text == row.kind}
        literals -= {row.kind for row in rows if row.text and row.text != row.kind}

    fields_by_kind = {
        kind: {field[0]: field for field in fields} for kind, fields in grammar["nodes"].items()
    }
    for index, row in enumerate(rows):
        if row.text is None:
            _add_fields(fields_by_kind.setdefault(row.kind, {}), rows, index)

    nodes = {kind: list(fields.values()) for kind, fields in fields_by_kind.items()}
    schema = schema_from_description(
        {"tokens": tokens, "literals": literals, "nodes": nodes, "rules": grammar["rules"]},
        complete,
    )
    if max(len(schema.kinds), len(schema.field_names)) > MAX_NAMES:
        raise ValueError(f"the tree has more kinds or fields than the limit of {MAX_NAMES:,}")
    return schema


def _add_fields(fields: dict[str, PlainField], rows: list[Row], parent: int) -> None:
    """Adds the labels of one node's children to the fields of its kind.

    A new field is optional. A field is a list if it was given as one, or if its label repeats.
    """
    children = []
    index = parent - 1
    before_subtree = parent - rows[parent].size
    while index > before_subtree:
        children.append(rows[index])
        index -= rows[index].size
    seen = set()
    for child in reversed(children):
        if child.label is not None:
            name, is_list, is_optional, symbols = fields.get(
                child.label, (child.label, False, True, ())
            )
            fields[name] = name, is_list or child.in_list or name in seen, is_optional, symbols
            seen.add(name)
