"""The input of the JSON benchmarks."""

from tests import real_json


def sample():
    """The smallest of botocore's service models that has a megabyte or more."""
    large = [path for path in real_json.models() if real_json.length(path) >= 1_000_000]
    return real_json.read(large[-1])
