"""Turns the driver's log into a tree, or into a value through the user's actions.

Both start from the nodes in post-order, stored as `node_columns` describes. `tree_kernel` makes
those, after error recovery with the help of `error_nodes_kernel`. `builders` then hands them to the
plugin that builds trees. Or `actions_kernel` calls the functions that `actions` has matched to the
kinds of node.
"""
