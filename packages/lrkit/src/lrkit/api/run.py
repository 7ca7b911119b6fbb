"""Runs a parse to its end, strictly or with recovery.

Recovery is imported only at the first error, so that a program with valid input starts sooner.
"""

from __future__ import annotations

from lrkit.diagnostics.errors import Diagnostic, ParseError
from lrkit.runtime.session import Session


def parse_strictly(session: Session) -> None:
    """Raises `ParseError` at the first lexical or syntax error."""
    accepted = session.advance()
    if not accepted or session.stream.problems(1):
        from lrkit.recovery.strategy import first_error

        raise ParseError(first_error(session, accepted))


def parse_recovering(session: Session) -> list[Diagnostic]:
    """Repairs each error and goes on. Returns the errors in the order of the text."""
    accepted = session.advance()
    if accepted and not session.stream.problems(1):
        return []
    from lrkit.recovery.strategy import Recovery

    return Recovery(session).run(accepted)
