"""Warns of labels in an `.lr` grammar that give a typed AST less than the text said, or more.

A typed AST keeps only the children that have labels. So after `test: value=N "is" "not"? "null"`,
the texts `a is null` and `a is not null` have equal ASTs. Such faults are found on the rules as they
were written, with their templates expanded, so that a warning can show the author's own expression.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterator
from contextlib import suppress
from itertools import count, permutations
from operator import itemgetter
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


class _Reading(NamedTuple):
    """What one path says.

    Attributes:
        fields: What a typed AST shows of it.
        signs: Its literals, and its tokens that are in no field. Each is given by its meaning and by
            the field that comes next, so that `"++" x=N` differs from `x=N "++"`.
    """

    path: ebnf.Path
    fields: Hashable
    signs: list[tuple[tuple[str, str], _Leaf]]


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
        if not node.parts:
            return node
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
        labels: The labels that the alternatives in hand have, or have been advised to use.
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
        self.labels: set[str | None] = set()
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
        self.labels = {label for body in bodies for label, _ in _leaves(body)}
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
            for node in walk(body):
                if isinstance(node, Repeat):
                    self._check_repeat(node)
        # Options that are apart may stand in for one another, and so may whole alternatives.
        for group in (bodies, *([body] for body in bodies)):
            whole = Choice(tuple(group))
            if self._check_choice(whole, whole, may_collapse):
                break

    def _is_kept(self, leaf: _Leaf) -> bool:
        """Whether it gives a field. A rule with no label counts, since it has a warning of its own."""
        children = self._children(leaf)
        self._spend(1 + len(children) // 8)
        return any(
            label != HIDDEN_LABEL and (label or symbol.key in self.rules)
            for label, symbol in children
        )

    def _matters(self, leaf: _Leaf) -> bool:
        return any(
            label != HIDDEN_LABEL and show(symbol) not in self.separators
            for label, symbol in self._children(leaf)
        )

    def _may_be_a_sign(self, leaf: _Leaf) -> bool:
        """Most choices have no such leaf, and so need no look at their paths."""
        return (isinstance(leaf.symbol, Text) or not self._is_kept(leaf)) and self._matters(leaf)

    def _reading(self, path: ebnf.Path) -> _Reading:
        fields = []
        signs = []
        next_label = ""
        for step in reversed(path):
            for leaf in reversed(list(_leaves(step))):
                is_kept = self._is_kept(leaf)
                if is_kept:
                    fields.append((leaf.label or "", show(leaf.symbol), isinstance(step, Repeat)))
                if is_kept and not (isinstance(leaf.symbol, Text) and leaf.symbol.is_literal):
                    next_label = leaf.label or ""
                elif self._matters(leaf):
                    signs.append(((_meaning(leaf.symbol), next_label), leaf))
        # The sort is stable, so the children of one field keep their order.
        return _Reading(path, tuple(sorted(fields, key=itemgetter(0))), signs[::-1])

    def _check_choice(self, choice: Choice, body: Expression, may_collapse: bool) -> bool:
        """Warns of two paths that say different things, but give the same fields.

        Returns False if there are too many paths to try.
        """
        if not any(map(self._may_be_a_sign, _leaves(choice))):
            return True
        branches = [ebnf.all_paths(branch) for branch in choice.branches]
        first_with: dict[Hashable, _Reading] = {}
        for path in (path for paths in branches for path in paths or ()):
            if may_collapse and _collapses(path):
                continue
            reading = self._reading(path)
            other = first_with.setdefault(reading.fields, reading)
            counts = Counter(sign for sign, _ in other.signs)
            counts.subtract(sign for sign, _ in reading.signs)
            if differing := [leaf for sign, leaf in other.signs + reading.signs if counts[sign]]:
                if self.warnings.keys().isdisjoint(_place(each.span) for _, each in differing):
                    self._warn_of_choice(choice, body, (other.path, path), differing[0])
                break
        return None not in branches

    def _check_repeat(self, repeat: Repeat) -> None:
        """The fields of a repetition are lists, which do not say in which round a child came."""
        leaves = list(_leaves(repeat))
        if not any(map(self._is_kept, leaves)):
            if symbol := next((leaf.symbol for leaf in leaves if self._matters(leaf)), None):
                message = f"{show(repeat)} has no label, so a typed AST loses how often it came"
                advice = f"help: write {self._new_label(symbol, True)}={show(repeat)}"
                self._warn("unlabelled-option", message, symbol.span, advice)
            return
        rounds = [
            {
                leaf.label: leaf.symbol
                for step in path
                for leaf in _leaves(step)
                if is_field(leaf.label)
            }
            for path in ebnf.all_paths(repeat.body) or ()
        ]
        for shorter, longer in permutations(rounds, 2):
            if shorter and shorter.keys() < longer.keys():
                label = next(label for label in longer if label not in shorter)
                message = (
                    f"the field {label} is optional in a repetition, "
                    f"so a typed AST does not say which {next(iter(shorter))} it goes with"
                )
                advice = "help: move what is repeated into a rule of its own"
                self._warn("unlabelled-option", message, longer[label].span, advice)
                break

    def _new_label(self, symbol: Name | Text, is_option: bool) -> str:
        """A label to suggest, which has not been suggested for this rule before."""
        word = _meaning(symbol)
        label = "op" if isinstance(symbol, Text) else "value"
        if isinstance(symbol, Text) and word.isidentifier():
            label = f"is_{word}" if is_option else "keyword"
        free = (
            each for n in count(1) if (each := f"{label}{n if n > 1 else ''}") not in self.labels
        )
        self.labels.add(label := next(free))
        return label

    def _warn_of_choice(
        self, choice: Choice, body: Expression, paths: tuple[ebnf.Path, ...], leaf: _Leaf
    ) -> None:
        label, symbol = leaf
        # A label on a choice with other labels inside would pass over its literals.
        is_plain = choice is not body and not any(label for label, _ in _leaves(choice))
        part = show(choice if is_plain else symbol)
        message = f"{part} has no label, so a typed AST and an action's fields lose it"
        is_option = not all(paths)
        if label:
            message = f"a typed AST does not say where this {part} stood"
            advice = "give it a label of its own, or give each form its own `-> Kind`"
        elif choice is body and not is_option:
            advice = "give each form its own `-> Kind`, or a label on what differs"
        else:
            advice = f"write {self._new_label(symbol, is_option)}={part}"
            advice += f"; or, if it means nothing, _={part}"
        one, other = (" ".join(_sample(body, choice, path)) or "%empty" for path in paths)
        sample = f"these two give the same AST: {one}  and  {other}"
        self._warn("unlabelled-option", message, symbol.span, sample, f"help: {advice}")
