"""Warns of labels in an `.lr` grammar that give a typed AST less than the text said, or more.

A typed AST keeps only the children that have labels. So after `test: value=N "is" "not"? "null"`,
the texts `a is null` and `a is not null` have equal ASTs. Such faults are found on the rules as they
were written, with their templates expanded, so that a warning can show the author's own expression.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from contextlib import suppress
from typing import NamedTuple

from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Span
from lrkit.grammar import ebnf
from lrkit.grammar.ast import (
    HIDDEN_LABEL,
    Alternative,
    Choice,
    Expression,
    Labelled,
    Name,
    Repeat,
    RuleDefinition,
    Shape,
    Text,
    map_parts,
    show,
    walk,
)
from lrkit.grammar.fields import is_field
from lrkit.grammar.templates import TemplateExpander

MAX_STEPS = 300_000  # A step looks at one symbol. After so many, no more warnings are sought.

_PUNCTUATION = frozenset(",;()[]{}")
_OUTER = "…"  # It stands for a label that comes from outside an expression.


class _OutOfStepsError(Exception):
    """The checks have taken MAX_STEPS."""


class _Leaf(NamedTuple):
    """A symbol in an expression whose labels have been pushed down."""

    label: str | None
    symbol: Name | Text


def label_warnings(
    rules: list[RuleDefinition], kinds_with_fields: Collection[str], separators: Collection[str]
) -> Iterator[Diagnostic]:
    """`separators` holds the spellings of the tokens that mean nothing, such as `","`."""
    lint = _LabelLint(TemplateExpander(rules).expand_all(), separators)
    with suppress(_OutOfStepsError):
        lint.run(kinds_with_fields)
    yield from lint.warnings.values()


def _push_labels(node: Expression, label: str | None) -> Expression:
    """Moves labels down to single symbols, also within repetitions."""

    def enter_repeats(node: Expression) -> Expression:
        match node:
            case Labelled(label, Repeat(body)):
                return Repeat(_push_labels(body, label))
            case Repeat(body):
                return Repeat(_push_labels(body, None))
        return map_parts(node, enter_repeats)

    return enter_repeats(ebnf.push_labels_down(node, label, spliced=False))


def _leaves(node: Expression, label: str | None = None) -> Iterator[_Leaf]:
    if isinstance(node, Name | Text):
        yield _Leaf(label, node)
    for part in node.parts:
        yield from _leaves(part, node.label if isinstance(node, Labelled) else None)


def _place(span: Span) -> tuple[str, int]:
    return span.file, span.start


def _meaning(symbol: Name | Text) -> str:
    """Spellings such as "asm", "ASM" and "__asm__" are taken to mean the same."""
    return symbol.text.strip("_").lower() if isinstance(symbol, Text) else symbol.name


def _collapses(path: ebnf.Path) -> bool:
    return sum(label != HIDDEN_LABEL for step in path for label, _ in _leaves(step)) == 1


def _sample(node: Expression, choice: Choice, path: ebnf.Path) -> list[str]:
    """The symbols of a short form of an expression, in which that choice takes that path."""
    if node is choice:
        return list(map(show, path))
    if isinstance(node, Choice):
        around = [branch for branch in node.branches if any(n is choice for n in walk(branch))]
        return min((_sample(branch, choice, path) for branch in around or node.branches), key=len)
    if isinstance(node, Name | Text):
        return [show(node)]
    return [symbol for part in node.parts for symbol in _sample(part, choice, path)]


class _LabelLint:
    """The checks, with what they share.

    Attributes:
        rules: The rules by name, each with the alternatives that `+name:` added.
        spliced: For each spliced rule, its alternatives that make no node.
        spliced_uses: Each such rule that is used in a kind with fields, and its label there.
        warnings: The warnings so far, by their places.
    """

    def __init__(self, rules: list[RuleDefinition], separators: Collection[str]) -> None:
        self.separators = separators
        self.rules: dict[str, RuleDefinition] = {}
        for rule in rules:
            earlier = self.rules.get(rule.name, rule._replace(alternatives=()))
            alternatives = (*earlier.alternatives, *rule.alternatives)
            self.rules[rule.name] = earlier._replace(alternatives=alternatives)
        self.spliced = {
            name: [each for each in rule.alternatives if not each.alias]
            for name, rule in self.rules.items()
            if rule.shape is Shape.SPLICE
        }
        self.spliced_uses: list[tuple[str, str | None]] = []
        self.warnings: dict[Hashable, Diagnostic] = {}
        self.steps = 0
        self._spliced_leaves: dict[_Leaf, list[_Leaf]] = {}

    def run(self, kinds_with_fields: Collection[str]) -> None:
        for name, rule in self.rules.items():
            by_kind: dict[str, list[Alternative]] = {}
            for alternative in rule.alternatives:
                self._check_outer_labels(alternative.body)
                if alternative.alias or rule.shape is not Shape.SPLICE:
                    by_kind.setdefault(alternative.alias or name, []).append(alternative)
            for kind, alternatives in by_kind.items():
                if kind.partition("<")[0] in kinds_with_fields:
                    self._check_choices(
                        alternatives, None, rule.shape is Shape.COLLAPSE and kind == name
                    )
        for name, label in self.spliced_uses:  # The list grows during the loop.
            self._check_choices(self.spliced[name], label, may_collapse=False)

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise _OutOfStepsError

    def _warn(self, code: str, message: str, span: Span, *notes: str) -> None:
        warning = Diagnostic("warning", code, message, span, notes=notes)
        self.warnings.setdefault(_place(span), warning)

    def _children(self, leaf: _Leaf) -> list[_Leaf]:
        """What a leaf may give to its node. A spliced rule gives what is inside it."""
        if leaf.symbol.key not in self.spliced or leaf.label == HIDDEN_LABEL:
            return [leaf]
        if leaf not in self._spliced_leaves:
            children = self._spliced_leaves[leaf] = []
            uses = [leaf]
            for label, symbol in uses:  # The list grows during the loop.
                for alternative in self.rules[show(symbol)].alternatives:
                    if alternative.alias:
                        children.append(_Leaf(label, symbol))
                        continue
                    for inner in _leaves(_push_labels(alternative.body, label)):
                        self._spend(1 + len(uses) // 64)
                        if inner.symbol.key not in self.spliced or inner.label == HIDDEN_LABEL:
                            children.append(inner)
                        elif inner not in uses:
                            uses.append(inner)
        return self._spliced_leaves[leaf]

    def _check_outer_labels(self, body: Expression) -> None:
        """Checks each label that is on a group or a spliced rule, and so passes to what is inside."""
        for node in walk(body):
            if not isinstance(node, Labelled) or not is_field(node.label):
                continue
            leaves = list(_leaves(_push_labels(node.body, _OUTER)))
            children = [child for leaf in leaves for child in self._children(leaf)]
            self._spend(len(children))
            inner_label = next((label for label, _ in children if is_field(label)), None)
            if inner_label and all(label != _OUTER for label, _ in children):
                self._warn(
                    "idle-label",
                    f"there is no field {node.label}, because the inner label {inner_label} wins",
                    leaves[0].symbol.span,
                    "help: put that part in a rule that makes a node, or remove the inner label",
                )
            passed_over = {symbol for label, symbol in children if label is None}
            for label, symbol in children:
                is_punctuation = isinstance(symbol, Text) and symbol.text in _PUNCTUATION
                if label == _OUTER and is_punctuation and symbol in passed_over:
                    self._warn(
                        "labelled-punctuation",
                        f"this {show(symbol)} goes into the field {node.label}, "
                        "because only literals stand beside it",
                        symbol.span,
                        f"help: to keep it out, write _={show(symbol)}",
                    )
                    break

    def _check_choices(
        self, alternatives: list[Alternative], label: str | None, may_collapse: bool
    ) -> None:
        """Checks the alternatives of one kind, or of a spliced rule whose use has this label."""
        bodies = [_push_labels(alternative.body, label) for alternative in alternatives]
        for body in bodies:
            for leaf_label, symbol in _leaves(body):
                if symbol.key in self.spliced and leaf_label != HIDDEN_LABEL:
                    use = (show(symbol), leaf_label and _OUTER)
                    self._spend(len(self.spliced_uses) // 64)
                    if use not in self.spliced_uses:
                        self.spliced_uses.append(use)
            # An option that decides whether a `?` rule makes a node is not lost.
            if not (may_collapse and any(map(_collapses, ebnf.all_paths(body) or ()))):
                for node in reversed(list(walk(body))):  # An inner choice is the clearest to name.
                    if isinstance(node, Choice):
                        self._check_choice(node, body, may_collapse=False)
        # Options that are apart may stand in for one another, and so may whole alternatives.
        for group in (bodies, *([body] for body in bodies)):
            whole = Choice(tuple(group))
            if self._check_choice(whole, whole, may_collapse):
                break

    def _check_choice(self, choice: Choice, body: Expression, may_collapse: bool) -> bool:
        """Warns of two paths that differ only in what is lost. Returns False if there are too many."""
        branches = [ebnf.all_paths(branch) for branch in choice.branches]
        first_with: dict[Hashable, tuple[ebnf.Path, list[Name | Text]]] = {}
        for path in (path for paths in branches for path in paths or ()):
            if may_collapse and _collapses(path):
                continue
            kept, lost = self._kept_and_lost(path)
            other, other_lost = first_with.setdefault(kept, (path, lost))
            if list(map(_meaning, lost)) != list(map(_meaning, other_lost)):
                symbols = [*other_lost, *lost]
                if self.warnings.keys().isdisjoint(_place(symbol.span) for symbol in symbols):
                    differing = (s for s in symbols if lost.count(s) != other_lost.count(s))
                    self._warn_of_choice(choice, body, (other, path), next(differing, symbols[0]))
                break
        return None not in branches

    def _kept_and_lost(self, path: ebnf.Path) -> tuple[Hashable, list[Name | Text]]:
        """What a typed AST shows of a path, and the symbols that matter but are in no field."""
        kept = []
        lost = []
        for step in path:
            for leaf in _leaves(step):
                self._spend(1 + len(self._children(leaf)) // 8)
                children = [child for child in self._children(leaf) if child.label != HIDDEN_LABEL]
                # A rule with no label has a warning of its own.
                if any(label or symbol.key in self.rules for label, symbol in children):
                    kept.append((leaf, isinstance(step, Repeat)))
                elif any(show(symbol) not in self.separators for _, symbol in children):
                    lost.append(leaf.symbol)
        return tuple(kept), lost

    def _warn_of_choice(
        self, choice: Choice, body: Expression, paths: tuple[ebnf.Path, ...], symbol: Name | Text
    ) -> None:
        word = _meaning(symbol)
        label = "op" if isinstance(symbol, Text) else "value"
        if isinstance(symbol, Text) and word.isidentifier():
            label = "keyword" if all(paths) else f"is_{word}"
        # A label on a choice with other labels inside would pass over its literals.
        is_plain = choice is not body and not any(label for label, _ in _leaves(choice))
        part = show(choice if is_plain else symbol)
        advice = f"write {label}={part}"
        if choice is body and all(paths):
            advice += " in each form, or give each its own `-> Kind`"
        one, other = (" ".join(_sample(body, choice, path)) or "%empty" for path in paths)
        self._warn(
            "unlabelled-option",
            f"{part} has no label, so a typed AST and an action's fields lose it",
            symbol.span,
            f"these two give the same AST: {one}  and  {other}",
            f"help: {advice}",
        )
