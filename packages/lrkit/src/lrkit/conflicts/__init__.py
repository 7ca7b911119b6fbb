"""Explains the conflicts of an automaton: an example of each, its likely cause, and a fix.

`counts` only counts conflicts, and every build uses it. The other modules explain them, in order:

1. `counterexamples` finds the examples. It uses `paths` to reach the conflict's state,
   `unifying_search` to prove an ambiguity, and `derivations` to turn the results into trees.
2. `causes` names the likely cause of each conflict.
3. `fixes` suggests a fix for each group of conflicts. `precedence_guess` proposes the precedence
   declarations for it, and `notation` writes them in the format of the author's file.
4. `report` runs these steps, and makes the `Conflict` objects and the diagnostics.
"""
