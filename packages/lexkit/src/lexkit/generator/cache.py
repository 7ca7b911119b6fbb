"""Keeps the tables of built lexers in the user's cache folder.

Only the tables of the `dfa` backend are kept: they are slow to build, and they are plain data.
"""

from __future__ import annotations

import contextlib
import os
from array import array
from collections.abc import Sequence
from importlib.util import find_spec

from attrs import evolve

from lexkit._copied import disk_cache, storage
from lexkit.rules import Context, LintWarning, Rule
from lexkit.scanner.tables import ERROR, NO_MODE, SEE_FLAGS, ScannerTables


def load_or_build_tables(
    rules: Sequence[Rule],
    rule_kinds: Sequence[int],
    backend: str,
    contexts: Sequence[Context],
    first_match: bool,
    use_cache: bool,
) -> tuple[ScannerTables, tuple[LintWarning, ...]]:
    """What `pipeline.build_tables` returns for these arguments, from the cache if it is there."""
    entry = None
    # An entry holds priorities as decimal text, and Python may refuse to write over 640 digits.
    can_be_written = all(rule.priority.bit_length() < 2000 for rule in rules)
    if use_cache and can_be_written and backend == "dfa" and disk_cache.cache_is_on():
        entry = disk_cache.CacheEntry(
            [_cache_key(rule) for rule in rules],
            rule_kinds,
            [[sorted(kinds) for kinds in context] for context in contexts],
            first_match,
            _regex_stamp(),
        )
        if container := entry.read():
            kind_count = max([ERROR, *rule_kinds]) + 1
            # A damaged entry costs only a rebuild.
            with contextlib.suppress(storage.StorageError):
                return _load(container, len(rules), kind_count, len(contexts) + 1)
    # This imports `regex` and the DFA construction, which a lexer from the cache does not need.
    from lexkit.generator.pipeline import build_tables

    tables, warnings = build_tables(rules, rule_kinds, backend, contexts, first_match)
    if entry is not None:
        entry.write({"tables": evolve(tables, fallback_matcher=None), "warnings": warnings})
    return tables, warnings


def _cache_key(rule: Rule) -> str:
    """The rule without its functions, whose `repr` differs from run to run.

    The tables depend on whether a rule has an `error`, but not on what it is.
    """
    return repr(evolve(rule, value=None, error=None if rule.error is None else ""))


def _regex_stamp() -> int:
    """A number that changes when `regex` is upgraded, which may change its Unicode properties.

    To import `regex` just to ask for its version would be slow.
    """
    spec = find_spec("regex")
    with contextlib.suppress(OSError):
        return os.stat(spec.origin).st_mtime_ns if spec and spec.origin else 0
    return 0


def _load(
    container: storage.Container, rule_count: int, kind_count: int, context_count: int
) -> tuple[ScannerTables, tuple[LintWarning, ...]]:
    """Reads and checks a cache entry, or raises `StorageError`."""
    with storage.malformed_as_error():
        tables: ScannerTables = container.part("tables", ScannerTables)
        stored = container.part("warnings", tuple[tuple[int, str, str], ...])
        warnings = tuple(LintWarning(*fields) for fields in stored)
        if not all(0 <= warning.rule < rule_count for warning in warnings):
            raise ValueError("a warning names no rule")
        _validate(tables, rule_count, kind_count, context_count)
        # A matcher is not plain data, so it is built again.
        if any(tables.dfa.fallbacks):
            import regex

            from lexkit import regex_backend

            try:
                matcher = regex_backend.build(tables.contestants, tables.dfa.fallbacks)
            except regex.error as error:
                raise ValueError(error) from None
            tables = evolve(tables, fallback_matcher=matcher)
        return tables, warnings


def _validate(tables: ScannerTables, rule_count: int, kind_count: int, context_count: int) -> None:
    """Raises `ValueError` unless every index is in range. The compiled kernel checks no bounds."""
    contestant_count = len(tables.contestants)
    group_count = len(tables.dfa.start_rows)
    tables.dfa.validate(contestant_count, group_count)

    def fits(column: array[int], low: int, high: int) -> bool:
        """Whether there is a value for each contestant, and all are in `range(low, high)`."""
        return len(column) == contestant_count and all(low <= value < high for value in column)

    is_sound = (
        tables.context_count == context_count
        and len(tables.group_table) == 2 * context_count * len(tables.modes) > 0
        and all(0 <= group < group_count for group in tables.group_table)
        and fits(tables.rule_indices, 0, rule_count + 1)
        and fits(tables.fast_actions, SEE_FLAGS, kind_count)
        and fits(tables.kinds, ERROR, kind_count)
        and fits(tables.flags, 0, 256)
        and fits(tables.pushed_modes, NO_MODE, len(tables.modes))
    )
    if not is_sound:
        raise ValueError("the scanner's tables point outside themselves")
