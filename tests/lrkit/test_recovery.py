import random
import subprocess
import sys

import pytest

import lrkit
from lrkit.recovery import strategy
from tests import real_json
from tests.commands import EXAMPLES
from tests.damage import broken, panic_mode_uses
from tests.lrkit.recovery_checks import BLOCKS, recovered

CALC = (EXAMPLES / "calc.lr").read_text()


def mended(grammar, text):
    """The tokens, with <missing> and «skipped» ones marked, and the errors' codes."""
    parser = lrkit.load("json") if grammar == "json" else lrkit.loads(grammar)
    tree = recovered(parser.parse, text)
    words = [
        f"<{n.kind}>" if n.is_missing else f"«{n.text}»" if n.is_error else n.text
        for n in tree.walk(skip=lambda node: node.is_error)
        if n.is_token or n.is_error
    ]
    return " ".join(words), [error.code for error in tree.errors]


def test_recovery_does_not_loop_at_the_end():
    tree = lrkit.loads('s: "{" "n"* "}" ;').parse("{nn", recover=True)
    assert [error.message for error in tree.errors] == ['missing "}" at the end of the input']
    closer = tree.root.children[-1]
    assert (closer.kind, closer.is_missing, closer.start, closer.end) == ("}", True, 3, 3)


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("[1 2]", "[ 1 <,> 2 ]"),
        ("[1,]", "[ 1 «,» ]"),
        ("[1}", "[ 1 <]> «}»"),
        ('{"a" 1}', '{ "a" <:> 1 }'),
        ('["a": 1, "b": 2}', '<{> «[» "a" : 1 , "b" : 2 }'),
        ('{"a": [1, "b": 2}', '{ "a" : [ 1 <]> , "b" : 2 }'),
        ("", "<STRING>"),
    ],
)
def test_one_fault_gets_one_small_repair(text, result):
    assert mended("json", text) == (result, ["syntax"])


def test_a_lexical_error_is_repaired_and_reported_once():
    words, codes = mended("json", "[1 ? 2, 3 4]")
    assert words == "[ 1 <,> «?» 2 , 3 <,> 4 ]"
    assert len(codes) == 2 and codes[0] != codes[1] == "syntax"


def test_faults_on_neighbouring_lines_are_reported_apart():
    tree = lrkit.loads(CALC).parse("a = 1\nb = 2\nc = (3\nd = 4;", recover=True)
    assert [(error.line, error.column) for error in tree.errors] == [(1, 6), (2, 6), (3, 7)]


@pytest.mark.parametrize(
    ("tuning", "result"),
    [
        ("", "x = 1 «2» ;"),
        ('%insert 3 "*"', "x = 1 <*> 2 ;"),
        ('%insert never "+"\n%delete never NUMBER', "x = 1 <-> 2 ;"),
        ("%delete 50 NUMBER", "x = 1 <+> 2 ;"),
    ],
)
def test_costs_choose_the_repair(tuning, result):
    assert mended(f"{tuning}\n{CALC}", "x = 1 2;")[0] == result


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("x = 1 y = 2;", ["semi"]),
        ("x = (1 y = 2;", ["paren", "semi"]),
        ("x = (1 +", ["paren", "semi"]),
        ("x = 1;;", ["syntax"]),
        ("x = " + "(" * 60 + "1", ["paren"] * 60 + ["semi"]),
    ],
)
def test_each_insert_that_has_a_code_is_an_error_of_its_own(text, codes, monkeypatch):
    monkeypatch.setattr(strategy, "BUDGET", 5000)
    assert mended('%code ";" "semi" ")" "paren"\n' + CALC, text)[1] == codes


def test_the_error_token_takes_in_what_is_popped_and_skipped():
    grammar = CALC.replace('    | "print"', '    | error ";" -> Bad\n    | "print"')
    text = "a = 1 + + 2; b = 3; ) ) ; c = 4;"
    assert mended(grammar, text) == ("«a = 1 + + 2» ; b = 3 ; «) )» ; c = 4 ;", ["syntax"] * 2)
    assert mended(grammar, "a = = ; = ; b = 1;")[1] == ["syntax"]  # quiet for three tokens
    assert mended(grammar, "a = 1")[0] == "a = 1 <;>"  # no ";" to skip to, so a repair is sought


def test_panic_mode_skips_and_parsing_goes_on(monkeypatch):
    monkeypatch.setattr(strategy, "BUDGET", 1000)
    junk = " ".join("=" * 40)
    with panic_mode_uses() as uses:
        words, codes = mended(CALC, f"a = (1 {junk} b = 2; c = 3 d = 4;")
    assert words == f"a = ( 1 «{junk}» <)> <;> b = 2 ; c = 3 <;> d = 4 ;"
    assert codes == ["skipped", "syntax"] and uses()


def test_what_cannot_be_finished_does_not_cost_what_came_before(monkeypatch):
    monkeypatch.setattr(strategy, "BUDGET", 1000)
    words, codes = mended('%insert never ")"\n' + CALC, "a = 1; b = (2 + 3 + 4 + 5 + 6")
    assert (words, codes) == ("a = 1 ; b = «(2 + 3 + 4 + 5 + 6» <NUMBER> <;>", ["skipped"])


def test_an_action_gets_none_for_what_is_missing():
    heard, actions = [], {"Assign": lambda name, value: (name, value)}
    parser = lrkit.loads(CALC)
    value = parser.parse("a = ; b = = 2;", recover=True, actions=actions, on_error=heard.append)
    assert value == [("a", None), ("b", "2")] and len(heard) == 2


@pytest.mark.parametrize(
    "text",
    [
        "typedef int len ); len a; len b; len c;",
        "typedef int len ? ; len a; len b; len c;",
        "typedef int len; extern len (int *p, int q); len a; len b; len c;",
    ],
)
def test_feedback_sees_the_repaired_tokens(text):
    assert len(lrkit.load("c").parse('# 1 "preprocessed.c"\n' + text, recover=True).errors) == 1


@pytest.mark.parametrize("contextual", ["", "%contextual\n"])
def test_a_misspelt_keyword_is_found_well_before_the_error(contextual):
    grammar = '%skip " "\ns: ("while" args "{" s "}" | NAME args ";")* ; args: "(" NAME* ")" ;'
    parser = lrkit.loads(contextual + grammar + "NAME = /[a-z]+/ ;")
    (error,) = parser.parse("f(); whlie (a b c d e f) { g(); }", recover=True).errors
    assert error.message.endswith('did you mean "while" for "whlie"?')


@pytest.mark.parametrize(
    ("text", "messages"),
    [
        ("if a\n  b\nc\n", ['expected ":", found a line break']),
        ("if a:\nb\nc\n", ['expected an indent, found "b"']),
        ("a\n  b\nc\nd\ne f\n", ["found an indent", 'missing a line break before "f"']),
        ("a(b\nif c:\n  d\ne\n", ['missing ")" and a line break before "if" at 2:1']),
    ],
)
def test_an_error_of_layout_has_no_echo(text, messages):
    found = lrkit.loads(BLOCKS).parse(text, recover=True).errors
    assert len(found) == len(messages)
    assert all(map(str.endswith, (error.message for error in found), messages))


@pytest.mark.parametrize("tail", ["", "1 : : : : : : :"])
def test_deep_input_is_closed(tail, monkeypatch):
    monkeypatch.setattr(strategy, "BUDGET", 1000)
    tree = lrkit.load("json").parse("[" * 100_000 + tail, recover=True)
    assert len(tree.find("array")) == 100_000
    assert [error.code for error in tree.errors] == ["skipped" if tail else "syntax"]
    assert len(tree.errors[-1].render()) < 1000


@pytest.mark.parametrize("fault", ["1 2, 3, 4, ", "?, 1, 2, 3, "])
def test_errors_are_capped_and_the_rest_is_kept(fault):
    text = f"[{fault * 300} 5]"
    tree = lrkit.load("json").parse(text, recover=True)
    assert [error.code for error in tree.errors].index("too-many-errors") == 200
    assert len(tree.errors) == 201
    assert "".join(n.text for n in tree.walk() if n.is_token) == text.replace(" ", "")


def test_one_fault_in_real_json_is_one_error():
    parser, text = lrkit.load("json"), real_json.read(real_json.models()[-20])
    with panic_mode_uses() as uses:
        texts = broken(parser, text, parser.tokenize(text), 60, random.Random(0))
        counts = [len(parser.parse(each, recover=True).errors) for each in texts]
    assert not uses() and sum(counts) <= 1.15 * len(counts)


def test_valid_input_does_not_even_load_recovery():
    script = (
        "import sys, lrkit; lrkit.load('json').parse(sys.argv[1], recover=True);"
        "print('lrkit.recovery.strategy' in sys.modules)"
    )
    said = [subprocess.check_output([sys.executable, "-c", script, text]) for text in ("[]", "[")]
    assert [each.strip() for each in said] == [b"False", b"True"]
