cimport cython

cimport treekit._copied.native as native
cimport treekit.core.tree_kernel as tree_kernel
from treekit.core.store_kernel cimport Store
cimport treekit.query.fit_kernel as fit_kernel
from treekit.query.fit_kernel cimport Fit, Fitter, Placement, ResolvedPattern

cdef Py_ssize_t MIN_JOIN
cdef object Match


@cython.final
cdef class Search:
    cdef Store store
    cdef ResolvedPattern pattern
    cdef Fitter fitter
    cdef tuple names, is_list, comparisons
    cdef object clause_number
    cdef list trail, texts, matches
    cdef set seen
    cdef dict memos
    cdef Py_ssize_t order_end, current_node
    cdef long long steps_left, way_count

    @cython.locals(candidates="int*", index=Py_ssize_t, fit=Fit)
    cpdef list run(self, Py_ssize_t root)
    cdef void _spend(self, Py_ssize_t steps) except *

    @cython.locals(mark=Py_ssize_t)
    cdef _enter(self, Fit fit, Py_ssize_t checked, tuple rest)

    @cython.locals(part=ResolvedPattern, placement=Placement)
    cdef _place(
        self, Fit fit, Py_ssize_t number, Py_ssize_t position, Py_ssize_t checked, tuple rest,
    )

    @cython.locals(
        parts=tuple, part=ResolvedPattern, later=ResolvedPattern, placement=Placement,
        last=Py_ssize_t, later_number=Py_ssize_t, positions=list, choice=Py_ssize_t, end=Py_ssize_t,
        dead_ends=dict, way_count=cython.longlong,
    )
    cdef _place_one(self, Fit fit, Py_ssize_t number, Py_ssize_t position, tuple rest)

    @cython.locals(
        part=ResolvedPattern, placement=Placement, end=Py_ssize_t, dead_ends=dict, mark=Py_ssize_t,
        rejected=list, way_count=cython.longlong,
    )
    cdef _place_repeat(self, Fit fit, Py_ssize_t number, Py_ssize_t position, tuple rest)

    @cython.locals(position=Py_ssize_t)
    cdef list _first_ways(self, Placement placement, Py_ssize_t start, Py_ssize_t end, list fits)

    @cython.locals(
        position=Py_ssize_t, number=Py_ssize_t, part=ResolvedPattern, placement=Placement,
        last=Py_ssize_t, choice=Py_ssize_t,
    )
    cdef _first_way(self, Fit fit, list fits)

    @cython.locals(position=Py_ssize_t)
    cdef list _rejected(self, Placement placement)
    cdef bint _passes_tests(self, Fit fit) except -1

    @cython.locals(capture=cython.longlong)
    cdef _bind(self, Fit fit)

    @cython.locals(entry=cython.longlong)
    cdef _unbind(self, Py_ssize_t mark)

    @cython.locals(texts=list)
    cdef list _texts_of(self, Py_ssize_t capture)

    @cython.locals(last_order=Py_ssize_t, negated=bint, allowed=set, operands=tuple)
    cdef bint _comparisons_hold(self, Py_ssize_t checked, Py_ssize_t order) except -1

    @cython.locals(texts=list, last_order=Py_ssize_t)
    cdef dict _dead_ends(self, Placement placement, Py_ssize_t order)

    @cython.locals(other=Py_ssize_t, last_order=Py_ssize_t)
    cdef list _join(self, ResolvedPattern part, Placement placement, Py_ssize_t order)

    @cython.locals(index=dict, position=object)
    cdef dict _by_text(self, Placement placement, capture)

    @cython.locals(number=Py_ssize_t, part=ResolvedPattern, placement=Placement)
    cdef set _possible_texts(self, Fit fit, capture, set texts)

    @cython.locals(trail=tuple, capture=Py_ssize_t, entry=cython.longlong)
    cdef _add_match(self)


@cython.locals(result=Py_ssize_t, following=Py_ssize_t)
cdef Py_ssize_t _skip_dead_ends(dict dead_ends, Py_ssize_t choice) except -1
