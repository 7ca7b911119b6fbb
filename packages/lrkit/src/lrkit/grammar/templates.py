"""Expands templates, which are rules with parameters, so that only ordinary rules remain.

Where possible a template is inlined: its body replaces its use. It then cannot cause a conflict that
the same text, written by hand, would not cause. A template that makes nodes of its own, or that uses
itself, cannot be inlined. It becomes a rule for each list of arguments, which is called an instance.

    list<x>: x ("," x)* ;                  inlined
    pair<a, b>: a "=" b -> Pair ;          not inlined, because it makes a node
    query: list<pair<KEY, VALUE>> ;

becomes

    query: pair<KEY, VALUE> ("," pair<KEY, VALUE>)* ;
    pair<KEY, VALUE>: KEY "=" VALUE -> Pair ;

where `pair<KEY, VALUE>` is just the name of a rule.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.grammar.ast import (
    Alternative,
    Expression,
    Name,
    Prec,
    RuleDefinition,
    Shape,
    Text,
    choice_of,
    map_parts,
    show,
    walk,
)
from lrkit.grammar.digraph_kernel import transitive_closure

MAX_DEPTH = 100  # The depth of an expression, with its templates inlined.
MAX_SIZE = 500_000  # The symbols and operators in the whole grammar, with its templates expanded.

# In `t<x>: t<(x x)>`, the arguments grow with each instance. A very long name is the sign of that.
_MAX_INSTANCE_NAME_LENGTH = 10_000

# The argument for each parameter of a template. The arguments are already expanded.
_Bindings = Mapping[str, Expression]


class TemplateExpander:
    """Expands the templates of one grammar.

    Attributes:
        templates: The templates, by name.
        used: The names of the templates that have been used.
        inlined: The names of the templates that are inlined.
        instances: The name of the instance for each use, whose arguments are expanded.
        instance_names: The values of `instances`, as a set.
        queue: The rules to expand: first the author's, and then the instances as they are found.
        size: The number of expressions visited so far, which MAX_SIZE bounds.
    """

    def __init__(self, rules: list[RuleDefinition]) -> None:
        self.templates = {rule.name: rule for rule in rules if rule.parameters}
        self.used: set[str] = set()
        self.inlined = set(_inlinable(self.templates))
        self.instances: dict[Name, str] = {}
        self.instance_names: set[str] = set()
        self.queue: list[tuple[RuleDefinition, _Bindings]] = [
            (rule, {}) for rule in rules if not rule.parameters
        ]
        self.size = 0

    def expand_all(self) -> list[RuleDefinition]:
        """The ordinary rules and then the instances, with no use of a template left in them."""
        rules = []
        for rule, bindings in self.queue:  # The queue grows as instances are found.
            alternatives = []
            for body, span, alias in rule.alternatives:
                alternatives.append(Alternative(self._expand(body, bindings, 0, span), span, alias))
            rules.append(rule._replace(alternatives=tuple(alternatives)))
        return rules

    def _expand(self, node: Expression, bindings: _Bindings, depth: int, span: Span) -> Expression:
        """Replaces the parameters and the uses of templates. Errors of size are shown at `span`."""
        self.size += 1
        if depth > MAX_DEPTH or self.size > MAX_SIZE:
            limit = f"{MAX_DEPTH} levels" if depth > MAX_DEPTH else f"{MAX_SIZE:,} symbols"
            raise grammar_error("limit", f"this expands past the limit of {limit}", span)
        if not node.parts and not bindings:
            return node
        if isinstance(node, Prec) and isinstance(node.symbol, Name):
            # `%prec` may name a parameter.
            argument = bindings.get(node.symbol.name, node.symbol)
            if not isinstance(argument, Name | Text):
                message = (
                    f"%prec {node.symbol.name} needs one token, but is given {show(argument, True)}"
                )
                raise grammar_error("template", message, node.symbol.span)
            return Prec(argument)
        if isinstance(node, Name) and node.name in bindings:
            argument = bindings[node.name]
            if not node.arguments:
                # The argument is visited again so that each copy of it counts towards the limits.
                return self._expand(argument, {}, depth + 1, span)
            if isinstance(argument, Name):
                # The parameter stands for a template, as `f` does in `apply<f, x>: f<x>`.
                node = Name(argument.name, node.span, node.arguments)
        if not isinstance(node, Name) or not node.arguments:
            return map_parts(node, lambda part: self._expand(part, bindings, depth + 1, span))
        template = self._template_for(node)
        arguments = [self._expand(part, bindings, depth + 1, span) for part in node.arguments]
        inner_bindings = dict(zip(template.parameters, arguments, strict=True))
        if template.name in self.inlined:
            body = choice_of([alternative.body for alternative in template.alternatives])
            return self._expand(body, inner_bindings, depth + 1, span)
        use = Name(node.name, node.span, tuple(arguments))
        if use not in self.instances:
            name = self._name_instance(use, span)
            self.queue.append((template._replace(name=name, parameters=()), inner_bindings))
        return Name(self.instances[use], node.span)

    def _name_instance(self, use: Name, span: Span) -> str:
        """Chooses and records the name of a new instance."""
        name = show(use)
        if name.count("<") > MAX_DEPTH or len(name) > _MAX_INSTANCE_NAME_LENGTH:
            raise grammar_error("limit", f"the template {use.name} expands without end", span)
        # A name shows no labels, so `t<a=x>` and `t<b=x>` are told apart as `t<x>` and `t<x >`.
        while name in self.instance_names:
            name = name[:-1] + " >"
        self.instances[use] = name
        self.instance_names.add(name)
        return name

    def _template_for(self, use: Name) -> RuleDefinition:
        """Checks a use against its template, and marks the template as used."""
        template = self.templates.get(use.name)
        if template is None:
            message = f"{use.name} is not a template{did_you_mean(use.name, self.templates)}"
            raise grammar_error("undefined-symbol", message, use.span)
        if len(template.parameters) != len(use.arguments):
            head = f"{use.name}<{', '.join(template.parameters)}>"
            message = f"{head} is given {len(use.arguments)} argument(s)"
            raise grammar_error("template", message, use.span)
        self.used.add(use.name)
        return template


def _inlinable(templates: dict[str, RuleDefinition]) -> Iterator[str]:
    """The names of the templates that make no node and do not use themselves, even indirectly."""
    numbers = {name: number for number, name in enumerate(templates)}
    uses: list[list[int]] = [[] for _ in templates]
    for number, template in enumerate(templates.values()):
        for alternative in template.alternatives:
            for node in walk(alternative.body):
                if isinstance(node, Name) and node.name in numbers:
                    uses[number].append(numbers[node.name])
    reaches = transitive_closure(uses)
    for number, template in enumerate(templates.values()):
        has_alias = any(alternative.alias for alternative in template.alternatives)
        is_recursive = reaches[number] >> number & 1
        if template.shape is Shape.SPLICE and not has_alias and not is_recursive:
            yield template.name
