"""The entry point of the `yacc` format: it parses yacc and Bison files as they are.

A file has declarations, then `%%`, then rules, and perhaps another `%%` with code after it. All code is
passed over. An action in the middle of a rule still matters, because it becomes an empty rule, as in
yacc, and that rule can cause conflicts.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from lrkit.diagnostics.errors import Diagnostic, did_you_mean
from lrkit.diagnostics.spans import Document
from lrkit.formats.scanner import Lexeme
from lrkit.formats.yacc.scanner import YaccScanner
from lrkit.formats.yacc.terminals import YaccTokenTable
from lrkit.grammar.ast import (
    EMPTY,
    Alternative,
    Associativity,
    Definitions,
    Expression,
    Labelled,
    Name,
    Prec,
    PrecedenceLevel,
    RuleDefinition,
    Sequence,
    Text,
)
from lrkit.grammar.terminals import RECOVERY_TOKEN

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

_ASSOCIATIVITIES: dict[str, Associativity] = {
    "left": "left",
    "right": "right",
    "precedence": "precedence",
    "nonassoc": "nonassoc",
    "binary": "nonassoc",
}
_METHODS = {"lalr": "lalr", "ielr": "ielr", "canonical-lr": "lr1"}  # By the value of `lr.type`.
_SYMBOL_KINDS = ("name", "string", "character")
_ACTION_KINDS = ("code", "predicate")
# These may stand inside an alternative. Only `%prec` has an effect.
_DIRECTIVES_IN_RULES = ("%prec", "%empty", "%dprec", "%merge", "%expect", "%expect-rr")
# These declarations concern only the code that Bison generates.
_IGNORED_DECLARATIONS = """
    code debug defines destructor error-verbose file-prefix fixed-output-files header
    ident initial-action language lex-param locations name-prefix no-lines nondeterministic-parser
    output param parse-param printer pure-parser require skeleton token-table type union
    verbose yacc
""".split()  # noqa: SIM905


class _YaccProduction(NamedTuple):
    """One alternative, with the name of its rule."""

    left: Name
    alternative: Alternative


def read(file: GrammarFile) -> Definitions:
    parser = _YaccFileParser(file.document, YaccTokenTable(), default_precedence=True)
    definitions = parser.parse_file()
    # A declaration holds for the whole file, even for what came before it.
    if parser.needs_second_pass:
        tokens = parser.tokens.for_second_pass()
        parser = _YaccFileParser(file.document, tokens, parser.declared_default_precedence)
        definitions = parser.parse_file()
    return definitions


class _YaccFileParser(YaccScanner):
    """One pass over a yacc file.

    Attributes:
        productions: The alternatives so far, in Bison's order.
        defined_rules: The names of their rules.
        declared_rules: The symbols that `%nterm` declares.
        first_rule: The first rule that the author wrote, which is the default start.
        mid_rule_count: The number of actions so far that stood in the middle of a rule.
        default_precedence: Whether, in this pass, an alternative with no `%prec` takes the precedence
            of its last terminal.
        declared_default_precedence: What the last `%default-prec` or `%no-default-prec` asked for.
    """

    def __init__(
        self, document: Document, tokens: YaccTokenTable, default_precedence: bool
    ) -> None:
        super().__init__(document)
        self.definitions = Definitions(document.span(0, 0))
        self.definitions.options.settle = True
        self.tokens = tokens
        self.productions: list[_YaccProduction] = []
        self.defined_rules: set[str] = set()
        self.declared_rules: list[Name | Text] = []
        self.first_rule: Name | None = None
        self.mid_rule_count = 0
        self.default_precedence = default_precedence
        self.declared_default_precedence = default_precedence

    @property
    def needs_second_pass(self) -> bool:
        """Whether a declaration has contradicted what this pass assumed."""
        return (
            self.tokens.needs_second_pass
            or self.declared_default_precedence != self.default_precedence
        )

    def parse_file(self) -> Definitions:
        while not self.accept("%%"):
            if self.current.kind == "directive":
                self._parse_declaration()
            elif not self.accept("prologue", ";"):
                raise self.unexpected('a declaration or "%%"')
        while self.current.kind not in ("%%", "end"):
            if self.current.kind == "directive":
                self._parse_declaration()
            elif not self.accept(";"):
                self._parse_rule()
        for name in self.declared_rules:
            if isinstance(name, Name) and name.name not in self.defined_rules:
                # A nonterminal with no rules is defined but derives no text, and so is `name: name`.
                self._add_production(name, Alternative(name, name.span))
        definitions = self.definitions
        definitions.rules += self._rule_definitions()
        if not definitions.starts and self.first_rule:
            definitions.starts = [self.first_rule]
        self.tokens.add_tokens_to(definitions)
        return definitions

    def _parse_declaration(self) -> None:
        directive = self.advance()
        definitions = self.definitions
        name = directive.text.removeprefix("%").replace("_", "-")
        if name in ("token", "term"):
            self._parse_token_list(with_aliases=True)
        elif name in _ASSOCIATIVITIES:
            symbols = self._parse_token_list(with_aliases=False)
            definitions.precedence_levels.append(
                PrecedenceLevel(_ASSOCIATIVITIES[name], tuple(symbols))
            )
        elif name == "start":
            while self._at_argument("name"):
                start = self.advance()
                definitions.starts.append(Name(start.text, self.span(start)))
        elif name == "expect":
            definitions.options.expect = self.parse_number()
        elif name == "expect-rr":
            definitions.options.expect_rr = self.parse_number()
        elif name == "define":
            self._parse_define()
        elif name in ("default-prec", "no-default-prec"):
            self.declared_default_precedence = name == "default-prec"
        elif name == "nterm":
            while self._at_argument("name", "tag"):
                if not self.accept("tag"):
                    self.declared_rules.append(self._parse_symbol())
        elif name == "glr-parser":
            message = "%glr-parser is not supported: conflicts are settled, not explored"
            warning = Diagnostic("warning", "unsupported", message, self.span(directive))
            definitions.warnings.append(warning)
        elif name in _IGNORED_DECLARATIONS:
            while self._at_argument(*_SYMBOL_KINDS, "number", "tag", "code", "="):
                self.advance()
        else:
            known_names = (*_ASSOCIATIVITIES, "token", *_IGNORED_DECLARATIONS)
            hint = did_you_mean(directive.text, [f"%{known}" for known in known_names])
            raise self.error(f"there is no declaration {directive.text}{hint}", directive)

    def _parse_define(self) -> None:
        """Parses `%define variable value`. Only two of the variables affect the automaton."""
        variable = self.expect("name", "a variable").text
        value = ""
        if self._at_argument("name", "string", "code", "number"):
            lexeme = self.advance()
            value = self.document.text[lexeme.start : lexeme.end].strip('"{} ')
        if variable == "lr.type":
            self.definitions.options.method = _METHODS.get(value)
        elif variable.replace("_", "-").startswith("lr.keep-unreachable-state"):
            self.definitions.options.keep_unreachable_states = value != "false"

    def _parse_token_list(self, with_aliases: bool) -> list[Name | Text]:
        """Declares the tokens of a list such as `<int> NUM 258 "number" PLUS`, and returns them."""
        symbols = []
        has_type = False
        while self._at_argument(*_SYMBOL_KINDS, "tag"):
            if self.accept("tag"):
                has_type = True
                continue
            symbol = self._parse_symbol()
            number = self.accept("number")
            is_number_zero = number is not None and not number.text.strip("0xX")
            if is_number_zero and isinstance(symbol, Name):
                symbol = self.tokens.make_end_of_input(symbol)
            self.tokens.declare(symbol)
            if with_aliases and (alias := self.accept("string")):
                # A token with a value has many texts, and an alias to be translated is for people.
                may_describe = has_type or alias.text.startswith("_")
                self.tokens.add_alias(symbol, self.unquote(alias), may_describe)
            symbols.append(symbol)
        return symbols

    def _parse_symbol(self) -> Name | Text:
        if self.current.kind not in _SYMBOL_KINDS:
            raise self.unexpected("a symbol")
        lexeme = self.advance()
        if lexeme.kind == "name":
            return self.tokens.symbol_for_name(lexeme.text, self.span(lexeme))
        if lexeme.kind == "string":
            return self.tokens.symbol_for_string(self.unquote(lexeme), self.span(lexeme))
        return self.tokens.symbol_for_character(self.unquote(lexeme), self.span(lexeme))

    def _at_rule(self) -> bool:
        """Whether `name:` or `name[reference]:` comes next. Yacc needs no ";" before a rule."""
        if self.current.kind != "name":
            return False
        following = self.peek()
        if following.kind == "reference":
            following = self.scan(following.end)
        return following.kind == ":"

    def _at_argument(self, *kinds: str) -> bool:
        """Whether the current lexeme has one of these kinds, and does not start a rule."""
        return self.current.kind in kinds and not self._at_rule()

    def _parse_rule(self) -> None:
        lexeme = self.expect("name", "a rule")
        name = Name(lexeme.text, self.span(lexeme))
        self.accept("reference")
        self.expect(":")
        self.first_rule = self.first_rule or name
        self._parse_alternative(name)
        # Yacc lets a rule go on with "|" even after its ";".
        while separator := self.accept("|", ";"):
            if separator.kind == "|":
                self._parse_alternative(name)

    def _parse_alternative(self, left: Name) -> None:
        # The span ends with the last symbol. An empty alternative is shown at the ":" or "|" before it.
        first = self.current
        last = self.previous
        items: list[Expression] = []
        pending_action: Lexeme | None = None  # It is a mid-rule action if more follows it.
        has_prec = False
        while not self._at_rule():
            kind = self.current.kind
            if pending_action and (kind in _SYMBOL_KINDS or kind in _ACTION_KINDS):
                items.append(self._add_mid_rule(pending_action))
                pending_action = None
            if kind in _SYMBOL_KINDS:
                symbol = self._parse_symbol()
                label = self.accept("reference")
                items.append(Labelled(label.text[1:-1].strip(), symbol) if label else symbol)
                last = self.previous
            elif kind in _ACTION_KINDS:
                pending_action = self.advance()
                self.accept("reference")
            elif self.current.text in _DIRECTIVES_IN_RULES:
                directive = self.advance()
                if directive.text == "%prec":
                    items.append(Prec(self.tokens.declare(self._parse_symbol())))
                    has_prec = True
                else:
                    self.accept("number")
            elif not self.accept("tag", "="):
                break
        if not has_prec and not self.default_precedence:
            # `%prec` with a token that has no precedence leaves the alternative with none.
            items.append(Prec(self.tokens.declare(Name(RECOVERY_TOKEN, left.span))))
        span = self.document.span(min(first.start, last.start), last.end)
        self._add_production(left, Alternative(Sequence(tuple(items)), span))

    def _add_mid_rule(self, action: Lexeme) -> Name:
        """Adds the empty rule that stands for a mid-rule action, under the name that Bison uses."""
        self.mid_rule_count += 1
        name = Name(f"$@{self.mid_rule_count}", self.document.span(action.start, action.start + 1))
        self._add_production(name, Alternative(EMPTY, name.span))
        return name

    def _add_production(self, left: Name, alternative: Alternative) -> None:
        self.productions.append(_YaccProduction(left, alternative))
        self.defined_rules.add(left.name)

    def _rule_definitions(self) -> Iterator[RuleDefinition]:
        """Only neighbours share a definition, as the earlier production wins a reduce/reduce conflict."""
        seen = set()
        for name, group in groupby(self.productions, lambda production: production.left.name):
            productions = list(group)
            alternatives = tuple(production.alternative for production in productions)
            span = productions[-1].left.span
            yield RuleDefinition(name, alternatives, span, extends=name in seen)
            seen.add(name)
