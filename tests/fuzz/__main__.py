"""python -m tests.fuzz TARGET FOLDER [libFuzzer's options]. See docs/contributing.md.

It goes on after an exception, and keeps in FOLDER one input for each place that raised one.
"""

import os
import sys
import traceback
from pathlib import Path
from random import Random

import atheris


def main(name, folder, *options):
    os.environ.update(LRKIT_NO_CACHE="1", LEXKIT_NO_CACHE="1")
    from tests.fuzz import mutation, targets

    corpus, seeds = Path(folder, name), targets.seeds_of(name)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)
        targets.run(name, seed)  # loads the modules that are imported on demand
    instrument()
    places = set()

    def run(data):
        try:
            targets.run(name, data)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{name}-{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            if place not in places:
                places.add(place)
                Path(folder, f"fault-{place}").write_bytes(data)
                print(f"FAULT {place}\n{traceback.format_exc(-4)}", file=sys.stderr)

    def mutate(data, size, seed):
        if seed % 2:
            return atheris.Mutate(data, size)
        return mutation.mutate(Random(seed), data, seeds)[:size]

    defaults = (
        f"-artifact_prefix={folder}/{name}-",
        "-timeout=20",
        "-len_control=0",
        "-max_len=1000",
    )
    options = (*defaults, *options)
    atheris.Setup([sys.argv[0], *options, str(corpus)], run, custom_mutator=mutate)
    atheris.Fuzz()


def instrument():
    """Only the toolkit's own Python guides the search. Its compiled kernels report for themselves."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("lexkit.", "lrkit.", "treekit.")) and module.__file__.endswith(".py"):
            for value in list(vars(module).values()):
                for each in vars(value).values() if isinstance(value, type) else [value]:
                    code = getattr(each, "__code__", None)
                    if code and code.co_filename == module.__file__:
                        atheris.instrument_func(each)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
