"""The pattern parser saves work by not asking `regex`. These tests ask it."""

import os
import sys
from random import Random

import pytest
import regex

from lexkit import Rule
from lexkit.dfa import charset, unicode
from lexkit.dfa.parser import parse
from lexkit.generator.pattern_tester import PatternTester
from tests.lexkit import random_rules

SEEDS = int(os.environ.get("LEXKIT_SEEDS", 200))
SYNTAX = r"""
    a b z 1 9 é , - - : ^ $ . | * + ? ( ( ) ) ) [ [ [^ ] ] ] { } {2} {3,1} {,} {1, \ \\ \b \d \W \x4
    \x41 \0 \8 \400 \- \é \p \pL \p{L} \N \g \h \Z (?: (?i) (?i: (?-i: (?i-i: (?x) (?= (?<! (?> (?|
    (?P<n> (?<1> (?P<é> (?# (?) (?s-: [:alpha:] && -- # \U00110000
""".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def every_character():
    return "".join(map(chr, range(sys.maxunicode + 1)))


def test_a_pattern_that_is_surely_valid_compiles():
    random = Random(0)
    sure = 0
    for _ in range(20 * SEEDS):
        pattern = "".join(random.choices([*SYNTAX, " "], k=random.randint(1, 6)))
        try:
            is_sure = parse(pattern, False).is_surely_valid
        except regex.error:  # A named set has no meaning.
            continue
        if is_sure:
            regex.compile(pattern)
            sure += 1
    assert sure > SEEDS


@pytest.mark.parametrize(
    "atom",
    r"""
    \w \S [^\W\d] \p{Cn} \p{Co} \p{Noncharacter_Code_Point} \p{Default_Ignorable_Code_Point}
    \p{Block=No_Block} \P{Han} [\d\U00050000-\U00050010] (?a)\W (?i)[^a-z\d] (?i)[À-ÿ] (?i)[^İ]
    (?i)i (?i)I (?i)k (?i)a (?i)\W (?i)𐐀 (?ai)[^k]
    """.split(),  # noqa: SIM905
)
def test_a_set_has_the_members_that_regex_finds_in_all_of_unicode(atom, every_character):
    tree = parse(atom, False).tree
    ranges = tree.parts[-1].ranges if atom.startswith("(?") else tree.ranges
    assert ranges == charset.union(m.span() for m in regex.finditer(atom + "+", every_character))


@pytest.mark.slow
def test_no_character_has_a_case_that_is_not_tried(every_character):
    tried = set(unicode._cased_characters())
    others = "".join(set(regex.findall(r"[\p{Cased}\p{CWCF}\p{CWCM}]", every_character)) - tried)
    assert set(regex.findall(f"(?i)[{''.join(tried)}]", every_character)) == tried
    assert all(regex.findall(f"(?i){each}", others) == [each] for each in others)


def test_the_pattern_tester_agrees_with_regex():
    for seed in range(SEEDS // 4):
        random = Random(seed)
        rules = [Rule("WORD", r"[ab]\w*"), *random_rules.rules(random)]
        tester = PatternTester(rules)

        def matches_all(index, text, rules=rules):
            pattern = regex.compile(rules[index].text + "|", regex.I * rules[index].ignore_case)
            return pattern.match(text).end() == len(text)

        for _ in range(10):
            text = random_rules.text(random)[: random.randint(1, 3)]
            patterns = [index for index, rule in enumerate(rules) if not rule.literal]
            assert tester.patterns_matching(text) == [n for n in patterns if matches_all(n, text)]
            for index in patterns:
                endings = {each for each in "abé" if matches_all(index, text + each)}
                assert tester.endings(index, text, "abé") == endings, (seed, index, text)
