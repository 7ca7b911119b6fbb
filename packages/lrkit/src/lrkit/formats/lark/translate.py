"""Translates a Lark grammar into lrkit's `Definitions`, such that it gives Lark's trees.

What Lark does implicitly is made explicit. Every string in a rule becomes a named token, and a token
that Lark filters out of the tree gets the label `_`. So `pair: KEY "=" VALUE` becomes

    pair: KEY _=EQUAL VALUE ;
    EQUAL = "=" ;

The tokens are defined in Lark's order, and the options ask for LALR and for Lark's way of lexing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence

from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.formats.lark.ast import (
    Group,
    LarkAlternative,
    LarkDefinition,
    LarkExpression,
    LarkIgnore,
    LarkText,
    Reference,
    Repetition,
    is_terminal,
    map_symbols,
    references,
    structure,
)
from lrkit.formats.lark.modules import LarkModule
from lrkit.formats.lark.naming import deepest_first, name_for
from lrkit.formats.lark.terminals import (
    TerminalComposer,
    bare_bar_warning,
    terminal_order,
    to_lrkit_text,
)
from lrkit.grammar.ast import (
    HIDDEN_LABEL,
    Alternative,
    Definitions,
    Expression,
    Indentation,
    Labelled,
    Name,
    Repeat,
    RuleDefinition,
    Shape,
    Skip,
    TerminalSetting,
    TokenDefinition,
    choice_of,
    optional,
    sequence_of,
)

MAX_COPIES = 50_000  # The symbols that are copied for templates and for counts such as `x~3`.

# The arguments of a template may grow with each instance. A very long name is the sign of that.
_MAX_INSTANCE_NAME_LENGTH = 1000
# The usual names of the newline token in a grammar for Lark's `Indenter`.
_NEWLINE_NAMES = ("_NEWLINE", "_NL", "NEWLINE", "_NEWLINES")


def translate(module: LarkModule, starts: Sequence[str], top: Span) -> Definitions:
    """`starts` are the start rules that the user chose, if any. `top` is the top of the file."""
    return _LarkTranslation(module, top).run(starts)


class _LarkTranslation:
    """The state of translating one grammar.

    Attributes:
        definitions: The result so far.
        terminals: Every terminal by name, including those that were given a name here.
        texts: The composed string or pattern of each terminal that has one.
        names_by_text: The inverse of `texts`, by `key`. Of two terminals with one text, it has the later.
        anonymous_count: The number of terminals called `__ANON_n`.
        rules: The rules, the templates and their instances by name. They hold no strings or patterns.
        queue: The rules to translate: first the author's, and then the instances as they are found.
        uses: For each translated rule, the names of the symbols in it.
        repeats: The translation of each repetition that has no upper bound, by its body's `structure`.
        copy_count: The number of symbols copied so far, which MAX_COPIES bounds.
    """

    def __init__(self, module: LarkModule, top: Span) -> None:
        self.module = module
        self.definitions = Definitions(top)
        options = self.definitions.options
        options.method = "lalr"
        options.contextual = options.first_match = options.settle = True
        self.composer = TerminalComposer(module.definitions)
        self.terminals: dict[str, LarkDefinition] = {}
        self.texts: dict[str, LarkText] = {}
        self.names_by_text: dict[Hashable, str] = {}
        self.anonymous_count = 0
        self.rules: dict[str, LarkDefinition] = {}
        self.queue: list[LarkDefinition] = []
        self.uses: dict[str, set[str]] = {}
        self.repeats: dict[Hashable, Expression] = {}
        self.copy_count = 0

    def run(self, starts: Sequence[str]) -> Definitions:
        definitions = self.definitions
        self._add_named_terminals()
        ignored = [self._add_ignored(index, each) for index, each in enumerate(self.module.ignored)]
        definitions.skips = [Skip(name) for name in ignored]
        self._translate_rules()
        if not starts and "start" in self.rules:
            definitions.starts = [Name("start", self.rules["start"].span)]
        elif not starts and definitions.rules:
            definitions.starts = [Name(definitions.rules[0].name, definitions.rules[0].span)]
        definitions.indentation = self._detect_indentation()
        used = self._used_symbols([*starts, *(start.name for start in definitions.starts)])
        used.update(name.name for name in ignored)
        if definitions.indentation:
            used.add(definitions.indentation.newline)
        self._define_tokens(used)
        return definitions

    def _add_named_terminals(self) -> None:
        for name, definition in self.module.definitions.items():
            if is_terminal(name) and not definition.is_fragment:
                text = (
                    self.composer.compose_named(name, definition.span) if definition.body else None
                )
                self._add_terminal(definition, text)

    def _add_terminal(self, definition: LarkDefinition, text: LarkText | None) -> None:
        self.terminals[definition.name] = definition
        if text is not None:
            self.texts[definition.name] = text
            self.names_by_text[text.key] = definition.name

    def _add_unnamed(self, name: str, span: Span, text: LarkText) -> None:
        """Adds a terminal under a name that Lark makes up. Messages show what stands at `span`."""
        spelling = " ".join(line.strip() for line in span.text.splitlines())
        self._add_terminal(LarkDefinition(name, None, span, spelling=spelling), text)

    def _add_ignored(self, index: int, statement: LarkIgnore) -> Name:
        """The terminal that an `%ignore` stands for. Unless the body is one name, a new one is added."""
        body, span = statement
        match [alternative.items for alternative in body.alternatives]:
            case [[Reference(name=name)]]:
                return Name(name, span)
        name = f"__IGNORE_{index}"
        self._add_unnamed(name, span, self.composer.compose(body, span))
        return Name(name, span)

    def _translate_rules(self) -> None:
        for name, definition in self.module.definitions.items():
            if not is_terminal(name):
                self.rules[name] = self._with_named_terminals(definition)
        self.queue += [rule for rule in self.rules.values() if not rule.parameters]
        for rule in self.queue:  # The queue grows as templates are used.
            self.definitions.rules.append(self._translate_rule(rule))

    def _with_named_terminals(self, rule: LarkDefinition) -> LarkDefinition:
        """The rule with a reference in place of each string and pattern, and with `hidden` decided.

        Lark hides a terminal whose name starts with an underscore, and a string but not a pattern.
        """
        if rule.body is None:
            message = f"%declare takes terminals, and {rule.name} is none"
            raise grammar_error("syntax", message, rule.span)
        for node in deepest_first(rule.body):
            if isinstance(node, LarkText):
                self._name_terminal(node, rule.span)

        def to_reference(symbol: LarkText | Reference) -> LarkExpression:
            if isinstance(symbol, Reference):
                hidden = symbol.name.startswith("_") and is_terminal(symbol.name)
                return (
                    Reference(symbol.name, symbol.span, symbol.arguments, True)
                    if hidden
                    else symbol
                )
            name = self.names_by_text[self.composer.compose(symbol, rule.span).key]
            hidden = not symbol.is_pattern and "!" not in rule.modifiers
            return Reference(name, symbol.span or rule.span, (), hidden)

        return rule._replace(body=map_symbols(rule.body, to_reference))

    def _name_terminal(self, written: LarkText, rule_span: Span) -> None:
        """Adds a terminal for a string or a pattern in a rule, unless one has that text already."""
        text = self.composer.compose(written, rule_span)
        if text.key in self.names_by_text:
            return
        name = name_for(text, self.terminals)
        if name is None:
            name = f"__ANON_{self.anonymous_count}"
            self.anonymous_count += 1
        self._add_unnamed(name, written.span or rule_span, text)

    def _detect_indentation(self) -> Indentation | None:
        """A grammar that declares the usual tokens of Lark's `Indenter` cannot work without them."""
        newline = next((name for name in _NEWLINE_NAMES if name in self.texts), None)
        only_declared = self.terminals.keys() - self.texts.keys()
        if newline and {"_INDENT", "_DEDENT"} <= only_declared:
            span = self.terminals["_INDENT"].span
            return Indentation(newline, "_INDENT", "_DEDENT", None, span, in_newline=True)
        return None

    def _used_symbols(self, starts: list[str]) -> set[str]:
        """The start rules, and the symbols in the rules that Lark keeps.

        Lark drops each rule that no other rule mentions, until there is none. This is not reachability:
        two unreachable rules that mention each other are kept, and so are their terminals.
        """
        uses = {name: symbols - {name} for name, symbols in self.uses.items()}
        mentions = Counter(starts)
        for symbols in uses.values():
            mentions.update(symbols)
        dropped = [name for name in uses if not mentions[name]]
        for name in dropped:  # The list grows as more rules lose their last mention.
            mentions.subtract(uses[name])
            dropped += [symbol for symbol in uses[name] if symbol in uses and not mentions[symbol]]
        return {symbol for symbol, count in mentions.items() if count > 0}

    def _define_tokens(self, used: set[str]) -> None:
        """Only the terminals in `used` take part in lexing. Others that a rule names are just declared."""
        tokens = self.definitions.tokens
        lexed = [name for name in self.texts if name in used]
        lexed.sort(key=lambda name: terminal_order(self.terminals[name], self.texts[name]))
        warned: set[Span] = set()
        for name in lexed:
            terminal = self.terminals[name]
            text = to_lrkit_text(self.texts[name], terminal.span)
            options = {"priority": terminal.priority} if terminal.priority else {}
            tokens.append(TokenDefinition(name, text, terminal.span, options, terminal.spelling))
            # A syntax error shows a literal by its text anyway. The setting survives conversion.
            if terminal.spelling and not text.is_literal:
                setting = TerminalSetting("display", Name(name, terminal.span), terminal.spelling)
                self.definitions.settings.append(setting)
            for pattern in self.texts[name].joined_bars:
                if pattern not in warned:
                    warned.add(pattern)
                    warning = bare_bar_warning(pattern, terminal, self.texts[name])
                    self.definitions.warnings.append(warning)
        not_lexed = set().union(*self.uses.values()) - set(lexed)
        for name, terminal in self.terminals.items():
            if name in not_lexed:
                tokens.append(
                    TokenDefinition(name, None, terminal.span, spelling=terminal.spelling)
                )

    def _count_copies(self, count: int, span: Span) -> None:
        self.copy_count += count
        if self.copy_count > MAX_COPIES:
            message = f"templates and counts expand past the limit of {MAX_COPIES:,} symbols here"
            raise grammar_error("limit", message, span)

    def _translate_rule(self, rule: LarkDefinition) -> RuleDefinition:
        assert rule.body is not None
        self.uses[rule.name] = set()
        # Instances and repetitions are shared, and the first use of each decides which tokens it
        # hides. So they are made ahead of the rest, in Lark's order.
        nodes = deepest_first(rule.body)
        for node in nodes:
            if isinstance(node, Reference) and node.arguments:
                self._instantiate(node)
        for node in nodes:
            if isinstance(node, Repetition) and node.max_count is None:
                self._translate_expression(node, rule)
        # Alternatives with the same items become one, as they would conflict with each other.
        by_items = {}
        seen = set()
        for alternative in rule.body.alternatives:
            items = len(rule.body.alternatives) == 1 or structure(
                alternative.items, with_hidden=True
            )
            if (items, alternative.alias) not in seen:
                seen.add((items, alternative.alias))
                body = self._translate_sequence(alternative, rule)
                by_items[items] = Alternative(body, alternative.span, alternative.alias)
        if rule.name.startswith("_"):
            shape = Shape.SPLICE
        elif "?" in rule.modifiers:
            shape = Shape.COLLAPSE
        else:
            shape = Shape.NODE
        alternatives = tuple(by_items.values())
        return RuleDefinition(rule.name, alternatives, rule.span, shape, priority=rule.priority)

    def _translate_sequence(self, alternative: LarkAlternative, rule: LarkDefinition) -> Expression:
        return sequence_of([self._translate_expression(item, rule) for item in alternative.items])

    def _translate_expression(self, node: LarkExpression, rule: LarkDefinition) -> Expression:
        if isinstance(node, Group):
            return choice_of(
                [self._translate_sequence(branch, rule) for branch in node.alternatives]
            )
        if isinstance(node, Repetition):
            body = self._translate_expression(node.body, rule)
            if node.max_count is not None:
                # `x~2..4` becomes `x x x? x?`.
                self._count_copies(max(node.max_count - 1, 0), rule.span)
                required = [body] * node.min_count
                optionals = [optional(body) for _ in range(node.max_count - node.min_count)]
                return sequence_of([*required, *optionals])
            # Lark shares one rule among repetitions that differ only in what they hide.
            repeat = self.repeats.setdefault(
                structure((node.body,), with_hidden=False), Repeat(body)
            )
            return repeat if node.min_count else optional(repeat)
        assert isinstance(node, Reference)
        name = Name(self._instantiate(node) if node.arguments else node.name, node.span)
        self.uses[rule.name].add(name.name)
        return Labelled(HIDDEN_LABEL, name) if node.hidden and "!" not in rule.modifiers else name

    def _instantiate(self, use: Reference) -> str:
        """The name of the rule for a use of a template. The first use makes the rule.

        Lark never inlines a template. Doing the same gives the grammar the conflicts that it has there.
        """
        template = self.rules.get(use.name)
        if template is None or template.body is None or not template.parameters:
            message = f"{use.name} is not a template{did_you_mean(use.name, self.rules)}"
            raise grammar_error("undefined-symbol", message, use.span)
        if len(template.parameters) != len(use.arguments):
            message = f"{use.name} takes {len(template.parameters)} argument(s)"
            raise grammar_error("template", message, use.span)
        arguments = []
        for argument in use.arguments:
            assert isinstance(argument, Reference)
            if argument.arguments:
                argument = Reference(self._instantiate(argument), argument.span)
            arguments.append(argument)
        name = f"{use.name}<{', '.join(argument.name for argument in arguments)}>"
        if len(name) > _MAX_INSTANCE_NAME_LENGTH:
            raise grammar_error("limit", f"the template {use.name} expands without end", use.span)
        if name not in self.rules:
            bindings = dict(zip(template.parameters, arguments, strict=True))

            def substitute(symbol: LarkText | Reference) -> LarkExpression:
                if isinstance(symbol, Reference) and symbol.name in bindings:
                    bound = bindings[symbol.name]
                    return Reference(bound.name, bound.span, symbol.arguments, bound.hidden)
                return symbol

            self._count_copies(1 + len(list(references(template.body))), use.span)
            body = map_symbols(template.body, substitute)
            self.rules[name] = template._replace(name=name, body=body, parameters=())
            self.queue.append(self.rules[name])
        return name
