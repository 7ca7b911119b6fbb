"""From a grammar to an LR automaton, by one of five methods, and on to a table."""
