"""Shows an automaton and a parse as textbooks do.

`automaton` has the public `Automaton`, with its item sets (`item`), its FIRST and FOLLOW sets and its
table. `dot` draws it. `trace` lists the steps of a parse. `tabular` writes tables as text for both.
"""
