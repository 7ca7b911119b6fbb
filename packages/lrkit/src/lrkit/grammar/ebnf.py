"""Turns the EBNF of one alternative into plain sequences of symbols.

The usual way is to make a helper rule for each option and each group. But the parser must reduce such
a rule in the middle of the alternative, before it has seen the rest, and that invents conflicts. So
options and groups are written out in full, as a careful author would write them.

Each path through the alternative is a production. So `r: a b? c` gives `r -> a b c` and `r -> a c`.
With n options there can be 2**n paths. If there are too many, `ebnf_graph` is used instead.

Only a repetition needs a helper rule in the middle. On a path, `x+` is a single symbol. `lower`
defines it as `x+ -> x | x+ x`, which is left-recursive and has no empty production.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from operator import attrgetter

from lrkit.grammar.ast import (
    HIDDEN_LABEL,
    Choice,
    Expression,
    Labelled,
    Name,
    Prec,
    Repeat,
    Sequence,
    Text,
    map_parts,
    optional,
)
from lrkit.grammar.ebnf_graph import MAX_PLACES
from lrkit.grammar.model import PUNCTUATION_LABEL

MAX_PATHS = 128  # An alternative with more paths than this shares their endings.

# The steps of one way through an alternative. A step is a name, a text or a repetition, perhaps with a
# label. A `%prec` is a step too, so it holds only on its own paths.
Path = tuple[Expression, ...]

_KEY = attrgetter("key")


def simplify_repeats(node: Expression) -> Expression:
    """Rewrites the repetitions that would be ambiguous.

    `(x+)+` becomes `x+`, and `(x*)+` becomes `x*`. A repetition whose body may be empty becomes
    optional, because its helper rule will leave the empty rounds out.
    """
    if not node.parts:
        return node
    node = map_parts(node, simplify_repeats)
    if not isinstance(node, Repeat):
        return node
    match node.body:
        case Repeat() | Choice((Repeat(), Sequence(()))):
            return node.body
        case Labelled(label, body):
            # With the label outside, `(a=x)+` and `(b=x)+` can share the helper rule `x+`.
            return Labelled(label, simplify_repeats(Repeat(body)))
    return optional(node) if _may_have_no_symbols(node.body) else node


def _may_have_no_symbols(node: Expression) -> bool:
    match node:
        case Sequence(items):
            return all(map(_may_have_no_symbols, items))
        case Choice(branches):
            return any(map(_may_have_no_symbols, branches))
        case Repeat(body) | Labelled(_, body):
            return _may_have_no_symbols(body)
    return isinstance(node, Prec)


def push_labels_down(node: Expression, label: str | None, spliced: bool) -> Expression:
    """Moves labels from groups down to single symbols and repetitions. The innermost label wins.

    `label` is the label from outside the node. It passes over the unnamed literals of a sequence,
    unless they are all that the sequence has, or it is the label that hides. So `x=(a "," b)` becomes
    `x=a "," x=b`. If the production is `spliced`, a label may also come from the rule that uses it.
    Those literals then get PUNCTUATION_LABEL, so that this label passes over them too.
    """
    if isinstance(node, Labelled):
        if isinstance(node.body, (Name, Text)):
            return node
        return push_labels_down(node.body, node.label, spliced)
    if not isinstance(node, (Sequence, Choice)):
        return Labelled(label, node) if label and not isinstance(node, Prec) else node
    if (
        (label or spliced)
        and isinstance(node, Sequence)
        and label not in (HIDDEN_LABEL, PUNCTUATION_LABEL)
        and _has_content(node)
    ):
        literal_label = PUNCTUATION_LABEL if spliced else None
        labelled_items = [
            push_labels_down(item, label if _has_content(item) else literal_label, spliced)
            for item in node.items
        ]
        return Sequence(tuple(labelled_items))
    return map_parts(node, lambda part: push_labels_down(part, label, spliced))


def _has_content(node: Expression) -> bool:
    """Whether it holds a name or a pattern, and not only unnamed literals."""
    if isinstance(node, Text):
        return not node.is_literal
    return isinstance(node, Name) or any(map(_has_content, node.parts))


class _TooManyPathsError(Exception):
    """An alternative has too many paths to write out, or one that is too long."""


def all_paths(body: Expression) -> list[Path] | None:
    """The different paths through an alternative, or None if there are too many.

    The labels of `body` must have been pushed down. Paths that begin alike stand together, and a path
    comes after those that extend it. So `a b?` gives `a b` and then `a`.
    """
    try:
        paths = _paths(body)
    except _TooManyPathsError:
        return None
    if len(paths) == 1:
        return paths
    # The prefixes are numbered as they first appear, and a path is sorted by the numbers of its own.
    # Equal prefixes share the steps of the first, so that messages point at that one.
    prefixes: dict[tuple[int, Hashable], tuple[int, Expression]] = {}
    by_numbers = {}
    for path in paths:
        number = 0
        numbers = []
        steps = []
        for step in path:
            number, step = prefixes.setdefault((number, step.key), (len(prefixes) + 1, step))
            numbers.append(number)
            steps.append(step)
        by_numbers[*numbers, math.inf] = tuple(steps)
    return [by_numbers[numbers] for numbers in sorted(by_numbers)]


def _paths(node: Expression) -> list[Path]:
    """The different paths, in the order of the author's text."""
    if isinstance(node, Choice):
        return _within_limit(path for branch in node.branches for path in _paths(branch))
    if not isinstance(node, Sequence):
        return [(node,)]
    paths: list[Path] = [()]
    shared: list[Expression] = []  # The latest steps, which all the paths have yet to be given.
    for item in node.items:
        if isinstance(item, (Choice, Sequence)):
            endings = _paths(item)
            paths = _within_limit((*path, *shared, *ending) for path in paths for ending in endings)
            shared.clear()
        else:
            shared.append(item)
    if max(map(len, paths)) + len(shared) >= MAX_PLACES:
        raise _TooManyPathsError
    return [(*path, *shared) for path in paths]


def _within_limit(paths: Iterable[Path]) -> list[Path]:
    """The different paths. An alternative has no fewer than any part of it, so a part can refuse."""
    different: dict[Hashable, Path] = {}
    for path in paths:
        different.setdefault(tuple(map(_KEY, path)), path)
        if len(different) > MAX_PATHS or len(path) >= MAX_PLACES:
            raise _TooManyPathsError
    return list(different.values())
