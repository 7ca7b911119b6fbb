"""The tables that a parse runs on. They are data only: `generator` fills them.

`parser_tables` gathers them: the `parse_table`, the `shapes` of the tree, and those for `recovery`.
`table_kernel` gives the kernels the parse table.
`validation` and `verify_kernel` check tables that come from a file or a plugin.
"""
