import pytest

import lrkit


@pytest.mark.parametrize(
    ("grammar", "place", "words"),
    [
        ("", "1:1", "has no rules"),
        ("s: exprr ; expr: 'a' ;", "1:4", "exprr is not defined; did you mean expr?"),
        ('s: "a"\nt: "b" ;', "1:7", 'the definition of s needs a ";"'),
        ('s: "a ;', "1:4", "literal is not closed"),
        ('s: ("a" ;', "1:9", 'expected ")"'),
        ('s: "a" ; s: "b" ;', "1:10", "defined twice"),
        ("s: A ; A = /a(b/ ;", "1:16", "bad pattern for A"),
        ("s: PAD ; PAD = /_*/ ;", "1:16", "PAD matches the empty string"),
        ('s: "\\d" ;', "1:5", "unknown escape"),
        ('%lft "+"\ns: "a" ;', "1:1", "did you mean %left?"),
        ('%left "+" ;\ns: "a" ;', "1:11", "ends with its line"),
        ('%start t\ns: "a" ;', "1:8", "no rule t to start from"),
        ('s: "a" %prec X ;', "1:14", "X has no declared precedence"),
        ('s: s "a" ;', "1:1", "derives no text"),
        ('s: t<"a", "b"> ; t<x>: x ;', "1:4", "is given 2 argument(s)"),
        ('s: t<"a"> ; t<x>: x | t<t<x>> ;', "1:", "expands"),
        ("s: " + "(" * 500 + ")" * 500 + " ;", "1:", "limit"),
        ('s： "a" ;', "1:2", 'use the ASCII ":"'),
        ('%import "other.lr"\ns: "a" ;', "1:9", "cannot import"),
        ('%version 2\ns: "a" ;', "1:1", "upgrade"),
        ('s: A ; A = "a" "b" ;', "1:16", "as one /pattern/"),
        ('s: A ; A = "a"+ ;', "1:15", "as one /pattern/"),
    ],
)
def test_a_bad_grammar_is_refused_with_the_place_and_the_cause(grammar, place, words):
    with pytest.raises(lrkit.GrammarError) as caught:
        lrkit.loads(grammar)
    first = str(caught.value).splitlines()[0]
    assert first.startswith(f"<grammar>:{place}")
    assert words in first


@pytest.mark.parametrize(
    ("grammar", "advice"),
    [
        ('s: "a" ; // why', "a comment starts with #"),
        ('/* why */ s: "a" ;', "a comment starts with #"),
        ('s: ["a"] "b" ;', "an option is (…)?"),
        ("s: A ; A = [a-z]+ ;", "a set of characters is /[…]/"),
        ('s: "a" { act(); } ;', "pass actions="),
        ('%ignore " "\ns: "a" ;', "write %skip"),
        ('s: list{"a"} ;', "name<a, b>"),
        ('s: "a"~3 ;', "/pattern/"),
        ('s: "a".."z" ;', "/pattern/"),
        ('!s: "a" ;', "every token is kept"),
        ('A.2 = "a" ;', "%priority"),
        ("%import common.NUMBER", "takes a path"),
        ('start: item\nitem: "a"\n', 'format="lark"'),
    ],
)
def test_a_habit_from_another_format_gets_its_translation(grammar, advice):
    with pytest.raises(lrkit.GrammarError) as caught:
        lrkit.loads(grammar)
    assert advice in caught.value.diagnostics[0].notes[0]


@pytest.mark.parametrize(
    ("grammar", "code", "column"),
    [
        ('s: "a" ; t: "b" ;', "unreachable-rule", 10),
        ('s: "a" | t ; t: t "b" ;', "unproductive-rule", 14),
        ('s: "a" ; T = "b" ;', "unused-token", 10),
        ('s: "a" ; t<x>: x ;', "unused-rule", 10),
        ('s: t ; t: s | "a" ;', "cycle", 1),
    ],
)
def test_useless_parts_are_reported_where_they_stand(grammar, code, column):
    warnings = lrkit.loads(grammar, allow_conflicts=True).warnings
    assert (code, column) in [(warning.code, warning.column) for warning in warnings]


def test_a_token_that_can_never_win_suggests_contextual_lexing():
    grammar = 's: "[" SECTION "]" KEY ; KEY = /[a-z]+/ ; SECTION = /[a-z]+/ ;'
    with pytest.warns(lrkit.GrammarWarning, match='(?s)SECTION can never match.*"a".*%contextual'):
        lrkit.loads(grammar)
    parser = lrkit.loads("%contextual\n" + grammar)
    assert [node.kind for node in parser.parse("[a]b").root] == ["[", "SECTION", "]", "KEY"]


def test_imports_are_found_beside_the_grammar_and_can_be_overridden(tmp_path):
    (tmp_path / "base.lr").write_text('s: item+ ; item: "a" ;')
    (tmp_path / "main.lr").write_text('%import "base.lr"\n%start s\nitem: "b" ;')
    assert len(lrkit.load(tmp_path / "main.lr").parse("bb").root.children) == 2
    (tmp_path / "base.lr").write_text('%import "main.lr"\n')
    with pytest.raises(lrkit.GrammarError, match="imports itself"):
        lrkit.load(tmp_path / "main.lr")
