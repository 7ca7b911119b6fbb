"""Seeded random grammars in yacc's and Lark's notations."""

import random
from itertools import groupby


def random_yacc(seed, useless_rules=True):
    """With precedence, %prec, mid-rule actions, aliases and the error token."""
    rng = random.Random(seed)
    tokens = ["A", "B", "C", "'+'", "'*'", "'('"][: rng.randint(3, 6)]
    rules = [f"r{number}" for number in range(rng.randint(2, 6))]
    ranked = rng.sample([*tokens, "HIGH"], rng.randint(0, len(tokens)))
    lines = ['%token A "an a" B C HIGH', "%start r0"]
    while ranked:
        level = [ranked.pop() for _ in range(min(len(ranked), rng.randint(1, 2)))]
        way = rng.choice(["left", "right", "nonassoc", "precedence"])
        lines.append(f"%{way} {' '.join(level)}")
    lines.append("%%")
    symbols = [*tokens, *rules, *rules, '"an a"', rng.choice(["error", "B"]), "{ f('}'); }"]
    productions = [("r0", [rng.choice(tokens)])]
    for rule in [*rules, rng.choice(rules)]:
        for _ in range(rng.randint(1, 3)):
            words = rng.choices(symbols, k=rng.choice([0, 1, 1, 2, 2, 3, 3, 4]))
            rank = [f"%prec {rng.choice([*tokens, 'HIGH'])}"] if rng.random() < 0.15 else []
            productions.append((rule, words + rank))
    kept = productions if useless_rules else _useful(productions, set(rules))
    for rule, own in groupby(kept, lambda each: each[0]):
        bodies = " | ".join(" ".join(words) for _, words in own)
        lines.append(f"{rule}: {bodies}{rng.choice([' ;', ''])}")
    return "\n".join(lines) + "\n"


def _useful(productions, rules):
    barren, reached = set(rules), {"r0"}
    for _ in rules:
        barren -= {rule for rule, words in productions if barren.isdisjoint(words)}
    productions = [(rule, words) for rule, words in productions if barren.isdisjoint(words)]
    for _ in rules:
        reached |= {word for rule, words in productions if rule in reached for word in words}
    return [(rule, words) for rule, words in productions if rule in reached]


# As written in a grammar ▶ texts that it matches.
_TERMINALS = {
    '"a"': ["a"],
    '"ab"': ["ab"],
    '"if"': ["if"],
    '"b"i': ["b", "B"],
    '"if"i': ["IF", "if"],
    '"+"': ["+"],
    '"++"': ["++"],
    '","': [","],
    '"("': ["("],
    '")"': [")"],
    '"0".."3"': ["1"],
    "/[a-z]+/": ["x", "iffy", "ab"],
    "/[a-z]+/i": ["X", "If"],
    "/[ab]/": ["a", "b"],
    "/[0-9]+/": ["12"],
    "/a|ab/": ["a"],
    r"/\w\w?/": ["a1"],
}


def random_lark(seed, texts=12):
    """A grammar, and texts that it derives, though its lexer or its conflicts may refuse them."""
    rng = random.Random(seed)
    written = rng.sample(sorted(_TERMINALS), 8)
    named = dict(zip(["A", "_B", "C"], rng.sample(written, 3), strict=True))
    rules = ["start", *rng.sample(["p", "q", "_r", "s"], rng.randint(1, 3))]

    def sequence(depth, owner):
        parts = [item(depth, owner) for _ in range(rng.choice([1, 1, 2, 2, 3 - depth]))]
        return " ".join(shown for shown, _ in parts), lambda d: [w for _, f in parts for w in f(d)]

    def atom(owner):
        later = rules[rules.index(owner) + 1 :]
        if rng.random() < 0.35:
            name = rng.choice(later if later and rng.random() < 0.85 else rules)
            return name, lambda d: rng.choice(derive[name])(d + 1) if d < 4 else []
        shown = rng.choice([*written, *named])
        return shown, lambda d: [rng.choice(_TERMINALS[named.get(shown, shown)])]

    def item(depth, owner):
        shown, make = atom(owner)
        roll = rng.random()
        if roll < 0.08:
            return f"two{{{shown}}}", lambda d: [*make(d), ";", *make(d)]
        if roll < 0.25 and depth < 1:
            parts = [sequence(depth + 1, owner) for _ in range(rng.randint(1, 2))]
            shown = f"({' | '.join(text for text, _ in parts)})"

            def make(d):
                return rng.choice(parts)[1](d)

        counts = {"{}?": (0, 1), "[{}]": (0, 1), "{}*": (0, 2), "{}+": (1, 2), "{}~2": (2, 2)}
        form, count = rng.choice([*counts.items(), ("{}~1..2", (1, 2)), *[("{}", (1, 1))] * 10])
        return form.format(shown), lambda d: [
            word for _ in range(rng.randint(*count)) for word in make(d)
        ]

    lines, derive = [], {}
    for rule in rules:
        bodies = [sequence(0, rule) for _ in range(rng.randint(1, 3))]
        derive[rule] = [make for _, make in bodies]
        marks = rng.choice(["", "!"] if rule[0] == "_" else ["", "?", "!", "!?"])
        aliases = [""] if rule[0] == "_" else ["", "", " -> other"]
        shown = " | ".join(text + rng.choice(aliases) for text, _ in bodies)
        lines.append(f"{marks}{rule}{rng.choice(['', '', '.2', '.-1'])}: {shown}")
    lines.append(f'{rng.choice(["", "?", "!"])}two{{x}}: x ";" x')
    lines += [f"{name}{rng.choice(['', '', '.2'])}: {text}" for name, text in named.items()]
    lines.append('%ignore " "')
    samples = [rng.choice(derive["start"])(0) for _ in range(texts)]
    return "\n".join(lines) + "\n", [rng.choice([" ", " ", ""]).join(words) for words in samples]


_YACC_DECLARATIONS = """%token %token %left %type %nterm %start %define %code %union %expect %debug
    %printer %output"""
_YACC_ARGUMENTS = r"""A B s t 'a' '\x61' "a" "\141" _("a") <t> <*> 0 97 300 {} ; lr.type ielr"""
_YACC_ITEMS = """A t 'a' 'b' "a" error {} {} <t> %?{} [x] [ ] x %empty %prec %prec %dprec 1 | ; t:
    /*]*/ ,"""
_YACC_CODE = [*"{}<<%%>/*\"'\\\n x", "\\\n", "\\ \n", "<%", "%>", "/*", "*/", "//", "'}'", '"{"']
_YACC_LITERAL = [*"\\\\\\xuU0014789afgn?' ", "\\x", "\\u00", "\\U000000", "00"]


def random_yacc_notation(seed):
    """A small file with a random declaration, alternative, action or literal. Most are faulty."""
    rng = random.Random(seed)

    def some(pieces, most, separator=" "):
        return separator.join(rng.choices(pieces, k=rng.randint(1, most)))

    declarations = ""
    items = ""
    if seed % 4 == 0:
        for directive in rng.choices(_YACC_DECLARATIONS.split(), k=rng.randint(1, 2)):
            declarations += f"{directive} {some(_YACC_ARGUMENTS.split(), 3)}\n"
    elif seed % 4 == 1:
        items = some(_YACC_ITEMS.split(), 4)
    elif seed % 4 == 2:
        items = f"{{ {some(_YACC_CODE, 6, '')} }} 'a' {{ }}"
    else:
        quote = rng.choice("'\"")
        items = f"{quote}{some(_YACC_LITERAL, 4, '')}{quote}"
    return f"%token A\n{declarations}%%\ns: 'A' | t 'a' | {items}\n;\nt: 't';\n"
