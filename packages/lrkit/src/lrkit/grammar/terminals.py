"""Numbers a grammar's terminals, and gathers what the grammar says about each.

The declared tokens are numbered first. A literal or a pattern that only appears in a rule gets its
number when `lower` meets it. So precedences and settings are attached to the terminals at the end.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from functools import cached_property
from itertools import chain
from typing import Any

from lrkit.diagnostics.errors import Diagnostic, did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.grammar.ast import (
    Choice,
    Definitions,
    Expression,
    Labelled,
    Name,
    Repeat,
    Text,
    map_parts,
    show,
    spell,
    with_parts,
)
from lrkit.grammar.model import END, RESERVED_TERMINALS, LexerRule, Precedence, Terminal

MAX_TOKENS = 10_000  # It bounds the terminals, and also the lexer rules.
END_NAME = "$end"
RECOVERY_TOKEN = "error"  # Yacc's token for error recovery. It needs no declaration.

# Each "did you mean" compares a name with all the known ones. The hints stop after about this many
# comparisons in all, so that a large grammar with many errors is still refused quickly.
_MAX_HINT_COMPARISONS = 20_000
_DEFAULT_BRACKETS = ("()", "[]", "{}")
# The field of Terminal for each key of a TerminalSetting, where the two names differ.
_SETTING_FIELDS = {"insert": "insert_cost", "delete": "delete_cost"}


class TerminalTable:
    """The symbol table for the terminals of one grammar.

    Attributes:
        errors: The caller's list, to which errors are added so that all can be reported together.
        terminals: The terminals so far, by number.
        by_name: The number of each named terminal.
        by_text: The terminal that a literal or a pattern stands for in a rule, by its `key`.
        shared: For a text that several tokens are defined as, the numbers of those tokens.
        other_forms: For a literal that is one form of a token, a form with another text.
        lexer_rules: The lexer rules so far.
        precedences: The declared precedences, by the terminal's number. The key is a spelling if the
            symbol had no number then: it is a literal that is used later, or a name such as UMINUS
            that is only for `%prec`.
    """

    def __init__(self, definitions: Definitions, errors: list[Diagnostic]) -> None:
        self.definitions = definitions
        self.errors = errors
        self.terminals = [Terminal(name, name, definitions.span) for name in (END_NAME, "$error")]
        self.by_name = {END_NAME: END}
        self.by_text: dict[Hashable, int] = {}
        self.shared: dict[Hashable, list[int]] = {}
        self.other_forms: dict[Hashable, Text] = {}
        self.lexer_rules: list[LexerRule] = []
        self.precedences: dict[int | str, Precedence] = {}
        self._define_tokens()
        self._declare_indentation_tokens()
        self._define_trivia()
        self._declare_precedences()

    def _report(self, code: str, message: str, span: Span) -> None:
        self.errors.append(Diagnostic("error", code, message, span))

    def _add(self, terminal: Terminal) -> int:
        number = len(self.terminals)
        _check_token_count(number + 1 - RESERVED_TERMINALS, terminal.span)
        self.terminals.append(terminal)
        return number

    def _declare(self, name: str, span: Span, spelling: str = "") -> int:
        if name not in self.by_name:
            self.by_name[name] = self._add(Terminal(name, spelling or name, span))
        return self.by_name[name]

    def _define_tokens(self) -> None:
        skip_options = {
            skip.symbol.name: {"skip": True, **skip.options}
            for skip in self.definitions.skips
            if isinstance(skip.symbol, Name)
        }
        # The literals and patterns of each named token, without those marked `%error`.
        valid_forms: dict[int, list[Text]] = {}
        for token in self.definitions.tokens:
            if not token.name and token.text is not None:
                self.find_or_define(token.text)
                continue
            terminal = self._declare(token.name, token.span, token.spelling)
            if token.text is not None:
                options = {**token.options, **skip_options.get(token.name, {})}
                self._add_lexer_rule(terminal, token.text, options)
                if "error" not in token.options:
                    valid_forms.setdefault(terminal, []).append(token.text)
        for terminal, forms in valid_forms.items():
            # After `PLUS = "+"`, a "+" in a rule means PLUS. A pattern does so if it is the only form.
            for form in forms:
                if form.is_literal or len(forms) == 1:
                    self._define_text(form, terminal, forms, skip_options)
            if len({form.text for form in forms}) == 1 and forms[0].is_literal:
                self.terminals[terminal] = self.terminals[terminal]._replace(text=forms[0].text)

    def _define_text(
        self, form: Text, terminal: int, forms: list[Text], skipped: Collection[str]
    ) -> None:
        first = self.by_text.setdefault(form.key, terminal)
        other = next((each for each in forms if each.text != form.text), None)
        if first == terminal:
            if other:
                self.other_forms[form.key] = other
        elif (
            self.definitions.shares_literals
            and not other
            and self.terminals[terminal].name not in skipped
            and terminal not in self.shared.setdefault(form.key, [first])
        ):
            self.shared[form.key].append(terminal)

    def with_shared_texts(self, node: Expression) -> Expression:
        """Replaces each shared text by a choice of its tokens. The labels must be pushed down."""
        text = node.body if isinstance(node, Labelled) else node
        if isinstance(text, Text) and text.key in self.shared:
            names = [Name(self.terminals[each].name, text.span) for each in self.shared[text.key]]
            return Choice(
                tuple(name if text is node else with_parts(node, [name]) for name in names)
            )
        return node if isinstance(text, Repeat) else map_parts(node, self.with_shared_texts)

    def _declare_indentation_tokens(self) -> None:
        if indentation := self.definitions.indentation:
            for name in (indentation.newline, indentation.indent, indentation.dedent):
                self._declare(name, indentation.span)

    def _define_trivia(self) -> None:
        for skip in self.definitions.skips:
            if isinstance(skip.symbol, Text):
                self._add_lexer_rule(None, skip.symbol, {**skip.options, "skip": True})
            elif skip.symbol.name not in self.by_name:
                self.report_undefined(skip.symbol)

    def _add_lexer_rule(self, terminal: int | None, text: Text, options: Mapping[str, Any]) -> None:
        _check_token_count(len(self.lexer_rules) + 1, text.span)
        fields = {"text": text.text, "literal": text.is_literal, "ignore_case": text.ignore_case}
        if self.definitions.options.whole_words and text.is_literal and is_keyword(text.text):
            fields["whole_word"] = True
        if "error" in options and not options.get("skip"):
            # If the token has a valid form too, a match of this form still parses as that token.
            name = self.terminals[terminal].name if terminal else None
            fields["keep"] = name in self._names_with_valid_form
        self.lexer_rules.append(LexerRule(terminal, {**fields, **options}, text.span))

    @cached_property
    def _names_with_valid_form(self) -> set[str]:
        return {token.name for token in self.definitions.tokens if "error" not in token.options}

    def _declare_precedences(self) -> None:
        by_text: list[tuple[int, Precedence]] = []
        for number, level in enumerate(self.definitions.precedence_levels, 1):
            for symbol in level.symbols:
                key = self._precedence_key(symbol)
                spelling = show(symbol)
                if key in self.precedences:
                    self._report("duplicate", f"{spelling} has a precedence already", symbol.span)
                precedence = Precedence(number, level.associativity, spelling, symbol.span)
                self.precedences[key] = precedence
                by_text += [(other, precedence) for other in self.shared.get(symbol.key, ())]
        for terminal, precedence in by_text:  # A token's own declaration wins.
            self.precedences.setdefault(terminal, precedence)

    def _precedence_key(self, symbol: Name | Text) -> int | str:
        terminal = self.find(symbol)
        return show(symbol) if terminal is None else terminal

    def report_undefined(self, name: Name, *other_names: Collection[str]) -> None:
        """Adds an error, which suggests a similar name among the terminals and `other_names`."""
        comparisons = len(self.errors) * sum(map(len, (self.by_name, *other_names)))
        hint = ""
        if comparisons < _MAX_HINT_COMPARISONS:
            hint = did_you_mean(name.name, chain(self.by_name, *other_names))
        self._report("undefined-symbol", f"{name.name} is not defined{hint}", name.span)

    def find(self, symbol: Name | Text) -> int | None:
        if isinstance(symbol, Name):
            return self.by_name.get(symbol.name)
        return self.by_text.get(symbol.key)

    def find_or_define(self, symbol: Name | Text) -> int | None:
        """The terminal for a symbol in a rule. A literal, a pattern or `error` is defined by its use."""
        if isinstance(symbol, Name):
            if symbol.name == RECOVERY_TOKEN:
                return self._declare(symbol.name, symbol.span)
        elif symbol.key not in self.by_text:
            text = symbol.text if symbol.is_literal else None
            spelling = spell(symbol)
            terminal = self._add(Terminal(text or spelling, spelling, symbol.span, text))
            self.by_text[symbol.key] = terminal
            self._add_lexer_rule(terminal, symbol, {})
        return self.find(symbol)

    def precedence(self, terminal: int) -> Precedence | None:
        spelling = self.terminals[terminal].spelling
        return self.precedences.get(terminal) or self.precedences.get(spelling)

    def precedence_for_prec(self, symbol: Name | Text) -> Precedence | None:
        """What `%prec symbol` gives. A token with no precedence gives None, as in yacc."""
        spelling = show(symbol)
        key = self._precedence_key(symbol)
        precedence = self.precedences.get(key) or self.precedences.get(spelling)
        if precedence is None and self.find(symbol) is None:
            hint = did_you_mean(spelling, [known.spelling for known in self.precedences.values()])
            message = f"{spelling} has no declared precedence{hint}"
            self._report("undefined-symbol", message, symbol.span)
        return precedence

    def finish(self) -> tuple[Terminal, ...]:
        """The terminals, with their precedences and settings."""
        terminals = list(self.terminals)
        for index, terminal in enumerate(terminals):
            if precedence := self.precedence(index):
                terminals[index] = terminal._replace(precedence=precedence)
        for setting in self.definitions.settings:
            number = self.find(setting.symbol)
            if number is not None:
                change = {_SETTING_FIELDS.get(setting.key, setting.key): setting.value}
                for each in self.shared.get(setting.symbol.key, [number]):
                    terminals[each] = terminals[each]._replace(**change)
            elif isinstance(setting.symbol, Name):
                self.report_undefined(setting.symbol)
            else:
                message = f"no rule uses {show(setting.symbol)}"
                self._report("undefined-symbol", message, setting.symbol.span)
        return tuple(terminals)

    def indentation(self) -> dict[str, Any] | None:
        """The value of `Grammar.indentation`. A pair of brackets that no rule uses is left out."""
        indentation = self.definitions.indentation
        if indentation is None:
            return None
        symbols = indentation.brackets
        if symbols is None:
            symbols = tuple(Text(sign, indentation.span) for sign in "".join(_DEFAULT_BRACKETS))
        brackets = [self.find(symbol) for symbol in symbols]
        for symbol, terminal in zip(symbols, brackets, strict=True):
            if terminal is None and isinstance(symbol, Name):
                self.report_undefined(symbol)
        pairs = zip(brackets[::2], brackets[1::2], strict=True)
        return {
            "newline": self.by_name[indentation.newline],
            "indent": self.by_name[indentation.indent],
            "dedent": self.by_name[indentation.dedent],
            "brackets": [(opener, closer) for opener, closer in pairs if opener and closer],
            "tab_size": indentation.tab_size,
            "in_newline": indentation.in_newline,
        }


def is_keyword(literal: str) -> bool:
    """Whether a literal is a word, or begins or ends with one, as "@media" and "not in" do."""
    return literal.isidentifier() or (
        len(literal) > 2 and (literal[:2].isalpha() or literal[-2:].isalpha())
    )


def _check_token_count(count: int, span: Span) -> None:
    if count > MAX_TOKENS:
        message = f"the grammar has more tokens than the limit of {MAX_TOKENS:,}"
        raise grammar_error("limit", message, span)
