"""Example plugins. Each has a module of its own, which is imported only when it is named."""
