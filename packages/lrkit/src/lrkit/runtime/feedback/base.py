"""Feedback from the parser to the tokens, for languages in which a declaration changes a word's kind."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lrkit.diagnostics.errors import Diagnostic


class Feedback:
    """Subclass this, and name the subclass in `feedback=`, or as a plugin in `%feedback`.

    Each parse makes an instance of its own, with the parser's `settings` as keyword arguments. A
    method `on_rule` is called whenever that rule is reduced, a leading underscore aside. Keep all
    that changes in `assign` and in `state`: those two are put back when error recovery steps back.

    Attributes:
        reclassifies: For each terminal whose tokens may count as others, those others.
            `begin` may replace it, to be asked for fewer guesses about one text.
        unlisted: Terminals that are never named among those expected.
        state: Any immutable value. Replace it; never change it in place.
    """

    reclassifies: Mapping[str, Sequence[str]] = MappingProxyType({})
    unlisted: Sequence[str] = ()
    state: Any = None

    def begin(self, text: str, trivia: Sequence[tuple[str, int, int]]) -> None:
        """Override this to prepare. `trivia` has the kind, start and end of each comment."""

    def guess(self, text: str) -> str | None:
        """Override this to name the terminal of a token; None leaves it as the lexer gave it.

        It is called for a token with no terminal assigned, where the grammar could take one of the
        others, and for a token whose assigned terminal the grammar cannot take.
        """
        return None

    def revise(self, diagnostic: Diagnostic) -> Diagnostic:
        """Override this to change or add to what is reported of an error."""
        return diagnostic

    # A parse puts its own functions in place of these.

    def assign(self, text: str, kind: str | None) -> str | None:
        """Makes tokens of this text count as a terminal, or undoes that. Returns the former one."""
        raise _outside_a_parse()

    def assigned(self, text: str) -> str | None:
        """The terminal that is assigned to a text, if any."""
        raise _outside_a_parse()

    def previous(self, distance: int = 1) -> str:
        """The text of a token that has been consumed: by default, the last."""
        raise _outside_a_parse()

    def peek(self, distance: int = 1) -> tuple[str, str]:
        """The lexer's terminal and the text of a token after the current one, or before it.

        Under `%contextual`, later tokens have not been read, and show as the end of input.
        """
        raise _outside_a_parse()

    def allows(self, kind: str) -> bool:
        """Whether the grammar can take a terminal in place of the current token."""
        raise _outside_a_parse()


def _outside_a_parse() -> RuntimeError:
    return RuntimeError("this can be used only during a parse; prepare in begin, not in __init__")
