"""A grammar as plain productions over numbered symbols. Automata are built from this form.

The terminals have the lowest numbers, so a set of them is a small integer used as a bitset. The rules
follow. The grammar is augmented: its first rules and productions are `S' -> S`, one for each start
rule `S`. For `sum: sum "+" NUMBER | NUMBER ;` the numbers are:

    symbols       0 $end    1 $error    2 NUMBER    3 "+"    4 sum'    5 sum
    productions   0 sum' -> sum    1 sum -> sum "+" NUMBER    2 sum -> NUMBER
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from lrkit._copied.source import escape
from lrkit.diagnostics.spans import Span
from lrkit.grammar.ast import Associativity, GrammarOptions, Shape

END = 0  # The terminal for the end of the input.
LEXICAL_ERROR = 1  # The terminal for text that the lexer cannot match.
RESERVED_TERMINALS = 2  # Every grammar has those two.

# The label of an unnamed literal in a list or a spliced rule, which an outer label must not take.
# In `args=(x ("," x)*)`, it keeps the commas out of the field `args`.
PUNCTUATION_LABEL = ","

_MAX_SPELLING_LENGTH = 100  # A message cuts a longer pattern short.


class Precedence(NamedTuple):
    """The precedence that a line such as `%left "+" "-"` gives to one of its symbols.

    Attributes:
        level: The number of the line among such lines, from 1. A higher level binds tighter.
        associativity: What settles a conflict within one level. With "precedence", nothing does.
        spelling: The symbol as the line writes it.
        span: The place of the symbol in the line.
    """

    level: int
    associativity: Associativity
    spelling: str
    span: Span


class Terminal(NamedTuple):
    """A kind of token.

    Attributes:
        name: Its name. An unnamed literal is called by its text, and an unnamed pattern by its
            spelling.
        spelling: How the grammar writes it: `NAME`, `"+"` or `/[0-9]+/`.
        span: Where it is declared, or else first used.
        text: The text that it matches, if it is one literal.
        precedence: Its declared precedence.
        display: What error messages call it, from `%display`.
        alias: The kind that it has in trees and errors in place of `name`, from `%alias`.
        code: The code of the error when it is missing, from `%code`.
        insert_cost: What a repair pays to insert it. None means the default, and 0 forbids it.
        delete_cost: The same, to delete it.
    """

    name: str
    spelling: str
    span: Span
    text: str | None = None
    precedence: Precedence | None = None
    display: str | None = None
    alias: str | None = None
    code: str | None = None
    insert_cost: int | None = None
    delete_cost: int | None = None


class Rule(NamedTuple):
    """A nonterminal.

    Attributes:
        name: Its name. A helper rule is called by the EBNF that it stands for, such as `item+`, and
            an instance of a template by its use, such as `list<item>`.
        span: The place of its name, or for a helper rule, of the alternative that first needed it.
        shape: What its productions add to the tree, unless they have an alias.
        owner: For a helper rule, the name of the author's rule that first needed it. Else None.
        priority: The rule with the higher priority wins a reduce/reduce conflict.
    """

    name: str
    span: Span
    shape: Shape = Shape.NODE
    owner: str | None = None
    priority: int = 0


class Production(NamedTuple):
    """`left -> right`.

    Attributes:
        left: The symbol of its rule.
        right: The symbols of its right side.
        span: The place of the alternative that it comes from.
        labels: For each symbol of `right`, the name of a field, HIDDEN_LABEL, PUNCTUATION_LABEL or None.
        alias: The kind of node that its `-> Kind` asks for.
        precedence: That of its `%prec`, or else that of its last terminal.
    """

    left: int
    right: tuple[int, ...]
    span: Span
    labels: tuple[str | None, ...]
    alias: str | None = None
    precedence: Precedence | None = None


class LexerRule(NamedTuple):
    """One literal or pattern for the lexer.

    Attributes:
        terminal: The terminal that it yields. None for unnamed trivia, as in `%skip / +/`.
        arguments: Its text and its options: an entry of `protocols.LexerSpec.rules`, without the kind.
        span: The place of the literal or the pattern.
    """

    terminal: int | None
    arguments: dict[str, Any]
    span: Span


class Grammar:
    """An augmented context-free grammar, with what its lexer and its trees need.

    Attributes:
        terminals: Terminal `i` is symbol `i`.
        rules: Rule `i` is symbol `len(terminals) + i`.
        productions: All the productions. Those of one rule need not be next to each other.
        starts: The names of the start rules. Production `i` is the augmented one for start `i`.
        precedences: One entry for each symbol in the precedence declarations, even if it is no terminal.
        lexer_rules: The literals and the patterns, in the order that breaks ties between them.
        indentation: Like `protocols.LexerSpec.indentation`, but with terminals as numbers.
        span: The top of the file, for messages about the grammar as a whole.
    """

    def __init__(
        self,
        terminals: tuple[Terminal, ...],
        rules: tuple[Rule, ...],
        productions: tuple[Production, ...],
        starts: tuple[str, ...],
        precedences: tuple[Precedence, ...],
        lexer_rules: tuple[LexerRule, ...],
        indentation: dict[str, Any] | None,
        options: GrammarOptions,
        span: Span,
    ) -> None:
        self.terminals = terminals
        self.rules = rules
        self.productions = productions
        self.starts = starts
        self.precedences = precedences
        self.lexer_rules = lexer_rules
        self.indentation = indentation
        self.options = options
        self.span = span

    def with_productions(self, productions: tuple[Production, ...]) -> Grammar:
        return Grammar(
            self.terminals,
            self.rules,
            productions,
            self.starts,
            self.precedences,
            self.lexer_rules,
            self.indentation,
            self.options,
            self.span,
        )

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The name of each symbol. Two may be equal, as for the token `IF` and the literal "IF"."""
        return (*(t.name for t in self.terminals), *(rule.name for rule in self.rules))

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        """Each symbol as the grammar writes it, escaped so that it is safe to print."""
        rules = [self.as_written(rule.name) for rule in self.rules]
        return tuple(map(escape, (*(t.spelling for t in self.terminals), *rules)))

    @cached_property
    def _made_up_names(self) -> dict[str, str]:
        """The spelling of each terminal whose name a reader made up, such as Lark's `__ANON_0`."""
        return {t.name: t.spelling for t in self.terminals if t.name not in (t.spelling, t.text)}

    def as_written(self, text: str) -> str:
        """A rule's name or a lexer's message, with the author's spelling for each made-up name."""
        names = self._made_up_names
        # A quoted text is matched whole, so that the words inside it are kept.
        words = r"""'[^']*'|"[^"]*"|\w+"""

        def spell(word: re.Match[str]) -> str:
            spelling = names.get(word[0], word[0])
            is_long = word[0] in names and len(spelling) > _MAX_SPELLING_LENGTH
            return spelling[:_MAX_SPELLING_LENGTH] + "…" if is_long else spelling

        return re.sub(words, spell, text) if names else text

    @cached_property
    def textbook_names(self) -> tuple[str, ...]:
        """Each symbol as textbooks write it: END is `$`, and a literal has no quotes.

        A literal keeps its quotes if it has a blank, or if it would look like another symbol or like
        a sign of the notation.
        """
        uses = Counter(("$", "ε", "•", *self.names))
        textbook_names = ["$"]
        for name, spelling in zip(self.names[1:], self.spellings[1:], strict=True):
            shown = name if uses[name] == 1 and name.split() == [name] else spelling
            textbook_names.append(escape(f'"{shown}"' if shown in ("$", "ε") else shown))
        return tuple(textbook_names)

    @cached_property
    def productions_of(self) -> tuple[tuple[int, ...], ...]:
        """For each symbol, the numbers of its productions. A terminal has none."""
        by_symbol: list[list[int]] = [[] for _ in self.names]
        for index, production in enumerate(self.productions):
            by_symbol[production.left].append(index)
        return tuple(map(tuple, by_symbol))

    @cached_property
    def users_of(self) -> list[list[int]]:
        """For each symbol, the numbers of the productions that use it, once for each use."""
        users: list[list[int]] = [[] for _ in self.names]
        for index, production in enumerate(self.productions):
            for symbol in production.right:
                users[symbol].append(index)
        return users

    @property
    def indentation_terminals(self) -> tuple[int, ...]:
        """The newline, indent and dedent terminals; none without `%indent`."""
        if not self.indentation:
            return ()
        return tuple(self.indentation[key] for key in ("newline", "indent", "dedent"))

    def rule(self, symbol: int) -> Rule:
        return self.rules[symbol - len(self.terminals)]

    def shape(self, production: Production) -> Shape:
        """What a production adds to the tree. With an alias, it always makes a node."""
        return Shape.NODE if production.alias else self.rule(production.left).shape

    def kind(self, production: Production) -> str:
        """The kind of node that a production makes. For the rule `pair<a, b>`, it is `pair`."""
        if production.alias:
            return production.alias
        name = self.names[production.left]
        if name.endswith(">") and not name.startswith("<"):
            return name.partition("<")[0]
        return name

    def format_production(self, production: int, dot: int | None = None) -> str:
        """A production, or with `dot` an item, as `.lr` writes it: `sum: sum • "+" NUMBER`."""
        left, right = self._sides(production, dot, self.spellings)
        return f"{left}: {right or '%empty'}"

    def format_textbook_production(self, production: int, dot: int | None = None) -> str:
        """A production, or with `dot` an item, as textbooks write it: `sum -> sum • + NUMBER`."""
        left, right = self._sides(production, dot, self.textbook_names)
        return f"{left} -> {right or 'ε'}"

    def _sides(self, index: int, dot: int | None, names: tuple[str, ...]) -> tuple[str, str]:
        production = self.productions[index]
        right = [names[symbol] for symbol in production.right]
        if dot is not None:
            right.insert(dot, "•")
        return names[production.left], " ".join(right)


def members(bitset: int) -> Iterator[int]:
    """The numbers of the bits that are set, from the lowest."""
    while bitset:
        lowest = bitset & -bitset
        yield lowest.bit_length() - 1
        bitset ^= lowest
