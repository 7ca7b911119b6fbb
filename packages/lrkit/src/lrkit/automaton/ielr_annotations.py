"""For IELR: which lookaheads of which kernel items can change the outcome of a contest further on.

Phase 2 of Denny and Malloy (2010). They annotate one terminal at a time. Here all the terminals
that a contest treats alike travel together as a bitset, which is what makes large grammars quick.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lrkit.automaton.collection import Collection, Core, State, union
from lrkit.automaton.precedence import Contest, contests, count_claims
from lrkit.grammar.model import members

MAX_STEPS = 2_000_000

ALWAYS = -1


class Annotation(NamedTuple):
    contest: Contest
    # For each claim: ALWAYS, or a bit for each kernel item whose lookahead would raise it.
    sources: tuple[int, ...]

    def raised(self, kernel: Sequence[int]) -> list[int]:
        """For each claim, the terminals for which it is raised, given the kernel's lookaheads."""
        return [ALWAYS if each == ALWAYS else union(kernel, each) for each in self.sources]


@lru_cache(maxsize=1 << 16)
def winner(contest: Contest, raised: int) -> tuple[int, int] | None:
    """The winner if only the claims with a bit in `raised` are made; None if nothing competes.

    Beside it stands the winner if ties under %precedence went to the reduction. Bison splits states
    for the sake of that one too, which does no harm, and we want its count.
    """
    claims = tuple(contest.claims[index] for index in members(raised))
    if not (claims or contest.shift):
        return None
    untied = tuple(claim._replace(verdict="reduce") if claim.tied else claim for claim in claims)
    return (
        Contest(contest.shift, claims).decide().winner,
        Contest(contest.shift, untied).decide().winner,
    )


def annotate(collection: Collection, lalr: Sequence[State]) -> list[dict[Annotation, int]]:
    """For each core, its annotations, each with its terminals."""
    found: list[dict[Annotation, int]] = [{} for _ in lalr]
    pending: list[tuple[int, Annotation, int]] = []
    steps = 0
    count_claims(collection, lalr)

    def add(number: int, contest: Contest, origins: list[tuple[int, int]], terminals: int) -> None:
        nonlocal steps
        steps += len(origins)
        if steps > MAX_STEPS:
            raise collection.past(f"{MAX_STEPS:,} steps of ielr", "the method lalr takes none")
        for sources, share in _partition(origins, terminals, lalr[number].lookaheads):
            annotation = Annotation(contest, sources)
            fresh = share & ~found[number].get(annotation, 0)
            if fresh and _can_vary(annotation):
                found[number][annotation] = found[number].get(annotation, 0) | fresh
                pending.append((number, annotation, fresh))

    for number, state in enumerate(lalr):
        alike: dict[Contest, int] = {}
        for terminal, contest in contests(collection.grammar, state):
            alike[contest] = alike.get(contest, 0) | 1 << terminal
        complete = {collection.items.production[i]: i for i in collection.complete(state.core)}
        for contest, terminals in alike.items():
            items = [[complete[claim.production]] for claim in contest.claims]
            add(number, contest, [origin(collection, state.core, i) for i in items], terminals)

    predecessors: list[list[Core]] = [[] for _ in lalr]
    for state in lalr if pending else ():
        for target in state.transitions.values():
            predecessors[target].append(state.core)
    while pending:
        number, (contest, sources), terminals = pending.pop()
        kernel = list(lalr[number].core.kernel)
        before = [None if s == ALWAYS else [kernel[i] - 1 for i in members(s)] for s in sources]
        for core in predecessors[number]:
            origins = [(ALWAYS, 0) if i is None else origin(collection, core, i) for i in before]
            add(core.number, contest, origins, terminals)
    return found


def origin(collection: Collection, core: Core, items: list[int]) -> tuple[int, int]:
    """The lookaheads that some of the items always have, and the kernel items that give more."""
    always = sources = 0
    for item in items:
        slot = collection.slot(core, item)
        size = len(core.kernel)
        own, inherited = (0, 1 << slot) if slot < size else core.flow[slot - size]
        always |= own
        sources |= inherited
    return always, sources


def _partition(
    origins: list[tuple[int, int]], terminals: int, lookaheads: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], int]]:
    """Splits the terminals by whether each claim is raised always, sometimes or never."""
    parts: list[tuple[tuple[int, ...], int]] = [((), terminals)]
    for always, sources in origins:
        sometimes = union(lookaheads, sources) & ~always if terminals & ~always else 0
        cases = ((ALWAYS, always), (sources, sometimes), (0, ~(always | sometimes)))
        parts = [
            ((*chosen, case), share & mask)
            for chosen, share in parts
            for case, mask in cases
            if share & mask
        ]
    return (part for part in parts if max(part[0]) > 0)


def _can_vary(annotation: Annotation) -> bool:
    """Whether splitting states could change the winner; in the paper, "not split-stable".

    Having no winner counts as an outcome. States that differ only so may merge, but the lookahead
    must still be tracked, since a state further on may merge with one that another claim wins.
    """
    contest, sources = annotation
    certain = sum(1 << index for index, each in enumerate(sources) if each == ALWAYS)
    possible = [1 << index for index, each in enumerate(sources) if each > 0]
    winners = {winner(contest, certain | extra) for extra in (0, *possible, sum(possible))}
    return len(winners) > 1
