cimport cython

cimport lrkit._copied.native as native
from lrkit.output.actions_kernel cimport Evaluator
from lrkit.output.tree_kernel cimport LoadedShapes, Nodes
from lrkit.runtime.driver_kernel cimport Driver, DriverTables
from lrkit.runtime.session_kernel cimport Session

cdef Py_ssize_t MAX_LENGTH
cdef object _VOUCHER


@cython.final
cdef class LoadedParser:
    cdef readonly object tables, hooks
    cdef DriverTables driver_tables
    cdef LoadedShapes shapes
    cdef object open_stream, build_tree
    cdef dict plans

    cpdef int start_number(self, name) except -1

    @cython.locals(session=Session, number=int, is_plain=bint)
    cpdef Session open(self, source, start, name, encoding)

    @cython.locals(session=Session, number=int)
    cpdef Session open_tokens(self, stream, start, bint has_feedback)

    @cython.locals(driver=Driver)
    cpdef Driver open_pushed(self, fed, start)

    @cython.locals(evaluator=Evaluator, nodes=Nodes, is_verified=bint)
    cpdef finish(self, Session session, actions, recover, on_error)


@cython.locals(accepted=bint)
cpdef parse_strictly(Session session)


@cython.locals(accepted=bint)
cpdef parse_recovering(Session session)
