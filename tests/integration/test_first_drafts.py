"""Slips and odd files that a newcomer meets give the right result, or a message with the cause."""

import itertools

import pytest

import lexkit
import lrkit
import treekit

NAMES = '\n%skip " "\nN = /[a-z]+/ ;'
TAGS = 's: (N | O T* C)* ; O = "<" %push t ; T = /\\w+/ %in t ; C = ">" %in t %pop ;\n%skip "\\n"'


def test_a_token_that_starts_at_a_files_line_end_keeps_the_cr():
    parser = lrkit.loads(r"t: (TEXT | VAR)* ; VAR = /\$\w+/ ; TEXT = /[^$]+/ ;")
    assert parser.parse(b"$x\r\nb\r\n", actions={}) == ["$x", "\r\nb\r\n"]


@pytest.mark.parametrize("text", ["a\r\n  b\r\nc\r\n", "\r\na\r\n\r\n", "a:\r\n", "a\r\n  b"])
def test_a_file_with_crlf_has_the_positions_of_its_text(text):
    parser = lrkit.loads("%indent NL IN OUT\nf: e* ; e: N NL (IN e+ OUT)? ;" + NAMES)
    as_file, as_text = (parser.parse(each, recover=True) for each in (text.encode(), text))
    assert as_file.render("json") == as_text.render("json")


@pytest.mark.parametrize("backend", ["dfa", "regex"])
def test_a_byte_order_mark_does_not_hide_the_start_of_the_text(backend):
    lexer = lexkit.Lexer([lexkit.Rule("HEAD", "(?m)^#"), "\n"], backend=backend)
    assert [(token.kind, token.start) for token in lexer.tokenize("\ufeff#")] == [("HEAD", 1)]
    assert [token.text for token in lexer.tokenize("\ufeff\n#")] == ["\n", "#"]


@pytest.mark.parametrize("typed", [False, True])
def test_insertions_nest_where_a_node_and_its_child_have_the_same_text(typed):
    tree = lrkit.loads('s: c=col ";" ; col: v=N ;' + NAMES).parse("a;")
    outer = tree.to_ast().c if typed else tree.root["c"]
    inner = outer.v if typed else outer["v"]
    edits = [
        ("before", outer, "["),
        ("after", outer, "]"),
        ("before", inner, "("),
        ("after", inner, ")"),
    ]
    for order in itertools.permutations(edits):
        rewriter = treekit.Rewriter(tree)
        for side, target, text in order:
            getattr(rewriter, f"insert_{side}")(target, text)
        assert rewriter.apply() == "[(a)];"


def test_a_character_that_only_the_main_mode_takes_names_the_mode():
    parser = lrkit.loads(TAGS + NAMES)
    with pytest.raises(lrkit.ParseError, match="the mode t is active here"):
        parser.parse("a <b c>")
    with pytest.raises(lrkit.ParseError) as caught:
        parser.parse("a <b?")
    assert "mode" not in str(caught.value)


def test_a_mode_that_its_line_cut_short_is_pointed_at():
    with pytest.raises(lrkit.ParseError) as caught:
        lrkit.loads(TAGS + NAMES).parse("a <b\nc")
    ((span, label),) = caught.value.diagnostic.related
    assert (span.column, label[:30]) == (3, "this is not closed on its line")


def test_another_lexers_keyword_may_come_in_any_case_if_the_grammar_says_so():
    parser = lrkit.loads('s: "Select"i "from" ;')
    for keyword in ("SELECT", "select", ("KEYWORD", "sELECT")):
        assert parser.parse_tokens([keyword, "from"]).root[0].kind == "Select"
    with pytest.raises(lrkit.ParseError) as caught:
        parser.parse_tokens(["select", "FROM"])
    assert caught.value.diagnostic.message.count("did you mean") == 1


MACROS = '%token MACRO\ns: N | MACRO "!" ;' + NAMES


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"reclassify": {"N": ("MACRO",)}}, "did you mean reclassifies"),
        ({"reclassifies": {"N": "MACRO"}}, r"write \('MACRO',\)"),
        ({"unlisted": "MACRO"}, r"write \('MACRO',\)"),
    ],
)
def test_a_slip_in_a_feedback_class_is_named(members, words):
    with pytest.raises(lrkit.GrammarError, match=words):
        lrkit.loads(MACROS, feedback=type("Macros", (lrkit.Feedback,), members))


def test_feedback_must_be_a_class_whose_revise_returns_a_diagnostic():
    class Forgetful(lrkit.Feedback):
        def revise(self, diagnostic):
            pass

    with pytest.raises(TypeError, match="write Forgetful, with no"):
        lrkit.loads(MACROS, feedback=Forgetful())
    with pytest.raises(TypeError, match="revise must return a Diagnostic"):
        lrkit.loads(MACROS, feedback=Forgetful).parse("!")


def test_a_terminal_that_feedback_gives_is_not_said_to_lack_a_pattern():
    with pytest.raises(lrkit.ParseError) as caught:
        lrkit.loads(MACROS, feedback=lrkit.Feedback).parse("!")
    assert "no pattern" not in str(caught.value)


def test_a_parser_that_was_saved_with_feedback_asks_for_it(tmp_path):
    lrkit.loads(MACROS, feedback=lrkit.Feedback).save(tmp_path / "saved")
    assert lrkit.load(tmp_path / "saved", feedback=lrkit.Feedback).warnings == ()
    with pytest.warns(lrkit.GrammarWarning, match="pass feedback= again"):
        lrkit.load(tmp_path / "saved")


@pytest.mark.parametrize("argument", ["()", '("a" "b")', '("a" | "b")'])
def test_prec_of_a_parameter_needs_one_token(argument):
    with pytest.raises(lrkit.GrammarError, match="%prec x needs one token"):
        lrkit.loads(f's: t<{argument}> ; t<x>: "a" %prec x ;')
