"""What a parse leaves to Python, and how it gets on with threads and signals. Nothing here is timed."""

import _thread
import gc
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from operator import call

import pytest

import lrkit
from lrkit.runtime import driver_kernel
from tests.interrupts import handling_interrupts, run_with_interrupt_pending
from tests.json_actions import JsonValues
from tests.lrkit.recovery_checks import layout

IS_COMPILED = not driver_kernel.__file__.endswith(".py")

# It is contextual and indented, and has a mode, comments and lookaround.
SCRIPT = r"""%contextual
%indent NEWLINE INDENT DEDENT
%skip " " /#.*/
block: statement+ ;
statement: NAME "=" value NEWLINE | "if" value ":" NEWLINE INDENT block DEDENT ;
?value: NAME | NUMBER | "(" value* ")" | OPEN TEXT? CLOSE ;
NAME = /[a-z]+\b/ ;
NUMBER = /[0-9]+(?![a-z])/ ;
OPEN = "<" %push text ;
TEXT = /(?:(?!>>).)+/ %in text ;
CLOSE = ">>" %in text %pop ;
"""
# For each language, what comes before a list of pieces, one piece, and what comes after.
SAMPLES = {
    "json": ("[", '{"größe": [1.5, true, "東京"]},\n', "0]"),
    "script": ("", "if a: # b\n  c = (1\n d)\n  e = <f > g>>\n", ""),
    "c": ("typedef int T;\n", "T f(T a, char *restrict b) { int T = a; return T * b[0]; }\n", ""),
}


@cache
def parser_for(language):
    return lrkit.loads(SCRIPT) if language == "script" else lrkit.load(language)


def sample(language, count):
    before, piece, after = SAMPLES[language]
    return before + piece * count + after


def python_calls(job):
    calls = []
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code.co_name))
    try:
        job()
    finally:
        sys.setprofile(None)
    return calls


@pytest.mark.parametrize("language", SAMPLES)
def test_no_token_costs_a_python_call(language):
    parse = parser_for(language).parse
    parse(sample(language, 1))
    few, many = (python_calls(lambda n=n: parse(sample(language, n))) for n in (2, 200))
    assert (few == many) == IS_COMPILED


def test_a_second_parse_plans_and_builds_nothing_again():
    parse = parser_for("json").parse

    def job():
        return parse("[]", actions=JsonValues()), parse("[]")

    job()
    calls = python_calls(job)
    assert not {"action_names", "plan_arguments", "tree_builder", "for_grammar"} & set(calls)
    assert (calls == ["job", "parse", "parse"]) == IS_COMPILED


@pytest.mark.parametrize("language", SAMPLES)
def test_other_threads_run_during_a_long_compiled_parse(language):
    """With this switch interval, the other thread can run only if the parse releases the GIL."""
    parse, text = parser_for(language).parse, sample(language, 5000 if IS_COMPILED else 50)
    parse(text)
    go, has_run = threading.Event(), []
    other = threading.Thread(target=lambda: has_run.append(go.wait()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(5000 if IS_COMPILED else 1):
            if not has_run:
                parse(text)
        assert bool(has_run) == IS_COMPILED
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 9))]
)
def test_threads_that_share_parsers_get_what_one_thread_gets(seed):
    chance = random.Random(seed)
    jobs = []
    for _ in range(40):
        language = chance.choice([*SAMPLES])
        text = sample(language, chance.choice([1, 20, 600 if IS_COMPILED else 30]))
        if chance.random() < 0.4:
            cut = chance.randrange(len(text))
            text = text[:cut] + chance.choice("(]@\n") + text[cut + 1 :]
        jobs.append((parser_for(language), text, chance.choice([None, {}])))

    def run(job):
        parser, text, actions = job
        errors = []
        result = parser.parse(text, actions=actions, recover=True, on_error=errors.append)
        return layout(result) if actions is None else result, errors

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            together = list(pool.map(run, jobs))
    finally:
        sys.setswitchinterval(interval)
    assert together == list(map(run, jobs))


class Interrupted(BaseException):
    """Stands for KeyboardInterrupt, which would end the whole run of tests if it escaped."""


def count_looks_for_signals(job, interrupt_at=None):
    """Keeps a signal pending while a job runs, so that each look for one calls the handler."""
    looks, finished = 0, []

    def handle(*_):
        nonlocal looks
        if finished:
            return None
        looks += 1
        if looks == interrupt_at:
            raise Interrupted
        # Python looks for signals after a plain call, and would run this handler inside itself.
        return [*map(call, [_thread.interrupt_main])]

    gc.disable()  # A collection may run Python code, which would add looks of its own.
    with handling_interrupts(handle):
        try:
            run_with_interrupt_pending(job, finished)
        finally:
            finished.append(True)
            gc.enable()
    return looks


@pytest.mark.parametrize("language", SAMPLES)
def test_a_signal_can_stop_a_long_parse_in_each_stage(language):
    parse, count = parser_for(language).parse, 40_000 if IS_COMPILED else 20
    short, long = (partial(parse, sample(language, n)) for n in (3, count))
    expected = short()
    long()
    looks = count_looks_for_signals(long)
    assert looks >= count_looks_for_signals(short) + 8
    for eighth in range(1, 8):
        with pytest.raises(Interrupted):
            count_looks_for_signals(long, interrupt_at=looks * eighth // 8)
        assert short() == expected
