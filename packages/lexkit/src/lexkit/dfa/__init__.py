"""Turns patterns into the table of one minimal DFA.

`backend` runs the stages, in this order:

    parser           reads each pattern into a tree, which `ast` defines
    nfa              builds an NFA from the trees, by Thompson's construction
    charset          divides the characters into classes that no pattern tells apart
    subsets_kernel   builds a DFA from the NFA, by the subset construction; `automaton` defines it
    minimise_kernel  merges the states that behave alike, by Hopcroft's algorithm
    layout           lays the result out as a `table` of integers, which the scan kernels read

The parser has three helpers: `characters` reads sets of characters, `unicode` finds the members of
the named ones, and `assertions` spells anchors as lookaround. If the DFA grows too large, `blame`
finds the patterns to leave out.
"""
