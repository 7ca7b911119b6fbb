"""Puts errors and their repairs into words."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from lrkit._copied.source import quote
from lrkit.diagnostics.errors import Diagnostic, Edit
from lrkit.diagnostics.spans import Span
from lrkit.protocols import Problem
from lrkit.recovery.edits import Change, Fault
from lrkit.recovery.spelling import near_keywords
from lrkit.runtime.log import END, INSERT, LEXICAL_ERROR, SHIFT, SKIP
from lrkit.runtime.session import Session

LAYOUT_WORDS = ("a line break", "an indent", "a dedent")
MAX_LISTED = 8
MAX_OPENER_DISTANCE = 2_000_000  # entries of the log


def _noun(phrase: str) -> str:
    return phrase.removeprefix("a ").removeprefix("an ").removeprefix("the ")


class Wording:
    def __init__(self, session: Session) -> None:
        self.session, self.terminals = session, session.tables.terminals
        self.facts, self.span = session.tables.recovery, session.document.span
        self.shown = [terminal.display for terminal in self.terminals]
        for terminal, words in zip(self.facts.indentation_terminals, LAYOUT_WORDS, strict=False):
            if self.shown[terminal] == self.terminals[terminal].name:
                self.shown[terminal] = words

    def lexical(self, problem: Problem) -> Diagnostic:
        start, end, code, message = problem
        close = near_keywords(
            self.session.tables, self.session.document.text[start : min(end, start + 50)]
        )
        hint = f"; did you mean {self.shown[close[0]]}?" if close else ""
        message = message.removesuffix(hint)  # tokens from `tokenize` bring it with them
        for terminal in self.terminals:  # the lexer knows no display names
            if terminal.text is None and message.startswith(f"the {terminal.name} "):
                message = message.replace(terminal.name, _noun(terminal.display), 1)
        return Diagnostic("error", code, message + hint, self.span(start, end))

    def unexpected(self, fault: Fault, changes: Sequence[Change] = ()) -> Diagnostic:
        """The error at the token that could not be parsed, with the repair as advice."""
        found = self._found(fault)
        listed = self._listed(fault.expected)
        message = f"expected {listed}, found {found}"
        notes = []
        if len(self._names(fault.expected)) > MAX_LISTED or not listed:
            message = f"unexpected {_noun(found)}"
            notes = [f"expected {listed}"] if listed else []
        related = []
        if meant := self._respelling(fault, changes):
            slip, keyword = meant
            instead = "" if slip.start == fault.start else f" for {quote(slip.text)}"
            message += f"; did you mean {self.shown[keyword]}{instead}?"
        elif changes:
            if self._is_reserved_word(fault, changes):
                message += ", which is a keyword"
            notes.append(f"help: {self._advice(fault, changes)}")
            related = self._openers(changes)
            if self._only_terminators(changes) and changes[0].start < fault.start:
                label = f"{self._inserted(changes)} is missing here"
                related.insert(0, (self.span(changes[0].start, changes[0].start), label))
        return Diagnostic(
            "error",
            "syntax",
            message,
            self.span(fault.start, fault.end),
            expected=frozenset(self.terminals[terminal].name for terminal in fault.expected),
            repair=tuple(map(self.edit, changes)),
            related=tuple(related),
            notes=tuple(notes),
        )

    def repaired(self, fault: Fault, changes: Sequence[Change]) -> Diagnostic:
        """The same, once the repair has been made. What is missing is reported where it belongs."""
        plain = self.unexpected(fault, changes)
        code = next(filter(None, map(self.code, changes)), plain.code)
        if not self._only_terminators(changes):
            return evolve(plain, code=code)
        there, place = changes[0].fault or fault, self.span(changes[0].start, changes[0].start)
        following = self.span(there.start, there.end)
        where = self._before(there)
        if there.terminal != END and following.line != place.line:
            where += f" at {following.line}:{following.column}"
        notes = [f"expected {self._listed(there.expected)}"] if len(there.expected) > 1 else []
        if there.start < fault.start:
            notes = [f"without it, parsing fails at {plain.line}:{plain.column}"]
        return evolve(
            plain,
            code=code,
            message=f"missing {self._inserted(changes)} {where}",
            span=place,
            expected=frozenset(self.terminals[terminal].name for terminal in there.expected),
            related=tuple(self._openers(changes)),
            notes=tuple(notes),
        )

    def skipped(self, fault: Fault, changes: Sequence[Change]) -> Diagnostic:
        """The last resort's work, which is no advice. The first change is all that it skipped."""
        plain, end = self.unexpected(fault), self.span(changes[0].end, changes[0].end)
        note = f"no repair was found; parsing resumes at {end.line}:{end.column}"
        repair = tuple(map(self.edit, changes))
        return evolve(plain, code="skipped", repair=repair, notes=(*plain.notes, note))

    def abandoned(self, fault: Fault) -> Diagnostic:
        plain = self.unexpected(fault)
        note = "the grammar allows no repair, so what is unfinished here is skipped, with the rest"
        return evolve(plain, code="skipped", notes=(*plain.notes, note))

    def code(self, change: Change) -> str | None:
        return self.terminals[change.terminal].code if change.inserts else None

    def _only_terminators(self, changes: Sequence[Change]) -> bool:
        return bool(changes) and all(
            each.inserts
            and each.start == changes[0].start
            and (self.facts.ends_construct[each.terminal] or self.terminals[each.terminal].code)
            for each in changes
        )

    def edit(self, change: Change) -> Edit:
        name = self.terminals[change.terminal].name
        return Edit("insert" if change.inserts else "delete", name, change.start, change.end)

    def _found(self, fault: Fault) -> str:
        return self._quoted(fault.text, fault.terminal)

    def _quoted(self, text: str, terminal: int) -> str:
        named = not text.strip() and terminal != LEXICAL_ERROR
        return self.shown[terminal] if named else quote(text)

    def _is_reserved_word(self, fault: Fault, changes: Sequence[Change]) -> bool:
        """Whether the repair puts a token such as a name in the place of a keyword."""
        edits = sorted(
            (each.inserts, self.terminals[each.terminal].text is None) for each in changes
        )
        replaced = any(not each.inserts and each.start == fault.start for each in changes)
        return replaced and edits == [(False, False), (True, True)] and fault.text.isidentifier()

    def _before(self, fault: Fault) -> str:
        if fault.terminal in self.facts.indentation_terminals[:1]:
            return "at the end of the line"
        return f"{'at' if fault.terminal == END else 'before'} {self._found(fault)}"

    def _names(self, terminals: Sequence[int]) -> list[str]:
        """Those that say the most come first: described tokens, then closers and separators."""

        def rank(terminal: int) -> tuple[bool, bool, bool]:
            text = self.terminals[terminal].text
            return (
                terminal == END,
                bool(text),
                not (self.facts.ends_construct[terminal] or text == ","),
            )

        return list(dict.fromkeys(self.shown[t] for t in sorted(terminals, key=rank)))

    def _listed(self, terminals: Sequence[int]) -> str:
        names = self._names(terminals)
        if len(names) > 2 * MAX_LISTED:
            names[2 * MAX_LISTED - 2 :] = [f"one of {len(names) - 2 * MAX_LISTED + 2} others"]
        return " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))

    def _inserted(self, changes: Sequence[Change]) -> str:
        shown = [self.shown[each.terminal] for each in changes[: MAX_LISTED + 1]]
        joint = " " if all(each[0] in "\"'" for each in shown) else " and "
        return joint.join(shown[:MAX_LISTED]) + " …" * (len(shown) > MAX_LISTED)

    def _respelling(
        self, fault: Fault, changes: Sequence[Change]
    ) -> tuple[Change | Fault, int] | None:
        tables = self.session.tables
        if len(changes) == 2 and changes[0].inserts != changes[1].inserts:
            deleted, inserted = sorted(changes, key=lambda change: change.inserts)
            if inserted.terminal in near_keywords(tables, deleted.text):
                return deleted, inserted.terminal
        close = [t for t in near_keywords(tables, fault.text) if t in fault.expected]
        return (fault, close[0]) if close and self.terminals[fault.terminal].text is None else None

    def _advice(self, fault: Fault, changes: Sequence[Change]) -> str:
        runs: list[list[Change]] = []
        for change in changes:
            if change.fault or not runs:
                runs.append([])
            runs[-1].append(change)
        parts = []
        for run in runs[:4]:
            gone = [change for change in run if not change.inserts]
            added = self._inserted([change for change in run if change.inserts])
            there = run[0].fault or fault
            if gone:
                text = self.session.document.text[
                    gone[0].start : min(gone[-1].end, gone[0].start + 99)
                ]
                what = self._quoted(text, gone[0].terminal)
                part = f"replace {what} with {added}" if added else f"remove {what}"
            else:
                part = f"insert {added} {self._before(there)}"
            if there.start != fault.start and there.terminal != END:
                place = self.span(there.start, there.start)
                part += f" at {place.line}:{place.column}"
            parts.append(part)
        return ", then ".join(parts)

    def _openers(self, changes: Sequence[Change]) -> list[tuple[Span, str]]:
        """Where the first closer that is missing was opened."""
        for change in changes:
            if change.inserts and self.facts.openers[change.terminal]:
                position = self._opener(change)
                if position is not None:
                    stream = self.session.stream
                    label = f"this {quote(stream.spelling(position))} is never closed"
                    return [(self.span(*stream.span(position)), label)]
        return []

    def _opener(self, closer: Change) -> int | None:
        driver, openers = self.session.driver, self.facts.openers[closer.terminal]
        log, position, depth = driver.log_array, driver.position, 1
        for index in reversed(range(max(closer.logged - MAX_OPENER_DISTANCE, 0), driver.logged)):
            if (entry := log[index]) < 0:
                terminal, operation = divmod(~entry, 4)
                position -= operation in (SHIFT, SKIP)
                if index < closer.logged and operation in (SHIFT, INSERT):
                    depth += (terminal == closer.terminal) - (terminal in openers)
                    if not depth:
                        return position if operation == SHIFT else None
        return None
