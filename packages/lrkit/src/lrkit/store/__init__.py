"""A built parser as plain data, in the cache or in a saved file.

`build_inputs` is what goes into a build, and `compiled` is what comes out. `cache` keeps the one
under the other, and `saved` writes a file for a tool to ship.
"""
