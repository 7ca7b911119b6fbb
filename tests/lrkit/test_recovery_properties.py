"""Recovery and the expected set, on any text at all. $LRKIT_SEEDS sets how many grammars."""

import random
import re
from collections import Counter

import pytest

import lrkit
from lrkit.recovery import strategy
from lrkit.runtime import driver_kernel
from tests.damage import FAULTS, damaged, panic_mode_uses
from tests.lrkit.recovery_checks import BLOCKS, leaves, recovered
from tests.lrkit.textbook_oracle import END, SEEDS, TERMINALS, RandomGrammar, strings

METHODS = ("lr0", "slr", "lalr", "ielr", "lr1")
LEXER = '\n%skip " "\na = "a"; b = "b"; c = "c";'

pytestmark = pytest.mark.filterwarnings("ignore::lrkit.GrammarWarning")


@pytest.fixture(autouse=True)
def few_reductions(monkeypatch):
    """Some of these tables reduce for ever, which takes the interpreted driver long to find out."""
    monkeypatch.setattr(driver_kernel, "MAX_REDUCTIONS_PER_TOKEN", 300, raising=False)


def limit(monkeypatch, chance):
    """Small limits, so that short texts reach panic mode and the cap on errors."""
    budget = chance.choice([0, 30, 500, 500])
    monkeypatch.setattr(strategy, "BUDGET", budget)
    monkeypatch.setattr(strategy, "SMALL_BUDGET", budget)
    monkeypatch.setattr(strategy, "MAX_ERRORS", chance.choice([2, 200, 200]))


class Variant:
    """A random grammar, with a random choice of all that recovery has to cope with."""

    def __init__(self, seed):
        chance = self.chance = random.Random(seed)
        self.grammar = RandomGrammar(seed, precedence=chance.random() < 0.4)
        self.hidden = "c" if chance.random() < 0.25 else ""
        self.forbidden = chance.sample(TERMINALS, chance.choice([0, 0, 1, 2, 3]))
        self.has_error_rules = chance.random() < 0.3
        shapes = {rule: chance.choice(["", "", "?", "_"]) for rule in sorted(self.grammar.rules)}
        self.names = {rule: shape.strip("?") + rule for rule, shape in shapes.items()}
        lines = [f"%start {self.names['S']}", *re.findall("(?m)^%[lrnp].*", self.grammar.text)]
        lines += [f"%insert never {terminal}" for terminal in self.forbidden]
        tunings = ["%contextual", "%delete never a", "%delete 1 b", '%code a "A" b "B"']
        lines += [line for line in tunings if chance.random() < 0.25]
        for rule, shape in shapes.items():
            rights = [list(right) for left, right in self.grammar.productions if left == rule]
            if self.has_error_rules and chance.random() < 0.7:
                right = chance.choice(rights)
                rights.append(
                    [*right[: chance.randint(0, 2)], "error", *right[chance.randint(1, 3) :]]
                )
            bodies = (" ".join(map(self._item, right)) for right in rights)
            lines.append(f"{shape}{rule}: {' | '.join(bodies)} ;")
        self.text = "\n".join(lines) + LEXER
        self.parser = lrkit.loads(self.text, method=METHODS[seed % 5], allow_conflicts=True)

    def _item(self, symbol):
        label = "_=" if symbol == self.hidden else self.chance.choice(["", "", "x="])
        return label + self.names.get(symbol, symbol)

    def texts(self, count):
        chance, sentences = self.chance, sorted(self.grammar.sentences(5)) or [""]
        for _ in range(count):
            letters = list(chance.choice(sentences))
            for _ in range(chance.choice([0, 1, 1, 2, 4, 12])):
                at = chance.randint(0, len(letters))
                letters[at : at + chance.randint(0, 1)] = chance.choices(
                    "aabbcc?", k=chance.randint(0, 2)
                )
            yield letters


def flattened(value):
    if isinstance(value, list):
        return [leaf for each in value for leaf in flattened(each)]
    return [value]


def test_recovery_is_lossless_under_any_grammar(monkeypatch):
    seen = Counter()
    for seed in range(SEEDS * 2):
        variant = Variant(seed)
        parser = variant.parser
        limit(monkeypatch, variant.chance)
        for letters in variant.texts(5):
            text = " ".join(letters)
            print(seed, repr(text))
            with panic_mode_uses() as uses:
                tree = recovered(parser.parse, text)
            assert tree.text == text
            kept = [(n.text, n.start) for n in leaves(tree) if n.text != variant.hidden]
            assert kept == [(x, 2 * i) for i, x in enumerate(letters) if x != variant.hidden]
            assert not {n.kind for n in tree.walk() if n.is_missing} & set(variant.forbidden)
            given = recovered(parser.parse_tokens, letters)
            assert [(n.text, n.start) for n in leaves(given) if n.text != variant.hidden] == kept
            pairs = [(letter, index) for index, letter in enumerate(letters)]
            values = flattened(parser.parse_tokens(pairs, recover=True, actions={}))
            indexes = [value for value in values if value is not None]
            assert indexes == sorted(set(indexes))
            seen.update({"panic mode": uses(), "valid": not tree.errors})
            seen.update(error.code for error in tree.errors)
    assert all(seen[each] for each in ("panic mode", "valid", "skipped", "A", "too-many-errors"))


def test_the_reported_repairs_make_a_sentence(monkeypatch):
    monkeypatch.setattr(strategy, "BUDGET", 500)
    tried = 0
    for seed in range(SEEDS * 2):
        variant = Variant(seed)
        if variant.has_error_rules or "%code" in variant.text:  # neither lists edits in order
            continue
        for letters in variant.texts(5):
            text = " ".join(letter for letter in letters if letter != "?")
            found = variant.parser.parse(text, recover=True).errors
            if all(error.repair for error in found):
                pieces = list(text + " ")
                inserted = [""] * len(pieces)
                for edit in (edit for error in found for edit in error.repair):
                    if edit.action == "insert":
                        inserted[edit.start] += edit.terminal
                    else:
                        pieces[edit.start : edit.end] = " " * (edit.end - edit.start)
                mended = "".join(map(str.__add__, inserted, pieces))
                assert not variant.parser.parse(mended, recover=True).errors, (variant.text, text)
                tried += bool(found)
    assert tried > SEEDS


def may_follow(grammar, prefix):
    """By Earley's algorithm. As every rule is productive, each live item leads to a sentence."""
    chart = []
    items = [("S'", "S", 0, 0)]
    for place in range(len(prefix) + 1):
        chart.append(items)
        size = -1
        while size < (size := len(items)):
            for left, right, dot, origin in items[:]:
                if dot < len(right):
                    fresh = [(a, b, 0, place) for a, b in grammar.productions if a == right[dot]]
                else:
                    fresh = [
                        (a, b, d + 1, o) for a, b, d, o in chart[origin] if b[d : d + 1] == left
                    ]
                items += [item for item in fresh if item not in items]
        if place < len(prefix):
            items = [(a, b, d + 1, o) for a, b, d, o in items if b[d : d + 1] == prefix[place]]
    found = {right[dot : dot + 1] for _, right, dot, _ in items} & set(TERMINALS)
    return found | ({END} if ("S'", "S", 1, 0) in items else set())


def may_be_shifted(automaton, prefix):
    """By running the printed table afresh for each terminal, which heeds settled conflicts."""
    rows = [automaton.row(state) for state in range(automaton.states)]
    productions = [each.replace("ε", "").split() for each in automaton.productions]

    def survives(tokens):
        stack = [0]
        for token in tokens:
            for _ in range(200):
                action = rows[stack[-1]].get(token, "").partition("/")[0]
                if not action.startswith("r"):
                    break
                left, _, *right = productions[int(action[1:])]
                del stack[len(stack) - len(right) :]
                stack.append(int(rows[stack[-1]][left]))
            if not action.startswith("s"):
                return action.startswith("a")
            stack.append(int(action[1:]))
        return True

    return {t.replace("$", END) for t in TERMINALS + "$" if survives([*prefix, t])}


@pytest.mark.parametrize("method", METHODS)
def test_the_expected_set_is_exact(method, monkeypatch):
    monkeypatch.setattr(strategy, "SMALL_BUDGET", 30)
    seen = Counter()
    for seed in range(SEEDS // 2):
        grammar = RandomGrammar(seed, precedence=seed % 3 == 0)
        source = grammar.text.replace("%token a b c\n", "") + LEXER
        parser = lrkit.loads(source, method=method, allow_conflicts=True)
        plain = seed % 3 > 0 and parser.check(examples=False).ok
        seen[plain] += 1
        parses = {"": parser.begin()}
        for text in strings(3):
            if text not in parses:
                assert not parser.expected(text), (source, text)
                continue
            right = may_follow(grammar, text) if plain else may_be_shifted(parser.automaton, text)
            assert parser.expected(text) == parses[text].expected == right, (source, text)
            assert parser.expected(text + "cab", len(text)) == right, (source, text)
            for letter in right - {END}:
                parses[text + letter] = parses[text].copy()
                parses[text + letter].feed(letter)
            for wrong in {*TERMINALS, END} - right:
                with pytest.raises(lrkit.ParseError) as caught:
                    parser.parse(text + wrong.replace(END, ""))
                assert (caught.value.column, caught.value.expected) == (len(text) + 1, right)
    assert seen[True] and seen[False]


STRINGS = r"""%skip /[ \n]+/
program: (NAME "=" e ";")* ;
e: NAME | "(" e ")" | OPEN (TEXT | BEGIN e END)* CLOSE ;
NAME = /[a-z]+/ ;
OPEN = '"' %push string ;
END = "}" %pop ;
TEXT = /[^"{]+/ %in string ;
BEGIN = "{" %in string %push main ;
CLOSE = '"' %in string %pop ;
"""
SECTIONS = r"""%contextual
%skip /[ \n]+/
file: ("[" SECTION "]" entry*)* ;
entry: KEY "=" VALUE ";" | "type" "<" type ">" | "shift" KEY ">>" KEY ;
type: KEY ("<" type ">")? ;
SECTION = /[a-z.]+/ ; KEY = /[a-z]+/ ; VALUE = /[^;\n =][^;\n]*/ ;
"""
STRINGS_TEXT = 'a = "x {b} y { "z{(c)}" }";\nb = ((c));'
BLOCKS_TEXT = "if a:\n  b(c\nd)\n\n  if e:\n    f\n  g\nh(i)\n"
SECTIONS_TEXT = "[a.b]\nk = v = [w];\ntype <a<b<c>>>\nshift a >> b\n[c] type <d> e = f;"
ERROR_RULE = BLOCKS.replace("stmt: ", "stmt: error NEWLINE | ")

LANGUAGES = {
    "modes": (STRINGS, STRINGS_TEXT),
    "contextual modes": ("%contextual\n" + STRINGS, STRINGS_TEXT),
    "indentation": (BLOCKS, BLOCKS_TEXT),
    "contextual indentation": ("%contextual\n" + BLOCKS, BLOCKS_TEXT),
    "indentation and error": ("%contextual\n" + ERROR_RULE, BLOCKS_TEXT),
    "contextual": (SECTIONS, SECTIONS_TEXT),
    "contextual and error": (SECTIONS.replace("entry: ", 'entry: error ";" | '), SECTIONS_TEXT),
}


def mangled(parser, sample, chance):
    text = sample
    if chance.random() < 0.4:
        return damaged(text, parser.tokenize(text), chance.choice(FAULTS), chance)
    for _ in range(chance.choice([0, 1, 2, 5, 20])):
        at, source = chance.randint(0, len(text)), chance.randrange(len(sample))
        piece = chance.choice(
            [sample[source : source + chance.randint(0, 6)]] * 5 + ["?", "表\x1b"]
        )
        text = text[:at] + piece + text[at + chance.choice([0, 1, 3, 9]) :]
    return text[: chance.choice([None, None, chance.randint(0, len(text))])]


def assert_lossless_on_any_text(parser, sample, monkeypatch):
    assert not parser.parse(sample).errors
    for seed in range(SEEDS // 2):
        chance = random.Random(seed)
        limit(monkeypatch, chance)
        text = mangled(parser, sample, chance)
        print(seed, repr(text))
        tree, tokens = recovered(parser.parse, text), parser.tokenize(text)
        assert tree.text == text
        assert [(n.start, n.end) for n in leaves(tree)] == [(t.start, t.end) for t in tokens]
        spans = sorted((each.start, each.end) for each in (*leaves(tree), *tree.comments))
        assert "".join("".join(text[a:b] for a, b in spans).split()) == "".join(text.split())
        given = recovered(parser.parse_tokens, tokens)
        assert [(n.start, n.end) for n in leaves(given)] == [(t.start, t.end) for t in tokens]
        assert parser.expected(text, chance.randint(0, len(text))) <= set(parser.schema["tokens"])


@pytest.mark.parametrize("name", LANGUAGES)
def test_recovery_is_lossless_where_tokens_depend_on_context(name, monkeypatch):
    grammar, sample = LANGUAGES[name]
    assert_lossless_on_any_text(lrkit.loads(grammar), sample, monkeypatch)


C_TEXT = """typedef struct node { struct node *next; unsigned size : 4; } node, (*make)(int len);
enum { LOW, HIGH = 2 }; typedef char len; /* a note */
int old(a, b) len a; { return a ? b : sizeof(len); }
static len *f(node *n, int (*g)(len)) {
    for (int len = 0; len < 3; len++) { node *m = (node *) n; g(len * 2); }
    if (n) { enum { node }; return 0; } else while (1) out: puts("x" "y");
    len c[] = { [0] = 'c', 1.5 };
}
"""


@pytest.mark.parametrize("marker", ["", '# 1 "a.c"\n'])
def test_recovery_is_lossless_under_feedback(marker, monkeypatch):
    assert_lossless_on_any_text(lrkit.load("c"), marker + C_TEXT, monkeypatch)
