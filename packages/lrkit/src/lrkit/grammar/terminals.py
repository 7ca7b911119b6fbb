"""Numbers a grammar's terminals, and gathers what the grammar says about each."""

from __future__ import annotations

from collections.abc import Collection
from itertools import chain
from typing import Any

from attrs import evolve

from lrkit.diagnostics.errors import Diagnostic, did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.grammar.ast import Definitions, Name, Text, TokenDefinition, show, spell
from lrkit.grammar.model import LexerRule, Precedence, Terminal

MAX_TOKENS = 10_000
END_NAME = "$end"
RECOVERY_TOKEN = "error"  # yacc's; it needs no declaration

_HINT_BUDGET = 20_000  # names compared, in all
_USUAL_BRACKETS = ("()", "[]", "{}")
_SETTING_FIELDS = {"insert": "insert_cost", "delete": "delete_cost"}


class Terminals:
    def __init__(self, definitions: Definitions, errors: list[Diagnostic]) -> None:
        self.definitions, self.errors = definitions, errors
        top = definitions.span
        self.all = [Terminal("$end", "$end", top), Terminal("$error", "$error", top)]
        self.named = {END_NAME: 0}
        self.written: dict[Text, int] = {}
        self.lexer_rules: list[LexerRule] = []
        self.levels: dict[int | str, Precedence] = {}  # by terminal, or by a name that only ranks
        self._define_all()
        self._rank_all()

    def _fail(self, code: str, message: str, span: Span) -> None:
        self.errors.append(Diagnostic("error", code, message, span))

    def _add(self, terminal: Terminal) -> int:
        _check_count(len(self.all) - 1, terminal.span)  # the two reserved ones do not count
        self.all.append(terminal)
        return len(self.all) - 1

    def _declare(self, name: str, span: Span) -> int:
        if name not in self.named:
            self.named[name] = self._add(Terminal(name, name, span))
        return self.named[name]

    def _define_all(self) -> None:
        definitions = self.definitions
        skipped = {s.what.name: s.options for s in definitions.skips if isinstance(s.what, Name)}
        forms: dict[int, list[Text]] = {}
        for token in definitions.tokens:
            if not token.name and token.text is not None:
                self.use(token.text)
                continue
            terminal = self._declare(token.name, token.span)
            if token.text is not None:
                extra = {"skip": True, **skipped[token.name]} if token.name in skipped else {}
                self._add_lexer_rule(terminal, token.text, {**token.options, **extra})
                if "error" not in token.options:
                    forms.setdefault(terminal, []).append(token.text)
        for terminal, texts in forms.items():
            for text in texts:
                if text.literal or len(texts) == 1:
                    self.written.setdefault(text, terminal)
            if len({text.text for text in texts}) == 1 and texts[0].literal:
                self.all[terminal] = evolve(self.all[terminal], text=texts[0].text)
        if layout := definitions.indentation:
            for name in (layout.newline, layout.indent, layout.dedent):
                self._declare(name, layout.span)
        for skip in definitions.skips:
            if isinstance(skip.what, Text):
                self._add_lexer_rule(None, skip.what, {**skip.options, "skip": True})
            elif skip.what.name not in self.named:
                self.undefined(skip.what)

    def _add_lexer_rule(self, terminal: int | None, text: Text, options: dict[str, Any]) -> None:
        _check_count(len(self.lexer_rules) + 1, text.span)
        fields = {"text": text.text, "literal": text.literal, "ignore_case": text.ignore_case}
        if "error" in options and not options.get("skip"):
            # A faulty spelling of a token that has a right one too stands in for it.
            name = self.all[terminal].name if terminal else None
            fields["keep"] = any(_is_sound(token, name) for token in self.definitions.tokens)
        self.lexer_rules.append(LexerRule(terminal, {**fields, **options}, text.span))

    def _rank_all(self) -> None:
        for number, level in enumerate(self.definitions.levels, 1):
            for symbol in level.symbols:
                key = self._level_key(symbol)
                if key in self.levels:
                    self._fail("duplicate", f"{show(symbol)} has a precedence already", symbol.span)
                self.levels[key] = Precedence(
                    number, level.associativity, show(symbol), symbol.span
                )

    def _level_key(self, symbol: Name | Text) -> int | str:
        found = self.find(symbol)
        return show(symbol) if found is None else found

    def undefined(self, name: Name, *others: Collection[str]) -> None:
        compared = len(self.errors) * sum(map(len, (self.named, *others)))
        hint = (
            did_you_mean(name.name, chain(self.named, *others)) if compared < _HINT_BUDGET else ""
        )
        self._fail("undefined-symbol", f"{name.name} is not defined{hint}", name.span)

    def find(self, symbol: Name | Text) -> int | None:
        return self.named.get(symbol.name) if isinstance(symbol, Name) else self.written.get(symbol)

    def use(self, symbol: Name | Text) -> int | None:
        """The terminal for a symbol in a rule. A literal or a pattern defines itself."""
        if isinstance(symbol, Name):
            if symbol.name == RECOVERY_TOKEN:
                return self._declare(symbol.name, symbol.span)
        elif symbol not in self.written:
            text = symbol.text if symbol.literal else None
            spelt = spell(symbol)
            self.written[symbol] = self._add(Terminal(text or spelt, spelt, symbol.span, text))
            self._add_lexer_rule(self.written[symbol], symbol, {})
        return self.find(symbol)

    def precedence(self, terminal: int) -> Precedence | None:
        return self.levels.get(terminal) or self.levels.get(self.all[terminal].spelling)

    def precedence_named(self, symbol: Name | Text) -> Precedence | None:
        """What `%prec symbol` means. A token without a precedence takes it away, as in yacc."""
        found = self.levels.get(self._level_key(symbol)) or self.levels.get(show(symbol))
        if found is None and self.find(symbol) is None:
            hint = did_you_mean(show(symbol), [each.symbol for each in self.levels.values()])
            message = f"{show(symbol)} has no declared precedence{hint}"
            self._fail("undefined-symbol", message, symbol.span)
        return found

    def finish(self) -> tuple[Terminal, ...]:
        terminals = [evolve(t, precedence=self.precedence(i)) for i, t in enumerate(self.all)]
        for setting in self.definitions.settings:
            found = self.find(setting.symbol)
            if found is not None:
                change = {_SETTING_FIELDS.get(setting.key, setting.key): setting.value}
                terminals[found] = evolve(terminals[found], **change)
            elif isinstance(setting.symbol, Name):
                self.undefined(setting.symbol)
            else:
                message = f"no rule uses {show(setting.symbol)}"
                self._fail("undefined-symbol", message, setting.symbol.span)
        return tuple(terminals)

    def indentation(self) -> dict[str, Any] | None:
        layout = self.definitions.indentation
        if layout is None:
            return None
        symbols = layout.brackets
        if symbols is None:
            symbols = tuple(Text(sign, layout.span) for pair in _USUAL_BRACKETS for sign in pair)
        found = [self.find(symbol) for symbol in symbols]
        for symbol, terminal in zip(symbols, found, strict=True):
            if terminal is None and isinstance(symbol, Name):
                self.undefined(symbol)
        return {
            "newline": self.named[layout.newline],
            "indent": self.named[layout.indent],
            "dedent": self.named[layout.dedent],
            "brackets": [pair for pair in zip(found[::2], found[1::2], strict=True) if all(pair)],
            "tab_size": layout.tab_size,
            "in_newline": layout.in_newline,
        }


def _check_count(count: int, span: Span) -> None:
    if count > MAX_TOKENS:
        message = f"the grammar has more tokens than the limit of {MAX_TOKENS:,}"
        raise grammar_error("limit", message, span)


def _is_sound(token: TokenDefinition, name: str | None) -> bool:
    return token.name == name and "error" not in token.options
