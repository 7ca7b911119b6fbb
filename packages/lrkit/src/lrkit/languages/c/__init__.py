"""The language `c`: its grammar, and the feedback that tells typedef names from other names."""
