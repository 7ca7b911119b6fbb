import pytest

import lrkit

TOKENS = '\n%skip " "\nN = /[0-9]+/ ;'


def sexp(grammar, text):
    return lrkit.loads(grammar + TOKENS).parse(text).render("sexp").strip()


@pytest.mark.parametrize(
    ("grammar", "text", "expected"),
    [
        ('s: "a"? "b"* "c"+ ;', "b b c", '(s "b" "b" "c")'),
        ('s: ("a" | "b" "c")+ ;', "b c a", '(s "b" "c" "a")'),
        ('s: "a" -> One | "b" ;', "a", '(One "a")'),
        ('s: _p _p ; _p: "a" N ;', "a 1 a 2", '(s "a" (N "1") "a" (N "2"))'),
        ('?s: t | t t ; t: "a" ;', "a", '(t "a")'),
        ('?s: t | t t ; t: "a" ;', "a a", '(s (t "a") (t "a"))'),
        ('?s: t* ; t: "a" ;', "", "(s)"),
        ('?s: t* ; t: "a" ;', "a", '(t "a")'),
        ("s: x=t ; ?t: y=N ;", "1", '(s x: (N "1"))'),
        ('?s: "a" -> Kept ;', "a", '(Kept "a")'),
        ('_s: "a" ;', "a", '(_s "a")'),
        ('s: x=c<N> ; c<i>: i ("," i)* ;', "1,2", '(s x: (N "1") "," x: (N "2"))'),
        ('s: x=("(" N ")") ;', "(1)", '(s "(" x: (N "1") ")")'),
        ('s: op=("+" | "-") ;', "-", '(s op: "-")'),
        ('s: x=_p ; _p: "(" y=N N ")" ;', "(1 2)", '(s "(" y: (N "1") x: (N "2") ")")'),
        ("s: l<N> ; l<i>: i | l<i> i ;", "1 2", '(s (N "1") (N "2"))'),
        ("s: p<N> ; p<i>: a=i b=i -> Pair ;", "1 2", '(s (Pair a: (N "1") b: (N "2")))'),
        ('s: e ; ?e: N | _="(" e _=")" ;', "((1))", '(s (N "1"))'),
        ('?e: N | _="(" e _=")" ;', "((1))", '(N "1")'),
        ('s: _=t N ; t: "a" "b" ;', "a b 1", '(s (N "1"))'),
        ('s: "select"i N ;', "SeLeCt 1", '(s (select "SeLeCt") (N "1"))'),
        ('s: PLUS "+" ; PLUS = "+" ;', "++", '(s (PLUS "+") (PLUS "+"))'),
        ('s: "N" N ;', "N 1", '(s "N" (N "1"))'),
    ],
)
def test_the_grammar_shapes_the_tree(grammar, text, expected):
    assert sexp(grammar, text) == expected


def test_lookahead_survives_empty_rules():
    grammar = 's: "v" dims init; dims: | "[]"; init: | "=0";'
    assert sexp(grammar, "v") == '(s "v" (dims) (init))'


def test_an_empty_node_lies_at_the_end_of_the_token_before_it():
    root = lrkit.loads('%skip " "\ns: "fn" args ";"; args: "n"*;').parse("fn ;").root
    assert (root.children[1].start, root.children[1].end) == (2, 2)


def test_a_node_starts_at_its_first_token_though_an_empty_node_leads_it():
    root = lrkit.loads('%skip /\\s/\ns: "a" t; t: e "b"; e: ;').parse("a\n b").root
    assert (root.children[1].text, root.children[1].line) == ("b", 2)


def test_a_field_is_a_list_if_it_can_repeat_and_none_if_it_is_absent():
    parser = lrkit.loads('s: a=N? ":" b=N* ":" c=N c=N ;' + TOKENS)
    root = parser.parse("::1 2").root
    assert (root["a"], root["b"], [n.text for n in root["c"]]) == (None, [], ["1", "2"])
    with pytest.raises(KeyError, match="its fields are: a, b, c"):
        root["d"]


@pytest.mark.parametrize("rule", ["_l: N | x=_l N ;", "_l: N | N x=_l ;", "_l: N | N x=_l y=';';"])
def test_a_label_on_a_recursive_spliced_rule_reaches_every_item(rule):
    text = "1 " * 20_000 + ";" * 19_999 * (";'" in rule)
    root = lrkit.loads("s: rest=_l ; " + rule + TOKENS).parse(text).root
    assert (len(root["x"]), root["rest"].kind) == (19_999, "N")


def test_thirty_optional_parts_build_with_no_conflict():
    parts = " ".join(f'f{i}="k{i}"?' for i in range(30))
    parser = lrkit.loads(f'%skip " "\ns: {parts} ";" ;')
    root = parser.parse("k3 k17 k29;").root
    assert [child.field for child in root.children] == ["f3", "f17", "f29", None]
    assert len(parser.automaton.graph) < 2 * 30**2


@pytest.mark.parametrize(
    "grammar",
    [
        's: "a"? "a" "b" ;',
        's: "a"* "b" | "a"* "c" ;',
        's: ("a" | "b") "c" "d" | "a" "c" "e" ;',
        's: x="a"+ "b" | y="a"+ "c" ;',
        's: ("a"*)* "b" ;',
        's: c<"a"> ","? ; c<i>: i ("," i)* ;',
    ],
)
def test_sugar_invents_no_conflict(grammar):
    assert lrkit.loads(grammar).conflicts == ()


def test_each_start_rule_can_be_used():
    parser = lrkit.loads('%start a b\na: "x" b ; b: "y" ;')
    assert parser.parse("xy").root.kind == "a"
    assert parser.parse("y", start="b").root.kind == "b"
    with pytest.raises(ValueError, match="not a start rule"):
        parser.parse("y", start="c")
