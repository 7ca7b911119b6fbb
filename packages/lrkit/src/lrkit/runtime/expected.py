"""Finds the terminals that may come next at an offset of a text, for `Parser.expected`.

The terminals that a syntax error lists come from `Driver.expected`, which this uses too.
"""

from __future__ import annotations

from lrkit.runtime.log import ACCEPTED, END, PAUSED
from lrkit.runtime.session_kernel import Session


def expected_at(session: Session, offset: int) -> frozenset[str]:
    """The names of those terminals. There are none if the text before the offset has an error."""
    driver = session.driver
    text = session.document.text
    if not 0 <= offset <= len(text):
        raise ValueError(f"the offset {offset} lies outside the text")
    content_end = len(text.rstrip())
    while session.peek() != END:
        start, end = session.stream.span(driver.position)
        # The lexer closes every indented block at the end of the text, with tokens of no width.
        # They are not shifted, because more text could keep the blocks open.
        if end > offset or (start == end >= min(offset, content_end)):
            break
        if session.shift() != PAUSED:
            return frozenset()
    error_codes = [code for _, end, code, _ in session.stream.problems(1) if end <= offset]
    if error_codes and error_codes != ["unclosed"]:
        return frozenset()
    terminals = set(driver.expected()) - {session.tables.error_token}
    if error_codes:
        terminals.discard(END)  # A comment is still open, but more text can close it.
    elif offset >= content_end and driver.run(driver.position + len(text) + 2) == ACCEPTED:
        terminals.add(END)  # The text is complete once those closing tokens are shifted.
    return frozenset(session.tables.terminals[terminal].name for terminal in terminals)
