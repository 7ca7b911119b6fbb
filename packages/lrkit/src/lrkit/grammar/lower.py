"""Lowers a grammar as written (`ast.Definitions`) to plain productions (`model.Grammar`).

The stages are:

1. Number the declared tokens (`terminals`).
2. Expand the templates (`templates`).
3. Number the rules, and add the augmented production `S' -> S` for each start rule.
4. Turn each alternative into productions (`ebnf`). Literals and patterns become terminals on the way.
5. Define a helper rule for each different repetition.

For example, `call: NAME "(" arg* ")" ;` becomes:

    call' -> call
    call  -> NAME "(" arg+ ")"  |  NAME "(" ")"
    arg+  -> arg  |  arg+ arg

In the result the rules are numbered after the terminals, but the number of terminals is not known until
the end. So until then, rule `i` is the negative symbol `~i`, which is `-1 - i`.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable

from lrkit.diagnostics.errors import Diagnostic, GrammarError, did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.grammar import ebnf, ebnf_graph
from lrkit.grammar.ast import (
    Alternative,
    Definitions,
    Expression,
    Labelled,
    Name,
    Prec,
    Repeat,
    RuleDefinition,
    Shape,
    Text,
    show,
)
from lrkit.grammar.model import END, Grammar, Precedence, Production, Rule
from lrkit.grammar.templates import MAX_SIZE, TemplateExpander
from lrkit.grammar.terminals import TerminalTable

MAX_PRODUCTIONS = 50_000


# The precedence of an alternative, as far as it has been read, and whether `%prec` gave it. If so, a
# later terminal does not replace it.
_PrefixPrecedence = tuple[Precedence | None, bool]
_NO_PRECEDENCE: _PrefixPrecedence = (None, False)


def lower(
    definitions: Definitions, allow_no_rules: bool = False
) -> tuple[Grammar, list[Diagnostic]]:
    """The plain grammar and the warnings about it. Raises GrammarError if it has errors.

    With `allow_no_rules`, a grammar with no rules is accepted, for a caller that only needs a lexer.
    """
    lowering = _Lowering(definitions)
    if allow_no_rules and not definitions.rules:
        return lowering.finish(()), lowering.warnings
    return lowering.run(), lowering.warnings


class _Lowering:
    """The state of lowering one grammar.

    Attributes:
        errors: The errors after which lowering can go on. They are raised together at the end.
        rules: The rules so far: the augmented ones, the author's, the instances and the helpers.
        rule_symbols: The symbol of each of the author's rules and each instance, by name.
        templates: The templates, by name, for error messages.
        productions: The productions so far.
        ebnf_steps: The work done so far, which `ebnf_graph.MAX_STEPS` bounds.
        symbol_count: The total length of the productions so far, which MAX_SIZE bounds.
        symbols: The symbol of each name, text and repetition so far, by its `key`. Equal repetitions
            share a helper rule, because two rules for the same list could conflict with each other.
        list_queue: Each repetition and its rule, in the order in which their productions are made.
    """

    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self.errors: list[Diagnostic] = []
        self.warnings = list(definitions.warnings)
        self.terminal_table = TerminalTable(definitions, self.errors)
        self.rules: list[Rule] = []
        self.rule_symbols: dict[str, int] = {}
        self.templates: dict[str, RuleDefinition] = {}
        self.productions: list[Production] = []
        self.ebnf_steps = 0
        self.symbol_count = 0
        self.symbols: dict[Hashable, int] = {}
        self.list_queue: list[tuple[Repeat, int]] = []

    def run(self) -> Grammar:
        rule_names = self._check_rule_names()
        rules = self._expand_templates()
        starts = list(dict.fromkeys(self.definitions.starts))
        if not starts:
            starts = [Name(rules[0].name, rules[0].span)]
        taken = {*rule_names, *(terminal.name for terminal in self.terminal_table.terminals)}
        for start in starts:
            self.rules.append(Rule(_augmented_name(start.name, taken), start.span))
        for rule in rules:
            if rule.name not in self.rule_symbols:
                self.rule_symbols[rule.name] = ~len(self.rules)
                self.rules.append(Rule(rule.name, rule.span, rule.shape, priority=rule.priority))
        self._add_augmented_productions(starts)
        for rule in rules:
            for alternative in rule.alternatives:
                self._add_alternative(self.rule_symbols[rule.name], alternative)
        for repeat, symbol in self.list_queue:  # The queue grows as nested repetitions are found.
            self._add_list_productions(symbol, repeat)
        return self.finish(tuple(start.name for start in starts))

    def _check_rule_names(self) -> Collection[str]:
        """Reports names that are defined twice, or extended but not defined. Returns all the names."""
        rules: dict[str, RuleDefinition] = {}
        for rule in self.definitions.rules:
            terminal = self.terminal_table.by_name.get(rule.name)
            if rule.extends and rule.name not in rules:
                message = f"there is no rule {rule.name} to add to{did_you_mean(rule.name, rules)}"
                self.errors.append(Diagnostic("error", "undefined-symbol", message, rule.span))
            elif terminal is not None:
                self._report_duplicate(rule, self.terminal_table.terminals[terminal].span)
            elif rule.name in rules and not rule.extends:
                self._report_duplicate(rule, rules[rule.name].span)
            rules.setdefault(rule.name, rule)
        return rules.keys()

    def _report_duplicate(self, rule: RuleDefinition, other: Span) -> None:
        message = f"{rule.name} is defined twice"
        related = ((other, "the other definition"),)
        self.errors.append(Diagnostic("error", "duplicate", message, rule.span, related=related))

    def _expand_templates(self) -> list[RuleDefinition]:
        expander = TemplateExpander(self.definitions.rules)
        self.templates = expander.templates
        rules = expander.expand_all()
        if not rules:
            raise grammar_error("no-rules", "the grammar has no rules", self.definitions.span)
        for name, template in self.templates.items():
            if name not in expander.used:
                message = f"the template {name} is never used"
                self.warnings.append(Diagnostic("warning", "unused-rule", message, template.span))
        return rules

    def _add_augmented_productions(self, starts: list[Name]) -> None:
        for index, start in enumerate(starts):
            if start.name not in self.rule_symbols:
                hint = did_you_mean(start.name, self.rule_symbols)
                message = f"there is no rule {start.name} to start from{hint}"
                raise grammar_error("undefined-symbol", message, start.span)
            right = (self.rule_symbols[start.name],)
            self.productions.append(Production(~index, right, start.span, labels=(None,)))

    def _add_helper_rule(self, name: str, span: Span, user: int, shared: bool = False) -> int:
        """Adds a helper for the rule `user`, and returns its symbol.

        The helper takes that rule's priority, unless it is `shared` with other rules.
        """
        rule = self.rules[~user]
        priority = 0 if shared else rule.priority
        self.rules.append(Rule(name, span, Shape.SPLICE, rule.owner or rule.name, priority))
        return ~(len(self.rules) - 1)

    def _add_alternative(self, left: int, alternative: Alternative) -> None:
        body = ebnf.simplify_repeats(alternative.body)
        spliced = self.rules[~left].shape is Shape.SPLICE and not alternative.alias
        productions = self._lower_expression(
            left, body, alternative.span, spliced, alternative.alias
        )
        self.productions += productions

    def _add_list_productions(self, symbol: int, repeat: Repeat) -> None:
        """Defines `x+ -> x | x+ x`, for each form of `x` that is not empty."""
        span = self.rules[~symbol].span
        forms = self._lower_expression(symbol, repeat.body, span, spliced=True, alias=None)
        base_cases = [production for production in forms if production.right]
        self.productions += base_cases
        self.productions += [
            base._replace(right=(symbol, *base.right), labels=(None, *base.labels))
            for base in base_cases
        ]

    def _lower_expression(
        self, left: int, body: Expression, span: Span, spliced: bool, alias: str | None
    ) -> list[Production]:
        """The productions for `left -> body`. The caller adds them to the grammar."""
        body = ebnf.push_labels_down(body, None, spliced)
        if self.terminal_table.shared:
            body = self.terminal_table.with_shared_texts(body)
        paths = ebnf.all_paths(body)
        if paths is None:
            productions = self._share_endings(left, body, span, alias)
        else:
            # `x=a? y=a?` reads a single `a` in two ways. The first wins, as in a regular expression.
            by_right_side: dict[tuple[int, ...], Production] = {}
            for path in paths:
                production, _ = self._production(left, path, span, alias, _NO_PRECEDENCE)
                by_right_side.setdefault(production.right, production)
            productions = list(by_right_side.values())
        if len(self.productions) + len(productions) > MAX_PRODUCTIONS:
            message = f"the grammar grows past the limit of {MAX_PRODUCTIONS:,} productions here"
            raise grammar_error("limit", message, span)
        return productions

    def _share_endings(
        self, left: int, body: Expression, span: Span, alias: str | None
    ) -> list[Production]:
        """Turns a body with too many paths into right-recursive rules, as `ebnf_graph` describes.

        Returns the productions of `left`, and adds those of the helper rules to the grammar. An ending
        inherits the precedence of the symbols before it, so a place has one helper rule for each
        precedence with which it is reached.
        """
        try:
            places, self.ebnf_steps = ebnf_graph.build_graph(body, self.ebnf_steps)
        except ebnf_graph.TooLargeError as limit:
            message = f"this alternative has too many forms for the limit of {limit}"
            advice = "move part of it to a rule of its own"
            raise grammar_error("limit", f"{message}; {advice}", span) from None
        productions_of_left: list[Production] = []
        if places[0].may_end:
            productions_of_left.append(Production(left, (), span, (), alias))
        helpers: dict[tuple[int, _PrefixPrecedence], int] = {}
        queue = [(left, 0, _NO_PRECEDENCE)]
        for symbol, place, inherited in queue:  # The queue grows as helper rules are added.
            output = productions_of_left if symbol == left else self.productions
            own_alias = alias if symbol == left else None
            for step, target in places[place].edges:
                production, precedence = self._production(
                    symbol, (step,), span, own_alias, inherited
                )
                if places[target].may_end:
                    output.append(production)
                if places[target].edges:
                    if (target, precedence) not in helpers:
                        name = f"({show(places[target].preview)} …)"
                        helpers[target, precedence] = self._add_helper_rule(name, span, left)
                        queue.append((helpers[target, precedence], target, precedence))
                    right = (*production.right, helpers[target, precedence])
                    labels = (*production.labels, None)
                    output.append(production._replace(right=right, labels=labels))
            if len(self.productions) > MAX_PRODUCTIONS:
                break  # The caller reports the limit.
        return productions_of_left

    def _production(
        self,
        left: int,
        path: ebnf.Path,
        span: Span,
        alias: str | None,
        inherited: _PrefixPrecedence,
    ) -> tuple[Production, _PrefixPrecedence]:
        """The production for a path, and the precedence that an ending after the path inherits."""
        self.symbol_count += len(path)
        if self.symbol_count > MAX_SIZE:
            message = f"this expands past the limit of {MAX_SIZE:,} symbols"
            raise grammar_error("limit", message, span)
        precedence, is_explicit = inherited
        last_terminal = None
        right = []
        labels = []
        for step in path:
            label = None
            if isinstance(step, Labelled):
                label = step.label
                step = step.body
            symbol = self.symbols.get(step.key)
            if symbol is None:
                if isinstance(step, Prec):
                    precedence = self.terminal_table.precedence_for_prec(step.symbol)
                    is_explicit = True
                    continue
                symbol = self.symbols[step.key] = self._new_symbol(step, left, span)
            if symbol >= 0:
                last_terminal = symbol
            right.append(symbol)
            labels.append(label)
        if last_terminal is not None and not is_explicit:
            precedence = self.terminal_table.precedence(last_terminal)
        production = Production(left, tuple(right), span, tuple(labels), alias, precedence)
        return production, (precedence, is_explicit)

    def _new_symbol(self, node: Expression, user: int, span: Span) -> int:
        """The number of a symbol at its first use. An undefined one is reported, and gives END."""
        if isinstance(node, Repeat):
            helper = self._add_helper_rule(show(node), span, user, shared=True)
            self.list_queue.append((node, helper))
            return helper
        assert isinstance(node, (Name, Text))
        if isinstance(node, Name) and node.name in self.rule_symbols:
            return self.rule_symbols[node.name]
        terminal = self.terminal_table.find_or_define(node)
        if terminal is None and isinstance(node, Name):
            if node.name in self.templates:
                message = f"the template {node.name} needs arguments: {node.name}<…>"
                self.errors.append(Diagnostic("error", "template", message, node.span))
            else:
                self.terminal_table.report_undefined(node, self.rule_symbols, self.templates)
            self.rule_symbols[node.name] = END  # Later hints may suggest it.
        elif terminal and (other := self.terminal_table.other_forms.get(node.key)):
            self._warn_of_other_form(node, self.terminal_table.terminals[terminal].name, other)
        return END if terminal is None else terminal

    def _warn_of_other_form(self, literal: Name | Text, token: str, other: Text) -> None:
        message = f"{show(literal)} means the token {token}, so it also matches {show(other)}"
        rule = f"_{token.lower()}: {show(literal)} | {show(other)} ;"
        notes = (f"help: to tell them apart, define a rule in place of the token: {rule}",)
        warning = Diagnostic("warning", "shared-literal", message, literal.span, notes=notes)
        self.warnings.append(warning)

    def finish(self, starts: tuple[str, ...]) -> Grammar:
        """Raises the errors if there are any, and else gives the rules their final numbers."""
        terminals = self.terminal_table.finish()
        indentation = self.terminal_table.indentation()
        if self.errors:
            raise GrammarError(sorted(dict.fromkeys(self.errors), key=lambda e: e.span.start))
        # The negative symbol of a rule counts from the end of this list.
        numbers = list(range(len(terminals) + len(self.rules)))
        numbers[len(terminals) :] = reversed(numbers[len(terminals) :])
        renumber = numbers.__getitem__
        productions = [
            Production(renumber(left), tuple(map(renumber, right)), span, labels, alias, precedence)
            for left, right, span, labels, alias, precedence in self.productions
        ]
        return Grammar(
            terminals=terminals,
            rules=tuple(self.rules),
            productions=tuple(productions),
            starts=starts,
            precedences=tuple(dict.fromkeys(self.terminal_table.precedences.values())),
            lexer_rules=tuple(self.terminal_table.lexer_rules),
            indentation=indentation,
            options=self.definitions.options,
            span=self.definitions.span,
        )


def _augmented_name(start: str, taken: Collection[str]) -> str:
    """`S'` for the start rule `S`, with more primes if that name is taken."""
    name = start + "'"
    while name in taken:
        name += "'"
    return name
