"""Properties of the automata and the conflict reports. $LRKIT_SEEDS sets how many grammars."""

from collections import Counter

import pytest

import lrkit
from lrkit.conflicts import counterexamples
from tests.lrkit.textbook_oracle import END, SEEDS, RandomGrammar, strings

METHODS = ("lr0", "slr", "lalr", "ielr", "lr1")


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(counterexamples, "BUDGETS", (1_000,))


def build(grammar, method):
    return lrkit.loads(grammar.text, method=method, allow_conflicts=True)


def tree_of(parser, text):
    try:
        root = parser.parse_tokens(list(text)).root
    except lrkit.ParseError:
        return None
    return [(node.kind, len(node.children)) for node in root.walk()]


def test_ielr_and_lr1_give_the_same_trees_however_conflicts_are_settled():
    split = 0
    for seed in range(SEEDS):
        grammar = RandomGrammar(seed, precedence=True)
        lalr, ielr, lr1 = (build(grammar, method) for method in METHODS[2:])
        split += ielr.automaton.states > lalr.automaton.states
        for text in sorted(grammar.sentences(6))[:40] + strings(2):
            assert tree_of(ielr, text) == tree_of(lr1, text), (grammar.text, text)
    assert split > SEEDS // 10


def winners(automaton, state):
    """What a state does on each terminal that it has an action for, whatever state a shift goes to."""
    cells = {symbol: cell.partition("/")[0] for symbol, cell in automaton.row(state).items()}
    return {s: "s" if c[0] == "s" else c for s, c in cells.items() if s in automaton.terminals}


def test_after_any_prefix_ielr_takes_the_action_that_lr1_takes():
    for seed in range(SEEDS * 2):
        grammar = RandomGrammar(seed, precedence=seed % 4 > 0)
        ielr, lr1 = (build(grammar, method).automaton for method in METHODS[3:])
        twins = [(0, 0)]
        for ours, knuths in twins:
            assert winners(lr1, knuths).items() <= winners(ielr, ours).items(), grammar.text
            one, other = (
                {edge["symbol"]: target for target, edge in automaton.graph[state].items()}
                for automaton, state in ((ielr, ours), (lr1, knuths))
            )
            assert one.keys() == other.keys(), grammar.text
            twins += [pair for s in one if (pair := (one[s], other[s])) not in twins]


@pytest.mark.slow
def test_a_table_without_conflicts_accepts_just_the_language():
    tried = Counter()
    for seed in range(SEEDS):
        grammar = RandomGrammar(seed)
        language, clean = grammar.sentences(4), []
        for method in METHODS:
            parser = build(grammar, method)
            clean.append(parser.check(examples=False).ok)
            if clean[-1]:
                tried[method] += 1
                assert {t for t in strings(4) if tree_of(parser, t)} == language, grammar.text
        assert clean == sorted(clean) and clean[3] == clean[4], grammar.text
        assert [fits == "yes" for fits in parser.check(examples=False).classes.values()] == clean
    assert min(tried[method] for method in METHODS) > SEEDS // 20


def test_lr1_has_just_knuths_item_sets():
    for seed in range(SEEDS // 2):
        grammar = RandomGrammar(seed)
        automaton = build(grammar, "lr1").automaton
        pairs = distances(grammar, automaton.graph)
        assert len(pairs) == len({items for _, items in pairs}) == automaton.states
        for state, items in pairs:
            ours = {(i.text, ahead) for i in automaton.items(state) for ahead in i.lookaheads}
            assert ours == {
                (f"{a} -> {' '.join(b[:dot] + '•' + b[dot:])}", ahead.removesuffix("end"))
                for a, b, dot, ahead in items
            }


def distances(grammar, graph):
    """How many symbols lead to each pair of one of our states and one of Knuth's."""
    found = {(0, grammar.start()): 0}
    order = list(found)
    for state, items in order:
        for target, edge in graph[state].items():
            pair = target, grammar.goto(items, edge["symbol"])
            if pair not in found:
                found[pair] = found[state, items] + 1
                order.append(pair)
    return found


def follow(grammar, graph, symbols):
    state, items = 0, grammar.start()
    for symbol in symbols:
        (state,) = [target for target, edge in graph[state].items() if edge["symbol"] == symbol]
        items = grammar.goto(items, symbol)
    return state, items


def action_of(reading):
    left, right = reading.item.split(":")
    return "shift" if reading.action == "shift" else (left, "".join(right.split()[:-1]))


def assert_derivable(grammar, derivation):
    pending = [derivation]
    while pending:
        node = pending.pop()
        if node.children is not None:
            right = "".join(child.symbol for child in node.children if child.symbol != "•")
            assert (node.symbol, right) in [("S'", "S"), *grammar.productions], grammar.text
            pending += node.children
    assert derivation.leaves().count("•") == 1


def shape(derivation):
    """The derivation without its dot."""
    if derivation.children is None:
        return derivation.symbol
    return derivation.symbol, [shape(each) for each in derivation.children if each.symbol != "•"]


@pytest.mark.parametrize("method", ["slr", "lalr", "ielr"])
def test_every_example_is_true_to_the_grammar_and_shortest(method):
    seen = Counter()
    for seed in range(SEEDS // 2):
        grammar = RandomGrammar(seed, precedence=seed % 3 == 0)
        parser = build(grammar, method)
        graph = parser.automaton.graph
        reached = distances(grammar, graph)
        for conflict in parser.conflicts:
            seen[conflict.ambiguous] += 1
            *prefix, token = conflict.example
            state, items = follow(grammar, graph, prefix)
            assert (state, token) == (conflict.state, conflict.token), grammar.text
            rivals = set(map(action_of, conflict.readings))
            lengths = [
                length
                for (at, there), length in reached.items()
                if at == state and len(grammar.actions(there, token) & rivals) > 1
            ]
            assert bool(lengths) == (conflict.cause != "method"), grammar.text
            if lengths:
                assert len(grammar.actions(items, token) & rivals) > 1, grammar.text
                assert len(prefix) == min(lengths), grammar.text
            one, other = (each.derivation for each in conflict.readings if each.derivation)
            assert_derivable(grammar, one)
            assert_derivable(grammar, other)
            if conflict.ambiguous:
                assert (one.symbol, one.leaves()) == (other.symbol, other.leaves()), grammar.text
                assert shape(one) != shape(other), grammar.text
            elif lengths:
                for leaves in (one.leaves(), other.leaves()):
                    assert [*leaves, END][: len(prefix) + 2] == [*prefix, "•", token], grammar.text
    assert seen[True] and seen[False]


def forks(automaton, text):
    """The cells at which two parses of the text part, found by trying every action."""
    rows = [automaton.row(state) for state in range(automaton.states)]
    productions = [each.replace("ε", "").split() for each in automaton.productions]
    tokens, start = [*text, "$"], ((0,), 0)
    moves, order = {start: []}, [start]
    for stack, position in order:
        for action in filter(None, rows[stack[-1]].get(tokens[position], "").split("/")):
            after = "accepted"
            if action[0] == "s":
                after = (*stack, int(action[1:])), position + 1
            elif action[0] == "r":
                left, _, *right = productions[int(action[1:])]
                kept = stack[: len(stack) - len(right)]
                after = (*kept, int(rows[kept[-1]][left])), position
            moves[stack, position].append(after)
            if after != "accepted" and after not in moves and len(after[0]) < 8:
                moves[after] = []
                order += [after] * (len(order) < 500)
    good = {"accepted"}
    while fresh := {each for each in moves if each not in good and good.intersection(moves[each])}:
        good |= fresh
    return {
        (stack[-1], tokens[position].replace("$", END))
        for (stack, position), after in moves.items()
        if sum(each in good for each in after) > 1
    }


@pytest.mark.parametrize("method", ["lalr", "ielr"])
def test_no_sentence_has_two_parses_at_a_conflict_said_to_be_unambiguous(method):
    denied = found = 0
    for seed in range(SEEDS):
        grammar = RandomGrammar(seed, precedence=seed % 3 == 0)
        parser = build(grammar, method)
        cleared = {(c.state, c.token) for c in parser.conflicts if c.ambiguous is False}
        for text in sorted(grammar.sentences(5))[:25] if cleared else ():
            parting = forks(parser.automaton, text)
            assert not parting & cleared, (grammar.text, text)
            found += len(parting)
        denied += len(cleared)
    assert denied and found


@pytest.mark.slow
def test_a_suggested_declaration_removes_its_conflicts():
    fixes = 0
    for seed in range(SEEDS * 2):
        grammar = RandomGrammar(seed)
        conflicts = build(grammar, "ielr").conflicts
        for fix in {conflict.fix for conflict in conflicts} - {()}:
            fixes += 1
            mended = lrkit.loads("\n".join([*fix, grammar.text]), allow_conflicts=True)
            cured = {(c.token, c.readings[1:]) for c in conflicts if c.fix == fix}
            left = {(c.token, *map(action_of, c.readings)) for c in mended.conflicts}
            assert not left & {(t, "shift", *map(action_of, rest)) for t, rest in cured}
    assert fixes


@pytest.mark.parametrize("method", ["lr0", "ielr"])
def test_a_trace_ends_soon_and_as_the_parse_does_however_conflicts_are_settled(method):
    for seed in range(SEEDS // 2):
        grammar = RandomGrammar(seed, precedence=True)
        text = grammar.text.replace("%token a b c\n", "") + '\na = "a"; b = "b"; c = "c";'
        parser = lrkit.loads(text, method=method, allow_conflicts=True)
        for each in strings(2):
            trace = parser.trace(each)
            assert len(trace) < 500, (text, each)
            assert trace[-1].kind == ("accept" if tree_of(parser, each) else "error"), (text, each)
