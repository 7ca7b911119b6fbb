"""A local page for learning LR parsing and debugging a grammar. It calls only the public API."""
