"""The tables that a scan runs on. They are data only: `generator` fills them.

The scanner chooses among *contestants*, which are literals and patterns with a priority. Most rules
have one contestant. A *group* is a set of contestants that compete for the text at a position.
Which group is in force depends on the mode, on the parser's context, and on whether the position is
at the start of a line. `generator/priorities.py` makes the contestants and the groups.
"""

from __future__ import annotations

from array import array

from attrs import frozen

from lexkit.dfa.table import DfaTable
from lexkit.protocols import Contestant, Matcher

# Every lexer has these two kinds: the end of input, and a lexical error.
END = 0
ERROR = 1
RESERVED_KINDS = ("$end", "$error")

# A *fast action* tells the scanner's fast loop what to do with a match. It is the kind of the token
# to emit, if that is all there is to do, or else one of these.
DROP = -1  # The match is white space to skip.
SEE_FLAGS = -2  # The match needs more work, which its flags and its pushed mode describe.

# The flags of a contestant.
SKIP = 1  # Its matches are trivia.
RECORD = 2  # Its matches are recorded for later: they are comments, or may be errors.
HAS_ERROR = 4  # Its rule has an `error`.
POP = 8  # It leaves the current mode.
LINE_START = 16  # It applies only to the first token of a line.
WORD_GUARD = 32  # If it wins, a keyword would split a word, so this counts as no match.

NO_MODE = -1

# These stand in place of a contestant where none has won.
UNMATCHED = -1
TIMED_OUT = -2


@frozen(eq=False, repr=False)
class ScannerTables:
    """Everything that the scan kernel reads.

    Attributes:
        dfa: Finds the winning contestant of a group, among all but its fallbacks.
        fallback_matcher: Finds the winner among the fallbacks. It is None if there are none.
        contestants: The contestants of all groups. Of two equal matches, the lower index wins.
        modes: The name of each mode. Scanning starts in mode 0.
        context_count: The count of contexts. It includes context 0, which admits every rule.
        has_line_start_rules: Whether any rule applies only at the start of a line.
        group_table: The group in force is at `(mode * context_count + context) * 2 + mid_line`,
            where `mid_line` is 1 if a token precedes on the same line, and 0 otherwise.
        rule_indices: For each contestant, the index of its rule. A word guard has no rule, and gets
            the index after the last.
        fast_actions: For each contestant, its fast action.
        kinds: For each contestant, the kind of its tokens.
        flags: For each contestant, its flags.
        pushed_modes: For each contestant, the mode that it enters, or NO_MODE.
    """

    dfa: DfaTable
    fallback_matcher: Matcher | None
    contestants: tuple[Contestant, ...]
    modes: tuple[str, ...]
    context_count: int
    has_line_start_rules: bool
    group_table: array[int]
    rule_indices: array[int]
    fast_actions: array[int]
    kinds: array[int]
    flags: array[int]
    pushed_modes: array[int]
