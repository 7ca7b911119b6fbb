"""Random rules and texts over a few characters, chosen so that rules overlap and often match."""

import warnings

import attrs

from lexkit import Lexer, Rule, RuleError
from lexkit.generator.lint import check_rules

# Among them: letters with three cases (k, s, σ), an astral pair of cases, and a lone surrogate.
ODD = "ABkKKsSſßσςΣİıé汉𐐀𐐨😀\udc80٣09_ \t\n?-]."
CLASSES = r"""
    . \w \W \d \D \s \S [ab] [^a] [a-c] [^ab\n] []a] [a\-c] [^\W\d] [\s\S] [^\s\S]
    \p{L} \p{Lu} \P{Ll} \p{Han} \p{Greek} [[:upper:]] [j-t] [^k] [A-Z] [α-ω] [^\x00-\x7f]
    \x61 \141 \u00e9 \U0001F600 [\U00010000-\U0010FFFF] \n [\t-\r] [\p{Lu}b] [^\p{Ll}] \N{SPACE}
    [\da-b] [^\sk] [a-\d] [\w-] [^\W\p{Han}] [h-j] [^I] [ſ] \h
""".split()  # noqa: SIM905
QUANTIFIERS = ["*", "+", "?", "*", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{,2}", "{0}"]
GROUPS = ["(?:", "(?:", "(?:", "(", "(?i:", "(?-i:", "(?s:", "(?x: "]
LOOKAROUNDS = ["(?=", "(?!", "(?<=", "(?<!"]
ANCHORS = [r"\b", r"\b", r"\B", r"\m", r"\M", "^", "$", r"\A", r"\Z", "(?m:^)", "(?m:$)"]
# Some of these stay in the DFA, and the others make their rule a fallback.
RARE_GROUPS = ["(?>", "(?>", "(?|", "(?a:", "(?u:", "(?(?=a)", "(a)?(?(1)"]
BEYOND_DFA = [r"(.)\1", r"(a*)b\1", r"(?P<x>[ab])(?P=x)", r"\G", r"\R", r"\X", "(?>a|ab)", "(*F)"]


def character(random):
    return random.choice("aaabbc" if random.random() < 0.8 else ODD)


def text(random):
    return "".join(character(random) * random.choice([1, 1, 1, 2, 3]) for _ in range(12))


def pattern(random, odd=0.0, depth=0):
    """`odd` is about the share of its pieces that are lookaround, anchors, or rarer syntax."""
    options = random.choice([1, 1, 1, 2, 2, 3])
    lengths = [0, 1, 1, 1, 2, 2, 3] if depth else [1, 2, 2, 3]
    return "|".join(
        "".join(_piece(random, odd, depth) for _ in range(random.choice(lengths)))
        for _ in range(options)
    )


def _piece(random, odd, depth):
    roll = random.random()
    if random.random() < odd:
        if roll < 0.3 or depth > 2:
            return random.choice(ANCHORS)
        if roll < 0.37:
            return random.choice(BEYOND_DFA)
        opener = random.choice(RARE_GROUPS if roll < 0.47 else LOOKAROUNDS)
        return f"{opener}{pattern(random, odd, depth + 1)})"
    if roll < 0.3 and depth < 2:
        atom = f"{random.choice(GROUPS)}{pattern(random, odd, depth + 1)})"
    elif roll < 0.5:
        atom = random.choice(CLASSES)
    else:
        atom = character(random)
        atom = atom if atom.isalnum() else "\\" + atom
    if random.random() < 0.35:
        mode = "+" if random.random() < odd / 2 else "?" * (random.random() < 0.35)
        atom += random.choice(QUANTIFIERS) + mode
    return atom


def rule(random, kind):
    literal = random.random() < 0.25
    if literal:
        written = "".join(character(random) for _ in range(random.randint(1, 3)))
    else:
        flags = random.choice([""] * 12 + ["(?i)", "(?s)", "(?x)", "(?a)", "(?m)", "(?u)"])
        written = flags + pattern(random, odd=random.choice([0, 0.1, 0.3]))
    return Rule(
        kind,
        written,
        literal=literal,
        ignore_case=random.random() < 0.15,
        priority=random.choice([0, 0, 0, 0, 1, -1]),
        skip=random.random() < 0.1,
        line_start=random.random() < 0.05,
        modes=random.choice(["main"] * 6 + ["*", "inner"]),
        push="inner" if random.random() < 0.05 else None,
        pop=random.random() < 0.05,
    )


def rules(random):
    """One to five rules, none of which matches the empty string."""
    found, wanted = [], random.randint(1, 5)
    while len(found) < wanted:
        candidate = rule(random, f"T{len(found)}")
        try:
            check_rules([attrs.evolve(candidate, push=None)])
        except RuleError:
            continue
        found.append(candidate)
    if any(each.push for each in found):
        found[-1] = attrs.evolve(found[-1], modes=("main", "inner"))
    return found


def quiet_lexer(rules, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Lexer(rules, **options)


def read_in_contexts(lexer, text, contexts):
    """Reads a token at a time, as a parser does, going round `contexts`."""
    stream = lexer.open(text, False)
    while stream.read(contexts[stream.count % len(contexts)]):
        pass
    return [(stream.kinds[index], *stream.span(index)) for index in range(stream.count)]


def spec(rules, contexts=(), **more):
    """What a parser would hand over for these rules. A context is a list of kinds."""
    kinds = list(dict.fromkeys(["$end", "$error", *more.pop("declared", ())]))
    kinds += dict.fromkeys(r.kind for r in rules if r.kind not in (*kinds, "SKIPPED"))
    return {
        "kinds": kinds,
        "rules": [attrs.asdict(rule) for rule in rules],
        "contexts": [[kinds.index(kind) for kind in context] for context in contexts],
        "indentation": None,
        "first_match": False,
        **more,
    }
