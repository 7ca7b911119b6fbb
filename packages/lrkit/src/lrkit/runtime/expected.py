"""What may come next at a place in a text."""

from __future__ import annotations

from lrkit.runtime.log import ACCEPTED, END, PAUSED
from lrkit.runtime.session import Session


def expected_at(session: Session, offset: int) -> frozenset[str]:
    driver, stream, tables = session.driver, session.stream, session.tables
    if not 0 <= offset <= len(session.document.text):
        raise ValueError(f"the offset {offset} lies outside the text")
    rest = len(session.document.text.rstrip())
    while session.peek() != END:
        start, end = stream.span(driver.position)
        # Indentation closes every block as the text ends, but more text could keep them open.
        if end > offset or (start == end >= min(offset, rest)):
            break
        if session.shift() != PAUSED:
            return frozenset()
    faults = [code for _, end, code, _ in stream.problems(1) if end <= offset]
    if faults and faults != ["unclosed"]:
        return frozenset()
    found = set(driver.expected()) - {tables.error_token}
    if faults:
        found.discard(END)  # a comment is still open, which more text can mend
    elif (
        offset >= rest and driver.run(driver.position + len(session.document.text) + 2) == ACCEPTED
    ):
        found.add(END)
    return frozenset(tables.terminals[terminal].name for terminal in found)
