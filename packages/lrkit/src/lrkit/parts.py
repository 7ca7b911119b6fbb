"""What a build leaves: plain data, from which a parser is put together without building again."""

from __future__ import annotations

from typing import Any

from attrs import frozen

from lrkit import storage
from lrkit.automaton.table import Table
from lrkit.diagnostics import Diagnostic, Span
from lrkit.recovery.facts import RecoveryFacts
from lrkit.runtime.program import Program, TerminalFacts
from lrkit.runtime.shapes import Shapes
from lrkit.runtime.validation import validate

# Raise this when these classes or their meaning change. A saved parser of another layout is then
# rebuilt from the grammar that it carries.
LAYOUT = 1

_SPAN = (Span, str, int, int, int, int, str)
_WARNING = (Diagnostic, str, str, str, _SPAN, frozenset, tuple, [(_SPAN, str)], [str])


@frozen
class Parts:
    program: Program
    lexer: str  # the plugin
    spec: dict[str, Any]  # what it is called with
    warnings: tuple[Diagnostic, ...]


def restore(container: storage.Container) -> Parts:
    classes = (Parts, Program, Table, Shapes, TerminalFacts, RecoveryFacts, Diagnostic, Span)
    with storage.malformed_as_error():
        parts: Parts = container.part("parts", classes)
        validate(parts.program)
        program, kinds, contexts = parts.program, parts.spec["kinds"], parts.spec["contexts"]
        if not storage.has_form(parts, (Parts, Program, str, dict, [_WARNING])):
            raise ValueError("the parts are not of their types")
        if not (
            storage.has_form((kinds, contexts), ([str], [[int]]))
            and len(kinds) == len(program.terminals)
            and max(program.contexts or [0]) <= len(contexts)
        ):
            raise ValueError("the lexer does not fit the table")
        return parts
