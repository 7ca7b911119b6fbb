"""The course of recovery: at each error a repair, yacc's `error` token, or the last resort."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence

from attrs import evolve

from lrkit.diagnostics import Diagnostic
from lrkit.protocols import Problem
from lrkit.recovery import last_resort
from lrkit.recovery.error_token import ErrorToken
from lrkit.recovery.repair import Finder, Repair, apply
from lrkit.recovery.wording import Change, Fault, Wording, fault_here
from lrkit.runtime.given import GivenTokens
from lrkit.runtime.log import END, INSERT, SHIFT, SKIP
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
    logged, repair = session.driver.logged, Finder(session).find(0, SMALL_BUDGET)
    changes = _make(session, _first_fault_only(session, repair)) if repair else []
    error = wording.unexpected(fault, changes)
    if repair:
        session.driver.undo(min(logged, repair.logged))
        session.advance()
    return session.revise(_with_missing_patterns(session, error))


def _with_missing_patterns(session: Session, error: Diagnostic) -> Diagnostic:
    """Names the tokens that could come here but that no text makes, such as a yacc grammar's."""
    missing = [t.name for t in session.program.terminals if t.external and t.name in error.expected]
    if not missing or isinstance(session.stream, GivenTokens):
        return error
    listed = ", ".join(missing[:5]) + (f" and {len(missing) - 5} more" if missing[5:] else "")
    advice = (
        f"help: write a .lr file that has an %import of the grammar, a %skip for blanks and lines "
        f"such as {missing[0]} = /…/ ; or pass your own lexer's tokens to parse_tokens"
    )
    message = f"{error.message}; the grammar gives no pattern for {listed}"
    return evolve(error, message=message, notes=(*error.notes, advice))


def _make(session: Session, repair: Repair) -> list[Change]:
    """Applies a repair, and says what it did."""
    driver, stream, changes = session.driver, session.stream, []
    driver.undo(repair.logged)
    fresh = True
    for operation, terminal in repair.steps:
        if operation != SHIFT:
            fault, position = fault_here(session) if fresh else None, driver.position
            if operation == INSERT:
                text, start = "", stream.span(position - 1)[1] if position else 0
                end = start
            else:
                terminal = session.peek()
                text, (start, end) = stream.spelling(position), stream.span(position)
            changes.append(
                Change(operation == INSERT, terminal, text, start, end, driver.logged, fault)
            )
        fresh = operation == SHIFT
        apply(session, Repair(driver.logged, ((operation, terminal),)))
    return changes


def _first_fault_only(session: Session, repair: Repair) -> Repair:
    """A repair may run on into the next fault. That part is left to be found and reported anew."""
    error, driver, steps = session.driver.position, session.driver, repair.steps
    changes = _make(session, repair)
    indexes = [index for index, (operation, _) in enumerate(steps) if operation != SHIFT]
    position, locate = driver.position, session.document.lines.locate
    length = len(steps)
    for number in reversed(range(1, len(changes))):
        before, change, index = changes[number - 1], changes[number], indexes[number]
        shifts = index - indexes[number - 1] - 1
        moved = before.terminal == change.terminal and before.inserts != change.inserts
        new_line = change.fault and locate(change.fault.start)[0] > locate(before.end)[0]
        consumed = position - sum(operation != INSERT for operation, _ in steps[index:])
        if consumed > error and shifts and not moved and (shifts > 1 or new_line):
            length = indexes[number - 1] + 1
    return Repair(repair.logged, steps[:length])


def _groups(session: Session, changes: list[Change]) -> list[list[Change]]:
    """Tokens that have error codes of their own are reported one by one."""
    terminals = session.program.terminals
    if len(changes) <= MAX_ERRORS and all(
        c.inserts and terminals[c.terminal].code for c in changes
    ):
        return [[change] for change in changes]
    return [changes]


class Recovery:
    def __init__(self, session: Session) -> None:
        self.session, self.driver = session, session.driver
        self.wording, self.finder = Wording(session), Finder(session)
        self.error_token = ErrorToken(session)
        self.found: list[Diagnostic] = []
        self.quiet_until = 0

    def run(self, accepted: bool) -> list[Diagnostic]:
        session, driver, floor = self.session, self.driver, 0
        stopped: Fault | None = None
        for count in range(0 if accepted else MAX_ERRORS + 1):
            session.repaired, fault = True, fault_here(session)
            if count == MAX_ERRORS:
                stopped = fault
                accepted = self._apply_quietly(last_resort.abandon(session))
            else:
                mended = self._mend(fault, floor)
                floor = driver.logged
                accepted = mended and session.advance()
            if accepted or stopped or not mended:
                break
        if not accepted:
            self._give_up()
        return self._merged(session.stream.problems(MAX_ERRORS + 1), stopped)

    def _apply_quietly(self, repair: Repair | None) -> bool:
        return repair is not None and apply(self.session, repair) and self.session.advance()

    def _mend(self, fault: Fault, floor: int) -> bool:
        session, wording, position = self.session, self.wording, self.driver.position
        if self.error_token.recover():
            if position >= self.quiet_until:
                self.found.append(wording.unexpected(fault))
            self.quiet_until = self.driver.position + QUIET_TOKENS
            return True
        budget = BUDGET if self.finder.steps < TOTAL_BUDGET else SMALL_BUDGET
        if repair := self.finder.find(floor, budget):
            changes = _make(session, _first_fault_only(session, repair))
            self.found += [wording.repaired(fault, group) for group in _groups(session, changes)]
            return True
        repair = last_resort.resynchronise(session)
        error = wording.repaired(fault, _make(session, repair) if repair else [])
        skips = repair is None or any(operation == SKIP for operation, _ in repair.steps)
        self.found.append(evolve(error, code="skipped") if skips else error)
        return repair is not None

    def _give_up(self) -> None:
        """The grammar allows no way to finish, so the whole input goes under one error node."""
        driver, stream = self.driver, self.session.stream
        while (terminal := self.session.peek()) != END:
            driver.discard(terminal, SKIP)
        count = min(driver.position, stream.count - 1)
        driver.undo(0)
        for terminal in stream.kinds[:count]:
            driver.discard(terminal, SKIP)

    def _merged(self, problems: Sequence[Problem], stopped: Fault | None) -> list[Diagnostic]:
        """A syntax error at a faulty token is that token's fault, and is reported once."""
        errors = list(map(self.wording.lexical, problems))
        starts = [start for start, *_ in problems]
        for error in self.found:
            index = bisect_left(starts, error.span.start)
            at_fault = index < len(starts) and starts[index] < error.span.end
            if at_fault:
                errors[index] = evolve(errors[index], expected=error.expected, repair=error.repair)
            else:
                errors.append(error)
        errors.sort(key=lambda error: error.span.start)
        if stopped or len(errors) > MAX_ERRORS:
            cut = len(errors) > MAX_ERRORS
            span = (
                errors[MAX_ERRORS].span
                if cut or not stopped
                else self.wording.unexpected(stopped).span
            )
            message = f"too many errors: no more than {MAX_ERRORS} are reported"
            errors[MAX_ERRORS:] = [Diagnostic("error", "too-many-errors", message, span)]
        errors[:1] = [_with_missing_patterns(self.session, error) for error in errors[:1]]
        return list(map(self.session.revise, errors))
