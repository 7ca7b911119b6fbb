"""When no cheap repair exists: close what is open, and skip until parsing can go on."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Any

from lrkit.recovery.facts import FORBIDDEN
from lrkit.recovery.repair import Repair, Step, apply
from lrkit.runtime.log import END, INSERT, PAUSED, SKIP, STUCK
from lrkit.runtime.session import Session

MAX_CLOSED = 16  # tokens inserted to get in step again, other than at the end
MAX_COMPLETION = 5_000_000


def completion(session: Session, levels: int | None = None) -> list[int] | None:
    """The cheapest terminals that finish the input, or just the top so many levels of the stack."""
    table, facts, driver = session.program.table, session.program.recovery, session.driver
    stack, floor = driver.stack_array, -1 if levels is None else max(driver.top - levels, -1)
    queue: list[tuple[int, int, int, int, Any]] = [(0, driver.top, stack[driver.top], 0, None)]
    seen, count = set(), 0
    while queue:
        cost, depth, row, _, path = heappop(queue)
        if depth <= floor:
            return _spell_out(session, path)
        if (depth, row) in seen:
            continue
        seen.add((depth, row))
        state = row // table.width
        for index in range(facts.kernel_offsets[state], facts.kernel_offsets[state + 1], 2):
            production, read = facts.kernels[index : index + 2]
            rest = table.right(production)[read:]
            costs = [facts.costs[symbol] for symbol in rest]
            if FORBIDDEN not in costs and read <= depth:
                below, count = depth - read, count + 1
                target = table.moves[stack[below] + table.lefts[production]]
                place = -1 if production < table.starts else below + 1
                heappush(queue, (cost + sum(costs), place, target, count, (rest, path)))
    return None


def _spell_out(session: Session, path: Any) -> list[int] | None:
    table, facts = session.program.table, session.program.recovery
    pending: list[int] = []
    while path is not None:
        rest, path = path
        pending += reversed(rest)
    terminals = []
    while pending and len(terminals) < MAX_COMPLETION:
        symbol = pending.pop()
        if symbol < table.terminals:
            terminals.append(symbol)
        elif facts.costs[symbol]:
            pending += reversed(table.right(facts.cheapest[symbol]))
    return None if pending else terminals


def resynchronise(session: Session) -> Repair | None:
    """Skips the fewest tokens after which, with some open constructs closed, three more parse."""
    driver = session.driver
    logged, skipped = driver.logged, []
    closers = (completion(session, MAX_CLOSED) or [])[:MAX_CLOSED]
    welcome = _first_tokens(session, closers)
    while (terminal := session.peek()) != END:
        if terminal in welcome or driver.contextual or session.channel:
            mark, goal = driver.logged, driver.position + 3
            for count in range(len(closers) + 1):
                if count and driver.step(closers[count - 1], INSERT) != PAUSED:
                    break
                inserted = driver.logged
                if (skipped or count) and driver.run(goal) != STUCK:
                    steps = (*skipped, *((INSERT, each) for each in closers[:count]))
                    return _unapplied(session, Repair(logged, steps))
                driver.undo(inserted)
            driver.undo(mark)
            terminal = session.peek()
        skipped.append((SKIP, terminal))
        driver.discard(terminal, SKIP)
    return _finish(session, logged, skipped)


def _first_tokens(session: Session, closers: list[int]) -> set[int]:
    driver = session.driver
    logged, found = driver.logged, set(driver.expected())
    for terminal in closers:
        if driver.step(terminal, INSERT) == PAUSED:
            found.update(driver.expected())
    driver.undo(logged)
    return found


def abandon(session: Session) -> Repair | None:
    """Skips all the rest."""
    driver = session.driver
    logged, skipped = driver.logged, []
    while (terminal := session.peek()) != END:
        skipped.append((SKIP, terminal))
        driver.discard(terminal, SKIP)
    return _finish(session, logged, skipped)


def _finish(session: Session, logged: int, skipped: list[Step]) -> Repair | None:
    """None if the grammar forbids or its precedence defeats the way to finish."""
    terminals = completion(session)
    inserts = tuple((INSERT, terminal) for terminal in terminals or ())
    works = terminals is not None and apply(session, Repair(session.driver.logged, inserts))
    works = works and session.driver.allows(END)
    repair = _unapplied(session, Repair(logged, (*skipped, *inserts)))
    return repair if works else None


def _unapplied(session: Session, repair: Repair) -> Repair:
    session.driver.undo(repair.logged)
    return repair
