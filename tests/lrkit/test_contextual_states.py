"""Under %contextual, `ielr` chooses the tokens that `lr1` chooses, however its states are merged."""

import os
import random

import lark
import pytest

import lrkit
from tests.lrkit.lark_oracle import larks_tree, our_tree

pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")

SEEDS = range(int(os.environ.get("LRKIT_SEEDS", 150)))

PAIRS = """
%contextual
s: (pair | item)* ;  pair: "<" key "=" item ">" ;  item: key | BARE ;  key: Q ;
Q = /"[a-z]*"/ ;  BARE = /[a-z=]+/ ;
"""

# As written in a grammar ▶ texts that it matches.
TERMINALS = {
    '"a"': ["a"],
    '"ab"': ["ab"],
    '"if"': ["if"],
    '"if"i': ["IF", "if"],
    '"="': ["="],
    '"=="': ["=="],
    '"=a"': ["=a"],
    '"1"': ["1"],
    '"é"': ["é"],
    "/[a-z]+/": ["x", "iffy", "ab"],
    "/[a-z=]+/": ["x", "=b"],
    "/if[0-9]+/": ["if1"],
    "/i[a-z]/": ["if", "ix"],
    "/[0-9]+/": ["1", "12"],
    "/a|ab/": ["a"],
    "/a(?=b)/": ["a"],
    "/(?<!a)b+/": ["b", "bb"],
    "/(?P<q>[ab])(?P=q)/": ["aa", "bb"],
    r"/\w\w?/": ["a1", "é"],
    "/ ?=/": [" =", "="],
    "/[^<]/": [" ", "a"],
}


def random_rules(rng):
    """Rules that are used in several places, so that LALR merges their lookaheads; and sentences."""
    tokens = dict(zip("ABCDEF", rng.sample(sorted(TERMINALS), 6), strict=True))
    rules = {}
    for name in "rqp":
        symbols = [*tokens, *rules, *rules]
        rules[name] = [rng.choices(symbols, k=rng.randint(1, 2)) for _ in range(rng.randint(1, 2))]
    rules["start"] = [
        [f'"<{index}"', rng.choice("pqr"), *rng.choices([*tokens, "r"], k=rng.randint(1, 2))]
        for index in range(5)
    ]

    def sentence(symbol):
        if symbol in rules:
            return "".join(map(sentence, rng.choice(rules[symbol])))
        text = rng.choice(TERMINALS[tokens[symbol]]) if symbol in tokens else symbol.strip('"')
        return text + rng.choice(["", "", "", " "])

    bodies = {name: " | ".join(map(" ".join, options)) for name, options in rules.items()}
    return tokens, bodies, {sentence("start") for _ in range(40)}


def random_grammar(seed):
    rng = random.Random(seed)
    tokens, bodies, texts = random_rules(rng)
    lines = ["%contextual", "%settle", "%start start", rng.choice(['%skip " "', "%skip / +/"])]
    lines += rng.choice([[], [], ["%first-match"], ["%whole-words"]])
    lines += [f"{name}: {body} ;" for name, body in bodies.items()]
    for name, text in tokens.items():
        lines.append(f"{name} = {text} %priority {rng.choice([0, 0, 0, 0, 1, -1])} ;")
    return "\n".join(lines), texts


def random_lark_grammar(seed):
    rng = random.Random(seed)
    tokens, bodies, texts = random_rules(rng)
    lines = [f"{name}: {body}" for name, body in bodies.items()]
    lines += [f"{name}{rng.choice(['', '', '', '.1'])}: {text}" for name, text in tokens.items()]
    return "\n".join([*lines, '%ignore " "', ""]), texts


def test_a_merged_lookahead_does_not_steal_the_text_of_a_valid_token():
    parser = lrkit.loads(PAIRS)
    assert [token.text for token in parser.tokenize('<"k"=v>"k"=v')] == [
        *("<", '"k"', "=", "v", ">"),
        *('"k"', "=v"),
    ]
    assert parser.expected('<"k"=') == {"Q", "BARE"}
    with pytest.raises(lrkit.ParseError):
        lrkit.loads(PAIRS, method="lalr").parse('<"k"=v>')


def test_the_copied_states_show_nowhere():
    parser, merged = lrkit.loads(PAIRS), lrkit.loads(PAIRS, method="lalr")
    assert parser.check().states == merged.check().states
    assert repr(parser) == repr(merged)
    text = '"a"<"k"="v">'
    assert list(parser.trace(text).lines()) == list(merged.trace(text).lines())


def test_copying_a_state_does_not_count_its_conflict_again():
    grammar = '%expect 1\n%skip " "\n' + PAIRS.replace(
        "key: Q ;", 'key: Q | "!" key | "!" key "?" ;'
    )
    assert lrkit.loads(grammar).parse('<!!"k"?=v>').root[0].kind == "pair"


def test_the_copies_are_saved_and_recovered_in(tmp_path):
    lrkit.loads(PAIRS).save(tmp_path / "pairs.lrkit")
    (error,) = lrkit.load(tmp_path / "pairs.lrkit").parse('<"k"=v<"k"=v>', recover=True).errors
    assert [(edit.action, edit.terminal) for edit in error.repair] == [("insert", ">")]


def test_a_token_that_feedback_will_change_is_not_stolen():
    class Units(lrkit.Feedback):
        reclassifies = {"NAME": ("UNIT",)}  # noqa: RUF012

        def guess(self, text):
            return "UNIT"

    grammar = """
    %contextual
    %token UNIT
    s: "<" n UNIT | ">" n WORD | "!" NAME ;  n: "1" ;  NAME = /[a-z]+/ ;  WORD = /[a-z]+/ ;
    """
    assert lrkit.loads(grammar, feedback=Units).parse("<1kg").root[2].kind == "UNIT"


def test_random_grammars_accept_what_lr1_accepts():
    gained = 0
    for seed in SEEDS:
        grammar, texts = random_grammar(seed)
        ielr, lr1, lalr = (lrkit.loads(grammar, method=m) for m in ("ielr", "lr1", "lalr"))
        for text in texts:
            expected = our_tree(lr1, text)
            assert our_tree(ielr, text) == expected, (seed, text)
            gained += expected != our_tree(lalr, text)
    assert gained > len(SEEDS)


def test_random_lark_grammars_give_larks_tree_under_every_method():
    gained = 0
    for seed in SEEDS:
        grammar, texts = random_lark_grammar(seed)
        try:
            theirs = lark.Lark(grammar, parser="lalr", maybe_placeholders=False, regex=True)
        except lark.GrammarError:
            continue
        default, ielr, lr1 = (lrkit.loads(grammar, "lark", m) for m in (None, "ielr", "lr1"))
        for text in texts:
            expected, tree = larks_tree(theirs, text), our_tree(ielr, text)
            assert expected in (None, our_tree(default, text)), (seed, text)
            assert tree == our_tree(lr1, text) == (expected or tree), (seed, text)
            gained += tree != expected
    assert gained > len(SEEDS) // 2
