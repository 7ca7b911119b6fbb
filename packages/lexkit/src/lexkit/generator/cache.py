"""Keeps the programs of built lexers in the user's cache folder."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Collection, Sequence
from importlib.util import find_spec

from attrs import evolve

from lexkit._copied import disk_cache, storage
from lexkit.rules import Rule
from lexkit.scanner.tables import BLANK, INVOLVED, Program

Findings = tuple[tuple[int, str, str], ...]


def assemble_once(
    rules: Sequence[Rule],
    kinds: Sequence[int],
    backend: str,
    contexts: Sequence[Collection[str]],
    first_match: bool,
    use_cache: bool,
) -> tuple[Program, Findings]:
    """What `assemble` returns. Only a DFA is worth keeping, and only it is plain data."""
    entry = None
    if use_cache and backend == "dfa" and disk_cache.cache_is_on():
        described = [
            repr(evolve(rule, value=None, error=None if rule.error is None else ""))
            for rule in rules
        ]
        candidates = [sorted(context) for context in contexts]
        entry = disk_cache.CacheEntry(described, kinds, candidates, first_match, _regex_stamp())
        if found := entry.read():
            with contextlib.suppress(storage.StorageError):
                return restore(found, len(rules), max([1, *kinds]) + 1, len(contexts) + 1)
    from lexkit.generator.pipeline import assemble

    program, findings = assemble(rules, kinds, backend, contexts, first_match)
    if entry is not None:
        entry.write({"program": evolve(program, matcher=None), "findings": findings})
    return program, findings


def _regex_stamp() -> int:
    """Unicode classes come from `regex`. Importing it just to ask for its version would be slow."""
    spec = find_spec("regex")
    with contextlib.suppress(OSError):
        return os.stat(spec.origin).st_mtime_ns if spec and spec.origin else 0
    return 0


def restore(
    found: storage.Container, rules: int, kinds: int, contexts: int
) -> tuple[Program, Findings]:
    with storage.malformed_as_error():
        program: Program = found.part("program", Program)
        findings: Findings = found.part("findings", Findings)
        if not all(0 <= rule < rules for rule, _, _ in findings):
            raise ValueError("a warning names no rule")
        _validate(program, rules, kinds, contexts)
        if any(program.table.leftovers):
            import regex

            from lexkit.regex_backend import build

            try:
                program = evolve(
                    program, matcher=build(program.contestants, program.table.leftovers)
                )
            except regex.error as error:
                raise ValueError(error) from None
        return program, findings


def _validate(program: Program, rules: int, kinds: int, contexts: int) -> None:
    """The scan kernel checks no bounds."""
    contestants, groups = len(program.contestants), len(program.table.starts)
    program.table.validate(contestants, groups)
    ranges = (
        (program.owners, 0, rules + 1),
        (program.effects, min(BLANK, INVOLVED), kinds),
        (program.kinds, 1, kinds),
        (program.flags, 0, 256),
        (program.pushes, -1, len(program.modes)),
    )
    sound = (
        program.contexts == contexts
        and len(program.selection) == 2 * contexts * len(program.modes) > 0
        and all(0 <= group < groups for group in program.selection)
        and all(
            len(column) == contestants and all(low <= value < high for value in column)
            for column, low, high in ranges
        )
    )
    if not sound:
        raise ValueError("the program points outside itself")
