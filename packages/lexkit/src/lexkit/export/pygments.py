"""Lets a lexer serve Pygments. Only `Lexer.to_pygments` imports this."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar

import pygments.lexer
from pygments import token

from lexkit.scanner.compiled import CompiledLexer

_PUNCTUATION = frozenset("()[]{},;:.")


class _Adapter(pygments.lexer.Lexer):
    _tokenize: ClassVar[partial[Any]]
    _types: ClassVar[tuple[Any, ...]]  # by kind; None for trivia, which goes by its text

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        tokens = type(self)._tokenize(text)
        for kind, start, end in zip(tokens.kinds, tokens.starts, tokens.ends, strict=True):
            if piece := text[start:end]:  # layout adds tokens of no width
                found = self._types[kind]
                if found is None:
                    found = token.Whitespace if piece.isspace() else token.Comment
                yield start, found, piece


def adapt(lexer: CompiledLexer, tokenize: partial[Any], types: Mapping[str, Any]) -> type[Any]:
    for kind in types:
        if kind not in lexer.kinds:
            raise ValueError(f"the lexer has no kind {kind!r}")
    by_kind = tuple(
        _token_type(types[kind]) if kind in types else _usual_type(lexer, kind)
        for kind in lexer.kinds
    )

    class Adapted(_Adapter):
        name = "lexkit"
        _tokenize = tokenize
        _types = by_kind

    return Adapted


def _token_type(given: Any) -> Any:
    if isinstance(given, type(token.Token)):
        return given
    # Pygments would make a new type of a misspelt name, and no style would colour it.
    for standard in token.STANDARD_TYPES:
        if given in (".".join(standard), ".".join(standard).removeprefix("Literal.")):
            return standard
    raise ValueError(f"Pygments has no standard token type {given!r}")


def _usual_type(lexer: CompiledLexer, kind: str) -> Any:
    rules = [rule for rule in lexer.rules if rule.kind == kind]
    if kind == "$error":
        return token.Error
    if all(rule.skip for rule in rules) or (
        lexer.indentation and kind == lexer.indentation.newline
    ):
        return None
    if not all(rule.literal for rule in rules):
        return token.Text
    if any(character.isalpha() for character in rules[0].text):
        return token.Keyword
    return token.Punctuation if rules[0].text in _PUNCTUATION else token.Operator
