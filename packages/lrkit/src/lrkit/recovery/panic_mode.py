"""When no cheap repair exists: close what is open, and skip until parsing can go on."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

from lrkit.recovery.cpct import Repair, apply
from lrkit.runtime.log import END, INSERT, PAUSED, SKIP, STUCK
from lrkit.runtime.session import Session
from lrkit.tables.recovery import FORBIDDEN

MAX_CLOSED = 16  # tokens inserted to get in step again, other than at the end
MAX_COMPLETION = 5_000_000
SHIFTS = 3


class _Exit(NamedTuple):
    cost: int
    read: int  # symbols of the rule that are on the stack
    left: int
    accepts: bool
    rest: Sequence[int]


def completion(
    session: Session, top: int, floor: int, seen: set[tuple[int, int]]
) -> list[int] | None:
    """The cheapest terminals that take the stack from `top` down to `floor`. At -1 it accepts.

    Dijkstra's algorithm over pairs of a depth and the state there, other than those `seen`.
    """
    table = session.tables.parse_table
    stack, moves, count = session.driver.stack_array, table.moves, 0
    exits: dict[int, list[_Exit]] = {}
    queue: list[tuple[int, int, int, int, Any]] = [(0, top, stack[top], 0, None)]
    while queue:
        cost, depth, row, _, path = heappop(queue)
        if depth <= floor:
            return _spell_out(session, path)
        if (depth, row) in seen:
            continue
        seen.add((depth, row))
        if row not in exits:
            exits[row] = _exits(session, row // table.width)
        for price, read, left, accepts, rest in exits[row]:
            if read <= depth:
                target = moves[stack[depth - read] + left]
                place = -1 if accepts else depth - read + 1
                if (place, target) not in seen:
                    count += 1
                    heappush(queue, (cost + price, place, target, count, (rest, path)))
    return None


def _exits(session: Session, state: int) -> list[_Exit]:
    """The cheapest way to finish each rule that a state is in the midst of."""
    table, facts = session.tables.parse_table, session.tables.recovery
    best: dict[tuple[int, int], _Exit] = {}
    for index in range(facts.kernel_offsets[state], facts.kernel_offsets[state + 1], 2):
        production, read = facts.kernel_items[index : index + 2]
        rest, left = table.right(production)[read:], table.left_sides[production]
        costs = [facts.cheapest_costs[symbol] for symbol in rest]
        known = best.get((read, left))
        if FORBIDDEN not in costs and (known is None or sum(costs) < known.cost):
            best[read, left] = _Exit(sum(costs), read, left, production < table.start_count, rest)
    return list(best.values())


def _spell_out(session: Session, path: Any) -> list[int] | None:
    table, facts = session.tables.parse_table, session.tables.recovery
    pending: list[int] = []
    while path is not None:
        rest, path = path
        pending += reversed(rest)
    terminals: list[int] = []
    while pending and len(terminals) < MAX_COMPLETION:
        symbol = pending.pop()
        if symbol < table.terminal_count:
            terminals.append(symbol)
        elif facts.cheapest_costs[symbol]:
            pending += reversed(table.right(facts.cheapest_productions[symbol]))
    return None if pending else terminals


def resynchronise(session: Session) -> Repair | None:
    """Skips the fewest tokens after which, with some open constructs closed, three more parse.

    Returns the inserts that close them, yet to be made, or None if there is no way to finish.
    """
    driver, first = session.driver, session.driver.position
    floor = max(driver.top - MAX_CLOSED, -1)
    closers = (completion(session, driver.top, floor, set()) or [])[:MAX_CLOSED]
    welcome = _first_tokens(session, closers)
    while (terminal := session.peek()) != END:
        if _is_welcome(session, terminal, welcome):
            count = _closers_needed(session, closers, driver.position == first)
            if count is not None:
                return _inserting(session, closers[:count])
        driver.discard(session.peek() if driver.contextual else terminal, SKIP)
    return _ending(session, completion(session, driver.top, -1, set()))


def _closers_needed(session: Session, closers: list[int], at_error: bool) -> int | None:
    driver = session.driver
    logged, goal, found = driver.logged, driver.position + SHIFTS, None
    for count in range(1 if at_error else 0, len(closers) + 1):
        if count and driver.step(closers[count - 1], INSERT) != PAUSED:
            break
        inserted = driver.logged
        if driver.run(goal) != STUCK:
            found = count
            break
        driver.undo(inserted)
    driver.undo(logged)
    return found


def _first_tokens(session: Session, closers: list[int]) -> dict[int, set[int]]:
    """By the lexer's context, the terminals that can come after some number of the closers."""
    driver = session.driver
    logged, found = driver.logged, {session.context(): set(driver.expected())}
    for terminal in closers:
        if driver.step(terminal, INSERT) == PAUSED:
            found.setdefault(session.context(), set()).update(driver.expected())
    driver.undo(logged)
    return found


def _is_welcome(session: Session, terminal: int, welcome: dict[int, set[int]]) -> bool:
    for context, terminals in welcome.items():
        if context:
            terminal = session.peek(context)
        if terminal in terminals or (session.channel and session.channel.may_vary(terminal)):
            return True
    return False


def abandon(session: Session) -> None:
    """Skips all the rest, and with it whatever has been begun that cannot be finished."""
    driver, stream = session.driver, session.stream
    session.skip_rest()
    seen: set[tuple[int, int]] = set()
    for top in reversed(range(driver.top + 1)):
        if (terminals := completion(session, top, -1, seen)) is not None:
            session.pop_to(top)
            ending = _ending(session, terminals)
            if ending and apply(session, ending) and session.advance():
                return
            break
    # Not even that can be done, so the whole input goes under one error node.
    count = min(driver.position, stream.count - 1)
    driver.undo(0)
    for terminal in stream.kinds[:count]:
        driver.discard(session.known(terminal), SKIP)


def _ending(session: Session, terminals: list[int] | None) -> Repair | None:
    """None if the grammar forbids or its precedence defeats the way to finish."""
    if terminals is None:
        return None
    repair = _inserting(session, terminals)
    works = apply(session, repair) and session.driver.allows(END)
    session.driver.undo(repair.logged)
    return repair if works else None


def _inserting(session: Session, terminals: list[int]) -> Repair:
    return Repair(session.driver.logged, tuple((INSERT, terminal) for terminal in terminals))
