"""What error recovery needs to know of a grammar, beyond its parse table."""

from __future__ import annotations

from array import array

from attrs import frozen

USUAL_COST = 10  # Inserting or deleting a token costs this, unless the grammar says otherwise.
FORBIDDEN = 1 << 30  # The cost of an edit that is never made.


@frozen(eq=False, repr=False)
class RecoveryTables:
    """The costs of edits, and what it takes to finish the constructs that are open.

    Attributes:
        insert_costs: For each terminal, the cost of inserting it.
        delete_costs: For each terminal, the cost of deleting it.
        openers: For each terminal, the terminals that it closes: `(` for `)`, or `do` and `if`
            for `end`.
        ends_construct: For each terminal, 1 if it ends a construct, as `;` and `}` do. Panic mode
            resumes at these.
        indentation_terminals: The newline, indent and dedent terminals; none without `%indent`.
        cheapest_costs: For each symbol, the least cost of inserting a string that it derives.
        cheapest_productions: For each symbol, the production that starts that derivation, or -1.
        kernel_offsets: The kernel of state `s` is at `kernel_offsets[s]` up to
            `kernel_offsets[s + 1]` in `kernel_items`.
        kernel_items: Two numbers for each kernel item: its production, and the position of its dot.
    """

    insert_costs: array[int]
    delete_costs: array[int]
    openers: tuple[tuple[int, ...], ...]
    ends_construct: array[int]
    indentation_terminals: tuple[int, ...]
    cheapest_costs: array[int]
    cheapest_productions: array[int]
    kernel_offsets: array[int]
    kernel_items: array[int]
