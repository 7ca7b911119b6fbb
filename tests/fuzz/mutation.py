"""Seeded changes to inputs: the property tests use them alone, and atheris beside its own."""

import re

from tests.fuzz.repacking import EDIT

_WORD = re.compile(rb'"[^"\n]{0,20}"|%?\w+|\s+|.', re.DOTALL)
_ODD = [
    *b"( ) [ ] { } < > | * + ? \\ / ' \" ; : , . % - 0 -1 1.5 99999999999 null true [] {}".split(),
    *(b"\0", b"\n", b"\r", b"\t", b"\xff", b'""', b'"\\ud800"', "\ufeff".encode(), "😀".encode()),
]


def mutate(random, data, seeds):
    if all(len(seed) == 1 + EDIT.size for seed in seeds):  # the target takes edits, not text
        return random.randbytes(1 + EDIT.size * random.choice((1, 1, 1, 2)))
    words, others = _WORD.findall(data), _WORD.findall(random.choice(seeds))
    for _ in range(random.choice((1, 1, 2, 4))):
        at, start = random.randint(0, len(words)), random.randrange(len(others))
        new = random.choice(
            [[], [random.choice(_ODD)], others[start : start + random.randint(1, 4)]]
        )
        words[at : at + random.choice((0, 1, 1, 3))] = new
    return b"".join(words)
