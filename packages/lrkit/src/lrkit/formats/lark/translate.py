"""Says what a Lark grammar means in our own terms: shapes, hidden tokens and lexer options."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from attrs import evolve

from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.formats.lark import ast as lark_ast
from lrkit.formats.lark import naming, terminals
from lrkit.formats.lark.ast import Definition, Group, Literal, Node, Reference, Repetition
from lrkit.formats.lark.modules import Module
from lrkit.grammar import ast
from lrkit.grammar.ast import HIDDEN_LABEL, Definitions, Expression, Name, Shape

MAX_COPIES = 50_000  # of symbols, made for templates and counts

_NEWLINES = ("_NEWLINE", "_NL", "NEWLINE", "_NEWLINES")


def translate(module: Module, starts: Sequence[str], top: Span) -> Definitions:
    return _Translation(module, top).run(starts)


class _Translation:
    def __init__(self, module: Module, top: Span) -> None:
        options = ast.GrammarOptions(method="lalr", contextual=True, first_match=True, settle=True)
        self.found = Definitions(top, options=options)
        self.composer = terminals.Composer(module.definitions)
        self.terminals: dict[str, Definition] = {}
        self.patterns: dict[str, Literal] = {}
        self.names: dict[Literal, str] = {}
        self.numbered = self.copies = 0
        written = list(module.definitions.values())
        for each in written:
            if lark_ast.is_terminal(each.name) and not each.part:
                pattern = self.composer.named(each.name, each.span) if each.body else None
                self._add_terminal(each, pattern)
        self.ignored = [self._ignore(number, body) for number, body in enumerate(module.ignored)]
        self.rules = {d.name: self._named(d) for d in written if not lark_ast.is_terminal(d.name)}
        self.instances = [rule for rule in self.rules.values() if not rule.parameters]
        self.uses: dict[str, set[str]] = {}
        self.lists: dict[Group, Expression] = {}

    def _add_terminal(self, definition: Definition, pattern: Literal | None) -> None:
        self.terminals[definition.name] = definition
        if pattern is not None:
            self.patterns[definition.name], self.names[pattern] = pattern, definition.name

    def _ignore(self, number: int, body: Group) -> Name:
        span = body.options[0].span
        match body:
            case Group((lark_ast.Option((Reference(name),)),)):
                return Name(name, span)
        name = f"__IGNORE_{number}"
        self._add_terminal(Definition(name, body, span), self.composer.compose(body, span))
        return Name(name, span)

    def _named(self, rule: Definition) -> Definition:
        """The rule with a terminal's name for each string and pattern."""
        if rule.body is None:
            raise grammar_error(
                "syntax", f"%declare takes terminals, and {rule.name} is none", rule.span
            )
        for literal in naming.deepest_first(rule.body):
            if not isinstance(literal, Literal):
                continue
            pattern = self.composer.compose(literal, rule.span)
            if pattern not in self.names:
                name = naming.name_for(pattern, self.terminals)
                self.numbered += name is None
                name = name or f"__ANON_{self.numbered - 1}"
                self._add_terminal(Definition(name, None, literal.span or rule.span), pattern)

        def refer(leaf: Literal | Reference) -> Node:
            if isinstance(leaf, Reference):
                return evolve(leaf, hidden=leaf.is_terminal and leaf.name.startswith("_"))
            name = self.names[self.composer.compose(leaf, rule.span)]
            hidden = not leaf.is_pattern and "!" not in rule.marks
            return Reference(name, leaf.span or rule.span, hidden=hidden)

        return evolve(rule, body=lark_ast.rewrite(rule.body, refer))

    def run(self, starts: Sequence[str]) -> Definitions:
        found = self.found
        for rule in self.instances:  # grows as templates are used
            found.rules.append(self._rule(rule))
        if not starts and "start" in self.rules:
            found.starts = [Name("start", self.rules["start"].span)]
        elif not starts and found.rules:
            found.starts = [Name(found.rules[0].name, found.rules[0].span)]
        self._find_layout()
        used = self._used([*starts, *(start.name for start in found.starts)])
        used |= {name.name for name in self.ignored} | (
            {found.indentation.newline} if found.indentation else set()
        )
        self._define_tokens(used)
        found.skips = [ast.Skip(name) for name in self.ignored]
        return found

    def _find_layout(self) -> None:
        """A grammar that declares the indenter's usual tokens is of no use without them."""
        newline = next((name for name in _NEWLINES if name in self.patterns), None)
        if newline and {"_INDENT", "_DEDENT"} <= self.terminals.keys() - self.patterns.keys():
            span = self.terminals["_INDENT"].span
            self.found.indentation = ast.Indentation(
                newline, "_INDENT", "_DEDENT", None, span, in_newline=True
            )

    def _used(self, starts: list[str]) -> set[str]:
        """The symbols in the rules that Lark keeps: those that some other kept rule mentions."""
        uses = {name: symbols - {name} for name, symbols in self.uses.items()}
        mentions = Counter([*starts, *(symbol for symbols in uses.values() for symbol in symbols)])
        dropped = [name for name in uses if not mentions[name]]
        for name in dropped:  # grows
            mentions.subtract(uses[name])
            dropped += [symbol for symbol in uses[name] if symbol in uses and not mentions[symbol]]
        return set(+mentions)

    def _count_copies(self, count: int, span: Span) -> None:
        self.copies += count
        if self.copies > MAX_COPIES:
            message = f"templates and counts expand past the limit of {MAX_COPIES:,} symbols here"
            raise grammar_error("limit", message, span)

    def _define_tokens(self, used: set[str]) -> None:
        """A terminal that nothing uses takes no part in lexing."""
        matched = [name for name in self.patterns if name in used]
        matched.sort(key=lambda n: terminals.rank(n, self.terminals[n].priority, self.patterns[n]))
        for name in matched:
            own = self.terminals[name]
            text = terminals.to_text(self.patterns[name], own.span)
            options = {"priority": own.priority} if own.priority else {}
            self.found.tokens.append(ast.TokenDefinition(name, text, own.span, options))
        mentioned = set().union(*self.uses.values()) - set(matched)
        self.found.tokens += [
            ast.TokenDefinition(name, None, own.span)
            for name, own in self.terminals.items()
            if name in mentioned
        ]

    def _rule(self, rule: Definition) -> ast.RuleDefinition:
        assert rule.body is not None
        self.uses[rule.name] = set()
        # The first use of a list or of a template's instance says what it hides.
        order = naming.deepest_first(rule.body)
        for node in order:
            if isinstance(node, Reference) and node.arguments:
                self._instance(node)
        for node in order:
            if isinstance(node, Repetition) and node.most is None:
                self._expression(node, rule)
        alternatives = {
            option.items: ast.Alternative(
                self._sequence(option.items, rule), option.span, option.alias
            )
            for option in dict.fromkeys(rule.body.options)
        }
        shape = Shape.COLLAPSE if "?" in rule.marks else Shape.NODE
        shape = Shape.SPLICE if rule.name.startswith("_") else shape
        return ast.RuleDefinition(
            rule.name, tuple(alternatives.values()), rule.span, shape, priority=rule.priority
        )

    def _sequence(self, items: Sequence[Node], rule: Definition) -> Expression:
        return ast.sequence([self._expression(item, rule) for item in items])

    def _expression(self, node: Node, rule: Definition) -> Expression:
        if isinstance(node, Group):
            return ast.choice([self._sequence(option.items, rule) for option in node.options])
        if isinstance(node, Repetition):
            body = self._expression(node.body, rule)
            if node.most is not None:
                self._count_copies(max(node.most - 1, 0), rule.span)
                optional = [ast.optional(body) for _ in range(node.most - node.least)]
                return ast.sequence([*[body] * node.least, *optional])
            repeat = self.lists.setdefault(_without_hiding(node.body, rule.span), ast.Repeat(body))
            return repeat if node.least else ast.optional(repeat)
        assert isinstance(node, Reference)
        name = Name(self._instance(node) if node.arguments else node.name, node.span)
        self.uses[rule.name].add(name.name)
        return ast.Labelled(HIDDEN_LABEL, name) if node.hidden and "!" not in rule.marks else name

    def _instance(self, use: Reference) -> str:
        """A template's use is a rule of its own, as in Lark, so that it has Lark's conflicts."""
        template = self.rules.get(use.name)
        if template is None or template.body is None or not template.parameters:
            message = f"{use.name} is not a template{did_you_mean(use.name, self.rules)}"
            raise grammar_error("undefined-symbol", message, use.span)
        if len(template.parameters) != len(use.arguments):
            message = f"{use.name} takes {len(template.parameters)} argument(s)"
            raise grammar_error("template", message, use.span)
        given = [each for each in use.arguments if isinstance(each, Reference)]
        given = [Reference(self._instance(a), a.span) if a.arguments else a for a in given]
        name = f"{use.name}<{', '.join(each.name for each in given)}>"
        if len(name) > 1000:
            raise grammar_error("limit", f"the template {use.name} expands without end", use.span)
        if name not in self.rules:
            bound = dict(zip(template.parameters, given, strict=True))

            def substitute(leaf: Literal | Reference) -> Node:
                if isinstance(leaf, Reference) and leaf.name in bound:
                    return evolve(bound[leaf.name], arguments=leaf.arguments)
                return leaf

            self._count_copies(1 + len(list(lark_ast.references(template.body))), use.span)
            body = lark_ast.rewrite(template.body, substitute)
            self.rules[name] = evolve(template, name=name, body=body, parameters=())
            self.instances.append(self.rules[name])
        return name


def _without_hiding(body: Node, span: Span) -> Group:
    """Lark shares one list among repetitions of the same symbols, whether or not they show."""

    def shown(leaf: Literal | Reference) -> Node:
        return evolve(leaf, hidden=None) if isinstance(leaf, Reference) else leaf

    return lark_ast.rewrite(Group((lark_ast.Option((body,), span),)), shown)
