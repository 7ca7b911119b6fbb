import pytest
from attrs import evolve

from lexkit import Lexer, Rule, skip
from lexkit.dfa.table import (
    ASCII_SIZE,
    END_OF_TEXT,
    IF_FALSE,
    IF_TRUE,
    NOT_ASCII,
    SLOW_PATH,
    TEST,
    WINNER,
)
from tests.lexkit.random_rules import quiet_lexer


def dfa_of(*rules):
    return quiet_lexer(rules)._compiled.tables.dfa


def decisions(dfa):
    return [row for row in range(0, len(dfa.moves), dfa.width) if dfa.moves[row + TEST]]


@pytest.mark.parametrize(
    ("pattern", "text", "matches"),
    [
        (r"\w+(?=\s*\()", "f (x) g", ["f"]),
        (r"(?<=ab)c", "abc bc", ["c"]),
        (r"(?<=\A[ab]+)c", "abbc abc", ["c"]),
        (r"(?<=a(?=bc)b).", "abc abd", ["c"]),
        (r"\bé+\b", "éé aé é", ["éé", "é"]),
        (r"\Ba\M", "a ba bab", ["a"]),
        (r"^a|b$", "aab\nb\n", ["a", "b"]),
        (r"(?m)^a|b$", "aab\nab", ["a", "b", "a", "b"]),
        (r"a\Z", "a\na", ["a"]),
        (r"(?=a)|ab|b", "ab", ["b"]),  # An empty match does not count, but it hides later options.
        (r"a(?![^\s\S])", "a", ["a"]),
        (r"[ab]++b|c", "abbc", ["c"]),
        (r"a{1,2}+ab", "aab aaab", ["aaab"]),
        (r'"(?:[^"]|"")*+"', '"a""b" "c""', ['"a""b"', '""']),
        (r"(?a)\w+\b", "aé", ["a"]),
        (r"(?|(a)|(b))(?u:c)", "ac", ["ac"]),
    ],
)
def test_the_dfa_holds_lookaround_with_the_meaning_of_regex(pattern, text, matches):
    rules = [Rule("T", pattern), skip("(?s).", priority=-1)]
    assert not any(dfa_of(*rules).fallbacks)
    for backend in ("dfa", "regex"):
        assert [token.text for token in Lexer(rules, backend=backend).tokenize(text)] == matches


@pytest.mark.parametrize(
    ("pattern", "tested_at"),
    [
        (r'".*?(?<!\\)(\\\\)*?"', ""),
        (r"[0-9]+(?![_a-zA-Z])", ""),
        (r"if\b", ""),
        (r"[a-z]++1", ""),
        (r'(?:(?!\$\{)[^"\\])+', "$"),
        (r"\bif\b", "i"),
    ],
)
def test_the_fast_loop_makes_a_test_only_where_one_character_cannot_tell(pattern, tested_at):
    dfa = dfa_of(Rule("T", pattern), Rule("WORD", r"\w+"))
    slow = {
        chr(code)
        for row in decisions(dfa)
        for code in range(ASCII_SIZE)
        if dfa.moves[row + code] == SLOW_PATH
    }
    assert slow == set(tested_at)


def test_equal_lookarounds_are_one_test():
    assert len(decisions(dfa_of(*(Rule(f"T{n}", f"(?!ab)x{n}") for n in range(40))))) == 1


def test_lookaround_that_cannot_matter_is_not_tested():
    assert not decisions(dfa_of(Rule("T", "a(?:|(?=bc)b)")))
    assert not decisions(dfa_of(Rule("LOW", "a(?=bc)"), Rule("HIGH", "a", priority=1)))


@pytest.mark.parametrize(
    "guilty",
    [
        [f"(?=.{{{n}}}x)y{n}" for n in range(16)],
        ["x(?=[ab]*a[ab]{30})"],
        [r"[ab]*a[ab]{30}(x)\1"],
    ],
)
def test_the_rules_that_make_the_dfa_too_large_get_the_blame(guilty, monkeypatch):
    monkeypatch.setattr("lexkit.dfa.automaton.SPARE_STATES", 100)
    innocent = ["[a-z]{300}", r"if\b"]
    tables = quiet_lexer([Rule(each, each) for each in innocent + guilty])._compiled.tables
    blamed = {tables.contestants[index].text for index in tables.dfa.fallbacks[0]}
    assert blamed and blamed <= set(guilty)


def test_the_rule_that_uses_up_the_steps_gets_the_blame(monkeypatch):
    monkeypatch.setattr("lexkit.dfa.automaton.MAX_STEPS", 50_000)
    assert dfa_of(Rule("LONG", "[a-z]{300}"), Rule("SLOW", "#(?:a?){200}x")).oversized == (1,)


@pytest.mark.parametrize(
    "damage",
    [
        lambda start, accepting: {start + TEST: 5},
        lambda start, accepting: {start + TEST: -(2**31)},
        lambda start, accepting: {start + TEST: start},
        lambda start, accepting: {start + IF_TRUE: SLOW_PATH},
        lambda start, accepting: {start + IF_FALSE: start},
        lambda start, accepting: {start + IF_FALSE: accepting},
        lambda start, accepting: {start + WINNER: 0},
        lambda start, accepting: {start + END_OF_TEXT: accepting},
        lambda start, accepting: {accepting + NOT_ASCII: 7},
        lambda start, accepting: {WINNER: 0},
    ],
)
def test_a_table_with_an_unsafe_decision_is_refused(damage):
    dfa = dfa_of(Rule("T", "(?=ab)a"))
    dfa.validate(1, 1)
    moves = dfa.moves[:]
    for index, value in damage(dfa.start_rows[0], dfa.winners().index(0) * dfa.width).items():
        moves[index] = value
    with pytest.raises(ValueError, match="points outside itself"):
        evolve(dfa, moves=moves).validate(1, 1)
