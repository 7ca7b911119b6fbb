cimport cython

cimport lrkit._copied.native as native
from lrkit.grammar.digraph_kernel cimport propagate, unite

cdef int COMPLETE


@cython.final
cdef class CoreBuilder:
    cdef int terminal_count
    cdef list first, initial_items_of, production, left, next_symbol, first_of_suffix
    cdef list suffix_nullable
    cdef readonly list kernels
    cdef dict numbers, closures
    cdef readonly Py_ssize_t closure_item_count

    @cython.locals(kernel=list, kernel_goto=dict, closure_goto=dict, transitions=dict)
    cpdef build_core(self, number)

    @cython.locals(moved=dict, item=int)
    cdef dict goto(self, list items)

    @cython.locals(
        queue=list, rule_index=dict, direct=list, inherits_from=list, items=list, empty_items=list,
        symbol=int, added=Py_ssize_t,
    )
    cdef closure(self, tuple rules_after_dot)

    cdef _number_of(self, tuple kernel)

    @cython.locals(symbol=int)
    cdef _terminals_among(self, dict goto)

    @cython.locals(item=int, slot=Py_ssize_t)
    cdef list _reductions(self, list kernel, closure)

    @cython.locals(
        rule_index=dict, first_sets=list, slot_sets=list, from_kernel=dict, spontaneous=list,
        item=int, symbol=int, index=Py_ssize_t, slot=Py_ssize_t,
    )
    cdef list _closure_sources(self, list kernel, closure)


cdef _bit(object index)


@cython.locals(
    left=list, kernels=list, inherits_from=list, spontaneous=list, nodes=list, slots_in=dict,
    kernel=dict, target_kernel=dict, rule_index=dict, targets=dict, state=Py_ssize_t,
    base=Py_ssize_t, closure_base=Py_ssize_t, node=Py_ssize_t, slot=Py_ssize_t, target=Py_ssize_t,
    item=int,
)
cpdef tuple link_slots(items, list cores, list transitions, list bases)
