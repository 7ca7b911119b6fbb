"""What a finished parse becomes: a tree, through a builder plugin, or a value, through actions."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any

from lrkit._copied import plugins
from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Span
from lrkit.output.actions import BoundActions
from lrkit.output.actions_kernel import Evaluator
from lrkit.output.columns import make_columns
from lrkit.protocols import Columns
from lrkit.runtime.external_tokens import ExternalTokens
from lrkit.runtime.session import Session


def build_tree(session: Session, errors: Sequence[Diagnostic]) -> Any:
    """The tree of a finished parse, which keeps `errors` as its own."""
    columns, missing = make_columns(session, *session.stream.spans())
    kinds, fields, sizes, starts, ends = columns
    shapes = session.tables.shapes
    return plugins.load("lrkit.builders", "tree")(
        Columns(
            text=session.document.text,
            name=session.document.name,
            kinds=kinds,
            fields=fields,
            sizes=sizes,
            starts=starts,
            ends=ends,
            kind_names=shapes.kinds,
            token_kinds=session.tables.parse_table.terminal_count,
            literals=session.tables.literals,
            field_names=shapes.fields,
            schema=shapes.schema,
            unions=shapes.unions,
            missing=missing,
            comments=session.trivia(),
            errors=tuple(errors),
        )
    )


def evaluate(session: Session, actions: BoundActions) -> Any:
    """The value of a finished parse. If an action raises, a note on the exception says where."""
    stream = session.stream
    document = session.document
    make_span = document.span
    token_values = None
    if isinstance(stream, ExternalTokens):
        # The evaluator finds the value of such a token by its index. So here the starts and ends of
        # nodes count tokens, not characters, and `make_span` converts them back.
        token_values = stream.values
        indexes = array("i", range(stream.count + 1))
        columns, missing = make_columns(session, indexes, indexes[1:])

        def make_span(start: int, end: int) -> Span:
            end_offset = stream.ends[end - 1] if end else 0
            return document.span(stream.starts[start] if start < end else end_offset, end_offset)

    else:
        columns, missing = make_columns(session, *stream.spans())
    evaluator = Evaluator(actions, document.text, token_values, make_span)
    try:
        return evaluator.run(columns, missing)
    except Exception as error:
        node = evaluator.node
        span = make_span(columns.starts[node], columns.ends[node])
        kind = session.tables.shapes.kinds[columns.kinds[node]]
        error.add_note(f"{span}: in the action for {kind}")
        raise
