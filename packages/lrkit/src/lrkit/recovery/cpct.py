"""Chooses among the repairs that the search finds, by how far parsing gets after each."""

from __future__ import annotations

from array import array
from typing import Any, NamedTuple

from lrkit.recovery.cpct_kernel import COST, Search
from lrkit.recovery.lookahead import Lookahead
from lrkit.recovery.spelling import near_keywords
from lrkit.runtime.log import ACCEPTED, INSERT, PAUSED, SHIFT, SKIP, STUCK
from lrkit.runtime.session import Session
from lrkit.tables.parser_tables import TerminalInfo
from lrkit.tables.recovery import FORBIDDEN, USUAL_COST

MAX_BACK = 5  # tokens before the error at which a repair may start
MAX_SLIP_BACK = 40  # or, if it only respells a keyword
MAX_CANDIDATES = 100
# Candidates race over these distances in tokens. One that is left alone runs only the first three.
HORIZONS = (24, 250, 3000, 100_000)
# A dearer repair must carry the parse this much further than a cheaper one.
MARGIN = 16

_ALL_THE_WAY = 1 << 40

Step = tuple[int, int]  # an operation of the log, and a terminal


class Repair(NamedTuple):
    logged: int  # where it starts
    steps: tuple[Step, ...]


class _Candidate(NamedTuple):
    reach: int
    score: int
    repair: Repair


def take(session: Session, operation: int, terminal: int) -> bool:
    """Takes one step. It can fail only where feedback runs that the search could not foresee."""
    if operation == SKIP:
        session.driver.discard(session.peek(), SKIP)
        return True
    outcome = session.driver.step(terminal, INSERT) if operation == INSERT else session.shift()
    return outcome == PAUSED


def apply(session: Session, repair: Repair) -> bool:
    session.driver.undo(repair.logged)
    return all(take(session, operation, terminal) for operation, terminal in repair.steps)


def _oddness(terminal: TerminalInfo, terminates: int) -> int:
    """Breaks ties among inserts; a delete has 2. People forget punctuation sooner than a value."""
    if terminates:
        rank = 0
    elif terminal.text in (",", ":"):
        rank = 1
    else:
        rank = 3 if terminal.text is None else 4
    return rank + terminal.external


class Finder:
    def __init__(self, session: Session) -> None:
        self.session, self.driver = session, session.driver
        tables = session.tables
        self.oddness = array("i", map(_oddness, tables.terminals, tables.recovery.ends_construct))
        self.steps = 0

    def find(self, floor: int, budget: int) -> Repair | None:
        """The best repair that leaves the log below `floor` alone. The driver stays at the error."""
        driver, tables = self.driver, self.session.tables
        error = driver.position
        if slip := self._distant_slip(floor):
            return slip
        respellings = self._respellings(max(error - MAX_BACK, 0), error + 6)
        self._back_up(floor, MAX_BACK)
        base, logged = driver.position, driver.logged
        ahead = Lookahead(self.session)
        stack = driver.stack_array
        search = Search(
            tables.parse_table,
            tables.recovery,
            self.oddness,
            stack,
            driver.top,
            ahead,
            error - base,
        )
        search.respellings.update({position - base: each for position, each in respellings.items()})
        search.begin()
        best: _Candidate | None = None
        dearest = FORBIDDEN - 1
        while search.next_cost() <= dearest and search.steps < budget:
            found = search.explore(budget)[:MAX_CANDIDATES]
            rivals = [_Candidate(0, score, _unlink(logged, steps)) for score, steps in found]
            if best:  # to mend the next fault as well is not to mend this one better
                rivals = [each for each in rivals if base + _consumed(each.repair) < best.reach]
            rivals.sort(key=lambda each: not self._drops_last_comma(each.repair, error - base))
            rival = self._race(rivals, error)
            ahead.replayed = None
            self._restore_stream(base, logged)
            if rival and best is None:
                best, dearest = rival, 2 * (rival.score // COST) or USUAL_COST
            elif rival and best and rival.reach >= best.reach + MARGIN:
                best = rival
            if best and best.reach >= error + HORIZONS[2]:
                break
        self.steps += search.steps
        self._restore_stream(base, logged)
        self.session.advance()
        return best.repair if best else None

    def _distant_slip(self, floor: int) -> Repair | None:
        """A misspelt keyword earlier on the line than the search goes, as in `whlie (a < b) {`."""
        driver, stream, error = self.driver, self.session.stream, self.driver.position
        text, first = self.session.document.text, min(error, stream.count) - 1
        while first > max(error - MAX_SLIP_BACK, 0):
            if "\n" in text[stream.span(first - 1)[0] : stream.span(first)[0]]:
                break
            first -= 1
        for position, keywords in self._respellings(max(first, 0), error - MAX_BACK - 1).items():
            for keyword, _ in keywords:
                self._back_up(floor, error - position)
                repair = Repair(driver.logged, ((SKIP, keyword), (INSERT, keyword)))
                goal = error + HORIZONS[0]
                works = driver.position == position and self._run(repair, goal) >= goal
                driver.undo(repair.logged)
                self.session.advance()
                if works:
                    return repair
        return None

    def _drops_last_comma(self, repair: Repair, error: int) -> bool:
        """Of equal repairs, this beats a missing item: `[1,]` is likelier to have meant `[1]`."""
        operations = [operation for operation, _ in repair.steps]
        last = self.session.tables.terminals[repair.steps[-1][1]]
        return last.text == "," and operations == [SHIFT] * (error - 1) + [SKIP]

    def _restore_stream(self, position: int, logged: int) -> None:
        self.driver.undo(logged)
        if self.driver.contextual:
            self.session.stream.rewind(position)  # type: ignore[union-attr]

    def _back_up(self, floor: int, distance: int) -> None:
        log, index, tokens = self.driver.log_array, self.driver.logged, 0
        # Stopping just after a shift also takes back the reductions that the next token called for.
        while index > floor and (tokens < distance or log[index - 1] >= 0):
            index -= 1
            tokens += log[index] < 0
        self.driver.undo(index)

    def _respellings(self, first: int, last: int) -> dict[int, list[tuple[int, int]]]:
        tables, stream = self.session.tables, self.session.stream
        costs, found = tables.recovery.insert_costs, {}
        for position in range(first, min(last + 1, stream.count)):
            terminal = stream.kinds[position]  # a lexer may know more kinds than the table
            if 0 <= terminal < len(costs) and tables.terminals[terminal].text is None:
                close = near_keywords(tables, stream.spelling(position))
                found[position] = [(t, USUAL_COST * 9 // 10) for t in close if costs[t] < FORBIDDEN]
        return found

    def _race(self, candidates: list[_Candidate], error: int) -> _Candidate | None:
        for number, horizon in enumerate(HORIZONS):
            if not candidates or (number > 2 and len(candidates) == 1):
                break
            distinct: dict[Any, _Candidate] = {}
            for candidate in candidates:
                reach = self._run(candidate.repair, error + horizon)
                top = self.driver.top
                # Those that have come to the same state will share their fate.
                state = reach, top, self.driver.stack_array[max(top - 200, 0) : top + 1].tobytes()
                distinct.setdefault(state, candidate._replace(reach=reach))
            furthest = max(candidate.reach for candidate in distinct.values())
            candidates = [each for each in distinct.values() if each.reach == furthest > error]
            if furthest != error + horizon:
                break
        return candidates[0] if candidates else None

    def _run(self, repair: Repair, limit: int) -> int:
        before = self.driver.position
        outcome = self.driver.run(limit) if apply(self.session, repair) else None
        self.steps += abs(self.driver.position - before) // 64
        if outcome == ACCEPTED or (outcome == PAUSED and self.driver.position < limit):
            return _ALL_THE_WAY
        return min(self.driver.position, limit) if outcome in (STUCK, PAUSED) else -1


def _consumed(repair: Repair) -> int:
    return sum(operation != INSERT for operation, _ in repair.steps)


def _unlink(logged: int, last: Any) -> Repair:
    steps: list[Step] = []
    while last is not None:
        operation, terminal, last = last
        if steps or operation != SHIFT:
            steps.append((operation, terminal))
    return Repair(logged, tuple(reversed(steps)))
