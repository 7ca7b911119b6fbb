"""A whole parse in one call: it opens a session, runs it, and makes the tree or the value.

All that the grammar fixes is made once, in a `LoadedParser`. Recovery is imported only at the first
error, so that a program with valid input starts sooner.

This module is compiled with the types in parse_kernel.pxd, or else runs as plain Python.
"""

from __future__ import annotations

from array import array
from typing import Any

from lrkit._copied import arguments, native, plugins
from lrkit._copied.source import MAX_LENGTH, read
from lrkit.diagnostics.errors import Diagnostic, ParseError, did_you_mean
from lrkit.output.actions_kernel import Evaluator
from lrkit.output.builders import tree_builder
from lrkit.output.tree_kernel import LoadedShapes, Nodes
from lrkit.protocols import Lexer
from lrkit.runtime.driver_kernel import Driver, DriverTables
from lrkit.runtime.external_tokens import ExternalTokens
from lrkit.runtime.feedback.hooks import FeedbackHooks
from lrkit.runtime.session_kernel import Session
from lrkit.tables.parser_tables import ParserTables

_VOUCHER = native.new_voucher()  # It tells treekit that the columns of a tree need no copy.


class LoadedParser:
    """A parser in the form that the kernels read. Threads share it.

    Attributes:
        open_stream: The lexer's `open`, or None if lexkit is not installed.
        build_tree: What `tree_builder` gave, or None until the first tree.
        plans: The plans for the actions that it has met.
    """

    def __init__(
        self, tables: ParserTables, lexer: Lexer | None, hooks: FeedbackHooks | None
    ) -> None:
        self.tables = tables
        self.hooks = hooks
        self.driver_tables = DriverTables(tables, hooks.hook_numbers if hooks else None)
        self.shapes = LoadedShapes(tables.shapes)
        self.open_stream = None if lexer is None else lexer.open
        self.build_tree: Any = None
        self.plans: dict[Any, Any] = {}

    def start_number(self, name: str | None) -> int:
        """The number of a start rule; by default, of the first."""
        if name is None:
            return 0
        if type(name) is not str:
            name = arguments.text(name, "start")
        starts = self.tables.start_rules
        if name not in starts:
            hint = did_you_mean(name, starts) or "; name it in %start, or pass it to load"
            raise ValueError(f"{name} is not a start rule of this parser{hint}")
        return starts.index(name)

    def open(self, source: Any, start: str | None, name: Any, encoding: str | None) -> Session:
        """Reads a source, and sets up its parse. The arguments are those of `Parser.parse`."""
        if self.open_stream is None:
            raise plugins.PluginError(
                "turning text into tokens needs lexkit, which is not installed; "
                + plugins.how_to_install("lexkit")
            )
        is_plain = type(source) is str and encoding is None and (name is None or type(name) is str)
        if is_plain and len(source) <= MAX_LENGTH:
            text = source
            name = name or "<input>"
        else:
            text, name = read(source, name, encoding)
        stream = self.open_stream(text, not isinstance(source, str))
        number = self.start_number(start)
        session = Session.__new__(Session)
        session.begin(self.tables, self.driver_tables, self.hooks, number, stream, text, name)
        return session

    def open_tokens(self, stream: ExternalTokens, start: str | None, has_feedback: bool) -> Session:
        """Sets up the parse of the user's own tokens."""
        hooks = self.hooks if has_feedback else None
        number = self.start_number(start)
        name = stream.document.name
        session = Session.__new__(Session)
        session.begin(self.tables, self.driver_tables, hooks, number, stream, stream.text, name)
        return session

    def open_pushed(self, fed: Any, start: str | None) -> Driver:
        """The driver of a push parser. Its feedback reads the tokens so far from `fed`."""
        driver = Driver.__new__(Driver)
        driver.begin(self.driver_tables, self.start_number(start), 0)
        if self.hooks is not None:
            driver.connect(self.hooks, fed, "", ())
        return driver

    def parse(
        self,
        source: Any,
        actions: object,
        recover: bool,
        on_error: Any,
        start: str | None,
        name: str | None,
        encoding: str | None,
    ) -> Any:
        """Does `Parser.parse`."""
        return self.finish(self.open(source, start, name, encoding), actions, recover, on_error)

    def finish(self, session: Session, actions: object, recover: bool, on_error: Any) -> Any:
        """Runs a parse to its end, and returns its tree or its value."""
        native.required(session)
        if session.driver.tables is not self.driver_tables:
            raise ValueError("the session is that of another parser")
        evaluator = None
        errors: Any = ()
        try:
            if on_error is not None:
                arguments.function(on_error, "on_error")
            # The actions are bound first, so that a mistake in them is reported whatever the input.
            if actions is not None:
                evaluator = Evaluator.__new__(Evaluator)
                evaluator.prepare(self.plans, session, actions)
            if recover:
                errors = tuple(parse_recovering(session))
            else:
                parse_strictly(session)
        finally:
            session.close()
        if on_error is not None:
            for error in errors:
                on_error(error)

        nodes = Nodes.__new__(Nodes)
        if evaluator is not None and session.has_external_tokens:
            # The evaluator finds the value of such a token by its index.
            indexes = array("i", range(session.stream.count + 1))
            nodes.build(self.shapes, session, (indexes, indexes[1:]))
        elif session.has_own_lexer:
            nodes.build(self.shapes, session, session.own_spans or session.stream.spans())
        else:
            starts, ends = session.stream.spans()
            nodes.build(self.shapes, session, (array("i", starts), array("i", ends)))
        if evaluator is not None:
            return evaluator.run(nodes)

        if self.build_tree is None:
            self.build_tree = tree_builder(self.tables)
        is_verified = session.has_own_lexer and not session.driver.has_edits
        comments = session.trivia()
        return self.build_tree(
            session.text,
            session.name,
            nodes.exact_array(),
            nodes.count,
            nodes.missing,
            comments,
            errors,
            _VOUCHER,
            session.document.places if session.has_external_tokens else (),
            not is_verified,
        )


def parse_strictly(session: Session) -> None:
    """Raises `ParseError` at the first lexical or syntax error."""
    native.required(session)
    accepted = session.advance()
    if not accepted or session.has_lexical_errors():
        from lrkit.recovery.strategy import first_error

        raise ParseError(first_error(session, accepted))


def parse_recovering(session: Session) -> list[Diagnostic]:
    """Repairs each error and goes on. Returns the errors in the order of the text."""
    native.required(session)
    accepted = session.advance()
    if accepted and not session.has_lexical_errors():
        return []
    from lrkit.recovery.strategy import Recovery

    return Recovery(session).run(accepted)


native.seal(globals())
