"""Errors and warnings as data, and the exceptions that carry them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from attrs import field, frozen

from lrkit._copied import arguments, plugins
from lrkit._copied.source import escape
from lrkit.diagnostics.spans import Span

if TYPE_CHECKING:
    from lrkit.diagnostics.conflict import Conflict

# These are the ANSI codes of the colours.
_RED = 31
_YELLOW = 33

_DIAGNOSTIC_CHECKS: arguments.Checks = {
    arguments.text: ("severity", "code", "message"),
    arguments.texts: ("notes",),
    lambda value, name: frozenset(arguments.texts(value, name)): ("expected",),
    lambda value, name: tuple(arguments.items(value, name)): ("repair", "related"),
}


@frozen
class Edit:
    """One step of a repair: `action` is `"insert"` or `"delete"`, of a `terminal` at `start`–`end`."""

    action: Literal["insert", "delete"]
    terminal: str
    start: int
    end: int


@frozen
class Diagnostic:
    """An error or a warning about an input or a grammar.

    Attributes:
        severity: `"error"` or `"warning"`.
        code: A short name for the kind of fault, or the code that the grammar gives it.
        message: One line that says what is wrong.
        span: Where the fault is. For an error of your own, you may pass the span of a treekit node.
        expected: For a syntax error, exactly the terminals that could have come next.
        repair: The edits that recovery made, if it ran.
        related: Other places that matter, each with a label.
        notes: Further explanation and advice.
    """

    severity: Literal["error", "warning"]
    code: str
    message: str
    span: Span
    expected: frozenset[str] = field(default=frozenset(), kw_only=True)
    repair: tuple[Edit, ...] = field(default=(), kw_only=True)
    related: tuple[tuple[Span, str], ...] = field(default=(), kw_only=True)
    notes: tuple[str, ...] = field(default=(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not hasattr(self.span, "line"):  # The span of a treekit node will do too.
            raise arguments.wrong_type(self.span, "span", "a Span")
        arguments.check_fields(self, _DIAGNOSTIC_CHECKS)

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def __str__(self) -> str:
        return f"{self.span}: {self.severity}: {escape(self.message)}"

    def render(self, *, colour: bool = False) -> str:
        """The full report. The source lines in it are drawn by lexkit, if that is installed."""
        lines = [str(self)]
        if colour:
            shade = _RED if self.severity == "error" else _YELLOW
            head = f"\x1b[1m{self.span}: \x1b[{shade}m{self.severity}:\x1b[39m"
            lines = [f"{head} {escape(self.message)}\x1b[0m"]
        lines += self._excerpts(colour)
        lines += [f"  {escape(line)}".rstrip() for note in self.notes for line in note.split("\n")]
        return "\n".join(lines)

    def _excerpts(self, colour: bool) -> list[str]:
        """The source line of the fault and of each related place, with a mark under it."""
        draw = plugins.load_optional("lrkit.services", "excerpt")
        lines = []
        last_source_line = None
        for span, label in [(self.span, ""), *self.related]:
            label = escape(label)
            can_draw = bool(draw and span.source)
            if label and (not can_draw or span.file != self.span.file):
                lines.append(f"{span}: note: {label}")
            if can_draw:
                drawing = draw(span.source, span.start, span.end, span.line, label, colour)
                source_line, *marks = drawing.split("\n")
                # Several marks on one line share one copy of it.
                if source_line != last_source_line:
                    lines.append(source_line)
                lines += marks
                last_source_line = source_line
        return lines

    def to_dict(self) -> dict[str, Any]:
        """The form that `--errors json` prints."""
        return {
            "severity": self.severity,
            "code": self.code,
            "message": self.message,
            **_place(self.span),
            "expected": sorted(self.expected),
            "repair": [
                {"action": e.action, "terminal": e.terminal, "start": e.start, "end": e.end}
                for e in self.repair
            ],
            "related": [{"message": label, **_place(span)} for span, label in self.related],
            "notes": list(self.notes),
        }


def _place(span: Span) -> dict[str, Any]:
    return {name: getattr(span, name) for name in ("file", "line", "column", "start", "end")}


class ParseError(ValueError):
    """The first error in an input.

    Attributes:
        diagnostic: All that is known about it.
        line: The line of the token that cannot be parsed.
        column: That token's column.
        expected: The names of the terminals that could have come instead; `"$end"` is the end.
    """

    def __init__(self, diagnostic: Diagnostic) -> None:
        arguments.instance(diagnostic, "diagnostic", Diagnostic)
        super().__init__(diagnostic)
        self.diagnostic = diagnostic
        self.line = diagnostic.line
        self.column = diagnostic.column
        self.expected = diagnostic.expected

    def __str__(self) -> str:
        return self.diagnostic.render()


class GrammarError(ValueError):
    """A grammar that no parser can be built from.

    Attributes:
        diagnostics: Every fault found.
        conflicts: The conflicts, if those are the fault.
    """

    def __init__(self, diagnostics: Iterable[Diagnostic], conflicts: Iterable[Conflict] = ()):
        self.diagnostics = tuple(arguments.items(diagnostics, "diagnostics"))
        for diagnostic in self.diagnostics:
            arguments.instance(diagnostic, "each item of diagnostics", Diagnostic)
        self.conflicts = tuple(arguments.items(conflicts, "conflicts"))
        super().__init__(self.diagnostics, self.conflicts)

    def __str__(self) -> str:
        return "\n".join(diagnostic.render() for diagnostic in self.diagnostics)


class GrammarWarning(UserWarning):
    """A grammar that builds, but may not do what its author meant. See its `diagnostic`."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        arguments.instance(diagnostic, "diagnostic", Diagnostic)
        super().__init__(diagnostic)
        self.diagnostic = diagnostic

    def __str__(self) -> str:
        return self.diagnostic.render()


def grammar_error(code: str, message: str, span: Span, *notes: str) -> GrammarError:
    """An exception for a grammar with one fault."""
    return GrammarError([Diagnostic("error", code, message, span, notes=notes)])


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or "" if no known name is close to this one."""
    from difflib import get_close_matches

    folded = {each.lower(): each for each in sorted(known, reverse=True) if each != name}
    close = get_close_matches(name.lower(), list(folded), n=1, cutoff=0.65)
    return f"; did you mean {folded[close[0]]}?" if close else ""
