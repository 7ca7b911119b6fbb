"""python -m tests.promises NAME: records the installed release, for later ones to be tested against.

It writes releases/NAME/, which must never be changed afterwards.
"""

import sys
import warnings
from pathlib import Path

from tests.promises import surface
from tests.promises.samples import SAMPLES


def record(folder):
    folder.mkdir()
    files = {"api.txt": surface.python_api(), "facts.txt": "\n".join(surface.facts()) + "\n"}
    for name, sample in SAMPLES.items():
        parser = sample.load()
        parser.save(folder / f"{name}.lrkit")
        if not sample.grammar.isalpha():
            files[f"{name}.lr"] = parser.to_lr()
        files[f"{name}.json"] = parser.parse(sample.right).render("json")
        files[f"{name}.recovered.json"] = parser.parse(sample.wrong, recover=True).render("json")
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")  # Some samples have conflicts on purpose.
    record(Path(__file__).with_name("releases") / sys.argv[1])
