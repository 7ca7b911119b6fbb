"""A built parser as plain data, in the cache or in a saved file.

`build_inputs` is what goes into a build, and `compiled` is what comes out. `cache` stores the
compiled parser under a key made from the inputs, and `saved` writes a file for a tool to ship.
`migrations` updates the files that earlier releases saved.
"""
