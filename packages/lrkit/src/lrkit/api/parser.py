"""The `Parser` class: a built grammar, and all that users can do with it.

What a plain parse does not need is imported inside the methods, so that programs start sooner.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing
from functools import cached_property
from os import PathLike
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from lrkit._copied import arguments
from lrkit._copied.source import Source
from lrkit.api.parse_kernel import LoadedParser, parse_strictly
from lrkit.diagnostics.errors import Diagnostic, ParseError
from lrkit.protocols import Lexer
from lrkit.runtime.external_tokens import ExternalTokens
from lrkit.runtime.feedback.hooks import FeedbackHooks
from lrkit.store.build_inputs import BuildInputs
from lrkit.store.compiled import CompiledParser
from lrkit.tables.parser_tables import ParserTables

if TYPE_CHECKING:
    from lrkit.api.comment_lines import TwoReadings
    from lrkit.api.push import PushParser
    from lrkit.api.tokens import Tokens
    from lrkit.diagnostics.conflict import Conflict
    from lrkit.generator.analysis import Analysis
    from lrkit.generator.report import Report
    from lrkit.views.automaton import Automaton
    from lrkit.views.trace import Trace


@frozen(slots=False, eq=False, repr=False)
class Parser:
    """Parses one grammar's language. It holds no state, so threads may share it.

    Get one from `load` or `loads`.
    """

    # The aliases keep the constructor's signature as it was released.
    _inputs: BuildInputs = field(alias="recipe")  # What the parser was built from.
    _compiled: CompiledParser = field(alias="parts")  # What the build gave.
    _lexer: Lexer | None  # None if lexkit is not installed.
    _hooks: FeedbackHooks | None = field(alias="wiring")  # None if there is no feedback.

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What is doubtful in the grammar: unused rules, tokens that never match and so on."""
        return self._compiled.warnings

    @property
    def _tables(self) -> ParserTables:
        return self._compiled.tables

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
            recover: Repair each error and go on, instead of raising. The errors are then in
                `tree.errors`, and an action gets None for a token that is missing.
            on_error: With `recover`, a function to call with each error. With `actions` there is
                no tree, so this is the way to get the errors.
            start: Which of the grammar's start rules to use; by default, the first.
            name: The name of the source in error messages.
            encoding: The encoding of bytes that are not UTF-8 and have no byte-order mark.

        Raises:
            ParseError: The text is not in the language.
            SourceError: The file cannot be read as text.
        """
        return self._for_texts.parse(source, actions, recover, on_error, start, name, encoding)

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
        name = arguments.file_name(name) or "<tokens>"
        stream = ExternalTokens(tokens, self._tables.terminals, name)
        session = self._loaded.open_tokens(stream, start, has_feedback=True)
        return self._loaded.finish(session, actions, recover, on_error)

    def begin(self, *, start: str | None = None) -> PushParser:
        """Starts a parse that is given one token at a time."""
        from lrkit.api.push import PushParser

        return PushParser(self, start)

    def expected(
        self, text: str, offset: int | None = None, *, start: str | None = None
    ) -> frozenset[str]:
        """The terminals that may come at an offset of a text; by default, at its end.

        Inside a token, they are those that may stand in its place. The set holds `"$end"` if the
        text up to there is complete, and is empty if that text has an error.
        """
        from lrkit.runtime.expected import expected_at

        if not isinstance(text, str | bytes | bytearray | memoryview | PathLike):
            raise arguments.wrong_type(text, "text", "a str")
        offset = None if offset is None else arguments.integer(offset, "offset")
        with closing(self._for_texts.open(text, start, None, None)) as session:
            return expected_at(session, len(session.text) if offset is None else offset)

    def tokenize(
        self, source: Source, *, name: str | None = None, encoding: str | None = None
    ) -> Tokens:
        """The tokens of a text, as a list whose `.errors` holds the lexical errors.

        Each token has a `kind`, a `text`, a `start`, an `end`, a `line` and a `column`.
        """
        from lrkit.api.tokens import tokenize

        with closing(self._for_texts.open(source, None, name, encoding)) as session:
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
        from lrkit.views.trace import Trace

        with closing(self._for_texts.open(source, start, name, encoding)) as session:
            error = None
            try:
                parse_strictly(session)
            except ParseError as raised:
                error = raised.diagnostic
            return Trace(self._tables, session.start, session.tokens(), error)

    def check(self, *, examples: bool = True) -> Report:
        """The findings about the grammar. Without `examples`, no search is made, which is quick."""
        from lrkit.generator.report import Report

        return Report(self._analysis, self.warnings, examples)

    def to_lr(self) -> str:
        """The grammar as the text of one `.lr` file, which builds the same table."""
        from lrkit.formats.lr.writer import write
        from lrkit.generator.pipeline import definitions_as_built

        return write(definitions_as_built(self._analysis, self._inputs))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the built parser to a file, which `load` opens without building it again.

        The file holds no code. Give `feedback` and `settings` to `load` again.
        """
        from lrkit.store import saved

        path = arguments.path(path, "path")
        name = PurePath(self._inputs.name).name
        saved.write(path, self.to_lr(), name, self._compiled, self._hooks is not None)

    @property
    def schema(self) -> dict[str, Any]:
        """The kinds of token and node, and their fields, as plain data. See `treekit.Ast`."""
        shapes = self._tables.shapes
        first_node = self._tables.parse_table.terminal_count
        nodes = dict(zip(shapes.kinds[first_node:], shapes.schema[first_node:], strict=True))
        return {
            "tokens": shapes.kinds[:first_node],
            "literals": self._tables.literals,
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
        """The grammar and its automaton. Parsing needs neither, so they are built again on demand."""
        from lrkit.generator.pipeline import analyse

        return analyse(self._inputs)

    @cached_property
    def _loaded(self) -> LoadedParser:
        return LoadedParser(self._tables, self._lexer, self._hooks)

    @cached_property
    def _for_texts(self) -> LoadedParser | TwoReadings:
        """What parses a text. With Lark's kind of indentation, a text may be read in two ways."""
        indentation = self._compiled.lexer_spec.get("indentation")
        if self._lexer is None or not (indentation and indentation.get("in_newline")):
            return self._loaded
        from lrkit.api.comment_lines import TwoReadings

        return TwoReadings(self._loaded, self._lexer)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle leaves out the cached properties."""
        return Parser, (self._inputs, self._compiled, self._lexer, self._hooks)

    def __repr__(self) -> str:
        return f"<Parser of {self._inputs.name}, {self._tables.state_count} states>"
