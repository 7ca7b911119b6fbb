"""Turns the driver's log into a tree, or into a value through the user's actions.

Both start from the nodes in post-order, stored as `node_columns` describes. `columns` makes those
with `tree_kernel`, and after error recovery with `error_nodes_kernel` too. `results` then hands
them to the plugin that builds trees, or to `actions_kernel`, which calls the functions that
`actions` has matched to the kinds of node.
"""
