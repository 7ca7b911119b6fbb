from random import Random

import attrs
import pytest

from lexkit import Indentation, Rule, literals, parser_plugin, skip
from tests.lexkit.random_rules import read_in_contexts, spec

NAME, BLANKS = Rule("NAME", "[a-z]+"), skip(r"\s+")


def read(factory, given, text, contexts=(0,)):
    rows = read_in_contexts(factory(given), text, contexts)
    return [(given["kinds"][kind], text[start:end]) for kind, start, end in rows[:-1]]


@pytest.fixture(params=[parser_plugin.dfa, parser_plugin.regex])
def factory(request):
    return request.param


def test_the_context_picks_among_equal_patterns(factory):
    given = spec([Rule("KEY", "[a-z]+"), Rule("SECTION", "[a-z]+"), BLANKS], [["KEY"], ["SECTION"]])
    assert factory(given).warnings == ()
    assert read(factory, given, "a b", [2, 1]) == [("SECTION", "a"), ("KEY", "b")]


def test_a_context_does_not_split_a_word(factory):
    given = spec([*literals("goto"), NAME, BLANKS], [["goto"], ["NAME"]])
    assert read(factory, given, "gotoend", [1, 2]) == [("NAME", "gotoend")]
    assert read(factory, given, "goto goto", [1, 2]) == [("goto", "goto"), ("NAME", "goto")]


def test_first_match_splits_it_as_lark_does(factory):
    given = spec([*literals("goto"), NAME], [["goto"], ["NAME"]], first_match=True)
    assert read(factory, given, "gotoend", [1, 2]) == [("goto", "goto"), ("NAME", "end")]


def test_a_token_outside_the_context_is_left_to_the_parser(factory):
    given = spec([*literals("+"), NAME], [["NAME"]])
    assert read(factory, given, "+?", [1]) == [("+", "+"), ("$error", "?")]


@pytest.mark.parametrize("indentation", [None, attrs.asdict(Indentation())])
def test_rewinding_at_random_changes_nothing(indentation):
    rules = [
        NAME,
        skip(" +"),
        skip(r"\{.*?\}", "COMMENT"),
        Rule("NEWLINE", r"\n"),
        Rule("TITLE", "#.*", line_start=True),
        *literals("(", push="inner"),
        *literals(")", modes="inner", pop=True),
        Rule("INNER", "[^)]+", modes="inner"),
    ]
    lexer = parser_plugin.dfa(spec(rules, indentation=indentation))

    def state(stream):
        rows = [(stream.kinds[i], stream.span(i), stream.spelling(i)) for i in range(stream.count)]
        return rows, stream.trivia(), stream.problems()

    for seed in range(100):
        random = Random(seed)
        text = "".join(random.choices(["a", " ", "\n", "\r\n  ", "{c}", "#", "(", ")", "?"], k=25))
        straight, winding = lexer.open(text, True), lexer.open(text, True)
        straight.read_all()
        while winding.read(0):
            if random.random() < 0.2:
                winding.rewind(max(winding.count - random.randint(0, 4), 0))
        assert state(winding) == state(straight), text


def test_a_stream_refuses_what_would_leave_its_arrays():
    stream = parser_plugin.dfa(spec([NAME])).open("a", False)
    for call, argument in [(stream.read, 1), (stream.read, -1), (stream.rewind, 1)]:
        with pytest.raises(IndexError):
            call(argument)
    assert [stream.read(0) for _ in range(100)] == [2] + [0] * 99


C_KINDS = ["IDENTIFIER", "INTEGER", "FLOAT", "STRING"]
C_RULES = [*literals("int", "__attribute__", "[", ":", "<"), Rule("END", "]", literal=True)]


def read_c(text, rules=C_RULES, declared=C_KINDS):
    return [kind for kind, _ in read(parser_plugin.c, spec(rules, declared=declared), text)]


def test_c_tokens_go_to_the_terminal_with_their_text():
    assert read_c("in\\\nt __attribute__ <: :> ]") == ["int", "__attribute__", "[", "END", "END"]


def test_a_c_keyword_that_the_grammar_never_mentions_is_an_identifier():
    assert read_c("bool while", declared=[*C_KINDS, "while"]) == ["IDENTIFIER", "while"]


def test_a_c_token_with_no_terminal_is_an_error():
    assert read_c("<< 'a' %>") == ["$error"] * 3
    stream = parser_plugin.c(spec(C_RULES, declared=C_KINDS)).open("'a'", False)
    stream.read_all()
    assert "%token CHARACTER" in stream.problems()[0][3]


def test_two_colons_are_one_token_only_if_the_grammar_has_it():
    assert read_c("::") == [":", ":"]
    assert read_c("::", [*C_RULES, *literals("::")]) == ["::"]


def test_a_keyword_spelled_like_a_c_kind_does_not_receive_that_kind():
    assert read_c('STRING "a"', literals("STRING"), []) == ["STRING", "$error"]


def test_the_grammars_own_patterns_and_skips_come_first():
    rules = [Rule("TYPE", r"\w+_t"), skip("__extension__"), skip(r"\s+")]
    assert read_c("__extension__ size_t n", rules) == ["TYPE", "IDENTIFIER"]
    assert parser_plugin.c(spec(rules)).warnings == []


def test_c_directives_are_trivia_and_malformed_literals_keep_their_kind():
    given = spec(C_RULES, declared=C_KINDS)
    stream = parser_plugin.c(given).open('#if A\n089 /**/ 1e "open', False)
    stream.read_all()
    kinds = [given["kinds"][kind] for kind in stream.kinds[: stream.count]]
    assert kinds == ["INTEGER", "FLOAT", "STRING", "$end"]
    assert stream.trivia() == [("DIRECTIVE", 0, 5), ("COMMENT", 10, 14)]
    assert [problem[0] for problem in stream.problems()] == [6, 15, 18]


def test_a_context_frees_a_c_keyword_but_never_splits_a_c_token():
    given = spec([*C_RULES, *literals("<<")], [["INTEGER", "<"]], declared=C_KINDS)
    kinds = [kind for kind, _ in read(parser_plugin.c, given, "int 1.5 <<", [1])]
    assert kinds == ["IDENTIFIER", "FLOAT", "<<"]
