"""Texts with one fault each, and a count of the times that recovery fell back on panic mode."""

from contextlib import contextmanager
from unittest.mock import patch

import lrkit
from lrkit.recovery import panic_mode

FAULTS = ("delete", "insert", "swap")


def damaged(text, tokens, fault, chance):
    """One of `tokens` deleted, copied to before another, or swapped with the one after it."""
    index = chance.randrange(len(tokens) - 1)
    this, following = tokens[index : index + 2]
    before, after = text[: this.start], text[this.end :]
    if fault == "delete":
        return f"{before} {after}"
    if fault == "insert":
        return f"{before} {chance.choice(tokens).text} {this.text}{after}"
    between = text[this.end : following.start]
    return f"{before} {following.text} {between} {this.text} {text[following.end :]}"


def broken(parser, text, tokens, count, chance):
    """So many damaged texts that no longer parse, each kind of fault in turn."""
    while count:
        candidate = damaged(text, tokens, FAULTS[count % 3], chance)
        try:
            parser.parse(candidate)
        except lrkit.ParseError:
            count -= 1
            yield candidate


@contextmanager
def panic_mode_uses():
    """Gives a function that says how often it has been used, whether or not it skipped anything."""
    with (
        patch.object(panic_mode, "resynchronise", wraps=panic_mode.resynchronise) as one,
        patch.object(panic_mode, "abandon", wraps=panic_mode.abandon) as other,
    ):
        yield lambda: one.call_count + other.call_count
