"""The entry point of the `yacc` format: it parses yacc and Bison files as they are.

A file has declarations, then `%%`, then rules, and perhaps another `%%` with code after it. All code is
passed over. An action in the middle of a rule still matters, because it becomes an empty rule, as in
yacc, and that rule can cause conflicts.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from lrkit.diagnostics.spans import Document
from lrkit.formats.scanner import Lexeme
from lrkit.formats.yacc.declarations import SYMBOL_KINDS, YaccDeclarationParser
from lrkit.formats.yacc.terminals import YaccTokenTable
from lrkit.grammar.ast import (
    EMPTY,
    Alternative,
    Definitions,
    Expression,
    Labelled,
    Name,
    Prec,
    RuleDefinition,
    Sequence,
    Text,
)
from lrkit.grammar.terminals import RECOVERY_TOKEN

if TYPE_CHECKING:
    from lrkit.formats.loading import GrammarFile

_ACTION_KINDS = ("code", "predicate")
# Besides `%prec`, these may stand inside an alternative, and have no effect on its table. Each
# comes with the kind of its argument.
_DIRECTIVES_IN_RULES = {
    "%empty": None,
    "%dprec": "number",
    "%merge": "tag",
    "%expect": "number",
    "%expect-rr": "number",
    "%expect_rr": "number",
}
_ONCE_IN_AN_ALTERNATIVE = ("%prec", "%empty", "%dprec")


class _YaccProduction(NamedTuple):
    """One alternative, with the name of its rule."""

    left: Name
    alternative: Alternative


def read(file: GrammarFile) -> Definitions:
    is_imported = bool(file.ancestors)
    parser = _YaccFileParser(file.document, is_imported, YaccTokenTable(), default_precedence=True)
    definitions = parser.parse_file()
    # A declaration holds for the whole file, even for what came before it.
    if parser.needs_second_pass:
        tokens = parser.tokens.for_second_pass()
        default_precedence = parser.declared_default_precedence
        parser = _YaccFileParser(file.document, is_imported, tokens, default_precedence)
        definitions = parser.parse_file()
    return definitions


class _YaccFileParser(YaccDeclarationParser):
    """One pass over a yacc file.

    Attributes:
        productions: The alternatives so far, in Bison's order.
        defined_rules: The names of their rules.
        first_rule: The first rule that the author wrote, which is the default start.
        mid_rule_count: The number of actions so far that stood in the middle of a rule.
        default_precedence: Whether, in this pass, an alternative with no `%prec` takes the precedence
            of its last terminal.
    """

    def __init__(
        self,
        document: Document,
        is_imported: bool,
        tokens: YaccTokenTable,
        default_precedence: bool,
    ) -> None:
        super().__init__(document, is_imported, tokens)
        self.productions: list[_YaccProduction] = []
        self.defined_rules: set[str] = set()
        self.first_rule: Name | None = None
        self.mid_rule_count = 0
        self.default_precedence = default_precedence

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
                self.parse_declaration(among_rules=False)
            elif not self.accept("prologue", ";"):
                raise self.unexpected('a declaration or "%%"')
        while self.current.kind not in ("%%", "end"):
            if self.current.kind == "directive":
                self.parse_declaration(among_rules=True)
            elif semicolon := self.accept(";"):
                self.refuse('this ";" ends no rule', self.span(semicolon))
            else:
                self._parse_rule()
        for name in self.declared_rules:
            if name.name not in self.defined_rules:
                # A nonterminal with no rules is defined but derives no text, and so is `name: name`.
                self._add_production(name, Alternative(name, name.span))
        definitions = self.definitions
        definitions.rules += self._rule_definitions()
        if not definitions.starts and self.first_rule:
            definitions.starts = [self.first_rule]
        self.tokens.add_tokens_to(definitions)
        definitions.warnings += self.warnings
        return definitions

    def _parse_symbol(self) -> Name | Text:
        if self.current.kind not in SYMBOL_KINDS:
            raise self.unexpected("a symbol")
        return self.symbol_of(self.advance())

    def _parse_reference(self) -> str | None:
        """Parses the `[left]` of `expr[left]`, if it is there, and returns the name."""
        if not self.accept("["):
            return None
        if number := self.accept("number"):
            self.refuse("a name cannot start with a digit", self.span(number))
        name = number or self.expect("name", "a name")
        self.expect("]")
        return name.text

    def _parse_rule(self) -> None:
        lexeme = self.expect("name", "a rule")
        name = Name(lexeme.text, self.span(lexeme))
        self._parse_reference()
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
        directives: dict[str, Lexeme] = {}
        while not self.at_rule():
            kind = self.current.kind
            if pending_action and (kind in SYMBOL_KINDS or kind in _ACTION_KINDS):
                items.append(self._add_mid_rule(pending_action))
                pending_action = None
            if kind in SYMBOL_KINDS:
                symbol = self._parse_symbol()
                label = self._parse_reference()
                items.append(Labelled(label, symbol) if label else symbol)
                last = self.previous
            elif kind in _ACTION_KINDS:
                pending_action = self.advance()
                if self._parse_reference() and kind == "predicate":
                    self.refuse("a predicate cannot have a name", self.span_from(pending_action))
            elif self.current.text == "%prec" or self.current.text in _DIRECTIVES_IN_RULES:
                items += self._parse_directive(directives)
            elif prefix := self.accept("tag", "wildcard", "="):
                # An action may have a type. The original yacc also let "=" introduce it.
                if self.current.kind != "code" or kind == "wildcard":
                    message = 'only an action can follow this, and only after a <type> or "="'
                    self.refuse(message, self.span(prefix))
            else:
                break
        if "%empty" in directives and not all(isinstance(item, Prec) for item in items):
            message = "%empty is in an alternative that is not empty"
            self.refuse(message, self.span(directives["%empty"]))
        if "%prec" not in directives and not self.default_precedence:
            # `%prec` with a token that has no precedence leaves the alternative with none.
            items.append(Prec(self.tokens.declare(Name(RECOVERY_TOKEN, left.span))))
        span = self.document.span(min(first.start, last.start), last.end)
        self._add_production(left, Alternative(Sequence(tuple(items)), span))

    def _parse_directive(self, earlier: dict[str, Lexeme]) -> list[Prec]:
        """Parses a directive of an alternative, and adds it to that alternative's `earlier` ones."""
        directive = self.advance()
        name = directive.text
        if name in earlier and name in _ONCE_IN_AN_ALTERNATIVE:
            self.refuse(f"an alternative can have only one {name}", self.span(directive))
        earlier[name] = directive
        if name == "%prec":
            return [Prec(self.tokens.declare(self._parse_symbol()))]
        kind = _DIRECTIVES_IN_RULES[name]
        argument = self.accept(kind) if kind else None
        if kind and not argument:
            self.refuse(f"{name} needs a {kind}", self.span(directive))
        elif argument and kind == "number" and not self.number_value(argument) and name == "%dprec":
            self.refuse("%dprec needs a number above 0", self.span(argument))
        return []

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
            if self.tokens.is_reserved(name):
                self.refuse(f"{name} is a token, so it cannot have rules", span)
            yield RuleDefinition(name, alternatives, span, extends=name in seen)
            seen.add(name)
