"""Puts syntax errors into words."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from lrkit.diagnostics import Diagnostic
from lrkit.protocols import Problem
from lrkit.runtime.given import GivenTokens
from lrkit.runtime.log import END
from lrkit.runtime.session import Session
from lrkit.source import quote


def first_error(session: Session, accepted: bool, problems: Sequence[Problem]) -> Diagnostic:
    if accepted:
        return lexical_error(session, problems[0])
    error = syntax_error(session)
    start, end = session.stream.span(session.driver.position)
    if problems and problems[0][0] < max(end, start + 1):
        expected = error.expected if problems[0][0] >= start else frozenset()
        error = evolve(lexical_error(session, problems[0]), expected=expected)
    return with_missing_patterns(session, error)


def with_missing_patterns(session: Session, error: Diagnostic) -> Diagnostic:
    """Names the tokens that could come here but that no text makes, such as a yacc grammar's."""
    missing = [t.name for t in session.program.terminals if t.external and t.name in error.expected]
    if not missing or isinstance(session.stream, GivenTokens):
        return error
    listed = ", ".join(missing[:5]) + (f" and {len(missing) - 5} more" if missing[5:] else "")
    advice = (
        f"help: write a .lr file that has an %import of the grammar, a %skip for blanks and lines "
        f"such as {missing[0]} = /…/ ; or pass your own lexer's tokens to parse_tokens"
    )
    message = f"{error.message}; the grammar gives no pattern for {listed}"
    return evolve(error, message=message, notes=(*error.notes, advice))


def lexical_error(session: Session, problem: Problem) -> Diagnostic:
    start, end, code, message = problem
    return Diagnostic("error", code, message, session.document.span(start, end))


def syntax_error(session: Session) -> Diagnostic:
    driver, terminals = session.driver, session.program.terminals
    expected = [t for t in driver.expected() if t != session.program.recovery_terminal]
    start, end = session.stream.span(driver.position)
    found = quote(session.stream.spelling(driver.position))
    if driver.lookahead == END:
        found = terminals[END].shown
        start = end = session.stream.span(driver.position - 1)[1] if driver.position else 0
    return Diagnostic(
        "error",
        "syntax",
        f"expected {' or '.join(terminals[t].shown for t in expected)}, found {found}",
        session.document.span(start, end),
        expected=frozenset(terminals[t].name for t in expected),
    )
