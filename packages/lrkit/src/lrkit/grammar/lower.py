"""Lowers a grammar as written to numbered symbols and plain productions."""

from __future__ import annotations

from attrs import evolve

from lrkit.diagnostics.errors import Diagnostic, GrammarError, did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.grammar import ast, ebnf
from lrkit.grammar.ast import Definitions, Expression, Name, Prec, Repeat, RuleDefinition, Shape
from lrkit.grammar.ebnf import Point, Step
from lrkit.grammar.model import Grammar, Precedence, Production, Rule
from lrkit.grammar.templates import MAX_SIZE, Expander
from lrkit.grammar.terminals import Terminals

MAX_PRODUCTIONS = 50_000

# The precedence of a sequence so far, and whether `%prec` fixed it.
_Rank = tuple[Precedence | None, bool]
_UNRANKED: _Rank = (None, False)


def lower(
    definitions: Definitions, tokens_suffice: bool = False
) -> tuple[Grammar, list[Diagnostic]]:
    """The grammar and the warnings about it."""
    lowering = _Lowering(definitions)
    if tokens_suffice and not definitions.rules:
        return lowering.finish(()), lowering.warnings
    return lowering.run(definitions.starts), lowering.warnings


class _Lowering:
    """Until the terminals are all known, rule i is referred to as ~i."""

    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self.errors: list[Diagnostic] = []
        self.warnings = list(definitions.warnings)
        self.terminals = Terminals(definitions, self.errors)
        self.rules: list[Rule] = []
        self.numbers: dict[str, int] = {}
        self.templates: dict[str, RuleDefinition] = {}
        self.productions: list[Production] = []
        self.steps = self.symbols = 0
        self.lists: dict[Repeat, int] = {}
        self.pending_lists: list[tuple[int, Repeat]] = []

    def run(self, starts: list[Name]) -> Grammar:
        written = self._index_rules()
        expander = Expander(self.definitions.rules)
        self.templates = expander.templates
        rules = expander.expand_all()
        if not rules:
            raise grammar_error("no-rules", "the grammar has no rules", self.definitions.span)
        for name, template in self.templates.items():
            if name not in expander.used:
                message = f"the template {name} is never used"
                self.warnings.append(Diagnostic("warning", "unused-rule", message, template.span))
        starts = list(dict.fromkeys(starts)) or [Name(rules[0].name, rules[0].span)]
        self.rules = [Rule(self._fresh_name(s.name, written), s.span) for s in starts]
        for rule in rules:
            if rule.name not in self.numbers:
                self.numbers[rule.name] = ~len(self.rules)
                self.rules.append(Rule(rule.name, rule.span, rule.shape, priority=rule.priority))
        for index, start in enumerate(starts):
            if start.name not in self.numbers:
                hint = did_you_mean(start.name, self.numbers)
                message = f"there is no rule {start.name} to start from{hint}"
                raise grammar_error("undefined-symbol", message, start.span)
            right = (self.numbers[start.name],)
            self.productions.append(Production(~index, right, start.span, (None,)))
        for rule in rules:
            for each in rule.alternatives:
                body = ebnf.simplify_repeats(each.body)
                self._add_alternative(self.numbers[rule.name], body, each.span, each.alias)
        for symbol, repeat in self.pending_lists:  # grows as nested ones are found
            self._add_list(symbol, repeat)
        return self.finish(tuple(start.name for start in starts))

    def _index_rules(self) -> dict[str, RuleDefinition]:
        rules: dict[str, RuleDefinition] = {}
        for rule in self.definitions.rules:
            token = self.terminals.named.get(rule.name)
            if rule.extends and rule.name not in rules:
                message = f"there is no rule {rule.name} to add to{did_you_mean(rule.name, rules)}"
                self.errors.append(Diagnostic("error", "undefined-symbol", message, rule.span))
            elif (rule.name in rules and not rule.extends) or token is not None:
                first = rules[rule.name].span if token is None else self.terminals.all[token].span
                message = f"{rule.name} is defined twice"
                related = ((first, "the other definition"),)
                self.errors.append(
                    Diagnostic("error", "duplicate", message, rule.span, related=related)
                )
            rules.setdefault(rule.name, rule)
        return rules

    def _fresh_name(self, start: str, rules: dict[str, RuleDefinition]) -> str:
        taken = {*rules, *self.terminals.named, *(t.name for t in self.terminals.all)}
        name = start + "'"
        while name in taken:
            name += "'"
        return name

    def _helper(self, name: str, span: Span, owner: int, shared: bool = False) -> int:
        rule = self.rules[~owner]
        priority = 0 if shared else rule.priority
        self.rules.append(Rule(name, span, Shape.SPLICE, rule.owner or rule.name, priority))
        return ~(len(self.rules) - 1)

    def _unfold(self, body: Expression, spliced: bool, span: Span) -> list[Point]:
        try:
            points, self.steps = ebnf.unfold(ebnf.push_labels(body, None, spliced), self.steps)
        except ebnf.TooLargeError as limit:
            message = f"this alternative has too many forms for the limit of {limit}"
            advice = "move part of it to a rule of its own"
            raise grammar_error("limit", f"{message}; {advice}", span) from None
        return points

    def _add_alternative(self, left: int, body: Expression, span: Span, alias: str | None) -> None:
        spliced = self.rules[~left].shape is Shape.SPLICE and not alias
        points = self._unfold(body, spliced, span)
        for production in self._expand(left, points, span):
            self.productions.append(evolve(production, alias=alias))

    def _add_list(self, symbol: int, repeat: Repeat) -> None:
        span = self.rules[~symbol].span
        points = self._unfold(repeat.body, True, span)
        once = [p for p in self._expand(symbol, points, span) if p.right]
        self.productions += once
        self.productions += [
            evolve(p, right=(symbol, *p.right), labels=(None, *p.labels)) for p in once
        ]

    def _expand(self, left: int, points: list[Point], span: Span) -> list[Production]:
        paths = ebnf.write_out(points)
        if paths is None:
            productions = self._share_endings(left, points, span)
        else:
            # `x=a? y=a?` reads a lone `a` in two ways; the first stands, as in a regex.
            distinct: dict[tuple[int, ...], Production] = {}
            for path in paths:
                production, _ = self._production(left, path, span, _UNRANKED)
                distinct.setdefault(production.right, production)
            productions = list(distinct.values())
        if len(self.productions) + len(productions) > MAX_PRODUCTIONS:
            message = f"the grammar grows past the limit of {MAX_PRODUCTIONS:,} productions here"
            raise grammar_error("limit", message, span)
        return productions

    def _share_endings(self, left: int, points: list[Point], span: Span) -> list[Production]:
        own: list[Production] = []
        endings: dict[tuple[int, _Rank], int] = {}
        queue = [(left, 0, _UNRANKED)]
        for symbol, number, inherited in queue:
            found = own if symbol == left else self.productions
            if number == 0 and points[0].may_end:
                found.append(Production(left, (), span, ()))
            for step, target in points[number].steps:
                production, rank = self._production(symbol, [step], span, inherited)
                if points[target].may_end:
                    found.append(production)
                if points[target].steps:
                    if (target, rank) not in endings:
                        name = f"({ast.show(points[target].rest)} …)"
                        endings[target, rank] = self._helper(name, span, left)
                        queue.append((endings[target, rank], target, rank))
                    right = (*production.right, endings[target, rank])
                    found.append(evolve(production, right=right, labels=(*production.labels, None)))
            if len(self.productions) > MAX_PRODUCTIONS:
                break
        return own

    def _production(
        self, left: int, path: list[Step], span: Span, rank: _Rank
    ) -> tuple[Production, _Rank]:
        self.symbols += len(path)
        if self.symbols > MAX_SIZE:
            message = f"this expands past the limit of {MAX_SIZE:,} symbols"
            raise grammar_error("limit", message, span)
        right, labels = [], []
        for step in path:
            if isinstance(step.symbol, Prec):
                rank = self.terminals.precedence_named(step.symbol.symbol), True
                continue
            symbol = self._symbol(step.symbol, left, span)
            if symbol >= 0 and not rank[1]:
                rank = self.terminals.precedence(symbol), False
            right.append(symbol)
            labels.append(step.label)
        return Production(left, tuple(right), span, tuple(labels), precedence=rank[0]), rank

    def _symbol(self, node: Name | ast.Text | Repeat, owner: int, span: Span) -> int:
        if isinstance(node, Repeat):
            if node not in self.lists:
                self.lists[node] = self._helper(ast.show(node), span, owner, shared=True)
                self.pending_lists.append((self.lists[node], node))
            return self.lists[node]
        if isinstance(node, Name) and node.name in self.numbers:
            return self.numbers[node.name]
        terminal = self.terminals.use(node)
        if terminal is None and isinstance(node, Name):
            if node.name in self.templates:
                message = f"the template {node.name} needs arguments: {node.name}<…>"
                self.errors.append(Diagnostic("error", "template", message, node.span))
            else:
                self.terminals.undefined(node, self.numbers, self.templates)
            self.numbers[node.name] = 0  # so that it is reported once
        return terminal or 0

    def finish(self, starts: tuple[str, ...]) -> Grammar:
        terminals, indentation = self.terminals.finish(), self.terminals.indentation()
        if self.errors:
            raise GrammarError(sorted(dict.fromkeys(self.errors), key=lambda e: e.span.start))

        def number(symbol: int) -> int:
            return symbol if symbol >= 0 else len(terminals) + ~symbol

        return Grammar(
            terminals=terminals,
            rules=tuple(self.rules),
            productions=tuple(
                evolve(p, left=number(p.left), right=tuple(map(number, p.right)))
                for p in self.productions
            ),
            starts=starts,
            levels=tuple(self.terminals.levels.values()),
            lexer_rules=tuple(self.terminals.lexer_rules),
            indentation=indentation,
            options=self.definitions.options,
            span=self.definitions.span,
        )
