"""The automaton as users and textbooks look at it."""
