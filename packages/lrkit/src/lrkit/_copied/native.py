"""What a kernel needs of C: raw memory, the GIL, and a way to call another package's kernel.

A kernel writes `native.ints(column)`. When it is compiled, that is the C function of the same name
in native.pxd, which gives a pointer. When it is interpreted, it is the function here, which gives
the array itself. So the kernel has one source. This module is never compiled.

The three packages may not import one another, so each holds an identical copy of both files.
"""

from __future__ import annotations

import re
from array import array
from typing import Any, TypeVar

COMPILED = False

_Value = TypeVar("_Value")

# Arrays. A pointer does not keep its array alive, and `resize` may move the array. So a kernel keeps
# both in its fields, and takes the pointer again after each `resize`.


def new_ints(length: int) -> array[int]:
    """An array of type "i". In compiled code its items start with any values."""
    return array("i", [0]) * length


def new_scratch(length: int) -> Any:
    """Like `new_ints`, for integers that a parse drops at its end. Many come as a view."""
    return new_ints(length)


def resize(column: array[int], length: int) -> None:
    """Changes the length of an array in place. In compiled code, new items have any values."""
    del column[length:]
    column.frombytes(bytes((length - len(column)) * column.itemsize))


def ints(column: array[int]) -> array[int]:
    """The items of an array of type "i", or of a view of one. Compiled code refuses all else."""
    return column


def held_ints(holder: list[Any], column: array[int]) -> array[int]:
    """Like `ints`, for an array that Python code can reach.

    For as long as the list `holder` lives, the array stays alive and cannot be resized.
    """
    return column


def ints_from(column: array[int], first: int) -> memoryview[int]:
    """The same, from an index on."""
    return memoryview(column)[first:]


def shorts_from(column: array[int], first: int) -> memoryview[int]:
    """The same memory as numbers of 16 bits, from the index `first` among those."""
    return memoryview(column).cast("B").cast("H")[first:]


def copy(target: Any, source: Any, count: int) -> None:
    """Copies items between two results of the last three functions, which must not overlap."""
    target[:count] = source[:count]


def new_pin() -> Any:
    """A pin does for one array what `held_ints` does, but makes no object, so each parse can use it."""


def pin(pin: Any, column: array[int]) -> None:
    """Stops an array from being resized, and lets go of the one that the pin held before."""


def unpin(pin: Any) -> None:
    """Lets go of the array. The `__dealloc__` of the pin's owner must call this."""


# Vectors


class Vector:
    """Integers that can be added to without the GIL. Its owner's `__dealloc__` must call `free`.

    The first `length` of the `items` are in use. To drop some, lower `length`.
    """

    __slots__ = ("items", "length")

    def __init__(self) -> None:
        self.items: list[int] = []
        self.length = 0


def new_vector() -> Vector:
    return Vector()


def push(vector: Vector, item: int) -> None:
    if vector.length == len(vector.items):
        vector.items.append(item)
    else:
        vector.items[vector.length] = item
    vector.length += 1


def fill(vector: Vector, length: int, item: int) -> None:
    """Replaces all that a vector holds by `length` copies of an item."""
    vector.items = [item] * length
    vector.length = length


def to_array(vector: Vector) -> array[int]:
    return array("i", vector.items[: vector.length])


def free(vector: Vector) -> None:
    """Gives back the memory of a vector, which only compiled code has to do."""


# Text


def byte_codes(text: str, not_ascii: int, end_of_text: int) -> bytes:
    """A byte for each character, which is its code or else `not_ascii`, and then `end_of_text`."""
    if not text.isascii():
        text = re.sub(r"[^\x00-\x7f]", chr(not_ascii), text)
    return text.encode("latin-1") + bytes([end_of_text])


def characters(text: str) -> str:
    """The characters of a text, as `code_point` takes them. The caller must keep the text alive."""
    return text


def code_point(text: str, index: int) -> int:
    return ord(text[index])


def is_space(code: int) -> bool:
    return chr(code).isspace()


# The GIL. A `gil` records whether a loop has released it, and is shared by all that the loop calls.


def new_gil() -> Any:
    """The record for a thread that holds the GIL. `refer_to` gives what the other functions take."""


def refer_to(gil: Any) -> Any:
    """The address of a record."""


def release_gil(gil: Any, steps: int) -> None:
    """Lets other threads run, if enough steps lie ahead to make up for the wait to get it back.

    After a long wait, only a very long run releases it for a while.

    Call it in a function that is declared `nogil`, with `hold_gil` in a `finally`. In any other
    function, Cython would handle an exception as if it held the GIL.
    """


def release_gil_again(gil: Any) -> None:
    """Undoes a `hold_gil`, unless its wait was long, as it is when a thread is busy in Python."""


def hold_gil(gil: Any) -> None:
    """Takes the GIL back, if it was released.

    A function that is declared `with gil` takes it only for one call. Call this first if there may
    be many such calls, since each could have to wait for other threads.
    """


def check_signals() -> None:
    """Raises `KeyboardInterrupt` after Ctrl-C. The interpreter does that by itself."""


def poll(step: int) -> None:
    """Calls `check_signals` at every 65,536th step of a loop."""


# Reading tokens from another package. A class of stream may offer a C function that does the same
# as its method `read`, and needs no GIL. Such a class also has `__whole__` and `__spellings__`, as in
# lexkit's `Stream`.


def offer_reader(function: Any) -> Any:
    """The value for the class attribute `__reader__`. The function takes a stream, a context and a gil."""


def find_reader(stream: Any) -> Any:
    """The function that the stream's class offers, or a false value if there is none to use."""


def offers_reader(stream: Any) -> bool:
    return False


# Guards. Misuse of an interpreted kernel can only raise an exception, so here they do nothing.


def new_voucher() -> Any:
    """An object that only compiled code can make. With it, a kernel vouches for data that it passes."""


def is_voucher(value: object) -> bool:
    return False


def required(value: _Value) -> _Value:
    """Raises TypeError for None, which Cython accepts for any class, and would then read as one."""
    return value


def seal(namespace: dict[str, Any]) -> None:
    """Closes the ways to get a broken object of a kernel's classes. Pass it `globals()`, at the end.

    Python code can then make an object only by calling a class that has an `__init__`. It cannot call
    `__new__`, run `__init__` again, derive a class, or call a method on an object of another class.
    Kernels can still use `__new__`, since they reach it through a C slot.
    """
