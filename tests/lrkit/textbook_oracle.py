"""Random grammars, and slow, plain answers about them that owe nothing to lrkit."""

import os
import random
from functools import cache
from itertools import product

SEEDS = int(os.environ.get("LRKIT_SEEDS", 80))
TERMINALS = "abc"
END = "$end"


class RandomGrammar:
    """Rules are capital letters, and the first is S. Every one is productive and reachable."""

    def __init__(self, seed, precedence=False):
        chance = random.Random(seed)
        self.productions = None
        while not (self.productions and self._is_reduced()):
            self.productions = self._draw(chance)
        self.rules = {left for left, _ in self.productions}
        lines = [f"%token {' '.join(TERMINALS)}"]
        for terminal in chance.sample(TERMINALS, chance.randint(1, 3) if precedence else 0):
            lines.append(
                f"%{chance.choice(['left', 'right', 'nonassoc', 'precedence'])} {terminal}"
            )
        for rule in sorted(self.rules, key=lambda rule: (rule != "S", rule)):
            rights = [" ".join(right) for left, right in self.productions if left == rule]
            lines.append(f"{rule}: {' | '.join(rights)} ;")
        self.text = "\n".join(lines)
        self.goto, self.first = cache(self._goto), self._first_sets()

    @staticmethod
    def _draw(chance):
        rules = "SABC"[: chance.randint(1, 4)]
        symbols = rules + TERMINALS * chance.randint(1, 2)
        found = [
            (rule, "".join(chance.choices(symbols, k=chance.choice([0, 1, 1, 2, 2, 3, 3, 4]))))
            for rule in rules
            for _ in range(chance.randint(1, 3))
        ]
        if len(rules) > 2 and chance.random() < 0.5:
            # Two rules in two contexts, which is where merging states does harm.
            found = [each for each in found if each[0] != "S"]
            found += [("S", x + r + chance.choice(TERMINALS)) for x in "ab" for r in "AB"]
            shared = chance.choice(TERMINALS)
            found += [("A", shared), ("B", shared)]
        return list(dict.fromkeys(found))

    def _is_reduced(self):
        productive, reached = set(TERMINALS), {"S"}
        for _ in self.productions:
            for left, right in self.productions:
                productive |= {left} if productive.issuperset(right) else set()
                reached |= set(right) if left in reached else set()
        used = {symbol for left, right in self.productions for symbol in left + right}
        return used <= productive & reached

    def sentences(self, longest):
        """Every string of the language up to that length, by brute force."""
        derived = {t: {t} for t in TERMINALS} | {rule: set() for rule in self.rules}
        size = -1
        while size < (size := sum(map(len, derived.values()))):
            for left, right in self.productions:
                texts = {""}
                for symbol in right:
                    texts = {a + b for a in texts for b in derived[symbol] if len(a + b) <= longest}
                derived[left] |= texts
        return derived["S"]

    def _first_sets(self):
        self.first = {t: {t} for t in (*TERMINALS, END)} | {rule: set() for rule in self.rules}
        size = -1
        while size < (size := sum(map(len, self.first.values()))):
            for left, right in self.productions:
                self.first[left] |= self._first_of(right)
        return self.first

    def _first_of(self, symbols):
        found = {""}
        for symbol in symbols:
            found = found - {""} | self.first[symbol] if "" in found else found
        return found

    def _closure(self, items):
        items = list(items)
        for _, right, dot, ahead in items:
            for left, body in self.productions:
                if left == right[dot : dot + 1]:
                    fresh = [(left, body, 0, t) for t in self._first_of([*right[dot + 1 :], ahead])]
                    items += [item for item in fresh if item not in items]
        return frozenset(items)

    def start(self):
        """The first of Knuth's item sets."""
        return self._closure([("S'", "S", 0, END)])

    def _goto(self, items, symbol):
        moved = [(a, b, dot + 1, t) for a, b, dot, t in items if b[dot : dot + 1] == symbol]
        return self._closure(moved)

    def actions(self, items, token):
        """What an item set calls for: productions to reduce by, and "shift"."""
        found = {(a, b) for a, b, dot, ahead in items if dot == len(b) and ahead == token}
        found |= {"shift" for _, b, dot, _ in items if b[dot : dot + 1] == token}
        return {"shift" if action == ("S'", "S") else action for action in found}


def strings(longest):
    return ["".join(each) for n in range(longest + 1) for each in product(TERMINALS, repeat=n)]
