"""Wraps a lexer as a lexer of Pygments, for syntax highlighting.

Pygments is optional, so only `Lexer.to_pygments` imports this module.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import pygments.lexer
from pygments import token

from lexkit.scanner.compiled import CompiledLexer

_PUNCTUATION = frozenset("()[]{},;:.")


class _Adapter(pygments.lexer.Lexer):
    """Pygments makes its lexers from classes, so each lexkit lexer gets a subclass of this."""

    _tokenize: ClassVar[partial[Any]]
    # For each kind, its token type. It is None for trivia, whose type depends on the text.
    _types: ClassVar[tuple[Any, ...]]

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        tokens = type(self)._tokenize(text)
        for kind, start, end in zip(tokens.kinds, tokens.starts, tokens.ends, strict=True):
            if piece := text[start:end]:  # Indentation adds tokens of no width.
                token_type = self._types[kind]
                if token_type is None:
                    token_type = token.Whitespace if piece.isspace() else token.Comment
                yield start, token_type, piece


def make_pygments_lexer(
    lexer: CompiledLexer, tokenize: partial[Any], types: Mapping[str, Any]
) -> type[Any]:
    """The class that `Lexer.to_pygments` returns. `tokenize` must keep trivia."""
    for kind in types:
        if kind not in lexer.kinds:
            raise ValueError(f"the lexer has no kind {kind!r}")
    by_kind = tuple(
        _to_token_type(types[kind]) if kind in types else _default_type(lexer, kind)
        for kind in lexer.kinds
    )

    class Adapted(_Adapter):
        name = "lexkit"
        _tokenize = tokenize
        _types = by_kind

    return Adapted


def _to_token_type(given: Any) -> Any:
    """A token type of Pygments, from itself or from its name."""
    if isinstance(given, type(token.Token)):
        return given
    # Pygments would make a new type of a misspelt name, and no style would colour it.
    for standard in token.STANDARD_TYPES:
        name = ".".join(standard)
        if given in (name, name.removeprefix("Literal.")):
            return standard
    raise ValueError(f"Pygments has no standard token type {given!r}")


def _default_type(lexer: CompiledLexer, kind: str) -> Any:
    """The token type for a kind that the user gave none, or None if the kind is trivia."""
    rules = [rule for rule in lexer.rules if rule.kind == kind]
    if kind == "$error":
        return token.Error
    is_newline = lexer.indentation is not None and kind == lexer.indentation.newline
    if is_newline or all(rule.skip for rule in rules):
        return None
    if not all(rule.literal for rule in rules):
        return token.Text
    if any(character.isalpha() for character in rules[0].text):
        return token.Keyword
    return token.Punctuation if rules[0].text in _PUNCTUATION else token.Operator
