"""Whatever the user's code raises, and wherever, a parser and a push parser stay usable."""

import gc
from itertools import count

import pytest

import lrkit
from tests.lrkit.test_feedback import GRAMMAR, Units

TEXT = "unit kg ; { unit m ; ( ( m ) ) ; kilo ; } m ; kg ;"
TOKENS = [("NAME", word) if word.isalpha() and word != "unit" else word for word in TEXT.split()]
EXCEPTIONS = pytest.mark.parametrize("exception", [ValueError, KeyboardInterrupt, StopIteration])


class Fuse:
    """Raises at one call of `burn`, after the caller has made its changes."""

    def __init__(self, exception):
        self.exception = exception
        self.calls_left = -1

    def burn(self):
        self.calls_left -= 1
        if self.calls_left == -1:
            raise self.exception


def failing_parser(fuse, instances, contextual=False):
    def failing(name):
        def method(self, *arguments):
            result = getattr(Guessing, name)(self, *arguments)
            fuse.burn()
            return result

        return method

    class Guessing(Units):
        def __init__(self):
            super().__init__()
            instances.append(self)

        def guess(self, text):
            if text == "kilo":
                self.assign(text, "UNIT")
                self.state = (*self.state[:-1], ((text, None), *self.state[-1]))
                return "UNIT"

        def on_value(self):
            self.state = (*self.state,)

    names = ("__init__", "begin", "guess", "revise", "on_new", "on_enter", "on_leave", "on_value")
    feedback = type("Failing", (Guessing,), {name: failing(name) for name in names})
    return lrkit.loads("%contextual\n" * contextual + GRAMMAR, feedback=feedback)


def snapshot(parse, feedback):
    return parse.expected, feedback.state, list(map(feedback.assigned, ("kg", "m", "kilo")))


@EXCEPTIONS
def test_a_feed_that_raises_in_any_hook_changes_nothing(exception):
    fuse, instances = Fuse(exception), []
    parser = failing_parser(fuse, instances)
    parse = parser.begin()
    feedback = instances[-1]
    failures = 0
    for token in TOKENS:
        before = snapshot(parse, feedback)
        for fuse.calls_left in count():
            try:
                parse.feed(token)
                break
            except exception:
                failures += 1
                assert snapshot(parse, feedback) == before
    fuse.calls_left = -1
    assert failures > 10
    assert snapshot(parse, feedback)[2] == ["UNIT", None, None]
    assert parse.finish() == parser.parse(TEXT)


@EXCEPTIONS
@pytest.mark.parametrize("contextual", [False, True])
@pytest.mark.parametrize("job", ["parse", "recover", "tokenize", "expected", "copy", "finish"])
def test_a_job_that_raises_in_any_hook_can_be_done_again(job, contextual, exception):
    fuse = Fuse(exception)
    parser = failing_parser(fuse, [], contextual)
    parse = parser.begin()
    for token in TOKENS:
        parse.feed(token)
    run = {
        "parse": lambda: parser.parse(TEXT),
        "recover": lambda: parser.parse("unit kg kg ; ( m ;", recover=True).errors,
        "tokenize": lambda: parser.tokenize("unit kg ; kg ? ;").errors,
        "expected": lambda: parser.expected(TEXT),
        "copy": lambda: parse.copy().finish(),
        "finish": parse.finish,
    }[job]
    fuse.calls_left = 10**6
    right = run()
    for call in range(10**6 - fuse.calls_left):
        fuse.calls_left = call
        with pytest.raises(exception):
            run()
        assert run() == right


def test_a_change_between_two_feeds_outlives_a_feed_that_raises():
    fuse, instances = Fuse(ValueError), []
    parse = failing_parser(fuse, instances).begin()
    feedback = instances[-1]
    parse.feed("{")
    for state in [((), ("first",)), ((), ("second",))]:
        feedback.state = state
        feedback.assign(state[1][0], "UNIT")
        fuse.calls_left = 0
        with pytest.raises(ValueError):
            parse.feed("}")
        assert (feedback.state, feedback.assigned(state[1][0])) == (state, "UNIT")


@pytest.mark.parametrize("reenter", [lambda parse: parse.feed(";"), lambda parse: parse.expected])
def test_a_hook_cannot_use_the_push_parser_that_called_it(reenter):
    pending = [reenter]

    class Reentering(Units):
        def on_enter(self):
            super().on_enter()
            while pending:
                pending.pop()(parse)

    parse = lrkit.loads(GRAMMAR, feedback=Reentering).begin()
    parse.feed("{")
    with pytest.raises(RuntimeError, match="middle of a token"):
        parse.feed("}")
    parse.feed("}")
    assert parse.finish().text == "{ }"


@pytest.mark.parametrize("member", ["kind", "value", "line", "column", "__str__"])
def test_a_token_that_raises_changes_nothing(member):
    def fail(_):
        raise KeyboardInterrupt

    members = {"kind": "NUMBER", "value": property(lambda self: self), "line": 1}
    members[member] = fail if member == "__str__" else property(fail)
    parse = lrkit.load("json").begin()
    parse.feed("[")
    with pytest.raises(KeyboardInterrupt):
        parse.feed(type("Token", (), members)())
    parse.feed("]")
    assert parse.finish().text == "[ ]"


def test_a_token_is_read_only_when_it_is_fed():
    token = type("Token", (), {})()

    def one_object():
        for token.kind, token.text in [("[", "["), ("NUMBER", "1"), ("]", "]")]:
            yield token

    parser = lrkit.load("json")
    parse = parser.begin()
    for each in one_object():
        parse.feed(each)
    assert parse.finish().text == parser.parse_tokens(one_object()).text == "[ 1 ]"


@pytest.mark.parametrize("place", ["action", "lookup", "on_error", "tokens"])
def test_other_callbacks_that_raise_leave_the_parser_usable(place):
    fuses = {name: Fuse(KeyboardInterrupt) for name in ("action", "lookup", "on_error", "tokens")}

    class Actions:
        @property
        def NUMBER(self):
            fuses["lookup"].burn()
            return lambda text: fuses["action"].burn() or int(text)

    def tokens():
        for token in ["[", ("NUMBER", "1"), ("NUMBER", "2"), "]"]:
            fuses["tokens"].burn()
            yield token

    def run(parser):
        options = {"recover": True, "on_error": lambda _: fuses["on_error"].burn()}
        return parser.parse_tokens(tokens(), actions=Actions(), **options)

    parser = lrkit.load("json")
    for _ in ("with no plan yet", "with a plan"):
        fuses[place].calls_left = 0
        with pytest.raises(KeyboardInterrupt):
            run(parser)
        assert run(parser) == run(lrkit.load("json"))


def test_a_progress_function_that_raises_leaves_the_collector_on():
    grammar = "s: " + " | ".join(f'"a{number}" "b" "c"' for number in range(400)) + " ;"

    def progress(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lrkit.loads(grammar, progress=progress)
    assert gc.isenabled()


@pytest.mark.parametrize("recover", [False, True])
@pytest.mark.parametrize("directive", ["", "%contextual\n"])
def test_in_revise_the_current_token_is_the_one_at_the_error(directive, recover):
    seen = []

    class Revising(Units):
        def revise(self, diagnostic):
            allowed = self.allows(";"), self.allows("{")
            seen.append((self.previous(2), self.previous(), self.peek(0), allowed))
            for distance in (10**30, -(10**30), 2**63 - 1, -(2**63)):
                assert (self.previous(distance), self.peek(distance)) == ("", ("$end", ""))
            return diagnostic

    parser = lrkit.loads(directive + GRAMMAR, feedback=Revising)
    try:
        parser.parse("a ; unit kg ) ; b ; c ; d ;", recover=recover)
    except lrkit.ParseError:
        assert not recover
    assert seen == [("unit", "kg", (")", ")"), (True, False))]


@pytest.mark.parametrize("method", ["parse", "trace", "tokenize", "expected"])
def test_the_methods_of_a_feedback_refuse_to_work_after_its_parse(method):
    kept = []

    class Keeping(Units):
        def begin(self, text, trivia):
            kept.extend([(self.assign, "a", "UNIT"), (self.assigned, "a"), (self.allows, ";")])
            kept.extend([(self.previous,), (self.peek,)])

    getattr(lrkit.loads(GRAMMAR, feedback=Keeping), method)(TEXT)
    assert len(kept) == 5
    for function, *arguments in kept:
        with pytest.raises(RuntimeError, match="only during a parse"):
            function(*arguments)
