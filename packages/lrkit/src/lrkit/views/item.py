"""An LR item as users see it."""

from typing import NamedTuple


class Item(NamedTuple):
    """An item: its `text`, such as `E -> E • + T`, its `lookaheads`, and whether it is `kernel`."""

    text: str
    lookaheads: tuple[str, ...]
    kernel: bool
