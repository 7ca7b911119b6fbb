"""Shows a grammar's feedback the tokens as they were repaired, not as they were written.

Otherwise `typedef int len );` would declare `)`, and a missing name would declare the word before.
"""

from __future__ import annotations

from functools import partial

from lrkit.runtime.log import INSERT, SHIFT, SKIP
from lrkit.runtime.session import Session

MAX_DISTANCE = 256  # entries of the log


def heed_repairs(session: Session) -> None:
    if session.channel is not None and session.feedback is not None:
        session.channel.keep_history()
        session.feedback.previous = partial(_previous, session)  # type: ignore[method-assign]


def _previous(session: Session, distance: int = 1) -> str:
    log, (position, stamp) = session.driver.log_array, session.driver.feedback_place()
    # A stamp counts the reduction or the shift that the feedback is being called for.
    for index in range(stamp - 2, max(stamp - MAX_DISTANCE, -1), -1):
        operation = ~log[index] & 3 if log[index] < 0 else None
        if operation == SKIP:
            position -= 1
        elif operation == INSERT and distance == 1:
            return ""
        elif operation in (SHIFT, INSERT):
            if distance <= 1:
                break
            position -= operation == SHIFT
            distance -= 1
    return session.stream.spelling(position - distance) if 0 < distance <= position else ""
