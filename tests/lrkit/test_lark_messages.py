"""A message about a Lark grammar shows what the author wrote, at the line where it was written."""

import re

import pytest

import lrkit
from tests.commands import run

pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")

MADE_UP = re.compile(r"__ANON|__IGNORE|words__|PLUS|COMMA")


def warnings_of(text, code, **options):
    return [each for each in lrkit.loads(text, "lark", **options).warnings if each.code == code]


def test_a_bare_bar_that_splits_a_terminal_is_named_on_loading():
    with pytest.warns(lrkit.GrammarWarning, match=re.escape("write /(?:kb|mb)/")) as caught:
        parser = lrkit.loads("start: SIZE\nSIZE: /[0-9]+/ UNIT\nUNIT: /kb|mb/", "lark")
    (warning,) = [each.message.diagnostic for each in caught]
    assert (warning.code, warning.line) == ("bare-alternation", 3)
    assert warning.message.endswith("splits all of SIZE")
    assert parser.parse("mb").text == "mb"


@pytest.mark.parametrize(
    ("definitions", "count"),
    [
        ('A: /a|b/ "c"', 1),
        ('A: ("c" (/a|b/))+ | "d"', 1),
        ('A: "c" B\nB: C\nC: /(a)|[b]/', 1),
        ('A: B "c" | "d" B\nB: /a|b/', 1),
        (r'A: /a\x7cb/ "c"', 1),
        ('A: "c"\n%ignore /a|b/ " "', 1),
        ("A: /a|b/", 0),
        ('A: /a|b/ | "c"', 0),
        ('A: /a|b/+ "c" [/d|e/]', 0),
        ('A: /a|b/i "c"', 0),
        (r'A: /(a|b)[|][]|]\|(?#|)/ "|"', 0),
        ('A: "c"\nUNUSED: /a|b/ "c"', 0),
        ('A: NUMBER "c" CNAME\n%import common (NUMBER, CNAME)', 0),
    ],
)
def test_only_a_bare_bar_that_is_joined_is_warned_of(definitions, count):
    assert len(warnings_of(f"start: A\n{definitions}", "bare-alternation")) == count


def test_a_syntax_error_shows_a_range_while_the_tree_keeps_larks_kind():
    built = lrkit.loads('start: "n" ("0" | "1".."9")', "lark")
    for parser in (built, lrkit.loads(built.to_lr())):
        assert parser.parse("n5").root.children[0].kind == "__ANON_1"
        (error,) = parser.parse("n", recover=True).errors
        assert '"1".."9"' in error.message
        assert not MADE_UP.search(error.render())


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('start: start "==" start | start "+" start | /a/', '%left "+"'),
        ('start: start "0".."9" start | /a/', "%left /[0-9]/"),
        ('start: (/a/ ",")+ /b/ | /a/+ "," | (/a/ ",")* /a/ "," /b/', '(/a/ ",")+'),
        ('start: t{"+"} "," | /a/ "+" ","\nt{x}: /a/ x', 't<"+">'),
        ('start: /a/ | t{"=="}\nt{x}: x t{x}', 't<"=="> derives no text'),
        ("start: /[a-z]+/ | /[a-c]/", "/[a-c]/ can never match: /[a-z]+/ always wins"),
        ('start: "x" | /<|<=/', "/<|<=/ never matches"),
        ("start: /(a)\\1/", "/(a)\\1/ is matched by the slower"),
        ("start: /a*/", "/a*/ matches the empty string"),
        ('start: /a/\n%ignore "b" | /(c/', 'bad pattern for "b" | /(c/'),
        ('start: "+"\n%ignore "+"', '"+" is skipped'),
        ("start: pair\n%import .words.pair", "WORD"),
    ],
)
def test_check_shows_each_terminal_as_it_was_written(tmp_path, text, shown):
    (tmp_path / "words.lark").write_text("pair: WORD | pair WORD pair\nWORD: /w/\n")
    (tmp_path / "main.lark").write_text(text)
    output = run("lrkit", "check", tmp_path / "main.lark", "--settled").output
    assert shown in output
    assert not MADE_UP.search(output.replace("words__pair", ""))  # A rule keeps its kind.


@pytest.mark.parametrize("program", ["lrkit parse", "lexkit scan"])
def test_the_lexers_messages_show_what_was_written(tmp_path, program):
    (tmp_path / "main.lark").write_text("start: /'[a-z]+'/ | /'a'/ | \"`x`\"")
    done = run(*program.split(), tmp_path / "main.lark", "-", input="'a `")
    assert "/'a'/ can never match" in done.stderr
    assert "the /'[a-z]+'/ that starts here" in done.stderr
    assert not MADE_UP.search(done.stderr)


def test_the_suggested_precedence_works_in_the_converted_grammar():
    parser = lrkit.loads('start: start ("+" | "and"i | "0".."9" | "\\d") start | /a/', "lark")
    fix = "\n".join(parser.conflicts[0].fix)
    assert fix
    assert not lrkit.loads(f"{parser.to_lr()}\n{fix}\n").conflicts


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("%import common.WS\n%import common.DIGIT\n%import common.INT\nstart: WS | DIGIT | INT", 2),
        ("%import common.INT\n%import common.WS\n%import common.DIGIT -> D\nstart: D | INT", 3),
        ("%import common.INT\n%import common.DIGIT\nD: DIGIT\nstart: D | INT", 3),
        ("B: /[0-9]/\nA: B\nC: /[0-9]+/\nstart: A | C", 2),
    ],
)
def test_a_warning_about_a_terminal_is_on_its_own_line(text, line):
    assert [warning.line for warning in warnings_of(text, "shadowed-token")] == [line]


@pytest.mark.parametrize(
    ("second", "place"),
    [
        ("%import common.NUMBR", "common.NUMBR"),
        ("%import common (INT, NUMBR)", "NUMBR"),
        ("%import .words.WS", ".words.WS"),
    ],
)
def test_a_bad_import_after_a_good_one_is_refused_at_its_own_name(tmp_path, second, place):
    (tmp_path / "words.lark").write_text('WS: " "\n')
    with pytest.raises(lrkit.GrammarError) as raised:
        lrkit.loads(f"%import common.WS\n{second}\nstart: WS", "lark", folder=tmp_path)
    (fault,) = raised.value.diagnostics
    assert (fault.line, fault.span.text) == (2, place)
