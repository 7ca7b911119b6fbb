"""How a tree is stored, and the light views of it that users hold.

`store_kernel` keeps the nodes as columns of integers, and `schema` says what those integers mean.
`tree_kernel` has the views of a store: `Tree` and `Node`. `span_kernel` and `document` turn
offsets into text, lines and columns. `links_kernel`, `offsets_kernel` and `comments_kernel` make
indexes on demand. `extensions` lets the views call the layers above this one, and `primitives` has
what the kernels need of C.
"""
