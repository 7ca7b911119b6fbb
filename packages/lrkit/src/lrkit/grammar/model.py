"""A grammar as plain productions over numbered symbols.

Terminals come first, so a set of them is a small integer bitset. Terminal 0 is the end of input
and terminal 1 a lexical error. The first productions are the augmented ones, one for each start.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from attrs import frozen

from lrkit._copied.source import escape
from lrkit.diagnostics.spans import Span
from lrkit.grammar.ast import Associativity, GrammarOptions, Shape

END, LEXICAL_ERROR = 0, 1

# Marks an unnamed literal inside a list or a spliced rule, which an outer label passes over.
PUNCTUATION = ","


@frozen
class Precedence:
    level: int  # the higher binds tighter
    associativity: Associativity
    symbol: str  # as declared
    span: Span


@frozen
class Terminal:
    name: str  # for an unnamed literal, its text
    spelling: str  # as the grammar writes it: NAME or "+"
    span: Span
    text: str | None = None  # its only text, if it is a literal
    precedence: Precedence | None = None
    display: str | None = None
    alias: str | None = None  # what trees and errors call it
    code: str | None = None
    insert_cost: int | None = None  # 0 forbids it
    delete_cost: int | None = None


@frozen
class Rule:
    name: str  # for a helper, the EBNF that it stands for
    span: Span
    shape: Shape = Shape.NODE
    owner: str | None = None  # for a helper, the author's rule that first needed it
    priority: int = 0


@frozen
class Production:
    left: int
    right: tuple[int, ...]
    span: Span
    labels: tuple[str | None, ...]
    alias: str | None = None
    precedence: Precedence | None = None


@frozen
class LexerRule:
    terminal: int | None  # None for trivia that no rule mentions
    fields: dict[str, Any]  # see protocols.LexerSpec
    span: Span


@frozen(slots=False, eq=False)
class Grammar:
    terminals: tuple[Terminal, ...]
    rules: tuple[Rule, ...]  # rule i is symbol len(terminals) + i
    productions: tuple[Production, ...]
    starts: tuple[str, ...]
    levels: tuple[Precedence, ...]
    lexer_rules: tuple[LexerRule, ...]
    indentation: dict[str, Any] | None
    options: GrammarOptions
    span: Span

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*(t.name for t in self.terminals), *(rule.name for rule in self.rules))

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        written = (*(t.spelling for t in self.terminals), *(rule.name for rule in self.rules))
        return tuple(map(escape, written))

    @cached_property
    def textbook_names(self) -> tuple[str, ...]:
        """The symbols as textbooks write them: a literal is bare, unless that would mislead."""
        uses = Counter(("$", "ε", "•", *self.names))
        plain = [
            name if uses[name] == 1 and name.split() == [name] else spelling
            for name, spelling in zip(self.names, self.spellings, strict=True)
        ]
        return ("$", *(escape(f'"{each}"' if each in ("$", "ε") else each) for each in plain[1:]))

    @cached_property
    def productions_of(self) -> tuple[tuple[int, ...], ...]:
        """The productions of each symbol; none for a terminal."""
        found: list[list[int]] = [[] for _ in self.names]
        for index, production in enumerate(self.productions):
            found[production.left].append(index)
        return tuple(map(tuple, found))

    def rule(self, symbol: int) -> Rule:
        return self.rules[symbol - len(self.terminals)]

    def shape(self, production: Production) -> Shape:
        return Shape.NODE if production.alias else self.rule(production.left).shape

    def kind(self, production: Production) -> str:
        """The kind of node that a production makes. A template's nodes bear its bare name."""
        name = self.names[production.left]
        return production.alias or (name.endswith(">") and name.partition("<")[0]) or name

    def show(self, production: int, dot: int | None = None) -> str:
        """A production or an item, as the grammar's author would write it."""
        symbols = [self.spellings[symbol] for symbol in self.productions[production].right]
        if dot is not None:
            symbols.insert(dot, "•")
        return (
            f"{self.spellings[self.productions[production].left]}: {' '.join(symbols) or '%empty'}"
        )

    def textbook(self, production: int, dot: int | None = None) -> str:
        """The same, as a textbook would write it."""
        symbols = [self.textbook_names[symbol] for symbol in self.productions[production].right]
        if dot is not None:
            symbols.insert(dot, "•")
        return f"{self.textbook_names[self.productions[production].left]} -> {' '.join(symbols) or 'ε'}"


def members(bitset: int) -> Iterator[int]:
    while bitset:
        lowest = bitset & -bitset
        yield lowest.bit_length() - 1
        bitset ^= lowest
