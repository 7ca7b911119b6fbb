cimport cython

cimport lrkit._copied.native as native
from lrkit.tables.table_kernel cimport LoadedTable

cdef int OWN_MOVE


@cython.final
cdef class Verifier:
    cdef LoadedTable table
    cdef const int[::1] kernel_offsets, kernel_items
    cdef Py_ssize_t production_count

    @cython.locals(
        table=LoadedTable, symbols_by_row=dict, state=Py_ssize_t, index=Py_ssize_t,
        symbols="const int *",
    )
    cpdef bint is_sound(self) except -1

    @cython.locals(
        symbols="int *", count=Py_ssize_t, own_count=Py_ssize_t, last_own=Py_ssize_t, symbol=int,
        move=int,
    )
    cdef _symbols_to_check(self, Py_ssize_t row)

    @cython.locals(move=int, is_state=bint)
    cdef bint _is_sound_move(self, Py_ssize_t state, int symbol) except -1

    @cython.locals(index=Py_ssize_t, production=int, dot=int)
    cdef bint _is_goto(self, Py_ssize_t state, Py_ssize_t symbol, Py_ssize_t target) except -1

    @cython.locals(index=Py_ssize_t)
    cdef bint _has_item(self, Py_ssize_t state, int production, int dot) except -1
