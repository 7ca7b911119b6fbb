"""Syntax errors: repairing them, and putting them into words.

`strategy` is the way in. At each error it tries three methods in turn:

1. `error_token`: yacc's recovery, if the grammar has a rule with `error` that applies.
2. `cpct`: a search for the cheapest inserts and deletes, with `cpct_kernel`,
   `containers_kernel`, `lookahead` and `spelling`.
3. `panic_mode`: to close what is open, and skip tokens until parsing can go on.

`edits` applies a repair to the driver, and `messages` makes a diagnostic of it. `cascades` notices
the errors that only follow from an earlier one. Valid input needs none of this folder.
"""
