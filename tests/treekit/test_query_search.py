"""The search prunes, but must give what plain backtracking gives, in the same order."""

import json
import pickle
import random

import pytest

import lrkit
from treekit import Query, QueryError, Token, Tree
from treekit.query.parser import parse_query

JSON = lrkit.load("json")


def ways(pattern, node):
    """Every way to match, as lists of `(name, node)`. This ignores predicates."""
    head = pattern.head
    fits = {
        "name": node.is_named if head.text == "_" else node.kind == head.text,
        "string": node.is_token and node.text == head.text,
    }.get(head.kind, True)
    absent = {field.text for field in pattern.absent_fields}
    if not fits or absent & {child.field for child in node}:
        return []
    if pattern.field and pattern.field.text != node.field:
        return []
    if head.kind == "[":
        inner = [way for option in pattern.parts for way in ways(option, node)]
    else:
        inner = ways_of_parts(pattern, pattern.parts, node.children) if pattern.parts else [[]]
    own = [(name, node) for name in pattern.captures]
    return [own + way for way in (inner if any(map(captures, pattern.parts)) else inner[:1])]


def captures(pattern):
    return bool(pattern.captures) or any(map(captures, pattern.parts))


def ways_of_parts(pattern, parts, children):
    if not parts:
        return [] if pattern.anchored_at_end and any(c.is_named for c in children) else [[]]
    part, *later = parts
    choices = []
    for index, child in enumerate(children):
        here = ways(part, child)
        if here and (rests := ways_of_parts(pattern, later, children[index + 1 :])):
            choices.append((index, here, rests))
        if part.anchored and child.is_named and not (part.repeats and here):
            break
    if not choices:
        return ways_of_parts(pattern, later, children) if part.optional else []
    if part.repeats:
        index, _, rests = choices[-1]
        taken = [pair for c in children[: index + 1] for way in ways(part, c)[:1] for pair in way]
        return [taken + rest for rest in rests]
    if not (captures(part) or (later and later[0].anchored)):
        del choices[1:]
    return [way + rest for _, here, rests in choices for way in here for rest in rests]


def holds(predicate, way):
    def texts(argument):
        if argument.kind != "capture":
            return [argument.text]
        return [node.text for name, node in way if name == argument.text]

    subject, *operands = predicate.arguments
    allowed = [text for operand in operands for text in texts(operand)]
    return all((text in allowed) != predicate.negated for text in texts(subject))


def by_backtracking(text, tree):
    [(pattern, predicates)] = parse_query(text)
    for node in tree.walk():
        good = [way for way in ways(pattern, node) if all(holds(p, way) for p in predicates)]
        for way in dict.fromkeys(tuple((name, n.index) for name, n in way) for way in good):
            yield node.index, sorted(way, key=lambda pair: pair[0])


def by_query(text, tree):
    for match in tree.query(text):
        lists = {name: v if isinstance(v, list) else [v] for name, v in sorted(match.items())}
        yield match.node.index, [(name, n.index) for name in lists for n in lists[name] if n]


def random_data(rng, depth=0):
    if depth == 2 or (depth and rng.random() < 0.5):
        return rng.choice([",", *[Token(text, "N") for text in "1123"]])
    children = [random_data(rng, depth + 1) for _ in range(rng.randrange(5 if depth else 10))]
    return rng.choice("ppq"), *[{"f": each} if rng.random() < 0.2 else each for each in children]


def random_query(rng):
    names = []

    def sometimes(chance, *texts):
        return rng.choice(texts) if rng.random() < chance else ""

    def pattern(depth):
        if depth == 2 or (depth and rng.random() < 0.7):
            return rng.choice(["(N)", "(N)", "(_)", "_", "_", '","', '"1"', "(p)"])
        if rng.random() < 0.15:
            return f"[{captured(pattern(depth + 1))} {captured(pattern(depth + 1))}]"
        parts = [
            sometimes(0.15, ". ")
            + sometimes(0.05, "f: ")
            + captured(pattern(depth + 1) + sometimes(0.25, *"?*+"))
            for _ in range(rng.randint(1, 2 if depth else 3))
        ]
        return f"({rng.choice('p__')} {' '.join(parts)} {sometimes(0.15, '.', '!f')})"

    def captured(text):
        if rng.random() < 0.35:
            return text
        names.append(rng.choice(names) if names and rng.random() < 0.1 else f"@c{len(names)}")
        return f"{text} {names[-1]}"

    text = captured(pattern(0))
    for _ in range(rng.randrange(3) if names else 0):
        operator = rng.choice(["eq", "eq", "eq", "not-eq", "any-of"])
        operands = rng.choices([*names, '"1"', '"2"'], k=2 if operator == "any-of" else 1)
        text += f" (#{operator}? {rng.choice(names)} {' '.join(operands)})"
    return text


@pytest.mark.parametrize("seed", range(10))
def test_matches_agree_with_plain_backtracking(seed):
    rng = random.Random(seed)
    for _ in range(150):
        tree = Tree.from_data(random_data(rng))
        text = random_query(rng)
        assert list(by_query(text, tree)) == list(by_backtracking(text, tree)), text


COUNT = 10_000  # The pairs of so many children are far past the limit of steps.
ONES = JSON.parse(json.dumps([[1] * COUNT]))
DISTINCT = JSON.parse(json.dumps([list(range(COUNT))]))


@pytest.mark.parametrize(
    ("tree", "pattern"),
    [
        (ONES, '(array (NUMBER) @a (NUMBER) @b (#eq? @a "2"))'),
        (ONES, '(array (NUMBER) @a (NUMBER) @b (#eq? @b "2"))'),
        (ONES, '(array (_) @a (_) @b (_) @c (#match? @c "2"))'),
        (ONES, '(array (array (_) @a (_) @b) (#eq? @b "2"))'),
        (ONES, '(array (array (_) @a (_) @b) "]" @c (#eq? @c "2"))'),
        (ONES, "(array (_) @a [(NUMBER) @b (STRING) @c]? (#not-has-parent? @b array) (_))"),
        (ONES, '(array (_) @a (_)+ @b (#eq? @b "2"))'),
        (ONES, '(array (_) @a (_)* @b (_) @c (#eq? @c "2"))'),
        (ONES, "(array (_) @a (_) @b (#not-eq? @a @b))"),
        (ONES, "(array (_) @a (_) @b (_) @c (#eq? @a @b) (#not-eq? @b @c))"),
        (DISTINCT, "(array (_) @a (_) @b (#eq? @a @b))"),
        (DISTINCT, "(array (_) @a (_) @b (_) @c (#eq? @c @a))"),
        (DISTINCT, "(array (_) @a (_) @b (_) @c (#eq? @b @c))"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_predicates_prune_the_search(tree, pattern):
    assert len(Query(pattern).matches(tree, max_steps=20 * COUNT)) <= 1


def test_equal_keys_are_found_in_a_wide_object():
    members = ", ".join(f'"{key}": 0' for key in [*range(COUNT), 7])
    pattern = "(object (member key: _ @a) (member key: _ @b) (#eq? @a @b))"
    [match] = JSON.parse(f"{{{members}}}").query(pattern)
    assert match["a"].text == match["b"].text == '"7"'


def test_too_many_ways_are_an_error():
    query = Query("(STRING)\n(array (_) @a (_) @b)")
    tree = JSON.parse(json.dumps([1] * 100))
    assert len(query.matches(tree)) == len(query.matches(tree, max_steps=10**30)) == 4950
    with pytest.raises(QueryError, match=r"2:2: error: .* too many ways, for the limit of 1,000 "):
        query.matches(tree, max_steps=1000)


def test_a_linear_search_needs_no_extra_steps():
    assert len(Query("(array (_) @a . (_) @b @c) @d").matches(ONES, max_steps=0)) == COUNT - 1


def test_a_query_keeps_nothing_of_one_tree_for_the_next():
    query = Query("((NUMBER) @n (#has-ancestor? @n member))")
    inside = JSON.parse('{"a": [1]}')
    assert len(query.matches(inside)) == 1
    assert query.matches(inside.root) == pickle.loads(pickle.dumps(query)).matches(inside)
    assert query.matches(JSON.parse('["a", [1]]')) == []


def test_the_largest_pattern_does_not_overflow_the_stack():
    parts = " ".join(f". (_) @c{number}" for number in range(149))
    assert len(ONES.query(f"(array {parts})")) == 1
