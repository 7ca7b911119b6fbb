"""Parses the declarations of a yacc file, such as `%token`, `%left` and `%define`.

The arguments of a declaration are gathered first, and held against its form. So a declaration that
concerns only Bison's generated code is checked too, though it has no effect.
"""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import NamedTuple

from lrkit._copied.source import quote
from lrkit.diagnostics.errors import Diagnostic, did_you_mean
from lrkit.diagnostics.spans import Document
from lrkit.formats.scanner import Lexeme
from lrkit.formats.yacc.scanner import YaccScanner
from lrkit.formats.yacc.terminals import YaccTokenTable
from lrkit.grammar.ast import Associativity, Definitions, Name, PrecedenceLevel, Text

SYMBOL_KINDS = ("name", "string", "character", "translated")

# The letter for each kind of lexeme that can be an argument.
_LETTERS = {
    "name": "n",
    "character": "c",
    "string": "s",
    "translated": "i",
    "number": "0",
    "tag": "t",
    "wildcard": "w",
    "code": "b",
    "=": "=",
}


class _Form(NamedTuple):
    """How a declaration is written.

    Attributes:
        pattern: A regular expression over the letters of its arguments.
        example: Arguments to show in an error.
        among_rules: Whether it may also stand after the first `%%`.
    """

    pattern: str
    example: str
    among_rules: bool = False


_FORMS = {
    name: form
    for names, form in {
        "token term": _Form("(t?[nc]0?[si]?)+", '<type> NAME 258 "alias" …', True),
        "left right nonassoc binary precedence": _Form("(t?([nc]0?|s))+", "NAME '+' …", True),
        "nterm": _Form("(t?n)+", "<type> name …", True),
        "type": _Form("(t?[ncs])+", "<type> name …", True),
        "start": _Form("n+", "name …", True),
        "destructor printer": _Form("b[ncstw]+", "{ code } name <type> …", True),
        "code union": _Form("n?b", "{ code }", True),
        "default-prec no-default-prec": _Form("", "", True),
        "define": _Form("n[nsb]?", "variable value"),
        "expect expect-rr": _Form("0", "1"),
        "initial-action": _Form("b", "{ code }"),
        "param lex-param parse-param": _Form("b+", "{ code } …"),
        "defines header": _Form("s?", '"file"'),
        "output file-prefix name-prefix": _Form("=?s", '"name"'),
        "ident language require skeleton": _Form("s", '"text"'),
        """debug error-verbose fixed-output-files glr-parser locations no-lines pure-parser
        nondeterministic-parser token-table verbose yacc""": _Form("", ""),
    }.items()
    for name in names.split()
}
# Only these old declarations may be spelled with "_" for "-".
_WITH_UNDERSCORES = """
    default-prec error-verbose expect-rr fixed-output-files name-prefix no-default-prec no-lines
    pure-parser token-table
""".split()  # noqa: SIM905

_ASSOCIATIVITIES: dict[str, Associativity] = {
    "left": "left",
    "right": "right",
    "precedence": "precedence",
    "nonassoc": "nonassoc",
    "binary": "nonassoc",
}
_MAX_EXPECTED = 999_999_999  # No grammar has so many conflicts, and `.lr` can write no more.
_METHODS = {"lalr": "lalr", "ielr": "ielr", "canonical-lr": "lr1"}  # By the value of `lr.type`.
# The values of each `%define` variable that concerns the automaton. No value means "true".
_VALUES = {
    "lr.type": tuple(_METHODS),
    "lr.keep-unreachable-state": ("true", "false", ""),
    "lr.default-reduction": ("most", "consistent", "accepting"),
}


class YaccDeclarationParser(YaccScanner):
    """Adds each declaration that it parses to `definitions` or to `tokens`.

    Attributes:
        declared_rules: The symbols that `%nterm` declares.
        declared_default_precedence: What the last `%default-prec` or `%no-default-prec` asked for.
        facts: What has been declared and must not be contradicted, such as a token's number.
    """

    def __init__(self, document: Document, is_imported: bool, tokens: YaccTokenTable) -> None:
        super().__init__(document, is_imported)
        self.definitions = Definitions(document.span(0, 0))
        self.definitions.options.settle = True
        self.tokens = tokens
        self.declared_rules: list[Name] = []
        self.declared_default_precedence = True
        self.facts: dict[Hashable, object] = {}

    def at_rule(self) -> bool:
        """Whether `name:` or `name[reference]:` comes next. Yacc needs no ";" before a rule."""
        if self.current.kind != "name":
            return False
        following = self.peek()
        if following.kind == "[":
            for _ in ("name", "]", ":"):
                following = self.scan(following.end)
        return following.kind == ":"

    def parse_declaration(self, among_rules: bool) -> None:
        directive = self.advance()
        name = directive.text.removeprefix("%").replace("_", "-")
        if name not in _FORMS or ("_" in directive.text and name not in _WITH_UNDERSCORES):
            hint = did_you_mean(directive.text, [f"%{known}" for known in _FORMS])
            message = f"there is no declaration {directive.text}{hint}"
            if name not in _FORMS:
                raise self.error(message, directive)
            self.refuse(message, self.span(directive))
        form = _FORMS[name]
        if among_rules and not form.among_rules:
            self.refuse(f'{directive.text} must come before the first "%%"', self.span(directive))
        arguments = []
        while self.current.kind in _LETTERS and not self.at_rule():
            arguments.append(self.advance())
        self._check_form(directive, form, arguments)
        if among_rules and not self.accept(";"):
            message = 'among the rules, a declaration must end with ";"'
            self.refuse(message, self.span_from(directive))
        self._apply(name, directive, arguments)

    def _check_form(self, directive: Lexeme, form: _Form, arguments: list[Lexeme]) -> None:
        letters = "".join(_LETTERS[argument.kind] for argument in arguments)
        fitting = re.match(form.pattern, letters)
        if fitting and fitting.end() == len(letters):
            return
        message = f"{directive.text} is written as: {directive.text} {form.example}"
        if not form.example:
            message = f"{directive.text} takes no argument"
        span = self.span(arguments[fitting.end()]) if fitting else self.span_from(directive)
        self.refuse(message, span)

    def _apply(self, name: str, directive: Lexeme, arguments: list[Lexeme]) -> None:
        definitions = self.definitions
        names = [Name(each.text, self.span(each)) for each in arguments if each.kind == "name"]
        if name in ("token", "term"):
            self._declare_tokens(arguments, with_aliases=True)
        elif name in _ASSOCIATIVITIES:
            symbols = self._declare_tokens(arguments, with_aliases=False)
            level = PrecedenceLevel(_ASSOCIATIVITIES[name], tuple(symbols))
            definitions.precedence_levels.append(level)
        elif name == "start":
            definitions.starts += names
        elif name == "nterm":
            self._declare_types(arguments)
            self.declared_rules += names
        elif name == "type":
            self._declare_types(arguments)
        elif name in ("destructor", "printer"):
            for argument in arguments[1:]:
                self._declare_once(f"%{name}", argument)
        elif name in ("expect", "expect-rr") and arguments and arguments[0].kind == "number":
            count = min(self.number_value(arguments[0]), _MAX_EXPECTED)
            setattr(definitions.options, name.replace("-", "_"), count)
        elif name == "define" and arguments:
            self._define(*arguments[:2])
        elif name in ("default-prec", "no-default-prec"):
            self.declared_default_precedence = name == "default-prec"
        elif name == "glr-parser":
            message = "%glr-parser is not supported: conflicts are settled, not explored"
            self.warnings[Diagnostic("warning", "unsupported", message, self.span(directive))] = (
                None
            )

    def _define(self, variable: Lexeme, argument: Lexeme | None = None) -> None:
        """Applies `%define variable value`. Only two of the variables affect the automaton."""
        name = variable.text
        if name.startswith("lr."):  # Earlier versions of Bison had plurals and underscores.
            name = name.replace("_", "-").removesuffix("s")
        value = ""
        if argument is not None and argument.kind == "string":
            value = self.unquote(argument)
        elif argument is not None:
            written = self.span(argument).text
            value = written[1:-1] if argument.kind == "code" else written
        if name.startswith("lr.") and name not in _VALUES:
            hint = did_you_mean(name, _VALUES)
            self.refuse(f"there is no variable {variable.text}{hint}", self.span(variable))
        if name in _VALUES and value not in _VALUES[name]:
            choices = ", ".join(filter(None, _VALUES[name]))
            message = f"{name} cannot be {quote(value)}; choose from: {choices}"
            self.refuse(message, self.span(argument or variable))
        if self.facts.setdefault(("%define", name), value) != value:
            self.refuse(f"{name} has another value already", self.span(variable))
        if name == "lr.type":
            self.definitions.options.method = _METHODS.get(value.strip())
        elif name == "lr.keep-unreachable-state":
            self.definitions.options.keep_unreachable_states = value.strip() != "false"

    def _declare_tokens(self, arguments: list[Lexeme], with_aliases: bool) -> list[Name | Text]:
        """Declares the tokens of a list such as `<int> NUM 258 "number" PLUS`, and returns them."""
        symbols = []
        has_type = False
        pending = arguments[::-1]

        def take(*kinds: str) -> Lexeme | None:
            return pending.pop() if pending and pending[-1].kind in kinds else None

        while pending:
            lexeme = pending.pop()
            has_type = has_type or lexeme.kind == "tag"
            if lexeme.kind not in SYMBOL_KINDS:
                continue
            symbol = self.symbol_of(lexeme)
            if has_type:
                self._declare_once("type", lexeme)
            if number := take("number"):
                value = self.number_value(number)
                self._assign_number(lexeme, value, number)
                if value == 0 and isinstance(symbol, Name):
                    symbol = self.tokens.make_end_of_input(symbol)
            self.tokens.declare(symbol)
            if with_aliases and (alias := take("string", "translated")):
                # A token with a value has many texts, and an alias to be translated is for people.
                may_describe = has_type or alias.kind == "translated"
                self.tokens.add_alias(symbol, _spelling(alias), self.unquote(alias), may_describe)
            symbols.append(symbol)
        return symbols

    def _declare_types(self, arguments: list[Lexeme]) -> None:
        has_type = False
        for argument in arguments:
            if argument.kind == "tag":
                has_type = True
            elif has_type:
                self._declare_once("type", argument)

    def _declare_once(self, what: str, symbol: Lexeme) -> None:
        if self.facts.setdefault((what, self._identity(symbol)), symbol) is not symbol:
            self.refuse(f"{self.span(symbol).text} has a {what} already", self.span(symbol))

    def _assign_number(self, token: Lexeme, value: int, place: Lexeme) -> None:
        """A token has one number, and a number has one token."""
        identity = self._identity(token)
        if (known := self.facts.setdefault(("number of", identity), value)) != value:
            self.refuse(f"{token.text} has the number {known} already", self.span(place))
        if self.facts.setdefault(("token of", value), identity) != identity:
            message = f"{token.text} has the number {value}, which another token has already"
            self.refuse(message, self.span(place))

    def _identity(self, lexeme: Lexeme) -> Hashable:
        """What all the spellings of one symbol or one tag have in common."""
        if lexeme.kind == "character":
            return Text(self.unquote(lexeme), self.span(lexeme)).key
        aliased = self.tokens.token_by_alias.get(lexeme.text)
        return aliased.key if aliased else self.span(lexeme).text

    def symbol_of(self, lexeme: Lexeme) -> Name | Text:
        """The rule or the token that a lexeme of one of the SYMBOL_KINDS stands for."""
        span = self.span(lexeme)
        if lexeme.kind == "name":
            return self.tokens.symbol_for_name(lexeme.text, span)
        text = self.unquote(lexeme)
        if lexeme.kind == "character":
            if len(text) == 1:
                self._assign_number(lexeme, ord(text), lexeme)
            return self.tokens.symbol_for_character(text, span)
        if lexeme.kind == "translated":
            self.refuse("only an alias in %token can be marked for translation", span)
        return self.tokens.symbol_for_string(_spelling(lexeme), text, span)


def _spelling(string: Lexeme) -> str:
    """A string with its quotes, but without any mark for translation."""
    return string.text[string.text.index('"') : string.text.rindex('"') + 1]
