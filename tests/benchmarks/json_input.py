"""The inputs of the JSON benchmarks."""

import json
import random

from tests import real_json


def sample():
    """The smallest of botocore's service models that has a megabyte or more."""
    large = [path for path in real_json.models() if real_json.length(path) >= 1_000_000]
    return real_json.read(large[-1])


def records():
    """750 kB of small records, with no blanks. Their words are in several scripts."""
    chance = random.Random(0)
    words = ["a", "ok", "größe", "año", "да", "нет", "東京", "名前", "ναι", "🙂"]
    items = [
        {
            "id": number,
            "n": chance.choice(words),
            "xy": [chance.randrange(100), round(chance.uniform(-9, 9), 1)],
            "t": chance.sample(words, 2),
            "ok": chance.choice([True, False, None]),
        }
        for number in range(10_800)
    ]
    return json.dumps(items, ensure_ascii=False, separators=(",", ":"))
