"""Finds the best repair of a syntax error: a few inserts and deletes after which parsing goes on.

The method is CPCT+, from Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR
Parsers", 2020. It has two stages:

1. Search the sequences of inserts, deletes and shifts, the cheapest first. A sequence succeeds when
   three tokens in a row shift, or the input is accepted. `cpct_kernel.py` does this.
2. Rank the cheapest successes by how far the parser gets after each. This module does that, by
   trying them on the real driver.

For the JSON text `[1 2]`, stage 1 finds that to insert `,` or to delete either number will do. All
three reach the end, so the tie is broken by what people most often get wrong: the comma.

The code departs from the paper in these ways:

- A repair may begin a few tokens before the error, since the mistake often lies there.
- Each terminal has its own costs, where the paper counts 1 for every edit.
- A word may be replaced by a keyword with nearly its spelling, for less than the cost of one edit.
- Only one repair is reported. So of the sequences that lead to one configuration, the search keeps
  the likeliest, where the paper merges them and reports them all.
- A repair of up to twice the lowest cost can win, if parsing gets much further after it.
- Candidates that tie are tried again over longer distances, where the paper has one distance.
- The budget counts work, not time, so that every machine finds the same repair.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

from lrkit.recovery.cpct_kernel import EditCosts, RepairSearch
from lrkit.recovery.edits import Repair, try_repair
from lrkit.recovery.lookahead import Lookahead
from lrkit.recovery.spelling import near_keywords
from lrkit.runtime.log import ACCEPTED, INSERT, PAUSED, SHIFT, SKIP, STUCK
from lrkit.runtime.session_kernel import Session
from lrkit.tables.parser_tables import TerminalInfo
from lrkit.tables.recovery import FORBIDDEN, USUAL_COST

MAX_BACK_UP = 5  # A repair may begin this many tokens before the error.
MAX_RESPELL_BACK_UP = 40  # Or this many on the same line, if it only respells a keyword.
MAX_RESPELL_AHEAD = 6  # The search may respell a keyword this many tokens after the error.
RESPELL_COST = USUAL_COST * 9 // 10

MAX_CANDIDATES = 100  # Only so many repairs of each cost are ranked.
# Candidates are tried over these distances past the error, in tokens, for as long as they tie.
HORIZONS = (24, 250, 3000, 100_000)
# A repair that gets this far is good enough. It goes further only to settle a tie.
FAR_ENOUGH = HORIZONS[2]
# A costlier repair must take the parse this many tokens further than a cheaper one, to beat it.
MARGIN = 16

_COMPARED_DEPTH = 200  # Two stacks count as equal if they agree down to this depth.
# The unit of work is one step of the search. These weigh the rest by about the time that it takes.
_TOKENS_PER_WORK = 4  # Tokens that a trial parses.
_WORK_PER_TRIAL = 40
_WORK_PER_GUESS = 50  # A call of the feedback's `guess`.
_ALL_THE_WAY = 1 << 40  # The reach of a repair after which the rest of the input parses.


class _Candidate(NamedTuple):
    """A repair that the search found.

    Attributes:
        reach: The position that parsing got to after it, or 0 if it has not been tried.
        cost: The cost of its edits.
    """

    reach: int
    cost: int
    repair: Repair


def _insert_penalty(terminal: TerminalInfo, ends_construct: int) -> int:
    """Breaks ties between repairs of one cost. A delete has the penalty 2, and lower is better.

    People most often forget punctuation. Next comes a value, such as a name, and last any other
    literal.
    """
    if ends_construct:
        penalty = 0
    elif terminal.text in (",", ":"):
        penalty = 1
    elif terminal.text is None:
        penalty = 3
    else:
        penalty = 4
    return penalty + 1 if terminal.external else penalty


class RepairFinder:
    """Finds repairs for one parse.

    Attributes:
        costs: The costs of the edits, with their penalties.
        work: The effort spent on all errors so far, in the units of the budget.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.driver = session.driver
        tables = session.tables
        penalties = map(_insert_penalty, tables.terminals, tables.recovery.ends_construct)
        self.costs = EditCosts(tables.recovery, array("i", penalties))
        self.work = 0

    def find(self, log_floor: int, budget: int) -> Repair | None:
        """The best repair that keeps the first `log_floor` entries of the log, if one is found.

        The driver must be stuck at an error, and is left there.
        """
        channel = self.session.channel
        guesses = channel.guess_count if channel else 0
        repair = self._find(log_floor, budget)
        if channel:
            self.work += _WORK_PER_GUESS * (channel.guess_count - guesses)
        return repair

    def _find(self, log_floor: int, budget: int) -> Repair | None:
        driver = self.driver
        error_position = driver.position
        if respelling := self._distant_respelling(log_floor):
            return respelling
        respellings = self._respellings(
            max(error_position - MAX_BACK_UP, 0), error_position + MAX_RESPELL_AHEAD
        )

        self._back_up(log_floor, MAX_BACK_UP)
        origin = driver.position  # The search counts its positions from here.
        log_length = driver.log_length
        backed_up = error_position - origin
        lookahead = Lookahead(self.session)
        search = RepairSearch(driver, self.costs, lookahead.token_at, backed_up)
        for position, keywords in respellings.items():
            search.respellings[position - origin] = [(word, RESPELL_COST) for word in keywords]
        search.begin()

        best: _Candidate | None = None
        max_cost = FORBIDDEN - 1
        while (cost := search.next_cost()) <= max_cost and search.work < budget:
            candidates = [
                _Candidate(0, cost, Repair(log_length, tuple(search.steps_of(repair))))
                for _, repair in search.explore(budget)[:MAX_CANDIDATES]
            ]
            if best:
                # A repair that also mends the next error gets further, but is no better for this.
                candidates = [
                    candidate
                    for candidate in candidates
                    if origin + _consumed_tokens(candidate.repair) < best.reach
                ]
            candidates.sort(key=lambda each: not self._deletes_last_comma(each.repair, backed_up))
            winner = self._furthest(candidates, error_position)
            lookahead.forget()
            self._go_back(origin, log_length)
            if winner and best is None:
                best = winner
                # To delete a lexical error costs nothing, and twice nothing would allow no rival.
                max_cost = 2 * (winner.cost) or USUAL_COST
            elif winner and best and winner.reach >= best.reach + MARGIN:
                best = winner
            if best and best.reach >= error_position + FAR_ENOUGH:
                break

        self.work += search.work
        self._go_back(origin, log_length)
        self.session.advance()
        return best.repair if best else None

    def _distant_respelling(self, log_floor: int) -> Repair | None:
        """Repairs a misspelt keyword that is on the error's line, but too far back for the search.

        In `whlie (a < b) {`, the error shows only at the brace.
        """
        driver = self.driver
        stream = self.session.stream
        error_position = driver.position
        first = min(error_position, stream.count) - 1
        while first > max(error_position - MAX_RESPELL_BACK_UP, 0):
            previous_start, _ = stream.span(first - 1)
            start, _ = stream.span(first)
            if "\n" in self.session.document.text[previous_start:start]:
                break
            first -= 1

        goal = error_position + min(HORIZONS)
        respellings = self._respellings(max(first, 0), error_position - MAX_BACK_UP - 1)
        for position, keywords in respellings.items():
            for keyword in keywords:
                self._back_up(log_floor, error_position - position)
                repair = Repair(driver.log_length, ((SKIP, keyword), (INSERT, keyword)))
                works = driver.position == position and self._reach(repair, goal) >= goal
                driver.undo(repair.log_length)
                self.session.advance()
                if works:
                    return repair
        return None

    def _deletes_last_comma(self, repair: Repair, backed_up: int) -> bool:
        """Whether a repair only deletes a comma just before the error.

        Such a repair wins a tie: `[1,]` more likely means `[1]` than a list that lacks an item.
        """
        operations = [operation for operation, _ in repair.steps]
        _, last_terminal = repair.steps[-1]
        is_comma = self.session.tables.terminals[last_terminal].text == ","
        return is_comma and operations == [SHIFT] * (backed_up - 1) + [SKIP]

    def _go_back(self, position: int, log_length: int) -> None:
        """Takes the driver, and a contextual lexer too, back to where the search begins."""
        self.driver.undo(log_length)
        if self.driver.contextual:
            self.session.stream.rewind(position)

    def _back_up(self, log_floor: int, distance: int) -> None:
        """Undoes that many tokens, but keeps at least `log_floor` entries of the log."""
        log = self.driver.log_array
        index = self.driver.log_length
        tokens = 0
        # It stops just after a shift, so the reductions that the next token caused are undone too.
        while index > log_floor and (tokens < distance or log[index - 1] >= 0):
            index -= 1
            if log[index] < 0:
                tokens += 1
        self.driver.undo(index)

    def _respellings(self, first: int, last: int) -> dict[int, list[int]]:
        """For the tokens from `first` to `last` that are not literals, the keywords they resemble."""
        tables = self.session.tables
        stream = self.session.stream
        costs = tables.recovery.insert_costs
        by_position = {}
        for position in range(first, min(last + 1, stream.count)):
            kind = stream.kinds[position]  # A lexer may have more kinds than the table.
            if 0 <= kind < len(costs) and tables.terminals[kind].text is None:
                keywords = near_keywords(tables, stream.spelling(position))
                by_position[position] = [word for word in keywords if costs[word] < FORBIDDEN]
        return by_position

    def _furthest(self, candidates: list[_Candidate], error_position: int) -> _Candidate | None:
        """The candidate after which parsing gets furthest past the error. The first wins a tie."""
        for horizon in HORIZONS:
            if not candidates or (horizon > FAR_ENOUGH and len(candidates) == 1):
                break
            # Candidates that reach the same token with the same stack would tie for ever, so only
            # the first of them is kept.
            distinct: dict[tuple[int, int, bytes], _Candidate] = {}
            for candidate in candidates:
                reach = self._reach(candidate.repair, error_position + horizon)
                top = self.driver.top
                states = self.driver.stack_array[max(top - _COMPARED_DEPTH, 0) : top + 1]
                distinct.setdefault((reach, top, states.tobytes()), candidate._replace(reach=reach))
            furthest = max(candidate.reach for candidate in distinct.values())
            if furthest <= error_position:
                return None
            candidates = [each for each in distinct.values() if each.reach == furthest]
            if furthest != error_position + horizon:
                break
        return candidates[0] if candidates else None

    def _reach(self, repair: Repair, limit: int) -> int:
        """Applies a repair, parses on up to `limit`, and returns the position; or -1 if it fails."""
        driver = self.driver
        position_before = driver.position
        outcome = driver.run(limit) if try_repair(self.session, repair) else None
        self.work += _WORK_PER_TRIAL + abs(driver.position - position_before) // _TOKENS_PER_WORK
        if outcome == ACCEPTED or (outcome == PAUSED and driver.position < limit):
            return _ALL_THE_WAY
        return min(driver.position, limit) if outcome in (STUCK, PAUSED) else -1


def _consumed_tokens(repair: Repair) -> int:
    return sum(operation != INSERT for operation, _ in repair.steps)
