"""The parser that users hold."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from os import PathLike
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from attrs import frozen

from lrkit import plugins
from lrkit.diagnostics import Diagnostic, Document, ParseError, did_you_mean
from lrkit.parts import Parts
from lrkit.protocols import Lexer
from lrkit.recipe import Recipe
from lrkit.runtime import results
from lrkit.runtime.actions import make_plan
from lrkit.runtime.given import GivenTokens
from lrkit.runtime.program import Program
from lrkit.runtime.session import Session
from lrkit.runtime.wiring import Wiring
from lrkit.source import Source, read

if TYPE_CHECKING:
    from lrkit.building import Analysis
    from lrkit.checking import Report
    from lrkit.conflicts.report import Conflict
    from lrkit.runtime.push import PushParser
    from lrkit.runtime.tokens import Tokens
    from lrkit.runtime.trace import Trace
    from lrkit.views.automaton import Automaton


@frozen(slots=False, eq=False, repr=False)
class Parser:
    """Parses one grammar's language. It holds no state, so threads may share it.

    Get one from `load` or `loads`.
    """

    _recipe: Recipe
    _parts: Parts
    _lexer: Lexer | None
    _wiring: Wiring | None

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What is doubtful in the grammar: unused rules, tokens that never match and so on."""
        return self._parts.warnings

    @property
    def _program(self) -> Program:
        return self._parts.program

    def parse(
        self,
        source: Source,
        *,
        actions: object = None,
        recover: bool = False,
        on_error: Callable[[Diagnostic], object] | None = None,
        start: str | None = None,
        name: str | None = None,
        encoding: str | None = None,
    ) -> Any:
        """Parses a text into a `treekit.Tree`, or with `actions` into a value.

        Args:
            source: The text, or a file's bytes, or a `pathlib.Path`.
            actions: An object with a method for each kind of node, or a mapping to functions.
            recover: Repair errors and go on, in place of raising. They are in `tree.errors`. An
                action gets None for a token that is missing.
            on_error: With `recover`, is called with each error. Use it to get them with `actions`.
            start: Which of the grammar's start rules to use; by default, the first.
            name: What errors call the source.
            encoding: For bytes with no byte-order mark that are not UTF-8.

        Raises:
            ParseError: The text is not in the language.
            SourceError: The file cannot be read as text.
        """
        return self._finish(self._open(source, start, name, encoding), actions, recover, on_error)

    def parse_tokens(
        self,
        tokens: Iterable[Any],
        *,
        actions: object = None,
        recover: bool = False,
        on_error: Callable[[Diagnostic], object] | None = None,
        start: str | None = None,
        name: str | None = None,
    ) -> Any:
        """Parses tokens from any lexer. With `actions`, this needs neither lexkit nor treekit.

        A token is a terminal's name, a `(name, value)` pair, or an object with `.kind` and `.text`
        (lexkit) or `.type` and `.value` (PLY, Lark). Actions receive its value.
        """
        given = GivenTokens(tokens, self._program.terminals, name or "<tokens>")
        session = Session(self._program, self._start(start), given, given.document, self._wiring)
        return self._finish(session, actions, recover, on_error)

    def begin(self, *, start: str | None = None) -> PushParser:
        """A parse to be fed one token at a time."""
        from lrkit.runtime.push import PushParser

        return PushParser(self, start)

    def expected(
        self, text: str, offset: int | None = None, *, start: str | None = None
    ) -> frozenset[str]:
        """The terminals that may come at an offset of a text; by default, at its end.

        Inside a token, they are those that may stand in its place. The set holds `"$end"` if the
        text up to there is complete, and is empty if that text has an error.
        """
        from lrkit.runtime.prospects import expected_at

        with self._open(text, start, None, None) as session:
            return expected_at(session, len(text) if offset is None else offset)

    def tokenize(
        self, source: Source, *, name: str | None = None, encoding: str | None = None
    ) -> Tokens:
        """The tokens of a text: a list with `.errors`, of which each has `.kind`, `.text` and a place."""
        from lrkit.runtime.tokens import tokenize

        with self._open(source, None, name, encoding) as session:
            return tokenize(session)

    def trace(
        self,
        source: Source,
        *,
        start: str | None = None,
        name: str | None = None,
        encoding: str | None = None,
    ) -> Trace:
        """Each step of parsing a text, up to its end or its first error."""
        from lrkit.runtime.trace import Trace

        session = self._open(source, start, name, encoding)
        error = None
        try:
            session.parse_strictly()
        except ParseError as raised:
            error = raised.diagnostic
        return Trace(self._program, session.start, session.tokens(), error)

    def check(self, *, examples: bool = True) -> Report:
        """The findings about the grammar. Without `examples`, no search is made, which is quick."""
        from lrkit.checking import Report

        return Report(self._analysis, self.warnings, examples)

    def to_lr(self) -> str:
        """The grammar as the text of one `.lr` file, which builds the same table."""
        from lrkit.building import as_built
        from lrkit.formats.lr_writer import write

        return write(as_built(self._analysis, self._recipe))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the built parser to a file, which `load` opens without building it again.

        The file holds no code. Give `feedback` and `settings` to `load` again.
        """
        from lrkit import saved

        saved.write(path, self.to_lr(), PurePath(self._recipe.name).name, self._parts)

    @property
    def schema(self) -> dict[str, Any]:
        """The kinds of token and node, and their fields, as plain data. See `treekit.Ast`."""
        shapes, tokens = self._program.shapes, self._program.table.terminals
        nodes = dict(zip(shapes.kinds[tokens:], shapes.schema[tokens:], strict=True))
        return {
            "tokens": shapes.kinds[:tokens],
            "literals": self._program.literals,
            "nodes": nodes,
            "rules": dict(shapes.unions),
        }

    @cached_property
    def automaton(self) -> Automaton:
        """The LR automaton, with its graph and the textbook's views of it."""
        from lrkit.views.automaton import Automaton

        return Automaton(self._analysis.machine)

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """The conflicts that no precedence settles, each explained."""
        return self.check().conflicts

    @cached_property
    def _analysis(self) -> Analysis:
        from lrkit.building import analyse

        return analyse(self._recipe)

    def _start(self, name: str | None) -> int:
        starts = self._program.starts
        if name is not None and name not in starts:
            hint = did_you_mean(name, starts) or "; name it in %start, or pass it to load"
            raise ValueError(f"{name} is not a start rule of this parser{hint}")
        return 0 if name is None else starts.index(name)

    def _open(
        self, source: Source, start: str | None, name: str | None, encoding: str | None
    ) -> Session:
        if self._lexer is None:
            raise plugins.PluginError(
                "turning text into tokens needs lexkit, which is not installed; "
                + plugins.how_to_install("lexkit")
            )
        text, name = read(source, name, encoding)
        stream = self._lexer.open(text, not isinstance(source, str))
        return Session(
            self._program, self._start(start), stream, Document(text, name), self._wiring
        )

    def _finish(
        self,
        session: Session,
        actions: object,
        recover: bool,
        on_error: Callable[[Diagnostic], object] | None,
    ) -> Any:
        program, errors = self._program, []
        plan = (
            None if actions is None else make_plan(program.shapes, program.table.terminals, actions)
        )
        with session:
            if recover:
                errors = session.parse_recovering()
            else:
                session.parse_strictly()
        if on_error is not None:
            for error in errors:
                on_error(error)
        return (
            results.build_tree(session, errors) if plan is None else results.evaluate(session, plan)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Parser, (self._recipe, self._parts, self._lexer, self._wiring)

    def __repr__(self) -> str:
        return f"<Parser of {self._recipe.name}, {self._program.table.states} states>"
