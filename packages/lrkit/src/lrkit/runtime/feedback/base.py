"""The class that users extend, for languages in which a declaration changes the kind of a word."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lrkit.diagnostics.errors import Diagnostic


class Feedback:
    """Subclass this, and name the subclass in `feedback=`, or as a plugin in `%feedback`.

    Each parse makes its own instance, with the parser's `settings` as keyword arguments. A method
    named `on_rule` is called whenever `rule` (or `_rule`) is reduced. Make every change through
    `assign` or `state`, because only those two are restored when error recovery steps back.

    Attributes:
        reclassifies: Maps a terminal to the other terminals that its tokens may count as.
            `begin` may replace it for one text, so that `guess` is called less often.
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

        It is called in two cases: the text has no assigned terminal, and the grammar can take one
        that `reclassifies` offers; or it has an assigned terminal, which the grammar cannot take.
        """
        return None

    def revise(self, diagnostic: Diagnostic) -> Diagnostic:
        """Override this to change or add to what is reported of an error.

        The current token is the one at the error, and `allows` goes by `diagnostic.expected`.
        """
        return diagnostic

    # During a parse, the methods of its `Channel` take the place of those below.

    def assign(self, text: str, kind: str | None) -> str | None:
        """Makes tokens with this text count as the terminal `kind`, or with None undoes that.

        Returns the terminal that was assigned before, if any.
        """
        raise outside_a_parse()

    def assigned(self, text: str) -> str | None:
        """The terminal that is assigned to a text, if any."""
        raise outside_a_parse()

    def previous(self, distance: int = 1) -> str:
        """The text of a token that has been consumed: by default, the last.

        Tokens that error recovery skipped do not count, and one that it inserted is `""`.
        """
        raise outside_a_parse()

    def peek(self, distance: int = 1) -> tuple[str, str]:
        """The lexer's terminal and the text of a token after the current one, or before it.

        Under `%contextual`, later tokens have not been read, and show as the end of input.
        """
        raise outside_a_parse()

    def allows(self, kind: str) -> bool:
        """Whether the grammar can take a terminal in place of the current token."""
        raise outside_a_parse()


def outside_a_parse() -> RuntimeError:
    return RuntimeError("this can be used only during a parse; prepare in begin, not in __init__")
