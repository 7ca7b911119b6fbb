"""Set LEXKIT_SEEDS to run more than the few hundred seeds that are quick."""

import os
from random import Random
from unittest import mock

import pytest
import regex

from lexkit import Rule, parser_plugin
from lexkit.api.lexer import from_compiled
from lexkit.dfa.table import IF_FALSE, TEST, TRY_FALLBACKS, WINNER
from tests.lexkit import random_rules
from tests.lexkit.random_rules import quiet_lexer, read_in_contexts, spec

SEEDS = int(os.environ.get("LEXKIT_SEEDS", 200))


def spans(lexer, text, **options):
    return [(token.kind, token.start, token.end) for token in lexer.tokenize(text, **options)]


def too_slow(oracle, text):
    """Backtracking can be exponential, and then there is no oracle.

    The limit is far below the real one, so that a match which is not too slow now never will be.
    """
    with mock.patch("lexkit.regex_backend.TIMEOUT_SECONDS", 0.2):
        return any(error.code == "timeout" for error in oracle.tokenize(text).errors)


def test_random_rules_give_the_same_tokens():
    matched = 0
    for seed in range(SEEDS):
        random = Random(seed)
        rules = random_rules.rules(random)
        dfa, oracle = quiet_lexer(rules), quiet_lexer(rules, backend="regex")
        for _ in range(8):
            text = random_rules.text(random)
            if too_slow(oracle, text):
                break
            expected = spans(oracle, text, trivia=True)
            assert spans(dfa, text, trivia=True) == expected, (seed, rules, text)
            assert "".join(text[start:end] for _, start, end in expected) == text
            matched += sum(kind != "$error" for kind, _, _ in expected)
    assert matched > 20 * SEEDS


@pytest.mark.parametrize("first_match", [False, True])
def test_random_contexts_give_the_same_tokens(first_match):
    for seed in range(SEEDS // 4):
        random = Random(f"contexts {seed}")
        rules = random_rules.rules(random)
        contexts = [[rule.kind for rule in rules if random.random() < 0.6] for _ in range(3)]
        given = spec(rules, contexts, first_match=first_match)
        dfa, oracle = parser_plugin.dfa(given), parser_plugin.regex(given)
        for _ in range(8):
            text, order = random_rules.text(random), random.choices(range(4), k=5)
            if too_slow(from_compiled(oracle.compiled, "regex"), text):
                break
            expected = read_in_contexts(oracle, text, order)
            assert read_in_contexts(dfa, text, order) == expected, (seed, rules, text)


def by_the_book(rules, text):
    """The choice among rules, written without the groups or the kernel that both backends share."""
    position, found = 0, []
    patterns = [
        regex.compile(regex.escape(r.text) if r.literal else r.text, regex.I * r.ignore_case)
        for r in rules
    ]
    while position < len(text):
        ranks = [
            (rule.priority, match.end(), rule.literal, -index)
            for index, (rule, pattern) in enumerate(zip(rules, patterns, strict=True))
            if (match := pattern.match(text, position)) and match.end() > position
        ]
        if ranks:
            _, end, _, index = max(ranks)
            found.append((rules[-index].kind, position, end))
        elif found and found[-1][0] == "$error":
            found[-1] = ("$error", found[-1][1], end := position + 1)
        else:
            found.append(("$error", position, end := position + 1))
        position = end
    return found


def test_long_texts_follow_the_rules_of_choice():
    # Long runs make the scanner back up far enough to use its memory of failures.
    patterns = [
        "a*b",
        "(?:aa)+c",
        "a",
        "[ab]+?c",
        "b(?:ab)*d",
        "(?:a|b){3}",
        "汉+é",
        "汉",
        "c(?=a)",
        "(?:(?!bc)[ab])+d",
        "a+(?<!ba)b(?=a*c)",
        r"a+(b|汉)\1",
        r"(a)b*\1",
    ]
    for seed in range(SEEDS // 4):
        random = Random(seed)
        rules = [
            Rule(pattern, pattern, priority=random.choice([0, 0, 0, 1]))
            for pattern in random.sample(patterns, 4)
        ]
        pieces = random.choices(["a", "a", "ab", "b", "c", "d", "汉", "é", "?"], k=10)
        text = "".join(piece * random.choice([1, 1, 2, 33, 70]) for piece in pieces)
        assert spans(quiet_lexer(rules), text) == by_the_book(rules, text), (seed, rules, text)


@pytest.mark.parametrize("backend", ["dfa", "regex"])
@pytest.mark.parametrize(
    ("pattern", "text", "matched"),
    [
        ("a|ab", "ab", "a"),
        ("<.*?>", "<a><b>", "<a>"),
        ("(?:a|ab)(?:c|bcd)", "abcd", "abcd"),
        ("x(?:|a)*", "xaa", "x"),
        ("x(?:a*?)*b", "xaab", "xaab"),
        ("a{2,3}?", "aaa", "aa"),
        ("a{,2}b{", "aab{", "aab{"),
        ("(?i)ks", "Kſ", "Kſ"),
        ("(?i:b)|[^a]", "A", "A"),
        (r"\p{1,}", "pp", "pp"),
        (r"(?i)\p{Greek}|ß", "µ", "µ"),
        ("(?x) a b # why\n c", "abc", "abc"),
        (r"\p{Deseret}+", "𐐀𐐨a", "𐐀𐐨"),
        (r"(['/])\w*\1", "/a/'", "/a/"),
        (r"\((?:[^()]|(?R))*\)", "(a(b))c)", "(a(b))"),
    ],
)
def test_a_pattern_means_what_it_does_to_a_backtracking_engine(backend, pattern, text, matched):
    token = quiet_lexer([Rule("T", pattern)], backend=backend).tokenize(text)[0]
    assert (token.kind, token.text) == ("T", matched)


def distinguishable_rows(table):
    """Moore's refinement of the reachable rows, and of row 0, which stands for failure."""
    labels, targets, pending = {}, {}, [0, *table.start_rows]
    while pending:
        row = pending.pop()
        if row in targets:
            continue
        test, if_true, if_false = table.moves[row + TEST : row + IF_FALSE + 1]
        if test == TRY_FALLBACKS:
            labels[row], targets[row] = "fallbacks", [if_true]
        elif test:
            # A test that can never hold has an empty row of its own, which is as good as row 0.
            start = abs(test)
            is_empty = table.moves[start : start + table.width] == table.moves[: table.width]
            labels[row] = "ahead" if test > 0 else "behind"
            targets[row] = [0 if is_empty else start, if_true, if_false]
        else:
            labels[row], targets[row] = table.moves[row + WINNER], table.targets(row)
        pending += targets[row]
    block, blocks = labels, 0
    while len(set(block.values())) > blocks:
        blocks, numbers = len(set(block.values())), {}
        block = {
            row: numbers.setdefault((block[row], *map(block.get, moves)), len(numbers))
            for row, moves in targets.items()
        }
    return blocks, len(targets)


def test_no_two_states_of_the_dfa_are_equivalent():
    for seed in range(SEEDS // 2):
        tables = quiet_lexer(random_rules.rules(Random(seed)))._compiled.tables
        tables.dfa.validate(len(tables.contestants), len(tables.dfa.start_rows))
        distinct, rows = distinguishable_rows(tables.dfa)
        assert distinct == rows, seed


def test_the_textbook_pattern_has_the_textbook_number_of_states():
    table = quiet_lexer([Rule("T", "(?:a|b)*abb")])._compiled.tables.dfa
    assert len(table.moves) // table.width - 1 == 4
