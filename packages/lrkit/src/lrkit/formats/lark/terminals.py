"""Makes each Lark terminal one literal or pattern, and puts the terminals in Lark's order."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from functools import lru_cache
from importlib import import_module
from threading import Lock

from attrs import evolve

from lrkit.diagnostics.errors import did_you_mean, grammar_error
from lrkit.diagnostics.spans import Span
from lrkit.formats.lark.ast import Definition, Group, Literal, Node, Option, Reference, Repetition
from lrkit.grammar.ast import Text

MAX_DEPTH = 100
MAX_LENGTH = 2_000_000  # of all the patterns composed, and of all their parts

_UNBOUNDED = 2**62
_FILTERS = Lock()  # two threads in catch_warnings would put back each other's filters


class Composer:
    def __init__(self, definitions: Mapping[str, Definition]) -> None:
        self.definitions = definitions
        self.done: dict[str, Literal] = {}
        self.open: list[str] = []
        self.depth = self.length = 0

    def named(self, name: str, span: Span) -> Literal:
        if name not in self.done:
            found = self.definitions.get(name)
            if found is None or found.body is None:
                message = (
                    f"the terminal {name} has no pattern{did_you_mean(name, self.definitions)}"
                )
                raise grammar_error("undefined-symbol", message, span)
            if name in self.open:
                raise grammar_error("bad-token", f"the terminal {name} uses itself", span)
            self.open.append(name)
            self.done[name] = self.compose(found.body, found.span)
            self.open.pop()
        return self.done[name]

    def compose(self, node: Node, span: Span) -> Literal:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise grammar_error("limit", f"this nests deeper than the limit of {MAX_DEPTH}", span)
        found = self._compose(node, span)
        self.depth -= 1
        self.length += len(found.text)
        if self.length > MAX_LENGTH:
            message = f"the terminals grow past the limit of {MAX_LENGTH:,} characters here"
            raise grammar_error("limit", message, span)
        return found

    def _compose(self, node: Node, span: Span) -> Literal:
        match node:
            case Reference(name, place):
                if not node.is_terminal:
                    raise grammar_error(
                        "bad-token", f"a terminal cannot use the rule {name}", place
                    )
                return self.named(name, place)
            case Repetition(body, written=written):
                inner = self.compose(body, span)
                return evolve(_join("(?:", [inner], "", f"){written}"), flags=inner.flags)
            case Group(options):
                choices = [self._sequence(option) for option in options]
                choices.sort(key=lambda each: (-widths(each)[1], -widths(each)[0], -length(each)))
                return choices[0] if len(choices) == 1 else _join("(?:", choices, "|", ")")
        if "x" in node.flags:
            return evolve(node, text=_compact(node.text), length=length(node))
        return node

    def _sequence(self, option: Option) -> Literal:
        items = [self.compose(item, option.span) for item in option.items]
        return items[0] if len(items) == 1 else _join("", items, "", "")


def _compact(verbose: str) -> str:
    """The pattern without its blanks and comments, so that it fits on one line of `.lr`."""
    pieces = r"(\\.|\[\^?\]?(?:[^\]\\]|\\.)*\])|\s+|#[^\n]*"
    return re.sub(pieces, lambda found: found[1] or "", verbose, flags=re.DOTALL | re.ASCII)


def _join(before: str, parts: list[Literal], between: str, after: str) -> Literal:
    text = before + between.join(map(_as_pattern, parts)) + after
    ours = sum(len(part.text) for part in parts)
    return Literal(text, True, length=len(text) + sum(map(length, parts)) - ours)


def _as_pattern(literal: Literal) -> str:
    text = literal.text if literal.is_pattern else re.escape(literal.text)
    for flag in sorted(literal.flags):
        text = f"(?{flag.replace('l', 'u')}:{text})"
    return text


def length(literal: Literal) -> int:
    return len(literal.text) if literal.length is None else literal.length


@lru_cache(maxsize=4096)
def widths(literal: Literal) -> tuple[int, int]:
    """The shortest and longest text that it can match, as Python's `re` counts them for Lark."""
    pattern = re.sub(r"\\[pP]\{[^}]*\}", "A", _as_pattern(literal))
    try:
        with _FILTERS, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            least, most = import_module("re._parser").parse(pattern).getwidth()
    except (
        re.error,
        RecursionError,
        OverflowError,
        ValueError,
    ):  # the lexer will say what is wrong
        return 1, _UNBOUNDED
    return least, _UNBOUNDED if most >= 2**32 - 1 else most


def rank(name: str, priority: int, literal: Literal) -> tuple[int, int, int, str]:
    return -priority, -widths(literal)[1], -length(literal), name


def _without_fuzziness(pattern: str) -> str:
    """To `re`, the `{i}` of `\\${i}` is text. To `regex`, it would allow for inserted characters."""
    pieces = r"(\\[pPN]\{|\\.)|\{(?=[0-9<=+, ]*[deis][0-9deis<=+, ]*\})"
    return re.sub(pieces, lambda found: found[1] or r"\{", pattern, flags=re.DOTALL)


def to_text(literal: Literal, span: Span) -> Text:
    inline = "".join(sorted(literal.flags & set("ms")))
    text = _without_fuzziness(literal.text) if literal.is_pattern else literal.text
    text = f"(?{inline}){text}" if inline else text
    return Text(text, literal.span or span, not literal.is_pattern, "i" in literal.flags)
