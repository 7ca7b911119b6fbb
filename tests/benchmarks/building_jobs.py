"""Builds or checks one yacc grammar in this new process, and prints the outcome as JSON."""

import json
import resource
import sys

import lrkit


def build(path):
    graph = lrkit.load(path, method="ielr").automaton.graph
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "states": len(graph),
        "megabytes": peak * (1 if sys.platform == "darwin" else 1024) / 1e6,
    }


def search(path):
    parser = lrkit.load(path, method="lalr", allow_conflicts=True)
    machine = parser._analysis.machine  # its productions have Bison's numbers
    reductions = {
        (each.state, machine.grammar.names[each.terminal]): each.resolution.productions
        for each in machine.conflicts
    }
    proved = [each for each in parser.conflicts if each.ambiguous]
    return {
        "conflicts": len(parser.conflicts),
        "examples": sum(bool(each.example) for each in parser.conflicts),
        "proved": [(c.token, rule) for c in proved for rule in reductions[c.state, c.token]],
    }


if __name__ == "__main__":
    print(json.dumps({"build": build, "search": search}[sys.argv[1]](sys.argv[2])))
