cimport cython

cimport lrkit._copied.native as native


@cython.locals(
    sets=list, stack=list, calls=list, low="int*", finished=int, root=int, node=int, depth=int,
    successor=int, member=int, caller=int,
)
cpdef list propagate(list edges, list initial)


cpdef unite(first, second)
