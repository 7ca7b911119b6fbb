"""Lists the tokens of a text as the parser takes them, for `Parser.tokenize`."""

from __future__ import annotations

from typing import NamedTuple

from lrkit.api.parse_kernel import parse_recovering
from lrkit.diagnostics.errors import Diagnostic
from lrkit.runtime.log import END
from lrkit.runtime.session_kernel import Session


class Token(NamedTuple):
    """A token: the name of its terminal, its text, and its place."""

    kind: str
    text: str
    start: int
    end: int
    line: int
    column: int


class Tokens(list[Token]):
    """A list of tokens, with the whole `text` and the lexical `errors`."""

    text: str
    errors: tuple[Diagnostic, ...]


def tokenize(session: Session) -> Tokens:
    """All the tokens but the end of input. Syntax errors are ignored."""
    from lrkit.recovery.messages import MessageWriter

    if session.driver.contextual or session.channel:
        parse_recovering(session)  # The tokens depend on the parser's state, so it has to run.
    terminals = session.tables.terminals
    document = session.document
    tokens = Tokens(
        Token(
            terminals[terminal].name,
            document.text[start:end],
            start,
            end,
            *document.lines.locate(start),
        )
        for terminal, start, end in session.tokens()
        if terminal != END
    )
    tokens.text = document.text
    errors = map(MessageWriter(session).lexical, session.stream.problems(None))
    tokens.errors = tuple([session.revise(error) for error in errors])
    return tokens
