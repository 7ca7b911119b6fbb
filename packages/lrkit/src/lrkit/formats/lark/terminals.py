"""Composes each Lark terminal into one literal or pattern, and orders the terminals as Lark does.

A terminal in Lark may be made of others, but a token in lrkit may not. So with `DIGIT: "0".."9"`, the
terminal `INT: DIGIT+` becomes the pattern `(?:[0-9])+`.

Lark's lexer takes the first terminal that matches, not the longest match, so the order matters. It
depends on two measures: a width is the length of a text that a pattern matches, and a length is that of
the pattern itself.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from importlib import import_module
from threading import Lock

from lrkit._copied.source import quote
from lrkit.diagnostics.errors import Diagnostic, did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.formats.lark.ast import (
    LarkAlternative,
    LarkDefinition,
    LarkExpression,
    LarkText,
    Reference,
    Repetition,
    is_terminal,
)
from lrkit.grammar.ast import Text

MAX_DEPTH = 100  # The depth of a terminal, with the terminals that it uses.
MAX_LENGTH = 2_000_000  # The characters in all the composed patterns, and in all their parts.

_UNBOUNDED = 2**62  # The greatest width of a pattern such as `a+`.
_RE_UNBOUNDED = 2**32 - 1  # For such a pattern, Python's `re` reports at least this width.
# Without the lock, two threads in `catch_warnings` would restore each other's filters.
_WARNING_FILTERS_LOCK = Lock()


class TerminalComposer:
    """Composes the terminals of one grammar.

    Attributes:
        composed: The result for each named terminal so far.
        in_progress: The terminals that are being composed. One that is met again uses itself.
        depth: The depth of the recursion, which MAX_DEPTH bounds.
        total_length: The characters produced so far, which MAX_LENGTH bounds.
    """

    def __init__(self, definitions: Mapping[str, LarkDefinition]) -> None:
        self.definitions = definitions
        self.composed: dict[str, LarkText] = {}
        self.in_progress: list[str] = []
        self.depth = 0
        self.total_length = 0

    def compose_named(self, name: str, span: Span) -> LarkText:
        """The string or the pattern of a named terminal, which is used at `span`."""
        if name not in self.composed:
            definition = self.definitions.get(name)
            if definition is None or definition.body is None:
                hint = did_you_mean(name, self.definitions)
                message = f"the terminal {name} has no pattern{hint}"
                raise grammar_error("undefined-symbol", message, span)
            if name in self.in_progress:
                raise grammar_error("bad-token", f"the terminal {name} uses itself", span)
            self.in_progress.append(name)
            self.composed[name] = self.compose(definition.body, definition.span)
            self.in_progress.pop()
        return self.composed[name]

    def compose(self, node: LarkExpression, span: Span) -> LarkText:
        """One string or pattern for an expression. Errors of size are shown at `span`."""
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise grammar_error("limit", f"this nests deeper than the limit of {MAX_DEPTH}", span)
        result = self._compose_node(node, span)
        self.depth -= 1
        self.total_length += len(result.text)
        if self.total_length > MAX_LENGTH:
            message = f"the terminals grow past the limit of {MAX_LENGTH:,} characters here"
            raise grammar_error("limit", message, span)
        return result

    def _compose_node(self, node: LarkExpression, span: Span) -> LarkText:
        if isinstance(node, LarkText):
            if "x" not in node.flags:
                return node
            return LarkText(
                _compact(node.text), node.is_pattern, node.flags, node.span, node.lark_length
            )
        if isinstance(node, Reference):
            if not is_terminal(node.name):
                message = f"a terminal cannot use the rule {node.name}"
                raise grammar_error("bad-token", message, node.span)
            # After `A: B`, a warning about A belongs on the line of A.
            return self.compose_named(node.name, node.span).placed_at(node.span)
        if isinstance(node, Repetition):
            inner = self.compose(node.body, span)
            return _join("(?:", [inner], "", f"){node.quantifier}", inner.flags)
        branches = [self._compose_sequence(alternative) for alternative in node.alternatives]
        if len(branches) == 1:
            return branches[0]
        return _join("(?:", sorted(branches, key=_branch_order), "|", ")")

    def _compose_sequence(self, alternative: LarkAlternative) -> LarkText:
        items = [self.compose(item, alternative.span) for item in alternative.items]
        return items[0] if len(items) == 1 else _join("", items, "", "")


def _compact(verbose_pattern: str) -> str:
    """A pattern with the flag `x`, without its blanks and comments, so it fits on one line of `.lr`."""
    # Group 1 is an escape or a set, inside which a blank or a "#" is kept.
    pieces = r"(\\.|\[\^?\]?(?:[^\]\\]|\\.)*\])|\s+|#[^\n]*"
    return re.sub(pieces, lambda piece: piece[1] or "", verbose_pattern, flags=re.DOTALL | re.ASCII)


def _join(
    prefix: str,
    parts: list[LarkText],
    separator: str,
    suffix: str,
    flags: frozenset[str] = frozenset(),
) -> LarkText:
    """Joins parts into one pattern, and works out how long Lark's pattern would be."""
    pattern = prefix + separator.join(map(_as_pattern, parts)) + suffix
    extra_in_lark = sum(part.lark_length - len(part.text) for part in parts)
    bars = [span for part in parts for span in part.joined_bars]
    if not prefix:  # Lark puts no brackets around the parts of a sequence.
        bars += [part.bare_bar for part in parts if part.bare_bar]
    lark_length = len(pattern) + extra_in_lark
    return LarkText(pattern, True, flags, None, lark_length, None, tuple(dict.fromkeys(bars)))


def _as_pattern(text: LarkText) -> str:
    """A regular expression that carries its own flags, so that it can be a part of another."""
    pattern = text.text if text.is_pattern else re.escape(text.text)
    for flag in sorted(text.flags):
        # Python allows the locale flag only for bytes, so the Unicode flag takes its place.
        pattern = f"(?{flag.replace('l', 'u')}:{pattern})"
    return pattern


def _widths(text: LarkText) -> tuple[int, int]:
    """The lengths of the shortest and the longest text that it can match.

    A pattern is measured with the parser of Python's `re`, as Lark does.
    """
    if not text.is_pattern:
        return len(text.text), len(text.text)
    # `re` does not know Unicode properties such as `\p{L}`. Each matches one character.
    pattern = re.sub(r"\\[pP]\{[^}]*\}", "A", _as_pattern(text))
    try:
        with _WARNING_FILTERS_LOCK, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            shortest, longest = import_module("re._parser").parse(pattern).getwidth()
    except (re.error, RecursionError, OverflowError, ValueError):
        return 1, _UNBOUNDED  # If the pattern is wrong, the lexer will say why.
    return shortest, _UNBOUNDED if longest >= _RE_UNBOUNDED else longest


def _branch_order(branch: LarkText) -> tuple[int, int, int]:
    """The sort key for the alternatives within a terminal. Lark tries the widest first."""
    shortest, longest = _widths(branch)
    return -longest, -shortest, -branch.lark_length


def terminal_order(terminal: LarkDefinition, text: LarkText) -> tuple[int, int, int, str]:
    """The sort key that puts terminals in the order in which Lark's lexer tries them."""
    _, longest = _widths(text)
    return -terminal.priority, -longest, -text.lark_length, terminal.name


def _escape_fuzzy_syntax(pattern: str) -> str:
    """To `re`, the `{i}` of `\\${i}` is plain text. To `regex`, it would allow inserted characters."""
    if "{" not in pattern:
        return pattern
    # Group 1 is an escape, which is kept. Any other match is the brace that opens such a constraint.
    pieces = r"(\\[pPN]\{|\\.)|\{(?=[0-9<=+, ]*[deis][0-9deis<=+, ]*\})"
    return re.sub(pieces, lambda piece: piece[1] or r"\{", pattern, flags=re.DOTALL)


def bare_bar_warning(pattern: Span, terminal: LarkDefinition, text: LarkText) -> Diagnostic:
    """Warns that `SIZE: /[0-9]+/ /kb|mb/` means `[0-9]+kb` or `mb`, as it does in Lark."""
    message = (
        f'the "|" in {pattern.text} is not in brackets, so it splits all of '
        f"{terminal.spelling or terminal.name}"
    )
    notes = (
        f"as in Lark, the parts are joined into the pattern {quote(text.text, 80)}",
        f"help: write /(?:{pattern.text[1:-1]})/",
    )
    related = ((terminal.span, "it is joined with other parts here"),)
    return Diagnostic("warning", "bare-alternation", message, pattern, related=related, notes=notes)


def to_lrkit_text(text: LarkText, default_span: Span) -> Text:
    body = _escape_fuzzy_syntax(text.text) if text.is_pattern else text.text
    if inline_flags := "".join(sorted(text.flags & {"m", "s"})):
        body = f"(?{inline_flags}){body}"
    span = text.span or default_span
    return Text(body, span, is_literal=not text.is_pattern, ignore_case="i" in text.flags)
