# The C side of primitives.py, which documents each function.

cdef extern from *:
    """
    static CYTHON_INLINE PyObject *primitives_allocate(PyObject *cls) {
        if (!PyType_Check(cls) || ((PyTypeObject *)cls)->tp_new != PyBaseObject_Type.tp_new)
            return PyErr_Format(PyExc_TypeError, "%R is not a plain class", cls);
        return ((PyTypeObject *)cls)->tp_alloc((PyTypeObject *)cls, 0);
    }

    static CYTHON_INLINE PyObject *primitives_allocate_string(PyObject *cls, PyObject *text) {
        PyObject *result, *arguments = PyTuple_Pack(1, text);
        if (!arguments) return NULL;
        result = PyUnicode_Type.tp_new((PyTypeObject *)cls, arguments, NULL);
        Py_DECREF(arguments);
        return result;
    }

    static CYTHON_INLINE int primitives_set_slot(PyObject *slot, PyObject *target, PyObject *value) {
        if (Py_TYPE(slot)->tp_descr_set) return Py_TYPE(slot)->tp_descr_set(slot, target, value);
        PyErr_Format(PyExc_TypeError, "%R is not a slot", slot);
        return -1;
    }

    static CYTHON_INLINE void primitives_untrack(PyObject *value) {
        if (PyType_IS_GC(Py_TYPE(value))) PyObject_GC_UnTrack(value);
    }
    """
    object allocate "primitives_allocate"(object cls)
    object allocate_string "primitives_allocate_string"(object cls, object text)
    int set_slot "primitives_set_slot"(object slot, object target, object value) except -1
    void untrack "primitives_untrack"(object value)
