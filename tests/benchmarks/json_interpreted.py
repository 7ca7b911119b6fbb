"""Prints the seconds that text ▶ tree takes on the interpreted kernels. It needs its own process."""

from tests.benchmarks.harness import best
from tests.benchmarks.json_input import sample
from tests.interpreted import use_interpreted_kernels

if __name__ == "__main__":
    use_interpreted_kernels()
    import lrkit

    assert lrkit.runtime.driver_kernel.__file__.endswith(".py")
    parser, text = lrkit.load("json"), sample()
    print(*best(lambda: parser.parse(text)))
