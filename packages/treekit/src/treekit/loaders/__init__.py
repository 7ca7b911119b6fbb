"""Makes trees from other forms of data.

`from_columns` takes a parser's output, which `factory_kernel` wraps in a tree. `from_data` takes
nested Python data, which `flatten` first lists in post-order. `header` checks the other keys of its
root. `from_json` decodes JSON and passes it to `from_data`.
"""
