"""All the tables that a parse needs, gathered in one record."""

from __future__ import annotations

from array import array
from functools import cached_property

from attrs import frozen

from lrkit.tables.parse_table import ParseTable
from lrkit.tables.recovery import RecoveryTables
from lrkit.tables.shapes import TreeShapes


@frozen
class TerminalInfo:
    """What a parse knows of one terminal.

    Attributes:
        name: Its name in trees and in sets of expected tokens. With `%alias`, several terminals
            may share one.
        grammar_name: Its name in the grammar, whatever its alias.
        display: How a message writes it, such as `";"` or `a number`.
        text: Its only text, if it is a literal.
        ignores_case: Whether that text may come in any case.
        code: The error code for a missing token of this kind, from `%code`.
        external: Whether no pattern matches it, so that it must come from the user's own lexer.
    """

    name: str
    grammar_name: str
    display: str
    text: str | None
    ignores_case: bool
    code: str | None
    external: bool


@frozen(eq=False, repr=False)
class ParserTables:
    """The output of the parser generator, as plain data.

    Attributes:
        parse_table: ACTION and GOTO.
        shapes: What each production adds to the tree.
        terminals: The names of each terminal.
        textbook_names: The name of each symbol in a trace: a literal is bare, and `$` is the end.
        start_rules: The names of the rules that a parse may start from.
        lexer_contexts: Under `%contextual`, the lexer's context for each state. A context is the
            number of a set of terminals that the lexer may choose from.
        copied_states: The last states of the table may be copies that differ only in that context.
            For each of them, this has the state of the automaton that it is a copy of.
        error_token: The number of yacc's `error` terminal, or -1 if the grammar has none.
        recovery: What error recovery needs beyond the parse table.
        feedback: The name of the plugin in the grammar's `%feedback`, if it has one.
    """

    parse_table: ParseTable
    shapes: TreeShapes
    terminals: tuple[TerminalInfo, ...]
    textbook_names: tuple[str, ...]
    start_rules: tuple[str, ...]
    lexer_contexts: array[int] | None
    copied_states: tuple[int, ...]
    error_token: int
    recovery: RecoveryTables
    feedback: str | None

    @property
    def state_count(self) -> int:
        """The count of the automaton's states, without the copies."""
        return self.parse_table.state_count - len(self.copied_states)

    def original_state(self, state: int) -> int:
        """The state of the automaton that a state of the table stands for."""
        return state if state < self.state_count else self.copied_states[state - self.state_count]

    @cached_property
    def literals(self) -> tuple[str, ...]:
        """The kinds of the terminals that have no name but their text."""
        kinds = zip(self.shapes.kinds, self.terminals, strict=False)
        return tuple(kind for kind, terminal in kinds if terminal.name == terminal.text)
