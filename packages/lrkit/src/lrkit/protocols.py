"""What plugins receive and return. All of it is plain data, so a plugin need not import lrkit."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, Protocol, TypedDict

from attrs import frozen

__all__ = ["Columns", "Lexer", "LexerSpec", "Problem", "TokenStream"]

Problem = tuple[int, int, str, str]
"""A lexical error: its start, end, code and message."""


class LexerSpec(TypedDict):
    """What a plugin in `lrkit.lexers` is called with. It returns a `Lexer`."""

    kinds: list[str]
    """The name of each terminal. Number 0 is the end of input, and 1 a lexical error."""
    rules: list[dict[str, Any]]
    """The grammar's literals and patterns, each as the arguments of a `lexkit.Rule`."""
    contexts: list[tuple[int, ...]]
    """For `%contextual`, the terminals that each context admits. They are numbered from 1."""
    merged_contexts: NotRequired[list[tuple[int, ...]]]
    """With `first_match`, the terminals that Lark's parser admits in each context, if they are more."""
    first_match: bool
    """Whether to choose among rules as Lark does."""
    indentation: dict[str, Any] | None
    """The arguments of a `lexkit.Indentation`."""
    backend: str
    """The matching engine that the user asked for."""
    cache: bool
    """Whether the plugin may keep what it builds in the user's cache folder."""


class TokenStream(Protocol):
    """One pass over one text. Offsets count code points."""

    @property
    def count(self) -> int:
        """How many tokens have been read."""

    @property
    def kinds(self) -> array[int]:
        """The terminal of each token, in an array of type `"i"`. It may be longer than `count`."""

    def read_all(self) -> None:
        """Reads the rest, up to and including the end of input."""

    def read(self, context: int) -> int:
        """Reads one token, and returns its terminal. Only `%contextual` calls it."""

    def rewind(self, count: int) -> None:
        """Forgets all tokens but the first `count`. Only `%contextual` calls it."""

    def spelling(self, index: int) -> str:
        """The text of a token."""

    def span(self, index: int) -> tuple[int, int]:
        """The start and end of a token."""

    def spans(self) -> tuple[array[int], array[int]]:
        """The starts and the ends of all the tokens, in two arrays like `kinds`."""

    def trivia(self) -> list[tuple[str, int, int]]:
        """The kind, start and end of each comment."""

    def problems(self, limit: int | None) -> list[Problem]:
        """The lexical errors so far, in order: the first `limit` of them, or all for None."""


class Lexer(Protocol):
    """What a plugin in `lrkit.lexers` returns."""

    @property
    def warnings(self) -> Sequence[tuple[int, str, str]]:
        """For each rule that will not work as meant: its index, a code and a message.

        The code `"outranked-token"` says that another rule always wins. It is reported as
        `"shadowed-token"`, with the advice to try `%contextual`.
        """

    def open(self, text: str, from_file: bool) -> TokenStream:
        """Starts a pass over a text. If it came from a file, it may have any kind of line end."""


@frozen(kw_only=True)
class Columns:
    """What the plugin `tree` in `lrkit.builders` is called with: the nodes, in post-order.

    Attributes:
        kinds: For each node, an index into `kind_names`.
        fields: For each node, an index into `field_names`: its label within its parent.
            An error node whose field is 1 holds skipped tokens, and has no place in its parent's rule.
        sizes: For each node, the number of nodes in its subtree.
        starts: For each node, the offset of its first character.
        ends: For each node, the offset just past its last.
        token_kinds: The kinds with an index below this are tokens.
        literals: The kinds of token that the grammar writes as their text, and gives no name.
        schema: For each kind, its fields: a name, whether it is a list, whether it may be absent,
            and the rules and tokens that it holds.
        unions: For each rule, the kinds that it makes and the symbols that may take its place.
        missing: The nodes that recovery inserted.
        comments: The kind, start and end of each comment.
    """

    text: str
    name: str
    kinds: array[int]
    fields: array[int]
    sizes: array[int]
    starts: array[int]
    ends: array[int]
    kind_names: Sequence[str]
    token_kinds: int
    literals: Sequence[str]
    field_names: Sequence[str | None]
    schema: Sequence[Sequence[tuple[str, bool, bool, tuple[str, ...]]]]
    unions: Mapping[str, tuple[tuple[str, ...], tuple[str, ...]]]
    missing: Sequence[int]
    comments: Sequence[tuple[str, int, int]]
    errors: Sequence[Any]
