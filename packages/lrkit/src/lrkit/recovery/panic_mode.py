"""Panic mode: the recovery for an error at which the search found no repair within its budget.

The textbook's panic mode pops the stack and skips to a synchronising token. This one keeps what has
been parsed. It works out a *completion*: the cheapest terminals that would finish the constructs
that are open. After `{ f(x` in C, that is `) ; }`. It then skips tokens until parsing can go on
after some first part of the completion, and inserts that part.

If the input cannot be finished that way, `abandon` pops the stack after all.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

from lrkit.recovery.edits import Repair, try_repair
from lrkit.runtime.log import END, INSERT, PAUSED, SKIP, STUCK
from lrkit.runtime.session_kernel import Session
from lrkit.tables.recovery import FORBIDDEN

# To resume before the end of input, at most this many tokens are inserted, and the completion goes
# only this many levels down the stack.
MAX_CLOSERS = 16
MAX_COMPLETION = 5_000_000  # A completion of more terminals than this counts as impossible.
REQUIRED_SHIFTS = 3  # Parsing has resumed once this many tokens in a state parse.

_ACCEPTED_DEPTH = -1  # The depth of the stack that stands for an accepted input.


class _OpenItem(NamedTuple):
    """A kernel item A → α • β, seen as a way to finish a construct: insert β, and reduce to A.

    Attributes:
        cost: The least cost of inserting a string that β derives.
        dot: The length of α, which is how many states the reduction pops from the present stack.
        left_side: The symbol A.
        accepts: Whether the production is an augmented one, so that the input is then complete.
        rest: The symbols β.
    """

    cost: int
    dot: int
    left_side: int
    accepts: bool
    rest: Sequence[int]


def resynchronise(session: Session) -> Repair | None:
    """Skips the fewest tokens after which, with some constructs closed, parsing can go on.

    Returns the inserts that close those constructs, which the caller must apply. Returns None if it
    reached the end of input and found no way to finish.
    """
    driver = session.driver
    error_position = driver.position
    goal_depth = max(driver.top - MAX_CLOSERS, _ACCEPTED_DEPTH)
    closers = (_completion(session, driver.top, goal_depth, set()) or [])[:MAX_CLOSERS]
    resume_terminals = _resume_terminals(session, closers)
    while (terminal := session.peek()) != END:
        if _may_resume(session, terminal, resume_terminals):
            count = _closers_needed(session, closers, driver.position == error_position)
            if count is not None:
                return _insertion(session, closers[:count])
        # `_may_resume` may have read the token in another context, so it is read again.
        driver.discard(session.peek() if driver.contextual else terminal, SKIP)
    return _ending(session, _completion(session, driver.top, _ACCEPTED_DEPTH, set()))


def abandon(session: Session) -> None:
    """Ends the parse: skips the rest of the input, and pops whatever cannot be finished."""
    driver = session.driver
    stream = session.stream
    session.skip_rest()
    visited: set[tuple[int, int]] = set()  # Shared, because what failed once would fail again.
    for top in reversed(range(driver.top + 1)):
        if (terminals := _completion(session, top, _ACCEPTED_DEPTH, visited)) is not None:
            session.pop_to(top)
            ending = _ending(session, terminals)
            if ending and try_repair(session, ending) and session.advance():
                return
            break
    # Not even that can be done, so the whole input goes under one error node.
    count = min(driver.position, stream.count - 1)
    driver.undo(0)
    for kind in stream.kinds[:count]:
        driver.discard(session.as_terminal(kind), SKIP)


def _completion(
    session: Session, top: int, goal_depth: int, visited: set[tuple[int, int]]
) -> list[int] | None:
    """The cheapest terminals that reduce the stack from the index `top` down to `goal_depth`.

    This is Dijkstra's algorithm. A vertex is a depth of the stack and the state there, and an edge
    finishes one of that state's kernel items. Vertices in `visited` are avoided, and new ones are
    added to it.
    """
    table = session.tables.parse_table
    stack = session.driver.stack_array
    items_by_state: dict[int, list[_OpenItem]] = {}
    serial = 0  # It breaks ties, so that the heap never compares paths.
    # A path is a linked list, last edge first, of the symbols to insert: `(rest, earlier path)`.
    queue: list[tuple[int, int, int, int, Any]] = [(0, top, stack[top], serial, None)]
    while queue:
        cost, depth, state, _, path = heappop(queue)
        if depth <= goal_depth:
            return _derive_terminals(session, path)
        if (depth, state) in visited:
            continue
        visited.add((depth, state))
        if state not in items_by_state:
            items_by_state[state] = _open_items(session, state)
        for item_cost, dot, left_side, accepts, rest in items_by_state[state]:
            if dot <= depth:
                new_state = table.move(stack[depth - dot], left_side)
                new_depth = _ACCEPTED_DEPTH if accepts else depth - dot + 1
                if (new_depth, new_state) not in visited:
                    serial += 1
                    heappush(queue, (cost + item_cost, new_depth, new_state, serial, (rest, path)))
    return None


def _open_items(session: Session, state: int) -> list[_OpenItem]:
    """A state's kernel items that can be finished. Of those with one effect, only the cheapest."""
    table = session.tables.parse_table
    recovery = session.tables.recovery
    cheapest: dict[tuple[int, int], _OpenItem] = {}
    for index in range(recovery.kernel_offsets[state], recovery.kernel_offsets[state + 1], 2):
        production, dot = recovery.kernel_items[index : index + 2]
        left_side = table.left_sides[production]
        rest = table.right(production)[dot:]
        costs = [recovery.cheapest_costs[symbol] for symbol in rest]
        rival = cheapest.get((dot, left_side))
        if FORBIDDEN not in costs and (rival is None or sum(costs) < rival.cost):
            accepts = production < table.start_count
            cheapest[dot, left_side] = _OpenItem(sum(costs), dot, left_side, accepts, rest)
    return list(cheapest.values())


def _derive_terminals(session: Session, path: Any) -> list[int] | None:
    """The cheapest terminals that the symbols of a path derive, or None if they are too many."""
    table = session.tables.parse_table
    recovery = session.tables.recovery
    pending: list[int] = []  # The next symbol is the last.
    while path is not None:
        rest, path = path
        pending += reversed(rest)
    terminals: list[int] = []
    while pending and len(terminals) < MAX_COMPLETION:
        symbol = pending.pop()
        if symbol < table.terminal_count:
            terminals.append(symbol)
        elif recovery.cheapest_costs[symbol]:  # A symbol of no cost derives the empty string.
            pending += reversed(table.right(recovery.cheapest_productions[symbol]))
    return None if pending else terminals


def _resume_terminals(session: Session, closers: list[int]) -> dict[int, set[int]]:
    """The terminals that can come after some first part of the closers, by the lexer's context."""
    driver = session.driver
    log_length = driver.log_length
    by_context = {session.context(): set(driver.expected())}
    for terminal in closers:
        if driver.step(terminal, INSERT) == PAUSED:
            by_context.setdefault(session.context(), set()).update(driver.expected())
    driver.undo(log_length)
    return by_context


def _may_resume(session: Session, terminal: int, resume_terminals: dict[int, set[int]]) -> bool:
    """A quick test of the next token, which spares most tokens the trials of `_closers_needed`."""
    for context, terminals in resume_terminals.items():
        if context:
            terminal = session.peek(context)
        if terminal in terminals:
            return True
        if session.channel is not None and session.channel.is_reclassifiable(terminal):
            return True
    return False


def _closers_needed(session: Session, closers: list[int], at_error: bool) -> int | None:
    """The fewest closers after which parsing can go on from the next token, or None."""
    driver = session.driver
    log_length = driver.log_length
    goal = driver.position + REQUIRED_SHIFTS
    needed = None
    # At the error itself, it is known that parsing cannot go on with none.
    for count in range(1 if at_error else 0, len(closers) + 1):
        if count and driver.step(closers[count - 1], INSERT) != PAUSED:
            break
        after_closers = driver.log_length
        if driver.run(goal) != STUCK:
            needed = count
            break
        driver.undo(after_closers)
    driver.undo(log_length)
    return needed


def _ending(session: Session, completion: list[int] | None) -> Repair | None:
    """The repair that inserts a completion, if there is one and the input can end after it.

    It has to be tried, because precedence can remove moves that the items promise.
    """
    if completion is None:
        return None
    repair = _insertion(session, completion)
    works = try_repair(session, repair) and session.driver.allows(END)
    session.driver.undo(repair.log_length)
    return repair if works else None


def _insertion(session: Session, terminals: list[int]) -> Repair:
    return Repair(session.driver.log_length, tuple((INSERT, terminal) for terminal in terminals))
