"""Prints the seconds that text ▶ tree takes interpreted, and with Lark. It needs its own process."""

from tests.benchmarks.harness import best
from tests.benchmarks.json_input import sample
from tests.benchmarks.json_peers import lark_parser
from tests.interpreted import use_interpreted_kernels

if __name__ == "__main__":
    use_interpreted_kernels()
    import lrkit

    assert lrkit.runtime.driver_kernel.__file__.endswith(".py")
    parser, peer, text = lrkit.load("json"), lark_parser(), sample()
    print(*best(lambda: parser.parse(text), lambda: peer.parse(text), rounds=9))
