"""A text's tokens, as a grammar sees them."""

from __future__ import annotations

from typing import NamedTuple

from lrkit.api.run import parse_recovering
from lrkit.diagnostics.errors import Diagnostic
from lrkit.runtime.log import END
from lrkit.runtime.session import Session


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
    from lrkit.recovery.messages import Wording

    if session.driver.contextual or session.channel:
        parse_recovering(session)  # only parsing can tell what the tokens are
    terminals, document = session.tables.terminals, session.document
    found = Tokens(
        Token(
            terminals[kind].name,
            document.text[start:end],
            start,
            end,
            *document.lines.locate(start),
        )
        for kind, start, end in session.tokens()
        if kind != END
    )
    found.text = document.text
    errors = map(Wording(session).lexical, session.stream.problems(None))
    found.errors = tuple(map(session.revise, errors))
    return found
