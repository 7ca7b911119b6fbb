"""Grammars: as their authors write them, and as the plain productions that an LR method needs.

`ast` is a grammar as written, and `model` is the plain form. `lower` turns the first into the second,
with the help of `templates`, `ebnf`, `ebnf_graph` and `terminals`.

The other modules study the plain form. `analysis` computes nullable, FIRST and FOLLOW, with the help
of `digraph_kernel`. `fields` infers the fields of each kind of node. `lint`, `mode_lint`, `tree_lint`
and `label_lint` warn of likely mistakes.
"""
