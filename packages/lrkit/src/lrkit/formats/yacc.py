"""Reads yacc and Bison files as they are. Their code is passed over."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lrkit.diagnostics import Diagnostic, Document, did_you_mean
from lrkit.formats.cursor import Word
from lrkit.formats.yacc_words import YaccCursor
from lrkit.grammar import syntax
from lrkit.grammar.syntax import Alternative, Definitions, Expression, Name, RuleDefinition, Text
from lrkit.grammar.terminals import END_NAME, RECOVERY_TOKEN

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

_LEVELS = {"left": "left", "right": "right", "precedence": "precedence"}
_LEVELS |= {"nonassoc": "nonassoc", "binary": "nonassoc"}
_METHODS = {"lalr": "lalr", "ielr": "ielr", "canonical-lr": "lr1"}
_IN_RULES = ("%prec", "%empty", "%dprec", "%merge", "%expect", "%expect-rr")
_BUILT_IN = {"YYEOF": END_NAME, "YYerror": RECOVERY_TOKEN}
# These concern only the generated code.
_IGNORED = """
    code debug default-prec defines destructor error-verbose file-prefix fixed-output-files header
    ident initial-action language lex-param locations name-prefix no-lines nondeterministic-parser
    nterm output param parse-param printer pure-parser require skeleton token-table type union
    verbose yacc
"""


def read(file: GrammarFile) -> Definitions:
    return _Reader(file.document).read()


class _Reader(YaccCursor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.found = Definitions(document.span(0, 0), options=syntax.Options(settle=True))
        self.renamed = dict(_BUILT_IN)
        self.aliases: dict[str, str] = {}  # a string ▶ the token that it stands for
        self.tokens: dict[Name | Text, None] = {}  # in order of appearance
        self.defined: set[str] = set()
        self.default_precedence = True
        self.mid_rules = 0
        self.first: list[Name] = []  # the first rule, once there is one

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
        self.define_tokens()
        return self.found

    def declaration(self) -> None:
        word, options = self.advance(), self.found.options
        name = word.text[1:].replace("_", "-")
        if name in ("token", "term"):
            list(self.symbols(with_aliases=True))
        elif name in _LEVELS:
            way: Any = _LEVELS[name]
            self.found.levels.append(syntax.Level(way, tuple(self.symbols(with_aliases=False))))
        elif name == "start":
            while self.word.kind == "name" and not self.at_rule():
                self.found.starts.append(Name(self.word.text, self.span(self.advance())))
        elif name in ("expect", "expect-rr"):
            setattr(options, name.replace("-", "_"), self.number())
        elif name == "define":
            self.define(self.expect("name", "a variable").text)
        elif name == "no-default-prec":
            self.default_precedence = False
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
        while self.word.kind in ("name", "string", "character", "tag") and not self.at_rule():
            if self.accept("tag"):
                continue
            written, symbol = self.word, self.symbol()
            number = self.accept("number")
            if number and not number.text.strip("0xX") and isinstance(symbol, Name):
                self.renamed[written.text] = END_NAME
                symbol = Name(END_NAME, symbol.span)
            self.tokens.setdefault(symbol)
            if with_aliases and isinstance(symbol, Name) and (alias := self.accept("string")):
                self.aliases.setdefault(self.unquote(alias), symbol.name)
            yield symbol

    def symbol(self) -> Name | Text:
        if self.word.kind not in ("name", "string", "character"):
            raise self.unexpected("a symbol")
        word = self.advance()
        if word.kind == "name":
            return Name(self.renamed.get(word.text, word.text), self.span(word))
        text = self.unquote(word)
        if word.kind == "string" and text in self.aliases:
            return Name(self.aliases[text], self.span(word))
        if text == "\0":
            return Name(END_NAME, self.span(word))
        literal = Text(text, self.span(word))
        self.tokens.setdefault(literal)
        return literal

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
                items.append(syntax.Labelled(label.text[1:-1].strip(), symbol) if label else symbol)
                last = self.previous
            elif kind in ("code", "predicate"):
                action = self.advance()
                self.accept("reference")
            elif self.word.text in _IN_RULES:
                if self.advance().text == "%prec":
                    items.append(syntax.Prec(symbol := self.symbol()))
                    self.tokens.setdefault(symbol)
                    ranked = True
                else:
                    self.accept("number")
            elif not self.accept("tag", "="):
                break
        if not (ranked or self.default_precedence):
            # A token with no precedence takes the alternative's away.
            self.tokens.setdefault(Name(RECOVERY_TOKEN, left.span))
            items.append(syntax.Prec(Name(RECOVERY_TOKEN, left.span)))
        span = self.document.span(min(first.start, last.start), last.end)
        self.add(left, Alternative(syntax.Sequence(tuple(items)), span))

    def mid_rule(self, action: Word) -> Name:
        self.mid_rules += 1
        name = Name(f"$@{self.mid_rules}", self.document.span(action.start, action.start + 1))
        self.add(name, Alternative(syntax.NOTHING, name.span))
        return name

    def add(self, left: Name, alternative: Alternative) -> None:
        rules = self.found.rules
        if rules and rules[-1].name == left.name:
            last = rules.pop()
            alternatives, extends = (*last.alternatives, alternative), last.extends
        else:
            alternatives, extends = (alternative,), left.name in self.defined
        rules.append(RuleDefinition(left.name, alternatives, left.span, extends=extends))
        self.defined.add(left.name)

    def define_tokens(self) -> None:
        """An alias such as "<=" is also the token's text, until an importer gives it a pattern."""
        found = self.found
        found.starts = found.starts or self.first
        spelt = {token: alias for alias, token in self.aliases.items()}
        for symbol in self.tokens:
            if isinstance(symbol, Text):
                found.tokens.append(syntax.TokenDefinition("", symbol, symbol.span))
            elif symbol.name != END_NAME:
                alias = spelt.get(symbol.name, "")
                inner = alias[1:-1] if len(alias) > 2 and alias[0] == alias[-1] == "'" else alias
                text = Text(inner, symbol.span)
                usable = alias.split() == [alias] and text not in self.tokens
                found.tokens.append(
                    syntax.TokenDefinition(symbol.name, text if usable else None, symbol.span)
                )
                if alias and not usable:
                    found.settings.append(syntax.Setting("display", symbol, alias))
