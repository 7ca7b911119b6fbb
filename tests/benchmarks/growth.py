"""jobs whose cost could grow too fast, and how soon Ctrl-C is noticed"""

import gc
import signal
import time
from functools import partial
from itertools import pairwise
from pydoc_data.topics import topics

import lrkit
from tests.benchmarks.harness import Row, best, duration, in_new_process
from tests.benchmarks.json_input import records


def run():
    json, c = lrkit.load("json"), lrkit.load("c")
    floods = {
        "5 kB of JSON with an error in each item": (json, "[" + "1 @, " * 1000 + "1]"),
        "5 kB of prose as C": (c, topics["execmodel"][:5000]),
    }
    for job, (parser, text) in floods.items():
        assert len(parser.parse(text, recover=True).errors) > 20
        yield Row(f"recover from {job}", duration(*best(partial(parser.parse, text, recover=True))))
    elapsed, megabytes = min(in_new_process("many_keywords") for _ in range(3))
    yield Row("build a grammar of 9,900 keywords", f"{duration(elapsed)}, {megabytes:.0f} MB")

    program = "typedef int T; T f(T a) { /* c */ return a * (T) 2; }\n"
    text = f"[{','.join([records()] * 67)}]"
    for job, parse in (
        ("JSON", partial(json.parse, text)),
        ("JSON, with an error", partial(json.parse, text[:-1], recover=True)),
        ("JSON, with actions", partial(json.parse, text, actions={"NUMBER": float})),
        ("C", partial(c.parse, program * (50_000_000 // len(program)))),
    ):
        yield Row(f"the longest wait for Ctrl-C in 50 MB of {job}", duration(longest_wait(parse)))


def longest_wait(job):
    """The longest time in which a job looked for no signal."""
    gc.disable()  # As in the other benchmarks. Python's own collector looks for no signal.
    looks = [time.perf_counter()]
    before = signal.signal(signal.SIGALRM, lambda *_: looks.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
    try:
        result = job()
        looks.append(time.perf_counter())
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
        gc.enable()
    del result
    return max(later - earlier for earlier, later in pairwise(looks))
