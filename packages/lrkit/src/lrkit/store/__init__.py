"""A built parser as plain data, in the cache or in a saved file."""
