"""Modules that several packages need. None may import another, so each keeps identical copies."""
