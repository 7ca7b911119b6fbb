"""Builds the LR automaton of a grammar, by one of five methods.

`items` numbers the LR(0) items, and `core` describes a set of them. `core_kernel` makes those sets by
closure and goto, and `collection` holds them all. Read these four first. Each method (`lr0`, `slr`,
`lalr`, `ielr`, `lr1`) then turns the item sets into states that know on which terminals to reduce.
`machine` runs a method, and chooses among conflicting actions by the rules in `precedence`. `graph`
converts the result for networkx, and `lexer_states` copies the states that a contextual lexer must tell
apart. `cycle_collector` keeps Python's collector from slowing all this.

Symbols, productions, items and states are all numbers. A set of terminals is a bitset: an integer
in which bit `t` stands for terminal `t`. In the examples, `$` is the end of the input.
"""
