"""What a repair is, and how it is applied to the driver.

`try_repair` only moves the driver, which is enough for a trial. `apply_repair` also records each
edit, with all that a message will need to say of it.
"""

from __future__ import annotations

from typing import NamedTuple

from lrkit.runtime.log import END, INSERT, SHIFT
from lrkit.runtime.session_kernel import Session

# An operation of the log (SHIFT, INSERT or SKIP) and a terminal. It is a plain tuple because panic
# mode may need millions.
RepairStep = tuple[int, int]


class Repair(NamedTuple):
    """A way past an error, which has yet to be applied.

    Attributes:
        log_length: The driver first goes back to when its log had this length.
        steps: Then it takes these steps. The shifts lead up to an edit, or from one to the next.
    """

    log_length: int
    steps: tuple[RepairStep, ...]


class ErrorSite(NamedTuple):
    """A token at which the parser was stuck, or at which a repair made an edit.

    Attributes:
        start, end: The token's span. The end of input counts as lying just after the last token.
        expected: The terminals that could have come there.
    """

    terminal: int
    text: str
    start: int
    end: int
    expected: list[int]


class AppliedEdit(NamedTuple):
    """An insert or a delete that was made.

    Attributes:
        text, start, end: Those of a deleted token. An inserted one is empty, and lies at the end of
            the token before it.
        log_length: The length of the log just before the edit.
        site: How things stood just before the edit, if it is the first of a run of adjacent edits.
    """

    is_insert: bool
    terminal: int
    text: str
    start: int
    end: int
    log_length: int
    site: ErrorSite | None


def current_site(session: Session) -> ErrorSite:
    """Describes the next token, and what the parser could take in its place."""
    driver = session.driver
    stream = session.stream
    terminal = session.peek()
    position = min(driver.position, stream.count - 1)
    expected = [each for each in driver.expected() if each != session.tables.error_token]
    if terminal == END:
        start = end = _end_of_previous(session, position)
    else:
        start, end = stream.span(position)
    return ErrorSite(terminal, stream.spelling(position), start, end, expected)


def _end_of_previous(session: Session, position: int) -> int:
    """The offset at which the token before `position` ends."""
    if not position:
        return 0
    _, end = session.stream.span(position - 1)
    return end


def try_repair(session: Session, repair: Repair) -> bool:
    """Takes the steps of a repair, and returns whether they all worked. The caller may undo them."""
    session.driver.undo(repair.log_length)
    return session.take_steps(repair.steps)


def apply_repair(session: Session, repair: Repair) -> list[AppliedEdit]:
    """Takes the steps of a repair, and returns a record of each insert and delete."""
    driver = session.driver
    driver.undo(repair.log_length)
    edits = []
    starts_run = True
    for operation, terminal in repair.steps:
        if operation != SHIFT:
            site = current_site(session) if starts_run else None
            is_insert = operation == INSERT
            if is_insert:
                text = ""
                start = end = _end_of_previous(session, driver.position)
            else:
                terminal = session.peek()
                text = session.stream.spelling(driver.position)
                start, end = session.stream.span(driver.position)
            edits.append(
                AppliedEdit(is_insert, terminal, text, start, end, driver.log_length, site)
            )
        starts_run = operation == SHIFT
        session.take_steps(((operation, terminal),))
    return edits


def apply_up_to_next_error(session: Session, repair: Repair) -> list[AppliedEdit]:
    """Like `apply_repair`, but leaves out any edits that belong to a later error.

    When two errors lie close together, one repair mends both. The second is better left to be found
    and reported by itself. An edit counts as its beginning if it lies past the first error, and is
    two tokens or a line break away from the edit before it.
    """
    error_position = session.driver.position
    steps = repair.steps
    edits = apply_repair(session, repair)
    end_position = session.driver.position
    step_indexes = [index for index, (operation, _) in enumerate(steps) if operation != SHIFT]
    for number in range(1, len(edits)):
        previous, edit = edits[number - 1], edits[number]
        index = step_indexes[number]
        position = end_position - sum(operation != INSERT for operation, _ in steps[index:])
        shifts_between = index - step_indexes[number - 1] - 1
        is_apart = shifts_between > 1 or _is_on_later_line(session, edit, previous)
        # To delete a token here and insert it there is to move it, which mends one mistake.
        moves_token = previous.terminal == edit.terminal and previous.is_insert != edit.is_insert
        if position > error_position and is_apart and not moves_token:
            return apply_repair(session, Repair(repair.log_length, steps[: index - shifts_between]))
    return edits


def _is_on_later_line(session: Session, edit: AppliedEdit, previous: AppliedEdit) -> bool:
    if edit.site is None:
        return False
    line, _ = session.document.lines.locate(edit.site.start)
    previous_line, _ = session.document.lines.locate(previous.end)
    return line > previous_line
