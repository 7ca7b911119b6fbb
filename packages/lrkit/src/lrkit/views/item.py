"""An LR item as users see it."""

from typing import NamedTuple


class Item(NamedTuple):
    """One item of a state.

    Attributes:
        text: The production with its dot, such as `E -> E • + T`.
        lookaheads: The terminals that may follow the production. `lr0` and `slr` have none.
        kernel: Whether it is a kernel item, and not one that closure added.
    """

    text: str
    lookaheads: tuple[str, ...]
    kernel: bool
