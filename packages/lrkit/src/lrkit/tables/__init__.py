"""The tables that a parse runs on. They are data only: `generator` fills them."""
