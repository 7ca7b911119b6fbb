"""Turns patterns into the table of one minimal DFA.

`backend` runs the stages, in this order:

    parser      reads each pattern into a tree, which `ast` defines
    nfa         builds an NFA from the trees, by Thompson's construction
    charset     divides the characters into classes that no pattern tells apart
    subsets     builds a DFA from the NFA, by the subset construction
    minimise    merges the states that behave alike, by Hopcroft's algorithm
    table       holds the result as arrays of integers, which the scan kernel reads
"""
