import json

import pytest

import lrkit

PLAIN = ("E' -> E", "E -> E + T", "E -> T", "T -> id", "T -> ε")


def productions(text, format="arrow"):
    return lrkit.loads(text, format, allow_conflicts=True).automaton.productions


def as_json(*lines, terminal=("+", "id"), non_terminal=("E", "T"), start="E"):
    lists = {"terminal": terminal, "non_terminal": non_terminal, "production": lines}
    return json.dumps({**lists, "start_symbol": start}, indent=1)


@pytest.mark.parametrize(
    "text",
    [
        "E -> E + T\nE -> T\nT -> id\nT ->",
        "E → E + T | T\nT → id | ε",
        "E ::= E + T | T\nT ::= id | epsilon",
        "E->E + T|T\nT->id|",
        "E --> E + T | T\nT ⟶ id | λ",
        "E -> E + T\n   | T\n\n\nT -> id\n| ϵ\n",
        "E -> E + T |\n     T\nT -> id |\n",
        "<E> ::= <E> + <T> | <T>\n<T> ::= id | ''",
        '<E>::=<E>"+"<T>|<T>\n<T>::=<id>|""',
        "E -> E ‘+’ T | T\nT -> id | ε",
        "E -> E “+” T | T\nT -> id | ε",
        "(1) E -> E + T\n(2) E -> T\n3. T -> id\n4) T -> ε",
        "\ufeffE\t->\tE\u00a0+ T  \r\nE -> T\r\nT -> id ｜ ε\r\n",
        "# sums\nE -> E + T | T\r// terms\rT -> id | ε",
        as_json("E -> E + T | T", "T→id", "T ->"),
        as_json("E -> E + T", "E -> T", "T -> id", "T -> ε", terminal=["+", "id", "ε"]),
    ],
)
def test_every_way_of_typing_gives_one_grammar(text, tmp_path):
    assert productions(text, None) == PLAIN
    for name in ("grammar.txt", "grammar"):
        (tmp_path / name).write_bytes(text.encode())
        assert lrkit.load(tmp_path / name).automaton.productions == PLAIN


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("var_dec ->;", "var_dec -> ;"),
        ("A -> a || b |= c", "A -> a || b |= c"),
        ("A -> a '|' b", "A -> a | b"),
        ("A -> a -> b", "A -> a -> b"),
        ("A -> a < b > c <= d <> e", "A -> a < b > c <= d <> e"),
        ("A -> λ x . A | x | λ y", "A -> λ y"),
        ("A -> B’\nB' -> b\nB′ -> c", "B' -> c"),
        ("<a b> ::= x | y <a b>", "a b -> y a b"),
        ("A -> a $", 'A -> a "$"'),
    ],
)
def test_signs_are_terminals_where_they_cannot_be_notation(text, last):
    assert productions(text)[-1] == last


def test_the_augmented_start_symbol_is_fresh():
    assert productions("S -> S' S''\nS' -> a\nS'' -> b")[0] == "S''' -> S"


@pytest.mark.parametrize("text", ["id = num ;", "id=num;", "x = 1.5e3;", "number = .5 ;"])
def test_terminals_match_their_spelling_and_id_and_num_match_more(text):
    root = lrkit.loads("S -> id = num ;", "arrow").parse(text).root
    assert [child.kind for child in root.children] == ["id", "=", "num", ";"]


@pytest.mark.parametrize("word", ["aSb", "(S)", "S+S", "SA", "Sa"])
def test_symbols_run_together_get_a_warning(word):
    with pytest.warns(lrkit.GrammarWarning, match="put blanks between symbols"):
        lrkit.loads(f"S -> A | {word}\nA -> a", "arrow")


@pytest.mark.parametrize("word", ["IS", "Sum", "'aSb'", "CLASS", "S_1"])
def test_an_ordinary_terminal_gets_none(word):
    assert lrkit.loads(f"S -> A | {word}\nA -> a", "arrow").warnings == ()


@pytest.mark.parametrize(
    "text",
    [
        "%left +\n%left *\nE -> E + E | E * E | id",
        as_json("%left +", "%left *", "E -> E + E | E * E | id", terminal=["+", "*", "id"]).replace(
            ',\n  "T"', ""
        ),
    ],
)
def test_lines_of_precedence_rank_operators(text):
    reductions = lrkit.loads(text, None).trace("a + b * c").reductions
    assert reductions[-2:] == ["E -> E * E", "E -> E + E"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (as_json("E -> E - T", "T -> id"), "- is not declared"),
        (as_json("F -> id"), "F is not declared as a non-terminal"),
        (as_json("E -> id", start="S"), "S is not declared"),
        (as_json("E -> T"), "T has no production"),
        (as_json("E id"), "a production has the form"),
        (as_json("E -> id", terminal=["E", "id"]), "E is both"),
        (as_json("E -> id", terminal="id"), '"terminal" must be a list of strings'),
        ('{"terminal": []}', '"non_terminal", which this lacks'),
        ('{"terminal": [,]}', "1:15: error: this is not JSON"),
        ('{"terminal": ["a",]}', "trailing comma"),
        ('// sums\n{"terminal": []}', "1:1: error: this is not JSON: it allows no comments"),
        ("```json\n{}\n```", "remove the Markdown fence"),
    ],
)
def test_a_faulty_json_grammar_is_refused_with_the_cause(text, words):
    with pytest.raises(lrkit.GrammarError) as caught:
        lrkit.loads(text, "json")
    assert words in str(caught.value)
