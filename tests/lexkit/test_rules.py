import pickle
import re
from array import array
from concurrent.futures import ThreadPoolExecutor

import attrs
import pytest

import lexkit
from lexkit import Lexer, PluginError, Rule, RuleError, RuleWarning, literals, skip

NAME, BLANKS = Rule("NAME", r"[^\W\d]\w*"), skip(r"\s+")


@pytest.fixture(params=["dfa", "regex"])
def scan(request):
    def scan(rules, text):
        return [(t.kind, t.text) for t in Lexer(rules, backend=request.param).tokenize(text)]

    return scan


def test_the_longest_match_wins_across_rules(scan):
    rules = [Rule("CMP", "<|between"), Rule("SHIFT", "<<", literal=True)]
    assert scan(rules, "<<") == [("SHIFT", "<<")]


def test_scanning_backs_up_to_the_last_accepting_state(scan):
    rules = [Rule("INT", r"\d+"), Rule("REAL", r"\d+\.\d+"), ".."]
    assert scan(rules, "3..7") == [("INT", "3"), ("..", ".."), ("INT", "7")]


def test_a_keyword_beats_a_name_but_not_a_longer_one(scan):
    assert scan([NAME, "if", BLANKS], "if iffy") == [("if", "if"), ("NAME", "iffy")]


def test_priority_beats_length(scan):
    assert scan([NAME, literals("x", priority=1)], "xy") == [("x", "x"), ("NAME", "y")]


def test_case_folds_beyond_ascii(scan):
    assert scan([literals("été", ignore_case=True), NAME], "ÉtÉ") == [("été", "ÉtÉ")]


def test_lookaround_competes_with_the_rules_of_the_dfa(scan):
    rules = [Rule("CALL", r"\w+(?=\()"), NAME, "(", BLANKS]
    assert scan(rules, "f g(") == [("NAME", "f"), ("CALL", "g"), ("(", "(")]


def test_a_line_start_rule_looks_past_blanks_and_comments(scan):
    rules = [Rule("TITLE", "#.*", line_start=True), "#", NAME, BLANKS, skip(r"\{[^}]*\}")]
    assert scan(rules, " {c} #a\nb {\n} #c\n#d") == [
        ("TITLE", "#a"),
        ("NAME", "b"),
        ("#", "#"),
        ("NAME", "c"),
        ("TITLE", "#d"),
    ]


def test_a_line_start_rule_leaves_keywords_alone_within_a_line(scan):
    rules = [Rule("LABEL", r"\w+", line_start=True), "if", "x", BLANKS]
    assert scan(rules, "a ifx") == [("LABEL", "a"), ("if", "if"), ("x", "x")]


def test_values_are_converted_on_demand_by_the_rule_that_matched():
    calls = []

    def decimal(text):
        calls.append(text)
        return int(text)

    rules = [Rule("N", r"\d+", value=decimal), Rule("N", r"0x\w+", value=lambda t: int(t, 16))]
    tokens = Lexer([rules, NAME, BLANKS]).tokenize("12 0x10 a")
    assert calls == []
    assert [token.value for token in tokens] == [12, 16, "a"]


def test_a_rule_with_lookaround_keeps_its_own_converter():
    rules = [Rule("N", r"\d+(?=%)", value=lambda t: int(t) / 100), Rule("N", r"\d+", value=int)]
    assert [token.value for token in Lexer([rules, "%"]).tokenize("50%50")] == [0.5, "%", 50]


def test_a_failing_converter_names_its_token():
    token = Lexer([Rule("N", r"\w+", value=int), BLANKS]).tokenize("\n x")[0]
    with pytest.raises(ValueError, match=r"Token\('N', 'x', 2:2\)"):
        _ = token.value


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Rule("PAD", "_*"), "PAD matches the empty string"),
        (Rule("PEEK", "(?=a)"), "PEEK matches the empty string"),
        (Rule("NONE", "", literal=True), "NONE matches the empty string"),
        (Rule("OPEN", "(a"), r"bad pattern for OPEN: missing \)"),
        (Rule("BACK", "(?r)a"), "cannot match backwards"),
        (Rule("DEEP", "(" * 5000 + "a" + ")" * 5000), "nest deeper"),
        (Rule("HUGE", "(?:a{9999}){9999}"), "more than the limit"),
        (Rule("IN", "a", push="nowhere"), "mode nowhere, which has no rules"),
        (Rule("$end", "a"), "reserved"),
    ],
)
def test_a_bad_rule_is_refused_by_name(rule, message):
    with pytest.raises(RuleError, match=message) as caught:
        Lexer([NAME, rule])
    assert caught.value.rule == 1


@pytest.mark.parametrize("splice", ["(", "x*"])
def test_a_bad_splice_is_refused(splice):
    with pytest.raises(RuleError, match="splice"):
        Lexer([NAME], splice=splice)


def test_a_tuple_is_not_taken_for_a_rule():
    with pytest.raises(TypeError, match=r"Rule\(kind, pattern\)"):
        Lexer([("NAME", "[a-z]+")])


@pytest.mark.parametrize("backend", ["dfa", "regex"])
def test_a_rule_that_can_never_win_is_reported_with_a_sample(backend):
    with pytest.warns(RuleWarning, match='SECTION can never match: KEY always wins, as on "a"'):
        Lexer([Rule("KEY", "[a-z]+"), Rule("SECTION", "[a-z]+")], backend=backend)


def test_a_mode_that_nothing_enters_is_reported():
    with pytest.warns(RuleWarning, match="no rule enters the mode lost"):
        Lexer([NAME, Rule("X", "1", modes="lost")])


@pytest.mark.parametrize(
    ("pattern", "text"),
    [("[01]*1[01]{24}", "01" + "0" * 24), ("1(?:0?){3000}", "100"), ("1{30000}", "1" * 30000)],
    ids=["many states", "large states", "long"],
)
def test_a_rule_that_would_blow_up_falls_to_regex_alone(pattern, text):
    with pytest.warns(RuleWarning, match="BITS would make the DFA too large") as caught:
        lexer = Lexer([NAME, Rule("BITS", pattern), BLANKS])
    assert len(caught) == 1
    assert [token.kind for token in lexer.tokenize(f"a {text}")] == ["NAME", "BITS"]


def test_an_unknown_backend_or_language_lists_the_known_ones():
    with pytest.raises(PluginError, match="dfa, regex"):
        Lexer([NAME], backend="dfs")
    with pytest.raises(PluginError, match="c, c-course"):
        lexkit.load("d")


def test_a_table_that_points_outside_itself_is_refused():
    table = Lexer([NAME])._compiled.tables.dfa
    table.validate(contestant_count=1, group_count=1)
    moves = array("i", table.moves)
    moves[-1] = len(moves)
    for broken in (
        attrs.evolve(table, moves=moves),
        attrs.evolve(table, start_rows=array("i", [1])),
    ):
        with pytest.raises(ValueError, match="points outside"):
            broken.validate(contestant_count=1, group_count=1)


def test_lexers_and_tokens_survive_pickling():
    lexer = pickle.loads(pickle.dumps(lexkit.load("c")))
    token = pickle.loads(pickle.dumps(lexer.tokenize("a\n 0x10")[1]))
    assert (token.value, token.line, token.column) == (16, 2, 2)


def test_threads_may_share_a_lexer():
    lexer, sizes = Lexer([NAME, BLANKS]), range(2000, 2016)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda n: len(lexer.tokenize("ab " * n)), sizes)) == list(sizes)


def test_tokens_are_a_sequence():
    tokens = Lexer([NAME, BLANKS]).tokenize("a b c")
    assert [tokens[-1].text, *(token.text for token in tokens[:2])] == ["c", "a", "b"]
    assert tokens.index(tokens[1]) == 1
    with pytest.raises(IndexError):
        tokens[3]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: lexkit.Lexer({"NUMBER": "[0-9]+"}), "not a dict"),
        (lambda: lexkit.Rule("NUMBER", re.compile("[0-9]+")), "pass its .pattern"),
        (lambda: lexkit.literals(["a", "b"]), "unpack them"),
    ],
)
def test_a_likely_first_try_is_refused_with_the_right_way(make, message):
    with pytest.raises(TypeError, match=message):
        make()


def test_an_alternative_that_an_earlier_one_hides_is_reported():
    with pytest.warns(lexkit.RuleWarning, match=r'SIGN never matches "\+=", as "\+" comes first'):
        lexkit.Lexer([lexkit.Rule("SIGN", r"\+|=|\+=")])
    assert len(lexkit.Lexer([lexkit.Rule("SIGN", r"\+=|\+|=")]).tokenize("+=")) == 1


def test_a_skip_that_takes_the_text_of_a_token_is_reported_with_a_fix():
    with pytest.warns(lexkit.RuleWarning, match=r'NL matches "\\n".*skip less'):
        lexkit.Lexer([lexkit.Rule("NL", r"\n"), lexkit.skip(r"\s+")])


def test_a_whole_word_matches_only_outside_other_words():
    lexer = lexkit.Lexer([lexkit.literals("go", whole_word=True), lexkit.Rule("ANY", ".")])
    assert [token.start for token in lexer.tokenize("go ago gone 1go") if token.kind == "go"] == [
        0,
        13,
    ]
    with pytest.raises(ValueError, match="for a literal"):
        lexkit.Rule("GO", "go", whole_word=True)
