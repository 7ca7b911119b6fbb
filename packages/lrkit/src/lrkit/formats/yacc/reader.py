"""Reads yacc and Bison files as they are. Their code is passed over."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Any

from lrkit.diagnostics.errors import Diagnostic, did_you_mean
from lrkit.diagnostics.spans import Document
from lrkit.formats.scanner import Word
from lrkit.formats.yacc.scanner import YaccCursor
from lrkit.formats.yacc.terminals import Tokens
from lrkit.grammar import ast
from lrkit.grammar.ast import Alternative, Definitions, Expression, Name, RuleDefinition, Text
from lrkit.grammar.terminals import RECOVERY_TOKEN

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

_LEVELS = {"left": "left", "right": "right", "precedence": "precedence"}
_LEVELS |= {"nonassoc": "nonassoc", "binary": "nonassoc"}
_METHODS = {"lalr": "lalr", "ielr": "ielr", "canonical-lr": "lr1"}
_IN_RULES = ("%prec", "%empty", "%dprec", "%merge", "%expect", "%expect-rr")
# These concern only the generated code.
_IGNORED = """
    code debug defines destructor error-verbose file-prefix fixed-output-files header
    ident initial-action language lex-param locations name-prefix no-lines nondeterministic-parser
    output param parse-param printer pure-parser require skeleton token-table type union
    verbose yacc
"""


def read(file: GrammarFile) -> Definitions:
    reader = _Reader(file.document, Tokens(), default_precedence=True)
    found = reader.read()
    if reader.tokens.misread or reader.misread:
        # A declaration holds for the whole file, even for what came before it.
        found = _Reader(file.document, reader.tokens.anew(), reader.default_precedence).read()
    return found


class _Reader(YaccCursor):
    def __init__(self, document: Document, tokens: Tokens, default_precedence: bool) -> None:
        super().__init__(document)
        self.found = Definitions(document.span(0, 0), options=ast.GrammarOptions(settle=True))
        self.tokens = tokens
        self.alternatives: list[tuple[Name, Alternative]] = []
        self.defined: set[str] = set()
        self.declared: list[Name | Text] = []  # by %nterm
        self.default_precedence = self.ranks_rules = default_precedence
        self.mid_rules = 0
        self.first: list[Name] = []  # the first rule, once there is one

    @property
    def misread(self) -> bool:
        return self.default_precedence != self.ranks_rules

    def read(self) -> Definitions:
        while not self.accept("%%"):
            if self.word.kind == "directive":
                self.declaration()
            elif not self.accept("prologue", ";"):
                raise self.unexpected('a declaration or "%%"')
        while self.word.kind not in ("%%", "end"):
            if self.word.kind == "directive":
                self.declaration()
            elif not self.accept(";"):
                self.rule()
        for name in self.declared:
            if isinstance(name, Name) and name.name not in self.defined:
                self.add(name, Alternative(name, name.span))  # with no rules, it derives no text
        self.found.rules += self.rules()
        self.found.starts = self.found.starts or self.first
        self.tokens.define(self.found)
        return self.found

    def declaration(self) -> None:
        word, options = self.advance(), self.found.options
        name = word.text[1:].replace("_", "-")
        if name in ("token", "term"):
            list(self.symbols(with_aliases=True))
        elif name in _LEVELS:
            way: Any = _LEVELS[name]
            self.found.levels.append(
                ast.PrecedenceLevel(way, tuple(self.symbols(with_aliases=False)))
            )
        elif name == "start":
            while self.word.kind == "name" and not self.at_rule():
                self.found.starts.append(Name(self.word.text, self.span(self.advance())))
        elif name in ("expect", "expect-rr"):
            setattr(options, name.replace("-", "_"), self.number())
        elif name == "define":
            self.define(self.expect("name", "a variable").text)
        elif name in ("default-prec", "no-default-prec"):
            self.default_precedence = name == "default-prec"
        elif name == "nterm":
            while self.word.kind in ("name", "tag") and not self.at_rule():
                if not self.accept("tag"):
                    self.declared.append(self.symbol())
        elif name == "glr-parser":
            message = "%glr-parser is not supported: conflicts are settled, not explored"
            self.found.warnings.append(
                Diagnostic("warning", "unsupported", message, self.span(word))
            )
        elif name in _IGNORED.split():
            kinds = ("name", "string", "character", "number", "tag", "code", "=")
            while self.word.kind in kinds and not self.at_rule():
                self.advance()
        else:
            hint = did_you_mean(
                word.text, [f"%{n}" for n in (*_LEVELS, "token", *_IGNORED.split())]
            )
            raise self.error(f"there is no declaration {word.text}{hint}", word)

    def define(self, variable: str) -> None:
        word = None if self.at_rule() else self.accept("name", "string", "code", "number")
        value = self.document.text[word.start : word.end].strip('"{} ') if word else ""
        if variable == "lr.type":
            self.found.options.method = _METHODS.get(value)
        elif variable.replace("_", "-").startswith("lr.keep-unreachable-state"):
            self.found.options.keep_unreachable_states = value != "false"

    def symbols(self, with_aliases: bool) -> Iterator[Name | Text]:
        typed = False
        while self.word.kind in ("name", "string", "character", "tag") and not self.at_rule():
            if self.accept("tag"):
                typed = True
                continue
            symbol = self.symbol()
            number = self.accept("number")
            if number and not number.text.strip("0xX") and isinstance(symbol, Name):
                symbol = self.tokens.end_input_with(symbol)
            self.tokens.declare(symbol)
            if with_aliases and (alias := self.accept("string")):
                describes = typed or alias.text.startswith("_")
                self.tokens.alias(symbol, self.unquote(alias), describes)
            yield symbol

    def symbol(self) -> Name | Text:
        if self.word.kind not in ("name", "string", "character"):
            raise self.unexpected("a symbol")
        word = self.advance()
        if word.kind == "name":
            return self.tokens.named(word.text, self.span(word))
        find = self.tokens.string if word.kind == "string" else self.tokens.character
        return find(self.unquote(word), self.span(word))

    def at_rule(self) -> bool:
        if self.word.kind != "name":
            return False
        following = self.peek()
        if following.kind == "reference":
            following = self.scan(following.end)
        return following.kind == ":"

    def rule(self) -> None:
        word = self.expect("name", "a rule")
        name = Name(word.text, self.span(word))
        self.accept("reference")
        self.expect(":")
        self.first = self.first or [name]
        self.alternative(name)
        while self.accept("|", ";"):
            if self.previous.kind == "|":
                self.alternative(name)

    def alternative(self, left: Name) -> None:
        first, last = self.word, self.previous
        items: list[Expression] = []
        action: Word | None = None
        ranked = False
        while not self.at_rule():
            kind = self.word.kind
            if action and kind in ("name", "string", "character", "code", "predicate"):
                items.append(self.mid_rule(action))
                action = None
            if kind in ("name", "string", "character"):
                symbol = self.symbol()
                label = self.accept("reference")
                items.append(ast.Labelled(label.text[1:-1].strip(), symbol) if label else symbol)
                last = self.previous
            elif kind in ("code", "predicate"):
                action = self.advance()
                self.accept("reference")
            elif self.word.text in _IN_RULES:
                if self.advance().text == "%prec":
                    items.append(ast.Prec(symbol := self.symbol()))
                    self.tokens.declare(symbol)
                    ranked = True
                else:
                    self.accept("number")
            elif not self.accept("tag", "="):
                break
        if not (ranked or self.ranks_rules):
            # A token with no precedence takes the alternative's away.
            self.tokens.declare(Name(RECOVERY_TOKEN, left.span))
            items.append(ast.Prec(Name(RECOVERY_TOKEN, left.span)))
        span = self.document.span(min(first.start, last.start), last.end)
        self.add(left, Alternative(ast.Sequence(tuple(items)), span))

    def mid_rule(self, action: Word) -> Name:
        self.mid_rules += 1
        name = Name(f"$@{self.mid_rules}", self.document.span(action.start, action.start + 1))
        self.add(name, Alternative(ast.NOTHING, name.span))
        return name

    def add(self, left: Name, alternative: Alternative) -> None:
        self.alternatives.append((left, alternative))
        self.defined.add(left.name)

    def rules(self) -> Iterator[RuleDefinition]:
        seen = set()
        for name, run in groupby(self.alternatives, lambda each: each[0].name):
            lefts, alternatives = zip(*run, strict=True)
            yield RuleDefinition(name, alternatives, lefts[-1].span, extends=name in seen)
            seen.add(name)
