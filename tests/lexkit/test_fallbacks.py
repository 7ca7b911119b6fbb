"""The rules that the DFA leaves to `regex`."""

import pytest

from lexkit import Lexer, Rule, RuleError, parser_plugin, skip
from lexkit.regex_backend import RegexMatcher
from tests.lexkit.random_rules import spec


@pytest.mark.parametrize(
    ("pattern", "text", "tried_at"),
    [
        (r"\[(=*)\[(?s:.*?)\]\1\]", "a[i] [=x [=[b]=]", [9]),
        (r"<(a)?(?(1)b|c)>", "<x <b> <ab>", [3, 7]),
        (r"(?|(a)|(b))-\1", "a b a-a", [4]),
        (r"#(?a:\w+)!", "# #a #b!", [5]),
        (r"(?>a+b*)c", "ab abc", [3]),
        (r"\((?:[^()]|(?R))*\)", "a (b) c", [2]),
        (r"(?<=a)(b)\1", "bb abb", [4]),
    ],
)
def test_regex_is_called_only_where_the_trigger_matches(pattern, text, tried_at, monkeypatch):
    positions = []
    match = RegexMatcher.match

    def watched(self, text, position, group):
        positions.append(position)
        return match(self, text, position, group)

    lexer = Lexer([Rule("T", pattern), skip(".")])
    monkeypatch.setattr(RegexMatcher, "match", watched)
    assert [token.start for token in lexer.tokenize(text)] == tried_at[-1:]
    assert positions == tried_at


def test_a_match_of_higher_priority_drops_a_trigger(monkeypatch):
    lexer = Lexer([Rule("LOW", r"(ab)\1"), Rule("HIGH", "a", priority=1), "b"])
    monkeypatch.delattr(RegexMatcher, "match")
    assert len(lexer.tokenize("abab")) == 4


@pytest.mark.parametrize(
    ("pattern", "reason"),
    [
        (r"(a)\1", "it has a back-reference"),
        (r"a(?R)?b", "it has recursion"),
        (r"a(?=b(?!c*d))", "it has unbounded lookaround within lookaround"),
        (r"(?:ab){e<=1}c", "it has syntax that only regex knows"),
        (r"a{30000}", "it would make the DFA too large"),
    ],
)
def test_a_note_gives_the_reason(pattern, reason):
    lexer = parser_plugin.dfa(spec([Rule("PLAIN", "x(?=y)"), Rule("T", pattern)]))
    assert lexer.notes == [(1, "regex-token", f"T is matched by the slower regex engine: {reason}")]


def test_deeply_nested_loops_stay_small_in_the_dfa_and_are_refused_to_regex():
    nested = "(?:" * 24 + "a" + "b)+" * 24
    assert len(Lexer([Rule("T", nested)]).tokenize("a" + "b" * 24)) == 1
    with pytest.raises(RuleError, match="more than the limit of 1,000,000 characters"):
        Lexer([Rule("T", nested)], backend="regex")
