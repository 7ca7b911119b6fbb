"""Builds the LR automaton of a grammar, by one of five methods.

`items` numbers the LR(0) items, and `collection` groups them into the LR(0) item sets. Read these
two first. Each method (`lr0`, `slr`, `lalr`, `ielr`, `lr1`) then turns the item sets into states
that know on which terminals to reduce. `machine` runs a method, and chooses among conflicting
actions by the rules in `precedence`. `graph` converts the result for networkx.

Symbols, productions, items and states are all numbers. A set of terminals is a bitset: an integer
in which bit `t` stands for terminal `t`. In the examples, `$` is the end of the input.
"""
