cimport cython

cimport lrkit._copied.native as native
from lrkit.runtime.driver_kernel cimport Driver
from lrkit.runtime.session_kernel cimport Session
from lrkit.tables.table_kernel cimport LoadedTable

cdef int NODE, SPLICE, COLLAPSE, PASS_THROUGH, UNLABELLED, HIDDEN, LONG_RUN
cdef Py_ssize_t STEPS_BETWEEN_SIGNALS


@cython.final
cdef class LoadedShapes:
    cdef list held
    cdef const int *makes_node
    cdef bint has_hidden_fields
    cdef const int *production_shapes
    cdef const int *production_kinds
    cdef const int *label_offsets
    cdef const int *label_positions
    cdef const int *label_fields


@cython.final
cdef class Nodes:
    cdef LoadedShapes shapes
    cdef LoadedTable table
    cdef object array, missing
    cdef dict labelled_runs
    cdef unsigned short *kinds
    cdef unsigned short *fields
    cdef int *sizes
    cdef int *starts
    cdef int *ends
    cdef Py_ssize_t count
    cdef native.Gil gil

    @cython.locals(driver=Driver, is_spliced=bint)
    cdef int build(self, LoadedShapes shapes, Session session, spans) except -1

    @cython.locals(count=Py_ssize_t)
    cdef exact_array(self)

    @cython.locals(room=Py_ssize_t)
    cdef int _take(self, packed, Py_ssize_t count) except -1

    @cython.locals(driver=Driver)
    cdef int _shape_repaired(self, Session session, starts, ends) except -1

    @cython.locals(
        room=Py_ssize_t, run_starts="int *", entries="const int *",
        makes_node="const int *", index=Py_ssize_t,
    )
    cdef int _shape(self, log, Py_ssize_t log_length, Py_ssize_t depth, starts, ends) except -1
    cdef int _append_without_gil(
        self, const int *log, Py_ssize_t log_length, int *run_starts, const int *token_starts,
        const int *token_ends,
    ) except -1 nogil

    @cython.locals(
        right_lengths="const int *", terminal_count=int, production_shapes="const int *",
        production_kinds="const int *", label_offsets="const int *", label_positions="const int *",
        label_fields="const int *", kinds="unsigned short *", fields="unsigned short *",
        sizes="int *", starts="int *", ends="int *", signal_mask=Py_ssize_t, depth=Py_ssize_t,
        count=Py_ssize_t, token=Py_ssize_t, end=int, index=Py_ssize_t, entry=int, shape=int,
        label=Py_ssize_t, first_label=Py_ssize_t, run=Py_ssize_t, first=Py_ssize_t, node=Py_ssize_t,
    )
    cdef int _append_nodes(
        self, const int *log, Py_ssize_t log_length, int *run_starts, const int *token_starts,
        const int *token_ends,
    ) except -1 nogil

    @cython.locals(only_child=Py_ssize_t)
    cdef inline bint _collapse(self, Py_ssize_t first, Py_ssize_t node) noexcept nogil

    @cython.locals(node=Py_ssize_t)
    cdef int _label_long_run(self, Py_ssize_t first, Py_ssize_t last, int field) except -1 with gil
    cdef int _drop_hidden(self) except -1
    cdef int _move_without_gil(self, int *new_index) except -1 nogil

    @cython.locals(node=Py_ssize_t)
    cdef list _missing_that_stay(self)

    @cython.locals(
        kinds="unsigned short *", fields="unsigned short *", sizes="int *", starts="int *",
        ends="int *", hidden=int, signal_mask=Py_ssize_t, kept=Py_ssize_t, node=Py_ssize_t,
        field=int, size=Py_ssize_t, first_kept=Py_ssize_t,
    )
    cdef int _move_kept_nodes(self, int *new_index) except -1 nogil
