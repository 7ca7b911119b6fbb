import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from lexkit import Lexer, Rule, literals, skip


def test_edges_carry_readable_ranges():
    rules = [Rule("HEX", "[0-9a-f]+"), Rule("STRING", r'"[^"\n]*"'), skip(" ")]
    dot = Lexer(rules).to_dot()
    for label in ("[0-9a-f]", r"[^\\n\"]", "space", r"\nHEX", r"\nSKIPPED\n(skip)"):
        assert f'{label}"' in dot
    assert dot.count(" -> ") == 7
    assert dot == Lexer(rules, backend="regex").to_dot()


@pytest.mark.parametrize(
    ("pattern", "label"),
    [
        (r"\p{L}", r"\[A-Za-z\] and [\d,]+ non-ASCII"),
        (r"\D", r"\[\^0-9\] less [\d,]+ non-ASCII"),
        (r"\p{Han}", r"[\d,]+ non-ASCII"),
        ("[α-ωא]", r"\[α-ω\\\\u05d0\]"),
    ],
)
def test_characters_beyond_ascii_stay_readable(pattern, label):
    assert re.search(f'label="{label}"', Lexer([Rule("T", pattern)]).to_dot())


def test_modes_and_rules_beyond_the_dfa_are_named():
    rules = [literals("<", push="tag"), literals(">", modes="tag", pop=True), Rule("A", r"(a)\1")]
    dot = Lexer(rules).to_dot()
    for label in ("main", "tag", r"Matched by regex:\nA"):
        assert f'label="{label}"' in dot
    assert re.search(r'shape=diamond, label="\d+\\ntry regex"', dot)


def test_a_decision_shows_its_branches_and_its_test():
    assert Lexer([Rule("A", "a(?!bc)")]).to_dot().splitlines()[5:-1] == [
        '  0 -> 1 [label="a"];',
        r'  1 [shape=diamond, label="1\nahead?"];',
        '  1 -> 2 [label="no"];',
        '  1 -> 3 [style=dashed, label="forwards"];',
        r'  2 [shape=ellipse, peripheries=2, label="2\nA"];',
        '  3 -> 4 [label="b"];',
        '  4 -> 5 [label="c"];',
        r'  5 [shape=ellipse, peripheries=2, label="5\nfound"];',
    ]


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_users_text_stays_text():
    kinds = ['"];x[label="', r"\N\l", "<b>&lt;", "\\"]
    dot = Lexer(literals(*kinds)).to_dot()
    svg = subprocess.run(["dot", "-Tsvg"], input=dot.encode(), capture_output=True, check=True)
    assert set(kinds) <= {each.text for each in ElementTree.fromstring(svg.stdout).iter()}
