"""Turns what the kernels noticed during a scan into lexical errors with messages.

The kernels only record places, so a scan runs no user code and can be rewound freely. All offsets
here are those of the scanner's text, which has no splices.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice

from lexkit._copied.arguments import as_text
from lexkit._copied.source import describe_character, describe_undecodable, quote
from lexkit.rules import MAIN_MODE
from lexkit.scanner.compiled import CompiledLexer, matches_exactly
from lexkit.scanner.records import NO_FRAME, Scan
from lexkit.scanner.splices import SplicedText
from lexkit.scanner.tables import TIMED_OUT, UNMATCHED

# A lexical error: its start, end, code and message. lrkit's protocol asks for a plain tuple.
Problem = tuple[int, int, str, str]

# Decoding leaves a lone surrogate in place of each byte that is not UTF-8.
_UNDECODABLE = "[\udc80-\udcff]"

# How many characters at each end of a comment are enough to tell what sort of comment it is.
_COMMENT_SAMPLE = 200


def find_problems(
    lexer: CompiledLexer,
    scan: Scan,
    spliced: SplicedText,
    file_text: str | None,
    limit: int | None,
    for_parser: bool,
) -> list[Problem]:
    """The first `limit` lexical errors in order, or all, with offsets in the original text.

    `file_text` is that text if it may hold bytes that are not UTF-8, and otherwise None.
    """
    misaligned = "this line's indentation matches no enclosing block"
    problems = [
        *islice(_recorded_errors(lexer, scan), limit),
        *_unclosed_modes(lexer, scan, for_parser),
        *((offset, offset, "indentation", misaligned) for offset in scan.misaligned[:limit]),
    ]
    if file_text is not None:
        problems = _with_encoding_errors(problems, lexer, scan, spliced, file_text)
    in_order = sorted(
        (*spliced.original_span(start, end), code, message)
        for start, end, code, message in problems
    )
    return in_order[:limit]


def _recorded_errors(lexer: CompiledLexer, scan: Scan) -> Iterator[Problem]:
    """Unmatched text, timeouts, and the matches of rules with an `error`, in order."""
    if not scan.may_have_errors:
        return
    text = scan.text
    rules = lexer.rules
    rule_indices = lexer.tables.rule_indices
    for match in scan.recorded:
        contestant = match.contestant
        if contestant == UNMATCHED:
            message = _describe_unmatched(lexer, text[match.start : match.end])
            message += _mode_hint(lexer, scan, match.start)
            yield match.start, match.end, lexer.unmatched_code, message
        elif contestant == TIMED_OUT:
            message = "a pattern takes too long to match here, so the rest is not scanned"
            yield match.start, match.start + 1, "timeout", message
        elif (rule := rules[rule_indices[contestant]]).error is not None:
            start, end = match.start, match.end
            reason = rule.error(text[start:end]) if callable(rule.error) else rule.error
            # A match that became an `$error` token needs a message, even if the rule gives none.
            if reason is not None or not (rule.keep or rule.skip):
                message = as_text(reason or f"malformed {rule.kind}")
                yield start, end, rule.code or "malformed-token", message


def _describe_unmatched(lexer: CompiledLexer, text: str) -> str:
    if text[0] in "\"'`" and (kind := lexer.kind_opened_by(text[0])):
        return f"the {kind} that starts here is malformed or never closed"
    non_ascii = next((character for character in text if not character.isascii()), None)
    if non_ascii or len(text) == 1:
        return describe_character(non_ascii or text)
    return f"unexpected {quote(text)}"


def _mode_hint(lexer: CompiledLexer, scan: Scan, offset: int) -> str:
    """Words to add to an error about unmatched text, if another mode would have matched it."""
    modes = lexer.tables.modes
    if len(modes) == 1:
        return ""
    later = bisect_right(scan.mode_changes, offset, key=lambda change: change.start)
    frame = (
        scan.mode_changes[later].frame_before if later < len(scan.mode_changes) else scan.top_frame
    )
    if frame == NO_FRAME or not scan.frames[frame].mode:
        return ""
    character = scan.text[offset]
    if not any(
        MAIN_MODE in rule.modes and matches_exactly(rule, character) for rule in lexer.rules
    ):
        return ""
    return f"; the mode {modes[scan.frames[frame].mode]} is active here, and only {MAIN_MODE} takes that"


def _unclosed_modes(lexer: CompiledLexer, scan: Scan, for_parser: bool) -> Iterator[Problem]:
    """Each mode that a line end cut short, and the innermost that is open at the end of the text.

    A parser misses the closing token itself. So it is told only of the modes whose opener was
    recorded, such as a comment, which it never sees.
    """
    frames = scan.frames
    unclosed = []
    if scan.may_have_errors:
        unclosed = [frames[change.frame_before] for change in scan.mode_changes if change.is_forced]
    if scan.position >= len(scan.text):
        index = scan.top_frame
        # The text may end in the main mode, or in one that a line end would have left.
        while index != NO_FRAME and (
            frames[index].mode == 0 or lexer.line_end_leaves(frames[index].mode)
        ):
            index = frames[index].below
        if index != NO_FRAME:
            unclosed.append(frames[index])
    if unclosed and for_parser:
        recorded_starts = {match.start for match in scan.recorded}
        unclosed = [frame for frame in unclosed if frame.opener_start in recorded_starts]
    for frame in unclosed:
        start, end = frame.opener_start, frame.opener_end
        yield start, end, "unclosed", f"{quote(scan.text[start:end])} is never closed"


def _with_encoding_errors(
    problems: list[Problem],
    lexer: CompiledLexer,
    scan: Scan,
    spliced: SplicedText,
    original: str,
) -> list[Problem]:
    """Adds the errors for bytes that are not UTF-8.

    Such a byte is the likely cause of any other problem whose text holds it, so that one is dropped.
    """
    undecodable = list(_undecodable_bytes(lexer, scan))
    offsets = [start for start, _, _, _ in undecodable]
    unrelated = [
        (start, end, code, message)
        for start, end, code, message in problems
        if bisect_left(offsets, start) == bisect_left(offsets, end)
    ]
    reported = set(offsets)
    false_splices = [
        (start, end, code, message)
        for start, end, code, message in _doubtful_splices(lexer, scan, spliced, original)
        if start not in reported
    ]
    return unrelated + undecodable + false_splices


def _undecodable_bytes(lexer: CompiledLexer, scan: Scan) -> Iterator[Problem]:
    """The first byte in each token that is not UTF-8. In trivia and comments they do no harm."""
    text = scan.text
    search = re.compile(_UNDECODABLE).search
    byte = search(text, 0, scan.position)
    while byte:
        token = bisect_right(scan.starts, byte.start(), 0, scan.token_count) - 1
        resume_at = byte.end()
        if token >= 0 and byte.start() < scan.ends[token]:
            start, end = scan.starts[token], scan.ends[token]
            if harmful := search(lexer.without_comments(scan.kinds[token], text[start:end])):
                offset = start + harmful.start()
                yield offset, offset + 1, "encoding", describe_undecodable(harmful[0])
            resume_at = end
        byte = search(text, resume_at, scan.position)


def _doubtful_splices(
    lexer: CompiledLexer, scan: Scan, spliced: SplicedText, original: str
) -> Iterator[Problem]:
    """The splices that come right after a byte that is not UTF-8.

    In GBK or Shift JIS, a character can end in the byte of a backslash. At the end of a line comment
    it looks like a splice, and the comment would swallow the next line without a word.
    """
    if not lexer.splice:
        return
    text = scan.text
    for index, cut in enumerate(spliced.cuts):
        if "\udc80" <= text[cut - 1 : cut] <= "\udcff":
            # The cut may also be only the CR of a CRLF.
            is_splice = re.compile(lexer.splice).match(original, cut + spliced.shifts[index])
            if is_splice and not _inside_block_comment(lexer, scan, cut):
                cause = describe_undecodable(text[cut - 1])
                yield cut - 1, cut, "encoding", f"{cause}, or the line seems to be continued"


def _inside_block_comment(lexer: CompiledLexer, scan: Scan, offset: int) -> bool:
    """Whether a comment runs over `offset`, and would do so with a line end there too."""
    index = bisect_left(scan.recorded, offset, key=lambda match: match.start) - 1
    if index < 0:
        return False
    match = scan.recorded[index]
    if match.contestant < 0 or match.end <= offset:
        return False
    # Only the two ends are matched again, so that a long comment costs no more than a short one.
    head = scan.text[match.start : min(match.start + _COMMENT_SAMPLE, offset)]
    tail = scan.text[max(match.end - _COMMENT_SAMPLE, offset) : match.end]
    rule = lexer.rules[lexer.tables.rule_indices[match.contestant]]
    return rule.skip and matches_exactly(rule, f"{head}\n{tail}")
