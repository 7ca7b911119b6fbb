"""The course of recovery: at each error a repair, yacc's `error` token, or the last resort."""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise

from attrs import evolve

from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Span
from lrkit.recovery import panic_mode
from lrkit.recovery.cascades import Echoes
from lrkit.recovery.cpct import Finder
from lrkit.recovery.edits import Change, Fault, fault_here, make, make_first
from lrkit.recovery.error_token import ErrorToken
from lrkit.recovery.hindsight import heed_repairs
from lrkit.recovery.messages import Wording
from lrkit.runtime.external_tokens import ExternalTokens
from lrkit.runtime.session import Session

MAX_ERRORS = 200

# In steps of the search. Once the total is spent, each further error gets the small budget.
BUDGET = 150_000
SMALL_BUDGET = 3_000
TOTAL_BUDGET = 1_500_000

QUIET_TOKENS = 3  # after yacc's `error` token, further errors go unreported for this long


def first_error(session: Session, accepted: bool) -> Diagnostic:
    """What a strict parse raises. Its repair is only advice, so the search for it is short."""
    wording, fault = Wording(session), None if accepted else fault_here(session)
    problems = session.stream.problems(1)
    if fault is None or (problems and problems[0][0] < max(fault.end, fault.start + 1)):
        error = wording.lexical(problems[0])
        if fault and problems[0][0] >= fault.start:
            error = evolve(error, expected=wording.unexpected(fault).expected)
        return session.revise(_with_missing_patterns(session, error))
    heed_repairs(session)
    logged, repair = session.driver.logged, Finder(session).find(0, SMALL_BUDGET)
    changes = make_first(session, repair) if repair else []
    error = wording.unexpected(fault, changes)
    if repair:
        session.driver.undo(min(logged, repair.logged))
        session.advance()
    return session.revise(_with_missing_patterns(session, error))


def _with_missing_patterns(session: Session, error: Diagnostic) -> Diagnostic:
    """Names the tokens that could come here but that no text makes, such as a yacc grammar's."""
    wanted = error.expected | {edit.terminal for edit in error.repair if edit.action == "insert"}
    missing = [t.name for t in session.tables.terminals if t.external and t.name in wanted]
    if not missing or isinstance(session.stream, ExternalTokens):
        return error
    listed = ", ".join(missing[:5]) + (f" and {len(missing) - 5} more" if missing[5:] else "")
    advice = (
        f"help: write a .lr file that has an %import of the grammar, a %skip for blanks and lines "
        f"such as {missing[0]} = /…/ ; or pass your own lexer's tokens to parse_tokens"
    )
    message = f"{error.message}; the grammar gives no pattern for {listed}"
    return evolve(error, message=message, notes=(*error.notes, advice))


class Recovery:
    def __init__(self, session: Session) -> None:
        self.session, self.driver = session, session.driver
        self.wording, self.finder = Wording(session), Finder(session)
        self.error_token, self.echoes = ErrorToken(session), Echoes(session.tables)
        self.found: list[Diagnostic] = []
        self.quiet_until = 0
        self.finished = False

    def run(self, accepted: bool) -> list[Diagnostic]:
        stopped = None if accepted else self._parse_to_end()
        errors = self._capped(self._with_lexical_errors(), stopped)
        errors[:1] = [_with_missing_patterns(self.session, error) for error in errors[:1]]
        return list(map(self.session.revise, errors))

    def _parse_to_end(self) -> Span | None:
        """Returns the place from which the rest was skipped, if there were too many errors."""
        session, floor = self.session, 0
        session.repaired = True
        heed_repairs(session)
        for _ in range(MAX_ERRORS):
            self._mend(fault_here(session), floor)
            floor = self.driver.logged
            if self.finished or session.advance():
                return None
        fault = fault_here(session)
        panic_mode.abandon(session)
        return session.document.span(fault.start, fault.end)

    def _mend(self, fault: Fault, floor: int) -> None:
        """Gets past one error, and leaves the log below `floor` alone."""
        position = self.driver.position
        budget = BUDGET if self.finder.steps < TOTAL_BUDGET else SMALL_BUDGET
        if self.error_token.recover():
            if position >= self.quiet_until:
                self.found.append(self.wording.unexpected(fault))
            self.quiet_until = self.driver.position + QUIET_TOKENS
        elif repair := self.finder.find(floor, budget):
            self._report(fault, make_first(self.session, repair))
        else:
            self._fall_back(fault)

    def _fall_back(self, fault: Fault) -> None:
        session, first, logged = self.session, self.driver.position, self.driver.logged
        closing = panic_mode.resynchronise(session)
        if closing is None:
            panic_mode.abandon(session)
            self.finished = True
            self.found.append(self.wording.abandoned(fault))
            return
        skipped = self.driver.position > first
        end = session.stream.span(self.driver.position - 1)[1] if skipped else fault.start
        inserts = make(session, closing)
        if not skipped:
            self._report(fault, inserts)
            return
        gap = Change(False, fault.terminal, fault.text, fault.start, end, logged, fault)
        if any(map(self.wording.code, inserts)):
            self.found.append(self.wording.skipped(fault, [gap]))
            self._report(inserts[0].fault or fault, inserts)
        else:
            self.found.append(self.wording.skipped(fault, [gap, *inserts]))

    def _report(self, fault: Fault, changes: list[Change]) -> None:
        """Each insert that has a code is an error of its own, with the edits that lead up to it."""
        if self.echoes.is_echo(changes) and self.found:
            edits = self.found[-1].repair + tuple(map(self.wording.edit, changes))
            self.found[-1] = evolve(self.found[-1], repair=edits)
            return
        coded = [index for index, change in enumerate(changes) if self.wording.code(change)]
        cuts = [index + 1 for index in coded[:-1]] if len(coded) <= MAX_ERRORS else []
        for first, limit in pairwise([0, *cuts, len(changes)]):
            self.found.append(self.wording.repaired(fault, changes[first:limit]))

    def _with_lexical_errors(self) -> list[Diagnostic]:
        """A syntax error at a faulty token is that token's fault, and is reported once."""
        problems = self.session.stream.problems(MAX_ERRORS + 1)
        errors = list(map(self.wording.lexical, problems))
        starts = [start for start, *_ in problems]
        for error in self.found:
            index = bisect_left(starts, error.span.start)
            if index < len(starts) and starts[index] < error.span.end:
                errors[index] = evolve(errors[index], expected=error.expected, repair=error.repair)
            else:
                errors.append(error)
        return sorted(errors, key=lambda error: error.span.start)

    def _capped(self, errors: list[Diagnostic], stopped: Span | None) -> list[Diagnostic]:
        if stopped:
            errors = [error for error in errors if error.span.start <= stopped.start]
        place = errors[MAX_ERRORS].span if len(errors) > MAX_ERRORS else stopped
        if place is None:
            return errors
        message = "too many errors: those from here on are not reported"
        return [*errors[:MAX_ERRORS], Diagnostic("error", "too-many-errors", message, place)]
