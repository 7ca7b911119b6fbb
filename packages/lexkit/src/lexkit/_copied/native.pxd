# The C side of native.py, which documents each function.

from cpython.array cimport array, clone
from cpython.array cimport resize as resize_array
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.string cimport memcpy

cdef extern from *:
    """
    #include <time.h>
    #ifdef __linux__
    #include <sys/mman.h>
    #endif

    #ifdef MADV_HUGEPAGE
    #define NATIVE_HAS_HUGE_PAGES 1
    #else
    #define NATIVE_HAS_HUGE_PAGES 0
    #endif

    /* The first write to each page of new memory is a fault, and those can cost as much as a
       parse. Huge pages make them rare. This is only advice, so an error does not matter. */
    static CYTHON_INLINE void native_advise(char *memory, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t page = 4096, start = (size_t)memory & ~(page - 1);
        if (size >= 1 << 21) madvise((void *)start, (size_t)memory + size - start, MADV_HUGEPAGE);
    #endif
    }

    /* An empty array of type "i". It is made once, and is never freed. */
    static PyObject *native_empty_array;
    static CYTHON_INLINE PyObject *native_template(void) {
        if (!native_empty_array) {
            PyObject *module = PyImport_ImportModule("array");
            if (!module) return NULL;
            native_empty_array = PyObject_CallMethod(module, "array", "s", "i");
            Py_DECREF(module);
        }
        Py_XINCREF(native_empty_array);
        return native_empty_array;
    }

    static CYTHON_INLINE int native_is_view_of_ints(PyObject *view) {
        Py_buffer *buffer = PyMemoryView_Check(view) ? PyMemoryView_GET_BUFFER(view) : NULL;
        return buffer && !strcmp(buffer->format, "i") && PyBuffer_IsContiguous(buffer, 'C');
    }

    #define native_viewed_ints(view) ((int *)PyMemoryView_GET_BUFFER(view)->buf)
    #define native_copy(target, source, count) memcpy(target, source, (count) * sizeof(*(target)))

    typedef struct { int *items; Py_ssize_t length, capacity; } native_Vector;

    static CYTHON_INLINE native_Vector native_new_vector(void) {
        native_Vector vector = {NULL, 0, 0};
        return vector;
    }

    static CYTHON_UNUSED int native_reserve(native_Vector *vector, Py_ssize_t capacity) {
        int *items = (int *)PyMem_RawRealloc(vector->items, (size_t)capacity * sizeof(int));
        if (!items) {
            PyGILState_STATE state = PyGILState_Ensure();
            PyErr_NoMemory();
            PyGILState_Release(state);
            return -1;
        }
        vector->items = items;
        vector->capacity = capacity;
        return 0;
    }

    static CYTHON_INLINE int native_push_to(native_Vector *vector, int item) {
        if (vector->length == vector->capacity && native_reserve(vector, 2 * vector->length + 64))
            return -1;
        vector->items[vector->length++] = item;
        return 0;
    }

    static CYTHON_INLINE int native_fill_in(native_Vector *vector, Py_ssize_t length, int item) {
        Py_ssize_t index;
        if (length > vector->capacity && native_reserve(vector, length)) return -1;
        for (index = 0; index < length; index++) vector->items[index] = item;
        vector->length = length;
        return 0;
    }

    #define native_push(vector, item) native_push_to(&(vector), item)
    #define native_fill(vector, length, item) native_fill_in(&(vector), length, item)
    #define native_free(vector) ((vector).items ? PyMem_RawFree((vector).items) : (void)0)

    typedef struct { const void *data; int kind; } native_Characters;

    static CYTHON_INLINE native_Characters native_characters(PyObject *text) {
        native_Characters characters = {PyUnicode_DATA(text), (int)PyUnicode_KIND(text)};
        return characters;
    }

    #define native_code_point(text, index) ((int)PyUnicode_READ((text).kind, (text).data, index))

    /* A loop for each width of character, so that the compiler can use vector instructions. */
    #define NATIVE_NARROW(type) for (index = 0; index < length; index++) { \\
        type code = ((const type *)data)[index]; codes[index] = code < 128 ? (int)code : not_ascii; }

    static CYTHON_INLINE void native_narrow(PyObject *text, unsigned char *codes, int not_ascii) {
        Py_ssize_t index, length = PyUnicode_GET_LENGTH(text);
        const void *data = PyUnicode_DATA(text);
        if (PyUnicode_IS_ASCII(text)) memcpy(codes, data, (size_t)length);
        else if (PyUnicode_KIND(text) == PyUnicode_1BYTE_KIND) { NATIVE_NARROW(Py_UCS1) }
        else if (PyUnicode_KIND(text) == PyUnicode_2BYTE_KIND) { NATIVE_NARROW(Py_UCS2) }
        else { NATIVE_NARROW(Py_UCS4) }
    }

    typedef struct { PyThreadState *released; int may_release; } native_Gil;

    static CYTHON_INLINE native_Gil native_new_gil(void) {
        native_Gil gil = {NULL, 0};
        return gil;
    }

    #define native_refer_to(gil) (&(gil))

    /* A thread that is busy in Python gives the GIL back only after 5 ms. After such a wait, short
       runs keep the GIL until they have done this many steps. It is used only with the GIL held. */
    static Py_ssize_t native_steps_to_hold;

    static CYTHON_INLINE void native_release_gil_again(native_Gil *gil) {
        if (gil->may_release && !gil->released) gil->released = PyEval_SaveThread();
    }

    static CYTHON_INLINE void native_release_gil(native_Gil *gil, Py_ssize_t steps) {
        if (gil->released) return;
        gil->may_release = steps >= (native_steps_to_hold > 0 ? 1 << 20 : 4096);
        if (native_steps_to_hold > 0) native_steps_to_hold -= steps;
        native_release_gil_again(gil);
    }

    static CYTHON_INLINE void native_hold_gil(native_Gil *gil) {
        if (gil->released) {
            clock_t start = clock();
            PyEval_RestoreThread(gil->released);
            gil->released = NULL;
            if (clock() - start > CLOCKS_PER_SEC / 250) {
                gil->may_release = 0;
                native_steps_to_hold = 1 << 22;
            }
        }
    }

    static CYTHON_UNUSED int native_check_signals(void) {
        PyGILState_STATE state = PyGILState_Ensure();
        int result = PyErr_CheckSignals();
        PyGILState_Release(state);
        return result;
    }

    /* The name holds the version of this interface, which covers native_Gil too. */
    #define NATIVE_READER "token reader, version 1"
    typedef int (*native_Reader)(PyObject *, int, native_Gil *);
    #define native_offer_reader(function) PyCapsule_New((void *)(function), NATIVE_READER, NULL)

    static CYTHON_INLINE native_Reader native_reader_in(PyObject *capsule) {
        if (!PyCapsule_IsValid(capsule, NATIVE_READER)) return NULL;
        return (native_Reader)PyCapsule_GetPointer(capsule, NATIVE_READER);
    }
    """
    const bint COMPILED "1"
    const bint _HAS_HUGE_PAGES "NATIVE_HAS_HUGE_PAGES"

    void _advise "native_advise"(char* memory, size_t size)
    array _template "(arrayobject *)native_template"()
    bint _is_view_of_ints "native_is_view_of_ints"(object view)
    int* _viewed_ints "native_viewed_ints"(object view)
    void copy "native_copy"(void* target, const void* source, Py_ssize_t count) nogil

    ctypedef struct Vector "native_Vector":
        int* items
        Py_ssize_t length
    Vector new_vector "native_new_vector"() nogil
    int push "native_push"(Vector vector, int item) except -1 nogil
    int fill "native_fill"(Vector vector, Py_ssize_t length, int item) except -1 nogil
    void free "native_free"(Vector vector) nogil

    ctypedef struct Characters "native_Characters":
        pass
    Characters characters "native_characters"(str text)
    int code_point "native_code_point"(Characters text, Py_ssize_t index) nogil
    bint is_space "Py_UNICODE_ISSPACE"(int code) nogil
    void _narrow "native_narrow"(str text, unsigned char* codes, int not_ascii)

    ctypedef struct Gil "native_Gil":
        pass
    Gil new_gil "native_new_gil"() nogil
    Gil* refer_to "native_refer_to"(Gil gil) nogil
    void release_gil "native_release_gil"(Gil* gil, Py_ssize_t steps) nogil
    void release_gil_again "native_release_gil_again"(Gil* gil) nogil
    void hold_gil "native_hold_gil"(Gil* gil) nogil
    int check_signals "native_check_signals"() except -1 nogil

    ctypedef int (*Reader "native_Reader")(object stream, int context, Gil* gil) except -1 nogil
    object offer_reader "native_offer_reader"(...)
    Reader _reader_in "native_reader_in"(object capsule)


cdef inline int poll(Py_ssize_t step) except -1 nogil:
    if step & 0xFFFF == 0xFFFF:
        check_signals()
    return 0


cdef inline object new_ints(Py_ssize_t length):
    cdef array column = clone(_template(), length, False)
    _advise(column.data.as_chars, length * sizeof(int))
    return column


cdef inline object new_scratch(Py_ssize_t length):
    # Where an array starts and ends, it gets small pages. A mapping of whole huge pages gets none.
    if not _HAS_HUGE_PAGES or length < 1 << 18:
        return new_ints(length)
    import mmap

    try:
        memory = mmap.mmap(-1, ((length >> 19) + 1) << 21, mmap.MAP_PRIVATE)
    except OSError:
        raise MemoryError from None
    view = memoryview(memory).cast("i")[:length]
    _advise(<char*>_viewed_ints(view), len(memory))
    return view


cdef inline int* ints(object column) except? NULL:
    if isinstance(column, array) and (<array>column).ob_descr.typecode == b"i":
        return (<array>column).data.as_ints
    if _is_view_of_ints(column):
        return _viewed_ints(column)
    raise TypeError("expected an array of type 'i'")


cdef inline int* ints_from(object column, Py_ssize_t first) except? NULL:
    return ints(column) + first


cdef inline unsigned short* shorts_from(object column, Py_ssize_t first) except? NULL:
    return <unsigned short*>ints(column) + first


cdef inline int resize(object column, Py_ssize_t length) except -1:
    resize_array(<array?>column, length)
    _advise(<char*>ints(column), length * sizeof(int))
    return 0


cdef inline object to_array(Vector vector):
    cdef array column = new_ints(vector.length)
    if vector.length:
        memcpy(column.data.as_chars, vector.items, vector.length * sizeof(int))
    return column


cdef inline bytes byte_codes(str text, int not_ascii, int end_of_text):
    cdef bytes codes = PyBytes_FromStringAndSize(NULL, len(text) + 1)
    cdef unsigned char* items = <unsigned char*>PyBytes_AS_STRING(codes)
    _narrow(text, items, not_ascii)
    items[len(text)] = end_of_text
    return codes


cdef inline Reader find_reader(object stream) except? NULL:
    # The attribute is the class's, so that an object which wraps a stream does not inherit it.
    return _reader_in(getattr(type(stream), "__reader__", None))


cdef inline bint offers_reader(object stream) except -1:
    return find_reader(stream) != NULL
