"""Puts errors and their repairs into words.

These are the usual forms of a message:

    expected "," or "]", found "2"    A note of help describes the repair.
    unexpected "2"                    Many terminals are expected, so a note lists them.
    missing ")" before ";"            The repair only inserted what closes a construct.

Either of the first two may end with a hint, such as `did you mean "print"?`.
"""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from lrkit._copied.source import quote
from lrkit.diagnostics.errors import Diagnostic, Edit
from lrkit.diagnostics.spans import Span
from lrkit.protocols import Problem
from lrkit.recovery.edits import AppliedEdit, ErrorSite
from lrkit.recovery.spelling import near_keywords
from lrkit.runtime.log import END, INSERT, LEXICAL_ERROR, SHIFT, SKIP
from lrkit.runtime.session_kernel import Session

# What `RecoveryTables.indentation_terminals` are called, unless the grammar names them itself.
INDENTATION_WORDS = ("a line break", "an indent", "a dedent")

MAX_IN_MESSAGE = 8  # The terminals that a message may list. More expected ones go into a note.
MAX_IN_NOTE = 16  # The terminals that a note may list.
MAX_ADVICE_PARTS = 4  # The runs of edits that a note of help describes.
MAX_OPENER_DISTANCE = 2_000_000  # The entries of the log that are searched for an opening bracket.

# Only this many characters are taken from the input, to look for a keyword or to be quoted.
_MAX_WORD = 50
_MAX_QUOTED = 99


def _without_article(phrase: str) -> str:
    return phrase.removeprefix("a ").removeprefix("an ").removeprefix("the ")


class MessageWriter:
    """Makes the diagnostics of one parse.

    Attributes:
        make_span: Makes a `Span` from two offsets.
        displays: How a message writes each terminal.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.terminals = session.tables.terminals
        self.recovery = session.tables.recovery
        self.make_span = session.document.span
        self.displays = [terminal.display for terminal in self.terminals]
        indentation = zip(self.recovery.indentation_terminals, INDENTATION_WORDS, strict=False)
        for terminal, words in indentation:
            if self.displays[terminal] == self.terminals[terminal].name:
                self.displays[terminal] = words

    def lexical(self, problem: Problem) -> Diagnostic:
        """A lexer's error, with a hint if its text is nearly a keyword."""
        start, end, code, message = problem
        word = self.session.document.text[start : min(end, start + _MAX_WORD)]
        keywords = near_keywords(self.session.tables, word)
        hint = f"; did you mean {self.displays[keywords[0]]}?" if keywords else ""
        if "; did you mean " in message:  # An error about the user's own token may have a hint.
            hint = ""
        # The lexer calls a token by its name, since it does not know of `%display`.
        for terminal in self.terminals:
            if terminal.text is None and message.startswith(f"the {terminal.name} "):
                message = message.replace(terminal.name, _without_article(terminal.display), 1)
        return Diagnostic("error", code, message + hint, self.make_span(start, end))

    def unexpected(self, site: ErrorSite, edits: Sequence[AppliedEdit] = ()) -> Diagnostic:
        """The error at the token that could not be parsed, with any edits as advice."""
        found = self._describe(site.text, site.terminal)
        expected = self._list_terminals(site.expected)
        message = f"expected {expected}, found {found}"
        notes = []
        if len(self._sorted_displays(site.expected)) > MAX_IN_MESSAGE or not expected:
            message = f"unexpected {_without_article(found)}"
            notes = [f"expected {expected}"] if expected else []
        related = []
        if hint := self._spelling_hint(site, edits):
            message += hint
        elif edits:
            if self._replaces_keyword(site, edits):
                message += ", which is a keyword"
            notes.append(f"help: {self._advice(site, edits)}")
            related = self._unclosed_opener(edits)
            offset = edits[0].start
            if self._only_closes(edits) and offset < site.start:
                label = f"{self._list_inserts(edits)} is missing here"
                related.insert(0, (self.make_span(offset, offset), label))
        return Diagnostic(
            "error",
            "syntax",
            message,
            self.make_span(site.start, site.end),
            expected=self._expected_names(site),
            repair=tuple(map(self.public_edit, edits)),
            related=tuple(related),
            notes=tuple(notes),
        )

    def repaired(self, site: ErrorSite, edits: Sequence[AppliedEdit]) -> Diagnostic:
        """The error for a repair that stays in the tree.

        A missing terminator is reported where it belongs, not where the parser noticed it.
        """
        error = self.unexpected(site, edits)
        code = next(filter(None, map(self.code, edits)), error.code)
        if not self._only_closes(edits):
            return evolve(error, code=code)
        insert_site = edits[0].site or site
        place = self.make_span(edits[0].start, edits[0].start)
        next_token = self.make_span(insert_site.start, insert_site.end)
        where = self._before(insert_site)
        if insert_site.terminal != END and next_token.line != place.line:
            where += f" at {next_token.line}:{next_token.column}"
        notes = []
        if insert_site.start < site.start:
            notes.append(f"without it, parsing fails at {error.line}:{error.column}")
        elif len(insert_site.expected) > 1:
            notes.append(f"expected {self._list_terminals(insert_site.expected)}")
        return evolve(
            error,
            code=code,
            message=f"missing {self._list_inserts(edits)} {where}",
            span=place,
            expected=self._expected_names(insert_site),
            related=tuple(self._unclosed_opener(edits)),
            notes=tuple(notes),
        )

    def skipped(self, site: ErrorSite, edits: Sequence[AppliedEdit]) -> Diagnostic:
        """The error for tokens that panic mode skipped. The first edit deletes them all.

        The edits are not offered as advice, because they are seldom what the user meant.
        """
        error = self.unexpected(site)
        end = self.make_span(edits[0].end, edits[0].end)
        note = f"no repair was found; parsing resumes at {end.line}:{end.column}"
        repair = tuple(map(self.public_edit, edits))
        return evolve(error, code="skipped", repair=repair, notes=(*error.notes, note))

    def abandoned(self, site: ErrorSite) -> Diagnostic:
        """The error after which panic mode gave up on the rest of the input."""
        error = self.unexpected(site)
        note = "the grammar allows no repair, so what is unfinished here is skipped, with the rest"
        return evolve(error, code="skipped", notes=(*error.notes, note))

    def code(self, edit: AppliedEdit) -> str | None:
        """The error code that `%code` gives to an insert, if any."""
        return self.terminals[edit.terminal].code if edit.is_insert else None

    def public_edit(self, edit: AppliedEdit) -> Edit:
        """An edit as `Diagnostic.repair` shows it."""
        name = self.terminals[edit.terminal].name
        return Edit("insert" if edit.is_insert else "delete", name, edit.start, edit.end)

    def _expected_names(self, site: ErrorSite) -> frozenset[str]:
        return frozenset(self.terminals[terminal].name for terminal in site.expected)

    def _only_closes(self, edits: Sequence[AppliedEdit]) -> bool:
        """Whether all the edits insert, at one place, tokens that end a construct or have a code."""
        return bool(edits) and all(
            edit.is_insert
            and edit.start == edits[0].start
            and (self.recovery.ends_construct[edit.terminal] or self.terminals[edit.terminal].code)
            for edit in edits
        )

    def _replaces_keyword(self, site: ErrorSite, edits: Sequence[AppliedEdit]) -> bool:
        """Whether the error is at a keyword, and the repair puts a token such as a name for it."""
        if (replacement := _as_replacement(edits)) is None:
            return False
        delete, insert = replacement
        return (
            delete.start == site.start
            and site.text.isidentifier()
            and self.terminals[delete.terminal].text is not None
            and self.terminals[insert.terminal].text is None
        )

    def _describe(self, text: str, terminal: int) -> str:
        """A token's text in quotes; or its display name, if the text is blank."""
        if not text.strip() and terminal != LEXICAL_ERROR:
            return self.displays[terminal]
        return quote(text)

    def _before(self, site: ErrorSite) -> str:
        """Says where an insert before that token goes, such as `before ";"`."""
        if self.recovery.indentation_terminals:
            newline, _, _ = self.recovery.indentation_terminals
            if site.terminal == newline:
                return "at the end of the line"
        preposition = "at" if site.terminal == END else "before"
        return f"{preposition} {self._describe(site.text, site.terminal)}"

    def _sorted_displays(self, terminals: Sequence[int]) -> list[str]:
        """The display names of the terminals, each once, with those that say the most first.

        The order is: tokens such as `a number`; closers and commas; other literals; the end.
        """

        def rank(terminal: int) -> tuple[bool, bool, bool]:
            text = self.terminals[terminal].text
            is_punctuation = self.recovery.ends_construct[terminal] or text == ","
            return terminal == END, bool(text), not is_punctuation

        ranked = sorted(terminals, key=rank)
        return list(dict.fromkeys(self.displays[terminal] for terminal in ranked))

    def _list_terminals(self, terminals: Sequence[int]) -> str:
        """Such as `a number, "(" or "-"`. It is empty if there are no terminals."""
        names = self._sorted_displays(terminals)
        if len(names) > MAX_IN_NOTE:
            kept = MAX_IN_NOTE - 2
            names[kept:] = [f"one of {len(names) - kept} others"]
        return " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))

    def _list_inserts(self, inserts: Sequence[AppliedEdit]) -> str:
        """Such as `")" ";"` if all are quoted, or else `a name and ";"`."""
        names = [self.displays[insert.terminal] for insert in inserts[: MAX_IN_MESSAGE + 1]]
        separator = " " if all(name[0] in "\"'" for name in names) else " and "
        text = separator.join(names[:MAX_IN_MESSAGE])
        return f"{text} …" if len(names) > MAX_IN_MESSAGE else text

    def _spelling_hint(self, site: ErrorSite, edits: Sequence[AppliedEdit]) -> str:
        """Suggests a keyword, if the repair respells one or the bad token is nearly one; else ""."""
        tables = self.session.tables
        if (replacement := _as_replacement(edits)) is not None:
            delete, insert = replacement
            if insert.terminal in near_keywords(tables, delete.text):
                instead = "" if delete.start == site.start else f" for {quote(delete.text)}"
                return f"; did you mean {self.displays[insert.terminal]}{instead}?"
        if self.terminals[site.terminal].text is None:
            for keyword in near_keywords(tables, site.text):
                if keyword in site.expected:
                    return f"; did you mean {self.displays[keyword]}?"
        return ""

    def _advice(self, site: ErrorSite, edits: Sequence[AppliedEdit]) -> str:
        """The repair as instructions, with a part for each run of adjacent edits."""
        runs: list[list[AppliedEdit]] = []
        for edit in edits:
            if edit.site or not runs:
                runs.append([])
            runs[-1].append(edit)
        parts = []
        for run in runs[:MAX_ADVICE_PARTS]:
            deletes = [edit for edit in run if not edit.is_insert]
            inserted = self._list_inserts([edit for edit in run if edit.is_insert])
            run_site = run[0].site or site
            if deletes:
                start = deletes[0].start
                text = self.session.document.text[start : min(deletes[-1].end, start + _MAX_QUOTED)]
                deleted = self._describe(text, deletes[0].terminal)
                part = f"replace {deleted} with {inserted}" if inserted else f"remove {deleted}"
            else:
                part = f"insert {inserted} {self._before(run_site)}"
            if run_site.start != site.start and run_site.terminal != END:
                place = self.make_span(run_site.start, run_site.start)
                part += f" at {place.line}:{place.column}"
            parts.append(part)
        return ", then ".join(parts)

    def _unclosed_opener(self, edits: Sequence[AppliedEdit]) -> list[tuple[Span, str]]:
        """For `Diagnostic.related`: where the first inserted closer that has an opener was opened."""
        stream = self.session.stream
        for edit in edits:
            if edit.is_insert and self.recovery.openers[edit.terminal]:
                position = self._find_opener(edit)
                if position is not None:
                    label = f"this {quote(stream.spelling(position))} is never closed"
                    return [(self.make_span(*stream.span(position)), label)]
        return []

    def _find_opener(self, closer: AppliedEdit) -> int | None:
        """The position of the token that an inserted closer matches, unless that was inserted too.

        It reads the log backwards, and counts the pairs that lie between.
        """
        driver = self.session.driver
        openers = self.recovery.openers[closer.terminal]
        log = driver.log_array
        position = driver.position
        unmatched = 1
        first = max(closer.log_length - MAX_OPENER_DISTANCE, 0)
        for index in reversed(range(first, driver.log_length)):
            if (entry := log[index]) < 0:
                terminal, operation = divmod(~entry, 4)
                if operation in (SHIFT, SKIP):
                    position -= 1
                if index < closer.log_length and operation in (SHIFT, INSERT):
                    if terminal == closer.terminal:
                        unmatched += 1
                    if terminal in openers:
                        unmatched -= 1
                    if not unmatched:
                        return position if operation == SHIFT else None
        return None


def _as_replacement(edits: Sequence[AppliedEdit]) -> tuple[AppliedEdit, AppliedEdit] | None:
    """The delete and the insert, if the edits are exactly one of each."""
    if len(edits) != 2:
        return None
    first, second = edits
    if first.is_insert == second.is_insert:
        return None
    return (second, first) if first.is_insert else (first, second)
