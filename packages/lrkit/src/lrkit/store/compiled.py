"""The result of a build as plain data, from which a parser is made without building again."""

from __future__ import annotations

from typing import Any

from attrs import frozen

from lrkit._copied import storage
from lrkit.diagnostics.errors import Diagnostic
from lrkit.tables.parser_tables import ParserTables
from lrkit.tables.validation import validate

# A saved parser holds the names of the classes and fields in `CompiledParser`. Raise this number
# when one of them, or its meaning, changes, and add a step to `migrations`.
LAYOUT = 4


@frozen(eq=False, repr=False)
class CompiledParser:
    """What the cache and a saved parser hold.

    Attributes:
        tables: The parser's tables.
        lexer_plugin: The name of the lexer's plugin in `lrkit.lexers`.
        lexer_spec: The `protocols.LexerSpec` that it is called with.
        warnings: What the build found doubtful in the grammar.
    """

    tables: ParserTables
    lexer_plugin: str
    lexer_spec: dict[str, Any]
    warnings: tuple[Diagnostic, ...]


def restore(container: storage.Container) -> CompiledParser:
    """Reads and validates a compiled parser. Raises `StorageError` if it is not safe to run."""
    with storage.malformed_as_error():
        compiled: CompiledParser = container.part("parser", CompiledParser)
        validate(compiled.tables)
        if not _lexer_fits(compiled):
            raise ValueError("the lexer does not fit the table")
        return compiled


def _lexer_fits(compiled: CompiledParser) -> bool:
    """Checks the two entries of the lexer's spec that the tables refer to by number."""
    kinds = compiled.lexer_spec["kinds"]
    contexts = compiled.lexer_spec["contexts"]
    return (
        all(isinstance(each, tuple) for each in (kinds, contexts, *contexts))
        and all(isinstance(kind, str) for kind in kinds)
        and all(isinstance(terminal, int) for context in contexts for terminal in context)
        and len(kinds) == len(compiled.tables.terminals)
        and max(compiled.tables.lexer_contexts or [0]) <= len(contexts)
    )
