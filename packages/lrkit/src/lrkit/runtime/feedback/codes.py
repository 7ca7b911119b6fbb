"""The special numbers that the kernels of feedback pass to one another.

A compiled module hides its own constants, so the shared ones are here.
"""

NO_NAME = 0  # No text has this number in a `NameTable`.

# These stand in place of a terminal.
NO_TERMINAL = -1  # There is no assignment, or no guess.
ASK_FEEDBACK = -2  # A `FeedbackKernel` leaves the guess to its feedback.

# A *cell* is something whose changes are in a channel's journal. A name's number is the cell that
# holds its assignment, which is 0 for none and otherwise its terminal plus 1. There are two more:
KERNEL_STATE = NO_NAME  # The state of the `FeedbackKernel`, as one integer.
PYTHON_STATE = -1  # The feedback's `state`, whose old values are in `Channel.old_states`.
