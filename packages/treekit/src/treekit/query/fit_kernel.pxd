cimport cython

cimport treekit._copied.native as native
cimport treekit.core.links_kernel as links_kernel
cimport treekit.core.primitives as primitives
from treekit.core.store_kernel cimport Store

cdef int MAX_DEPTH
cdef list _NO_PARTS


@cython.final
cdef class ResolvedPattern:
    cdef public bytes kinds, fields, absent_fields, literal_kinds
    cdef public str text
    cdef public bint needs_missing, is_choice, optional, repeats, anchored, anchored_at_end
    cdef public bint is_capturing, is_compared
    cdef public tuple parts, captures, tests, joins
    cdef public Py_ssize_t order, capture_end
    cdef public frozenset certain


cdef int check_parts(ResolvedPattern pattern, int depth) except -1


@cython.final
cdef class Fit:
    cdef ResolvedPattern pattern
    cdef Py_ssize_t node
    cdef list parts


@cython.final
cdef class Placement:
    cdef list fits, viable, barriers, rejected
    cdef dict dead_ends, by_text

    @cython.locals(barrier=Py_ssize_t)
    cdef Py_ssize_t reach(self, Py_ssize_t position) except -2

    @cython.locals(count=Py_ssize_t, last=Py_ssize_t)
    cdef Py_ssize_t last_viable(self, Py_ssize_t position) except -2


@cython.locals(low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, item=Py_ssize_t)
cdef Py_ssize_t count_below(list positions, Py_ssize_t position) except -1


@cython.final
cdef class Fitter:
    cdef Store store
    cdef bytes named_kinds
    cdef Py_ssize_t steps

    @cython.locals(store=Store, parts=list, result=Fit)
    cdef Fit fit(self, ResolvedPattern pattern, Py_ssize_t node)
    cdef bint _admits(self, ResolvedPattern pattern, Py_ssize_t node) except -1
    cdef void count_step(self) except *

    @cython.locals(child=Py_ssize_t)
    cdef bint _has_field(self, Py_ssize_t node, bytes fields) except -1

    @cython.locals(child=Py_ssize_t)
    cdef bint _admits_a_child(self, ResolvedPattern part, Py_ssize_t node) except -1

    @cython.locals(fits=list)
    cdef list _fit_options(self, ResolvedPattern pattern, Py_ssize_t node)

    @cython.locals(
        part=ResolvedPattern, children="int*", count=Py_ssize_t, min_end=Py_ssize_t,
        placements=list, number=Py_ssize_t, placement=Placement, position=Py_ssize_t, is_named=bint,
    )
    cdef list _place_parts(self, ResolvedPattern pattern, Py_ssize_t node)


@cython.locals(placement=Placement)
cdef Placement _new_placement()

@cython.locals(number=Py_ssize_t, placement=Placement, part=ResolvedPattern)
cdef bint _can_finish(
    ResolvedPattern pattern, list placements, Py_ssize_t first, Py_ssize_t position,
    Py_ssize_t min_end,
) except -1
