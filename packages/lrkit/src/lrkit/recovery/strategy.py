"""Decides what is done at each error, and gathers the diagnostics.

A strict parse only describes its first error, with `first_error`. A parse with recovery goes on to
the end, with `Recovery`. That tries yacc's `error` token, then the search for a repair, and then
panic mode.
"""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise
from typing import Any

from attrs import evolve

from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Span
from lrkit.recovery import panic_mode
from lrkit.recovery.cascades import CascadeDetector
from lrkit.recovery.cpct import RepairFinder
from lrkit.recovery.edits import (
    AppliedEdit,
    ErrorSite,
    apply_repair,
    apply_up_to_next_error,
    current_site,
)
from lrkit.recovery.error_token import ErrorTokenRecovery
from lrkit.recovery.messages import MessageWriter
from lrkit.runtime.external_tokens import ExternalTokens
from lrkit.runtime.log import END
from lrkit.runtime.session_kernel import Session

MAX_ERRORS = 200  # At most this many errors are repaired, and at most this many are reported.

# The work that the search may do for one error. All the searches in an input share an allowance,
# which starts at FIRST_ALLOWANCE and grows as tokens are parsed. So the time for recovery stays in
# proportion to the input. Where the allowance is spent, an error still gets SMALL_BUDGET.
BUDGET = 150_000
SMALL_BUDGET = 3_000
FIRST_ALLOWANCE = 300_000
ALLOWANCE_PER_TOKEN = 50

QUIET_TOKENS = 3  # As in yacc, an `error` rule reports nothing this soon after the one before.

_MAX_NAMED = 5  # A message names at most this many of the tokens that have no pattern.


def first_error(session: Session, accepted: bool) -> Diagnostic:
    """What a strict parse raises: its first lexical or syntax error.

    The parser may have `accepted` the tokens, if the only errors are lexical.
    """
    messages = MessageWriter(session)
    site = None if accepted else current_site(session)
    problems = session.stream.problems(1)
    starts = [start for start, *_ in problems]
    # A lexical error wins if it comes before the token at which the parser is stuck, or in it.
    if site is None or (starts and starts[0] < max(site.end, site.start + 1)):
        error = messages.lexical(problems[0])
        if site is not None and starts[0] >= site.start:
            error = evolve(error, expected=messages.unexpected(site).expected)
        return session.revise(_with_missing_patterns(session, error))

    related = _mode_cut_short(session, site)
    # The repair is only advice here, so the search is short, and the repair is undone afterwards.
    session.begin_recovery()
    log_length = session.driver.log_length
    repair = RepairFinder(session).find(0, SMALL_BUDGET)
    edits = apply_up_to_next_error(session, repair) if repair else []
    error = messages.unexpected(site, edits)
    error = evolve(error, related=related or error.related)
    if repair:
        session.driver.undo(min(log_length, repair.log_length))
        session.advance()
    return session.revise(_with_missing_patterns(session, error))


def _mode_cut_short(session: Session, site: ErrorSite) -> tuple[tuple[Span, str], ...]:
    """For `Diagnostic.related`: the opener of a mode that a line end has just left, if there is one.

    The lexer does not report this, as the parser misses the closer. But the parser sees the next line
    in another mode, so its message alone could puzzle.
    """
    stream: Any = session.stream
    is_lexkits = hasattr(type(stream), "__reader__")  # Only its `problems` has `for_parser`.
    if not (is_lexkits and session.driver.position):
        return ()
    make_span = session.document.span
    last_line = make_span(*stream.span(session.driver.position - 1)).line
    if last_line == make_span(site.start, site.end).line or site.terminal == END:
        return ()
    openers = [
        make_span(start, end)
        for start, end, code, _ in stream.problems(MAX_ERRORS, for_parser=False)
        if code == "unclosed"
    ]
    label = "this is not closed on its line, and its mode has no token for a line break"
    return tuple((span, label) for span in openers if span.line == last_line)[-1:]


def _with_missing_patterns(session: Session, error: Diagnostic) -> Diagnostic:
    """Adds advice if the error wants tokens that have no pattern, as is usual in a yacc grammar."""
    wanted = error.expected | {edit.terminal for edit in error.repair if edit.action == "insert"}
    missing = [
        terminal.name
        for terminal in session.tables.terminals
        if terminal.external and terminal.name in wanted
    ]
    if not missing or session.channel or isinstance(session.stream, ExternalTokens):
        return error
    names = ", ".join(missing[:_MAX_NAMED])
    if len(missing) > _MAX_NAMED:
        names += f" and {len(missing) - _MAX_NAMED} more"
    advice = (
        f"help: write a .lr file that has an %import of the grammar, a %skip for blanks and lines "
        f"such as {missing[0]} = /…/ ; or pass your own lexer's tokens to parse_tokens"
    )
    message = f"{error.message}; the grammar gives no pattern for {names}"
    return evolve(error, message=message, notes=(*error.notes, advice))


class Recovery:
    """Takes one parse from its first error to its end.

    Attributes:
        syntax_errors: The diagnostics so far.
        quiet_until: The position before which an `error` rule reports nothing.
        abandoned: Whether panic mode has given up on the rest of the input.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.driver = session.driver
        self.messages = MessageWriter(session)
        self.finder = RepairFinder(session)
        self.error_token = ErrorTokenRecovery(session)
        self.cascades = CascadeDetector(session.tables)
        self.syntax_errors: list[Diagnostic] = []
        self.quiet_until = 0
        self.abandoned = False

    def run(self, accepted: bool) -> list[Diagnostic]:
        """Finishes the parse unless it is `accepted` already. Returns all its errors, in order."""
        gave_up_at = None if accepted else self._parse_to_end()
        errors = self._limited(self._with_lexical_errors(), gave_up_at)
        if errors:
            errors[0] = _with_missing_patterns(self.session, errors[0])
        # With `map`, a StopIteration from the feedback would silently drop errors.
        return [self.session.revise(error) for error in errors]

    def _parse_to_end(self) -> Span | None:
        """Returns the place from which the rest was skipped, if there were too many errors."""
        session = self.session
        session.begin_recovery()
        log_floor = 0  # A repair may not undo the one before it.
        for _ in range(MAX_ERRORS):
            self._recover(current_site(session), log_floor)
            log_floor = self.driver.log_length
            if self.abandoned or session.advance():
                return None
        site = current_site(session)
        panic_mode.abandon(session)
        return session.document.span(site.start, site.end)

    def _recover(self, site: ErrorSite, log_floor: int) -> None:
        """Gets past one error, and keeps the first `log_floor` entries of the log."""
        position = self.driver.position
        allowance = FIRST_ALLOWANCE + ALLOWANCE_PER_TOKEN * position - self.finder.work
        budget = max(min(BUDGET, allowance), SMALL_BUDGET)
        if self.error_token.recover():
            if position >= self.quiet_until:
                self.syntax_errors.append(self.messages.unexpected(site))
            self.quiet_until = self.driver.position + QUIET_TOKENS
        elif repair := self.finder.find(log_floor, budget):
            self._report(site, apply_up_to_next_error(self.session, repair))
        else:
            self._panic(site)

    def _panic(self, site: ErrorSite) -> None:
        session = self.session
        error_position = self.driver.position
        log_length = self.driver.log_length
        closing = panic_mode.resynchronise(session)
        if closing is None:
            panic_mode.abandon(session)
            self.abandoned = True
            self.syntax_errors.append(self.messages.abandoned(site))
            return
        if self.driver.position == error_position:
            # Nothing was skipped, so the inserts are reported like any other repair.
            self._report(site, apply_repair(session, closing))
            return
        # All the skipped tokens count as one delete.
        _, end = session.stream.span(self.driver.position - 1)
        delete = AppliedEdit(False, site.terminal, site.text, site.start, end, log_length, site)
        inserts = apply_repair(session, closing)
        if any(map(self.messages.code, inserts)):
            self.syntax_errors.append(self.messages.skipped(site, [delete]))
            self._report(inserts[0].site or site, inserts)
        else:
            self.syntax_errors.append(self.messages.skipped(site, [delete, *inserts]))

    def _report(self, site: ErrorSite, edits: list[AppliedEdit]) -> None:
        """Adds the diagnostics for a repair that has been applied."""
        if self.cascades.is_cascade(edits) and self.syntax_errors:
            cause = self.syntax_errors[-1]
            repair = cause.repair + tuple(map(self.messages.public_edit, edits))
            self.syntax_errors[-1] = evolve(cause, repair=repair)
            return
        # Each insert of a terminal with a `%code` is an error of its own, together with the edits
        # that lead up to it. The last one also takes the edits that follow.
        coded = [index for index, edit in enumerate(edits) if self.messages.code(edit)]
        cuts = [index + 1 for index in coded[:-1]] if len(coded) <= MAX_ERRORS else []
        for first, limit in pairwise([0, *cuts, len(edits)]):
            self.syntax_errors.append(self.messages.repaired(site, edits[first:limit]))

    def _with_lexical_errors(self) -> list[Diagnostic]:
        """All the errors, in order. A syntax error at a lexical error is merged into that."""
        problems = self.session.stream.problems(MAX_ERRORS + 1)
        errors = list(map(self.messages.lexical, problems))
        starts = [start for start, *_ in problems]
        for error in self.syntax_errors:
            index = bisect_left(starts, error.span.start)
            if index < len(starts) and starts[index] < error.span.end:
                errors[index] = evolve(errors[index], expected=error.expected, repair=error.repair)
            else:
                errors.append(error)
        return sorted(errors, key=lambda error: error.span.start)

    def _limited(self, errors: list[Diagnostic], gave_up_at: Span | None) -> list[Diagnostic]:
        """Cuts the list at MAX_ERRORS or where parsing gave up, with a last error that says so."""
        if gave_up_at:
            errors = [error for error in errors if error.span.start <= gave_up_at.start]
        place = errors[MAX_ERRORS].span if len(errors) > MAX_ERRORS else gave_up_at
        if place is None:
            return errors
        message = "too many errors: those from here on are not reported"
        return [*errors[:MAX_ERRORS], Diagnostic("error", "too-many-errors", message, place)]
