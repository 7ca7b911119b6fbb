"""What a scan notes beside its tokens: comments, possible errors, and changes of mode.

The scan kernel keeps each sort of record in a vector, as its integers in the order of the fields
below. Only the wording of errors needs them as objects.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

NO_FRAME = -1  # The stack of modes is empty, so the main mode is in force.


class RecordedMatch(NamedTuple):
    """A comment, or a stretch of text that may be an error.

    Attributes:
        start: The offset of its first character.
        end: The offset just past its last.
        contestant: The contestant that matched it, or UNMATCHED or TIMED_OUT.
    """

    start: int
    end: int
    contestant: int


class ModeFrame(NamedTuple):
    """One entry on the stack of modes.

    The stack is a linked list, and is named by the index of its top frame. A frame never changes, so
    the scanner can return to an earlier stack when it rewinds.

    Attributes:
        opener_start, opener_end, opener_kind: The token that entered the mode.
        mode: That mode.
        below: The index of the frame below, or NO_FRAME.
    """

    opener_start: int
    opener_end: int
    opener_kind: int
    mode: int
    below: int


class ModeChange(NamedTuple):
    """One change to the stack of modes.

    Attributes:
        start: The offset of the match that made it.
        frame_before: The top frame until then.
        is_forced: 1 if the mode was left by force, at a line end that none of its rules matches.
    """

    start: int
    frame_before: int
    is_forced: int


_Record = TypeVar("_Record", RecordedMatch, ModeFrame, ModeChange)


class Records(Sequence[_Record]):
    """Shows integers as records of one class, which are made on demand."""

    def __init__(self, record_class: type[_Record], integers: array[int]) -> None:
        self._class: Any = record_class
        self._size = len(record_class._fields)
        self._integers = integers

    def __len__(self) -> int:
        return len(self._integers) // self._size

    def __iter__(self) -> Iterator[Any]:
        """A text may have many comments, so this runs no Python code for each."""
        columns = (self._integers[field :: self._size] for field in range(self._size))
        return map(partial(tuple.__new__, self._class), zip(*columns, strict=True))

    def __getitem__(self, index: Any) -> Any:
        first = range(0, len(self._integers), self._size)[index]
        return self._class._make(self._integers[first : first + self._size])


class Scan(NamedTuple):
    """How a scan stands. The offsets are those of its `text`, which has no splices.

    Attributes:
        position: How far it has read.
        kinds, starts, ends, token_count: The token columns, and how many tokens they hold.
        may_have_errors: If false, neither `recorded` nor `mode_changes` holds an error.
        misaligned: The offset of the first token of each line whose indentation matches no block.
    """

    text: str
    position: int
    kinds: array[int]
    starts: array[int]
    ends: array[int]
    token_count: int
    may_have_errors: bool
    recorded: Sequence[RecordedMatch]
    frames: Sequence[ModeFrame]
    top_frame: int
    mode_changes: Sequence[ModeChange]
    misaligned: Sequence[int]
