"""Changes what a container holds and packs it again, so that its checksum is no defence."""

import json
import struct
import zlib
from array import array

EDIT = struct.Struct("<BHHB")  # what to do, to which part, where in it, and with what value
ODD_NUMBERS = (0, 1, -1, 2, -2, 3, 128, 255, 65_535, 2**30, 2**31 - 1, -(2**31))
ODD_VALUES = (*ODD_NUMBERS, 2**70, 1.5, None, True, "", "a", "(", "$end", [], [0], [[]], ["a"])


def repack(storage, packed, edits):
    """`storage` is lexkit's or lrkit's module. Any bytes serve as `edits`."""
    container = storage.Container(packed)
    head, numbers = container.head, array("i", bytes(container.blobs))
    fields = _fields(head["parts"])
    arrays = [holder[key] for places in fields for holder, key in places if key == "array"]
    arrays = [range(low // 4, high // 4) for low, high in arrays if low < high]
    whole = edits[: min(len(edits) // EDIT.size, 4) * EDIT.size]
    for action, part, where, value in EDIT.iter_unpack(whole):
        if action % 2:
            _edit_array(numbers, arrays[part % len(arrays)], action // 2, where, value)
        else:
            places = fields[part % len(fields)]
            holder, key = places[where % len(places)]
            other, other_key = places[value % len(places)]
            choices = [ODD_VALUES[value % len(ODD_VALUES)], value % 32, other[other_key]]
            holder[key] = json.loads(json.dumps(choices[action // 2 % 3]))
    body = zlib.compress(json.dumps(head).encode() + b"\n" + numbers.tobytes(), 1)
    return packed[: len(storage.MAGIC) + 2] + zlib.crc32(body).to_bytes(4, "little") + body


def _edit_array(numbers, indices, action, where, value):
    index = indices[where % len(indices)]
    used = sorted(set(numbers[indices.start : indices.stop]))
    # A value that the array holds elsewhere is the likeliest to pass for a right one.
    choices = [used[value % len(used)], numbers[index] ^ 1, ODD_NUMBERS[value % len(ODD_NUMBERS)]]
    numbers[index] = choices[action % 3]


def count_fields(storage, packed):
    return len(_fields(storage.Container(packed).head["parts"]))


def _fields(root):
    """The places that hold values, grouped by field, so that long lists draw no more edits."""
    found, pending = {}, [((), root)]
    for path, holder in pending:
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            if key == "key":  # a cache entry with another key is never opened
                continue
            step = key if isinstance(key, str) else None
            if path[-2:] == ("dict", None):
                step = (holder[0], key)
            found.setdefault((*path, step), []).append((holder, key))
            if isinstance(holder[key], dict | list):
                pending.append(((*path, step), holder[key]))
    return list(found.values())
