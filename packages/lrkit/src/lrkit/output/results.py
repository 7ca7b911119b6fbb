"""What a finished parse becomes: a tree, through a builder plugin, or a value, through actions."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any

from lrkit._copied import plugins
from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Span
from lrkit.output.actions import Plan
from lrkit.output.actions_kernel import Evaluator
from lrkit.output.columns import make_columns
from lrkit.protocols import Columns
from lrkit.runtime.external_tokens import ExternalTokens
from lrkit.runtime.session import Session


def build_tree(session: Session, errors: Sequence[Diagnostic]) -> Any:
    (kinds, fields, sizes, starts, ends), missing = make_columns(session, *session.stream.spans())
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


def evaluate(session: Session, plan: Plan) -> Any:
    stream, document = session.stream, session.document
    span, given = document.span, None
    if isinstance(stream, ExternalTokens):
        # Their values are found by position, so the columns count tokens, not characters.
        given = stream.values
        numbers = array("i", range(stream.count + 1))
        columns, missing = make_columns(session, numbers, numbers[1:])

        def span(start: int, end: int) -> Span:
            last = stream.ends[end - 1] if end else 0
            return document.span(stream.starts[start] if start < end else last, last)

    else:
        columns, missing = make_columns(session, *stream.spans())
    evaluator = Evaluator(plan, document.text, given, span)
    try:
        return evaluator.run(columns, missing)
    except Exception as error:
        kind, _, _, start, end = (column[evaluator.node] for column in columns)
        error.add_note(f"{span(start, end)}: in the action for {session.tables.shapes.kinds[kind]}")
        raise
