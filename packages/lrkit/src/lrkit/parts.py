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
        if not (
            isinstance(parts.lexer, str)
            and len(parts.spec["kinds"]) == len(parts.program.terminals)
        ):
            raise ValueError("the lexer does not fit the table")
        if not all(isinstance(each, Diagnostic) for each in parts.warnings):
            raise ValueError("the warnings are not diagnostics")
        return parts
