"""Makes a repair, and keeps a record of each edit for the report."""

from __future__ import annotations

from typing import NamedTuple

from lrkit.recovery.cpct import Repair, take
from lrkit.runtime.log import END, INSERT, SHIFT
from lrkit.runtime.session import Session


class Fault(NamedTuple):
    """Where the parser was stuck."""

    terminal: int
    text: str
    start: int
    end: int
    expected: list[int]


class Change(NamedTuple):
    """An edit as it was made."""

    inserts: bool
    terminal: int
    text: str
    start: int
    end: int
    logged: int  # the length of the log before it
    fault: Fault | None  # for the first of a run of edits, how things stood there


def fault_here(session: Session) -> Fault:
    driver, stream, terminal = session.driver, session.stream, session.peek()
    position = min(driver.position, stream.count - 1)
    expected = [t for t in driver.expected() if t != session.tables.error_token]
    after = stream.span(position - 1)[1] if position else 0
    start, end = (after, after) if terminal == END else stream.span(position)
    return Fault(terminal, stream.spelling(position), start, end, expected)


def make(session: Session, repair: Repair) -> list[Change]:
    driver, stream, changes = session.driver, session.stream, []
    driver.undo(repair.logged)
    starts_run = True
    for operation, terminal in repair.steps:
        if operation != SHIFT:
            fault, position = fault_here(session) if starts_run else None, driver.position
            if operation == INSERT:
                text, start = "", stream.span(position - 1)[1] if position else 0
                end = start
            else:
                terminal = session.peek()
                text, (start, end) = stream.spelling(position), stream.span(position)
            changes.append(
                Change(operation == INSERT, terminal, text, start, end, driver.logged, fault)
            )
        starts_run = operation == SHIFT
        take(session, operation, terminal)
    return changes


def make_first(session: Session, repair: Repair) -> list[Change]:
    """A repair may run on into the next fault. That part is left to be found and reported anew."""
    error, steps = session.driver.position, repair.steps
    changes = make(session, repair)
    indexes = [index for index, (operation, _) in enumerate(steps) if operation != SHIFT]
    position, locate = session.driver.position, session.document.lines.locate
    for number in range(1, len(changes)):
        before, change, index = changes[number - 1], changes[number], indexes[number]
        shifts = index - indexes[number - 1] - 1
        moved = before.terminal == change.terminal and before.inserts != change.inserts
        new_line = change.fault and locate(change.fault.start)[0] > locate(before.end)[0]
        consumed = position - sum(operation != INSERT for operation, _ in steps[index:])
        if consumed > error and not moved and (shifts > 1 or new_line):
            return make(session, Repair(repair.logged, steps[: index - shifts]))
    return changes
