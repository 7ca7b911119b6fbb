import json
import random

import pytest

import lrkit
from tests.commands import EXAMPLES
from treekit import Query, QueryError, Tree

CALC = lrkit.load(EXAMPLES / "calc.lr")
JSON = lrkit.load("json")
PROGRAM = CALC.parse("a = 1 + b; bb = -(a * a); print 1, a, 2;")


def texts(value):
    return [each.text for each in value] if isinstance(value, list) else value and value.text


def test_find_goes_in_the_order_of_the_text():
    wanted = ("Binary", "Variable", "NAME", "Assign")
    for top in PROGRAM.walk():
        walked = [node.index for node in top.walk() if node.kind in wanted]
        assert [node.index for node in top.find(*wanted)] == walked


def test_a_rule_stands_for_its_aliases():
    assert [node.kind for node in PROGRAM.find("stmt")] == ["Assign", "Assign", "Print"]
    with pytest.raises(ValueError, match="no kind Asign; did you mean Assign"):
        PROGRAM.find("Asign")


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("(Assign name: _ @x)", ["a", "bb"]),
        ("(Assign value: (Binary) @x) ; a comment", ["1 + b"]),
        ('(Binary op: "*") @x', ["a * a"]),
        ('(Assign "bb") @x', ["bb = -(a * a);"]),
        ("(Print args: (expr)+ @x)", [["1", "a", "2"]]),
        ("(Print . (Number)+ @x)", [["1"]]),
        ("(Print (Number)* @x (Variable))", [["1"]]),
        ("(Print (Group)* @x)", [[]]),
        ("(Assign (Negate)? @x)", [None, "-(a * a)"]),
        ("(stmt !name) @x", ["print 1, a, 2;"]),
        ("((Assign) . (Print) @x)", ["print 1, a, 2;"]),
        ("(Negate) @x (Assign name: _ @x)", ["a", "bb", "-(a * a)"]),
        ("(Binary left: _ @x right: _ @y (#eq? @x @y))", ["a"]),
        ('((NAME) @x (#match? @x "^b+$"))', ["b", "bb"]),
        ('((NUMBER) @x (#not-any-of? @x "1" "3"))', ["2"]),
        ("((Variable) @x (#has-ancestor? @x Negate))", ["a", "a"]),
        ("((NAME) @x (#not-has-parent? @x Variable))", ["a", "bb"]),
    ],
)
def test_patterns_capture(pattern, expected):
    assert [texts(match["x"]) for match in PROGRAM.query(pattern)] == expected


def test_a_query_serves_many_trees_and_tells_which_pattern_matched():
    query = Query("(a) (b)")
    assert [
        (m.pattern, m.node.text) for m in query.matches(Tree.from_data(("b", 1, ("a", 2))))
    ] == [
        (1, "1 2"),
        (0, "2"),
    ]
    assert query.matches(Tree.from_data(("c",))) == []


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("", "1:1: error: expected a pattern"),
        ("(Assign", '1:1: error: this "(" is never closed'),
        ("\n(Asign)", "2:2: error: the grammar has no kind Asign; did you mean Assign?"),
        ("(Assign nam: _)", "1:9: error: the grammar has no field nam; did you mean name?"),
        ('((NAME) @x (#eq? @y "a"))', "1:18: error: this pattern has no capture @y"),
        ('((NAME) @x (#match? @x "("))', "1:24: error: bad regular expression"),
        ("((NAME) @x (#like? @x))", "1:13: error: there is no #like?"),
        ('"a', "1:1: error: this string is not closed"),
        ("(" * 5000, "1:42: error: this pattern is past the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_pattern_names_the_place_and_the_cause(pattern, message):
    with pytest.raises(QueryError) as raised:
        PROGRAM.query(pattern)
    assert str(raised.value).startswith(f"<query>:{message}")


def test_a_wide_node_takes_linear_time():
    count = 20_000
    tree = JSON.parse(json.dumps([0] * count))
    assert len(tree.query('(array (NUMBER) @n "]")')) == count
    assert len(tree.query("(array (_) @n (_) .)")) == count - 1
    assert tree.query("(array (_) @a (_)* @b (_) @c (STRING))") == []


# In tree-sitter's spelling. Its strings have children and its true, false and null have names, so
# the inputs lack the latter, and no pattern looks inside the former.
SHARED = [
    "(pair key: (string) @k value: (number) @v)",
    "(pair value: [(array) (object)] @v)",
    "(pair value: (_) @v) @p",
    "(array (number) @a (number) @b)",
    "(array (number) @a . (number) @b)",
    "(array (_) @a . (_) @b)",
    "(array . (_) @first)",
    "(array (_) @last .)",
    "(array . (number) @only .)",
    '(array "," @comma)',
    '(array "[" @open (string) @s "]" @close)',
    "(array (array (number) @n) (object) @o)",
    "(object (pair key: (_) @k value: (object (pair) @inner)))",
    "(array (string) (number) @n)",
    "(array (string) . (number) @n)",
    "((number) @a . (array) @b)",
    "(pair key: (_) @k value: (number)? @n)",
    "[(number) (pair)] @x",
    '((number) @n (#eq? @n "1"))',
    '((number) @n (#any-of? @n "1" "2"))',
    '((string) @s (#not-match? @s "a"))',
    "(array (number) @a (number) @b (#eq? @a @b))",
]


@pytest.mark.parametrize(
    ("grouped", "flat", "count"),
    [
        ("(Print ((Number) @a (Variable) .))", "(Print (Number) @a (Variable) .)", 0),
        ("(Print ((Number) @a .))", "(Print (Number) @a .)", 1),
        ("(Print ((Number) @a .) (Number))", "(Print (Number) @a . (Number))", 0),
        ('(((Number) @a (Variable) .) (#eq? @a "1"))', "((Number) @a (Variable) .)", 1),
        ("(Binary ((_) @a (_) !op))", "(Binary (_) @a (_) !op)", 0),
        ("(Print ((Number)+ @a)?)", "(Print (Number)* @a)", 1),
    ],
)
def test_all_that_a_nested_group_holds_counts(grouped, flat, count):
    found = [[texts(match["a"]) for match in PROGRAM.query(each)] for each in (grouped, flat)]
    assert found[0] == found[1]
    assert len(found[0]) == count


@pytest.mark.parametrize(
    ("pattern", "column", "message"),
    [
        ("((Number) .)", 1, "needs a parent or a sibling"),
        ("(. (Number))", 1, "needs a parent or a sibling"),
        ("((Binary) !op)", 12, "as in (kind !field)"),
        ("(Print [(. (Number)) (Variable)])", 8, "before the choice"),
        ("(Binary left: (. right: _))", 18, "has a field already"),
        ("((_ _ @a _ @b) (#match? @a @b))", 28, "a regular expression in quotes here"),
        ("((_ _ @a) @b (#not-has-parent? @a @b))", 35, "kinds here, not a capture"),
        ('(MISSING ";" @a)', 2, "only kinds of token"),
        ("(MISSING !op)", 2, "only kinds of token"),
        ("(MISSING (Binary (Number)))", 2, "only kinds of token"),
    ],
)
def test_a_part_that_could_have_no_effect_is_refused(pattern, column, message):
    with pytest.raises(QueryError) as raised:
        PROGRAM.query(pattern)
    assert message in str(raised.value)
    assert raised.value.column == column


def random_json(rng, depth):
    match rng.randrange(4 if depth else 2):
        case 0:
            return rng.randrange(4)
        case 1:
            return rng.choice("ab")
        case 2:
            return [random_json(rng, depth - 1) for _ in range(rng.randrange(6))]
    return {key: random_json(rng, depth - 1) for key in "abc"[: rng.randrange(4)]}


@pytest.mark.parametrize("pattern", SHARED)
def test_matches_agree_with_tree_sitter(pattern):
    sitter = pytest.importorskip("tree_sitter")
    language = sitter.Language(pytest.importorskip("tree_sitter_json").language())
    rng = random.Random(6)
    text = json.dumps([random_json(rng, 3) for _ in range(60)])
    root = sitter.Parser(language).parse(text.encode()).root_node
    theirs = {
        frozenset((name, n.start_byte, n.end_byte) for name, nodes in found.items() for n in nodes)
        for _, found in sitter.QueryCursor(sitter.Query(language, pattern)).matches(root)
    }
    for old, new in ("pair", "member"), ("string", "STRING"), ("number", "NUMBER"):
        pattern = pattern.replace(old, new)
    ours = [
        frozenset((name, node.start, node.end) for name, node in match.items() if node)
        for match in JSON.parse(text).query(pattern)
    ]
    assert set(ours) == theirs and len(ours) == len(theirs) > 0
