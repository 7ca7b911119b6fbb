"""Prints the seconds and the peak megabytes that a new process needs for 9,900 keywords."""

import re
import time
from pathlib import Path

import lrkit

if __name__ == "__main__":
    keywords = " | ".join(f'"keyword{number}"' for number in range(9900))
    grammar = f'%skip " "\ntext: (keyword | NAME)* ; keyword: {keywords} ; NAME = /\\w+/ ;'
    start = time.perf_counter()
    tree = lrkit.loads(grammar, cache=False).parse("keyword9899 other")
    elapsed = time.perf_counter() - start
    assert [node.kind for node in tree.root.children] == ["keyword", "NAME"]
    # The peak that `getrusage` gives would include the parent's memory.
    kilobytes = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    print(elapsed, int(kilobytes) / 1000)
