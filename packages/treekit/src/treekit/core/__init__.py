"""How a tree is stored, and the light views of it that users hold."""
