"""Turns the driver's log into a tree, or into a value through the user's actions."""
