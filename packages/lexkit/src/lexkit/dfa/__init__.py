"""Pattern syntax ▶ NFA ▶ DFA ▶ minimal DFA ▶ the table that the scan kernel reads."""
