# The C side of native.py, which documents each function.

from cpython.array cimport array, clone
from cpython.array cimport resize as resize_array
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.string cimport memcpy

cdef extern from *:
    """
    #include <stddef.h>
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

    #define native_new_pin() native_no_pin
    #define native_unpin(pin) ((pin).obj ? PyBuffer_Release(&(pin)) : (void)0)
    #define native_pin(pin, column) (native_unpin(pin), PyObject_GetBuffer(column, &(pin), PyBUF_SIMPLE))
    static CYTHON_UNUSED Py_buffer native_no_pin;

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
    #define NATIVE_NARROW(type) for (index = start; index < end; index++) { \\
        type code = ((const type *)data)[index]; codes[index] = code < 128 ? (int)code : not_ascii; }

    static CYTHON_INLINE void native_narrow(
        PyObject *text, unsigned char *codes, int not_ascii, Py_ssize_t start, Py_ssize_t end
    ) {
        Py_ssize_t index;
        const void *data = PyUnicode_DATA(text);
        if (PyUnicode_IS_ASCII(text)) memcpy(codes + start, (const char *)data + start, end - start);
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

    /* The name holds the version of this interface, which covers native_Gil and `__whole__` too. */
    #define NATIVE_READER "token reader, version 2"
    typedef int (*native_Reader)(PyObject *, int, native_Gil *);
    #define native_offer_reader(function) PyCapsule_New((void *)(function), NATIVE_READER, NULL)

    static CYTHON_INLINE native_Reader native_reader_in(PyObject *capsule) {
        if (!PyCapsule_IsValid(capsule, NATIVE_READER)) return NULL;
        return (native_Reader)PyCapsule_GetPointer(capsule, NATIVE_READER);
    }

    #define NATIVE_VOUCHER "verified columns, version 1"
    #define native_new_voucher() PyCapsule_New((void *)NATIVE_VOUCHER, NATIVE_VOUCHER, NULL)
    #define native_is_voucher(value) PyCapsule_IsValid(value, NATIVE_VOUCHER)

    /* No class that Python code defines is immutable. */
    #define native_is_compiled_class(value) \\
        (PyType_Check(value) && PyType_HasFeature((PyTypeObject *)(value), Py_TPFLAGS_IMMUTABLETYPE))

    /* A method that checks the type of `self`. Cython's own do not, as in `Node.find(5)`. */
    typedef struct {
        PyObject_HEAD
        vectorcallfunc call, call_function;
        PyTypeObject *owner;
        PyObject *function;
    } native_Method;

    static PyObject *native_call_method(
        PyObject *self, PyObject *const *arguments, size_t count, PyObject *keywords
    ) {
        native_Method *method = (native_Method *)self;
        if (PyVectorcall_NARGS(count) && PyObject_TypeCheck(arguments[0], method->owner))
            return method->call_function(method->function, arguments, count, keywords);
        return PyErr_Format(PyExc_TypeError, "self must be a %s", method->owner->tp_name);
    }

    static PyObject *native_bind_method(PyObject *self, PyObject *instance, PyObject *owner) {
        return instance ? PyMethod_New(self, instance) : Py_NewRef(self);
    }

    /* It shows the name, the signature and the docstring of the function, but no way to call that. */
    static PyObject *native_method_attribute(PyObject *self, PyObject *name) {
        if (!PyUnicode_Check(name) || !PyUnicode_CompareWithASCIIString(name, "__call__")
            || !PyUnicode_CompareWithASCIIString(name, "__get__")
            || !PyUnicode_CompareWithASCIIString(name, "__class__"))
            return PyObject_GenericGetAttr(self, name);
        return PyObject_GetAttr(((native_Method *)self)->function, name);
    }

    /* `help` looks for the docstring without the function above. */
    static PyObject *native_method_doc(PyObject *self, void *unused) {
        return PyObject_GetAttrString(((native_Method *)self)->function, "__doc__");
    }

    static CYTHON_UNUSED PyObject *native_check_self(PyObject *owner, PyObject *function) {
        static PyGetSetDef properties[] = {{"__doc__", native_method_doc}, {NULL}};
        static PyTypeObject type = {PyVarObject_HEAD_INIT(NULL, 0) "compiled_method"};
        native_Method *method;
        if (!type.tp_call) {
            type.tp_basicsize = sizeof(native_Method);
            type.tp_flags = Py_TPFLAGS_HAVE_VECTORCALL | Py_TPFLAGS_METHOD_DESCRIPTOR;
            type.tp_vectorcall_offset = offsetof(native_Method, call);
            type.tp_call = PyVectorcall_Call;
            type.tp_descr_get = native_bind_method;
            type.tp_getset = properties;
            type.tp_getattro = native_method_attribute;
        }
        if (PyType_Ready(&type) || !(method = PyObject_New(native_Method, &type))) return NULL;
        method->call = native_call_method;
        method->call_function = PyVectorcall_Function(function);
        if (!method->call_function) method->call_function = PyObject_Vectorcall;
        method->owner = (PyTypeObject *)Py_NewRef(owner);
        method->function = Py_NewRef(function);
        return (PyObject *)method;
    }

    static int native_refuse_call(PyObject *self, PyObject *arguments, PyObject *keywords) {
        PyErr_Format(PyExc_TypeError, "only a kernel can make a %s", Py_TYPE(self)->tp_name);
        return -1;
    }

    #define native_members(cls) Py_NewRef(((PyTypeObject *)(cls))->tp_dict)

    static CYTHON_UNUSED void native_seal_slots(PyObject *cls, int has_constructor) {
        PyTypeObject *type = (PyTypeObject *)cls;
        if (!has_constructor) {
            type->tp_init = native_refuse_call;
            type->tp_vectorcall = NULL;
        }
        /* A compiled subclass is a static type, so it does not need this flag. */
        type->tp_flags &= ~Py_TPFLAGS_BASETYPE;
        PyType_Modified(type);
    }
    """
    const bint COMPILED "1"
    const bint _HAS_HUGE_PAGES "NATIVE_HAS_HUGE_PAGES"

    void _advise "native_advise"(char* memory, size_t size)
    array _template "(arrayobject *)native_template"()
    bint _is_view_of_ints "native_is_view_of_ints"(object view)
    int* _viewed_ints "native_viewed_ints"(object view)
    void copy "native_copy"(void* target, const void* source, Py_ssize_t count) nogil

    ctypedef struct Pin "Py_buffer":
        pass
    Pin new_pin "native_new_pin"()
    int pin "native_pin"(Pin pin, object column) except -1
    void unpin "native_unpin"(Pin pin)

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
    void _narrow "native_narrow"(str text, unsigned char* codes, int not_ascii, Py_ssize_t start, Py_ssize_t end)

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

    object new_voucher "native_new_voucher"()
    bint is_voucher "native_is_voucher"(object value)

    bint _is_compiled_class "native_is_compiled_class"(object value)
    object _check_self "native_check_self"(object owner, object function)
    dict _members "native_members"(object cls)
    void _seal_slots "native_seal_slots"(object cls, bint has_constructor)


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
    # A subclass is refused, since its `len` need not be true.
    if type(column) is array and (<array>column).ob_descr.typecode == b"i":
        return (<array>column).data.as_ints
    if _is_view_of_ints(column):
        return _viewed_ints(column)
    raise TypeError("expected an array of type 'i'")


cdef inline int* held_ints(list holder, object column) except? NULL:
    holder.append(memoryview(column))
    return ints(column)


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
    # The first write to new memory is slow, so a long text is done in pieces, for the sake of Ctrl-C.
    cdef Py_ssize_t start = 0, piece = 1 << 21
    while len(text) - start > piece:
        _narrow(text, items, not_ascii, start, start + piece)
        start += piece
        check_signals()
    _narrow(text, items, not_ascii, start, len(text))
    items[len(text)] = end_of_text
    return codes


cdef inline Reader find_reader(object stream) except? NULL:
    # The attribute is the class's, so that an object which wraps a stream does not inherit it. A
    # Python class could have copied it, but its objects are not what the function expects.
    if not _is_compiled_class(type(stream)):
        return NULL
    return _reader_in(getattr(type(stream), "__reader__", None))


cdef inline bint offers_reader(object stream) except -1:
    return find_reader(stream) != NULL


cdef inline object required(object value):
    if value is None:
        raise TypeError("a kernel was given None in place of an object")
    return value


cdef inline int seal(dict namespace) except -1:
    cdef dict members
    for cls in namespace.values():
        if _is_compiled_class(cls) and cls.__module__ == namespace["__name__"]:
            members = _members(cls)
            for name in list(members):
                if hasattr(members[name], "__code__"):
                    members[name] = _check_self(cls, members[name])
            members.pop("__new__", None)
            _seal_slots(cls, members.pop("__init__", None) is not None)
    return 0
