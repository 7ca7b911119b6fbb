"""The codes of the warnings about a grammar. docs/conflicts.md explains each."""

# An author may mean what these warn of, so each of them says how to silence it.
GUESSED_CODES = (
    "comment-overlap",
    "greedy-token",
    "idle-label",
    "inactive-token",
    "labelled-punctuation",
    "lost-line-end",
    "shared-literal",
    "skip-overlap",
    "touching-keywords",
    "unlabelled-option",
)
# These say that a parse may go wrong, so loading raises them as Python warnings.
SERIOUS_CODES = (
    *GUESSED_CODES,
    "bare-alternation",
    "hidden-alternative",
    "run-together",
    "settled-conflicts",
    "shadowed-token",
    "unsupported",
)
# The rest are only listed in `Parser.warnings`.
WARNING_CODES = (
    *SERIOUS_CODES,
    "cycle",
    "idle-precedence",
    "invalid-yacc",
    "kept-brackets",
    "oversized-token",
    "rule-for-token",
    "unlabelled",
    "unproductive-rule",
    "unreachable-rule",
    "unused-rule",
    "unused-token",
)
