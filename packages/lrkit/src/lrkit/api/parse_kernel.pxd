cimport cython

from lrkit.output.actions_kernel cimport Evaluator
from lrkit.output.tree_kernel cimport LoadedShapes, Nodes
from lrkit.runtime.driver_kernel cimport DriverTables
from lrkit.runtime.session_kernel cimport Session

cdef Py_ssize_t MAX_LENGTH


@cython.final
cdef class LoadedParser:
    cdef readonly object tables, hooks
    cdef readonly DriverTables driver_tables
    cdef LoadedShapes shapes
    cdef object open_stream, build_tree
    cdef dict plans

    cpdef int start_number(self, name) except -1

    @cython.locals(session=Session, number=int)
    cpdef Session open(self, source, start, name, encoding)

    @cython.locals(session=Session, number=int)
    cpdef Session open_tokens(self, stream, start, bint has_feedback)

    @cython.locals(evaluator=Evaluator, nodes=Nodes, is_verified=bint)
    cpdef finish(self, Session session, actions, bint recover, on_error)


@cython.locals(accepted=bint)
cpdef parse_strictly(Session session)


@cython.locals(accepted=bint)
cpdef parse_recovering(Session session)
