"""Feedback, used through the public names alone, for a language with declared units."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from random import Random
from threading import Barrier

import pytest
from attrs import evolve

import lrkit

GRAMMAR = r"""
%skip /\s+/ /#.*/
%token UNIT
program: item* ;
?item: "unit" _new ";" | value ";" | "{" _enter item* _leave "}" ;
value: NAME | UNIT | "(" value ")" ;
_new: NAME ;
_enter: ;
_leave: ;
NAME = /[a-z]+/ ;
"""


class Units(lrkit.Feedback):
    """`state` has the names declared in each open block, with what they hide."""

    reclassifies = {"NAME": ("UNIT",)}  # noqa: RUF012
    state = ((),)

    def __init__(self, known=""):
        self.known = known.split()

    def begin(self, text, trivia):
        for name in self.known:
            self.assign(name, "UNIT")

    def on_new(self):
        name = self.previous()
        self.state = (*self.state[:-1], ((name, self.assign(name, "UNIT")), *self.state[-1]))

    def on_enter(self):
        self.state = (*self.state, ())

    def on_leave(self):
        for name, former in self.state[-1]:
            self.assign(name, former)
        self.state = self.state[:-1]


def load(feedback=Units, grammar=GRAMMAR, **options):
    return lrkit.loads(grammar, feedback=feedback, **options)


def units(tree):
    return [node.text for node in tree.walk() if node.kind == "UNIT"]


@pytest.mark.parametrize("method", ["ielr", "lalr", "lr1"])
@pytest.mark.parametrize("lexing", ["", "%contextual\n"])
def test_a_declaration_changes_the_kind_of_later_words(method, lexing):
    parser = load(grammar=lexing + GRAMMAR, method=method)
    assert units(parser.parse("m; unit m; m; { unit s; s; m; } s; (m);")) == ["m", "s", "m", "m"]


def test_a_word_is_taken_as_the_lexer_gave_it_where_its_assigned_kind_cannot_stand():
    assert units(load().parse("unit m; { unit m; } m;")) == ["m"]


def test_settings_reach_the_constructor():
    assert units(load(settings={"known": "m s"}).parse("m; kg; s;")) == ["m", "s"]


def test_begin_gets_the_text_and_its_comments():
    class FromComments(Units):
        def begin(self, text, trivia):
            for _, start, end in trivia:
                self.assign(text[start + 1 : end], "UNIT")

    assert units(load(FromComments).parse("m; s; #s")) == ["s"]


def test_a_guess_can_look_both_ways_and_is_asked_for_only_where_it_matters():
    seen = []

    class Guessing(Units):
        def guess(self, text):
            seen.append((self.previous(), text, self.peek(), self.peek(-1), self.peek(9)))
            return "UNIT" if self.previous() == "(" else None

    assert units(load(Guessing).parse("unit m; m; (s);")) == ["m", "s"]
    assert seen == [("(", "s", (")", ")"), ("(", "("), ("$end", ""))]


@pytest.mark.parametrize("method", ["ielr", "lalr", "slr", "lr1"])
def test_allows_is_exact_where_states_are_merged(method):
    seen = []

    class Asking(lrkit.Feedback):
        def on_mark(self):
            seen.append([kind for kind in "ab" if self.allows(kind)])

    grammar = 's: "<" outer "a" | ">" outer "b" ; outer: mark ; mark: "x" ;'
    parser = load(Asking, grammar, method=method)
    parser.parse("<xa")
    parser.parse(">xb")
    assert seen == [["a"], ["b"]]


def test_errors_can_be_revised_and_terminals_left_unlisted():
    class Revising(Units):
        unlisted = ("UNIT",)

        def revise(self, diagnostic):
            return evolve(diagnostic, notes=("see the manual",))

    parser = load(Revising)
    with pytest.raises(lrkit.ParseError) as raised:
        parser.parse("();")
    for error in (raised.value.diagnostic, *parser.parse("();", recover=True).errors):
        assert (error.expected, error.notes) == ({"NAME", "("}, ("see the manual",))


def program(random, length):
    words, depth = [], 0
    for _ in range(length):
        name = random.choice("abcdef")
        choices = [["unit", name, ";"], [name, ";"], ["(", name, ")", ";"], ["{"], ["{"]]
        words += (item := random.choice(choices + [["}"]] * (3 if depth else 0)))
        depth += (item == ["{"]) - (item == ["}"])
    return words + ["}"] * depth


def kept(tree):
    """The tokens as they were repaired."""
    return [node for node in tree.walk() if node.is_token and not node.parent.is_error]


@pytest.mark.parametrize("length", [15, 700])
def test_after_recovery_words_have_the_kinds_that_they_have_in_the_repaired_text(length):
    parser, repaired = load(), 0
    for seed in range(40):
        random = Random(seed)
        words = program(random, length)
        for _ in range(3):
            at = random.randrange(len(words))
            words[at : at + random.randint(0, 1)] = random.choices(words, k=random.randint(0, 1))
        tree = parser.parse(" ".join(words), recover=True)
        tokens = kept(tree)
        texts = [
            each.text or each.kind.replace("NAME", "x").replace("UNIT", "x") for each in tokens
        ]
        again = kept(parser.parse(" ".join(texts)))
        pairs = [
            (ours, other) for ours, other in zip(tokens, again, strict=True) if ours.text != ""
        ]
        assert [ours.kind for ours, _ in pairs] == [other.kind for _, other in pairs], seed
        repaired += bool(tree.errors)
    assert repaired > 25


def test_the_state_is_put_back_however_late_the_first_error_comes():
    counts = []

    class Counting(lrkit.Feedback):
        state = 0

        def on_enter(self):
            self.state += 1

        def on_program(self):
            counts.append(self.state)

    parser = load(Counting)
    for count in range(100, 160):
        parser.parse("{" * count + ")" + "}" * count, recover=True)
        assert counts[-1] == count


def test_each_parse_has_feedback_of_its_own():
    both = Barrier(2, timeout=60)

    class Meeting(Units):
        def on_enter(self):
            both.wait()
            super().on_enter()

    parser = load(Meeting)
    with ThreadPoolExecutor(2) as pool:
        trees = pool.map(parser.parse, ["unit m; { m; s; }", "unit s; { m; s; }"])
    assert list(map(units, trees)) == [["m"], ["s"]]
    assert units(parser.parse("m; s;")) == []


def test_it_serves_tokens_from_elsewhere_and_the_push_parser():
    parser, tokens = load(), ["unit", ("NAME", "m"), ";", ("NAME", "m"), ";"]
    parse = parser.begin()
    for token in tokens:
        parse.feed(token)
    assert units(parser.parse_tokens(tokens)) == units(parse.copy().finish()) == ["m"]


def test_a_parser_with_feedback_can_be_pickled():
    parser = pickle.loads(pickle.dumps(lrkit.load("sysy")))
    assert len(parser.parse("int f() {} int main() {}").root["functions"]) == 1


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"on_entr": lambda self: None}, "on_entr matches no rule; did you mean on_enter?"),
        ({"reclassifies": {"NAME": ("UNITS",)}}, "the terminal UNITS, which the grammar lacks"),
    ],
)
def test_a_misspelt_name_is_an_error_when_the_grammar_is_loaded(members, message):
    with pytest.raises(lrkit.GrammarError) as raised:
        load(type("Faulty", (Units,), members))
    assert message in str(raised.value)


def test_what_a_parse_lends_is_not_there_before_it():
    with pytest.raises(RuntimeError, match="prepare in begin"):
        Units().assign("m", "UNIT")


def test_an_exception_in_a_hook_reaches_the_caller():
    class Faulty(Units):
        def on_new(self):
            self.assign(self.previous(), "UNITS")

    with pytest.raises(ValueError, match="the terminal 'UNITS', which the grammar lacks"):
        load(Faulty).parse("unit m;", recover=True)
