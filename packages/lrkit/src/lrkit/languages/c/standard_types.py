"""The names that the compiler, the standard headers and common POSIX headers declare.

A file that is not preprocessed gets a header's names from here, because no header is ever read.
Each list of names is one string, to be split at its blanks.
"""

# The types of <stdint.h>, such as int8_t, uint_least16_t and intptr_t.
_SIZES = [f"{family}{bits}" for family in ("", "_least", "_fast") for bits in (8, 16, 32, 64)]
_INTEGERS = " ".join(f"{sign}int{size}_t" for sign in ("", "u") for size in ("ptr", "max", *_SIZES))
_ATOMIC_BASES = f"""
    flag bool char schar uchar short ushort int uint long ulong llong ullong size_t ptrdiff_t
    char8_t char16_t char32_t wchar_t {_INTEGERS}
"""
_ATOMICS = " ".join(f"atomic_{name}" for name in _ATOMIC_BASES.split())
_TIME = "size_t time_t clock_t clockid_t timer_t"
_SYSTEM = f"{_TIME} ssize_t off_t pid_t uid_t gid_t mode_t dev_t ino_t nlink_t useconds_t key_t"
_SOCKETS = f"{_SYSTEM} {_INTEGERS} socklen_t sa_family_t in_addr_t in_port_t fd_set"

# The types of each header. A header with none is listed too, so that it counts as known.
HEADER_TYPES = {
    "fenv.h": "fenv_t fexcept_t femode_t",
    "inttypes.h": f"{_INTEGERS} imaxdiv_t",
    "math.h": "float_t double_t",
    "setjmp.h": "jmp_buf sigjmp_buf",
    "signal.h": "sig_atomic_t sigset_t siginfo_t pid_t size_t",
    "stdarg.h": "va_list",
    "stdatomic.h": f"{_ATOMICS} memory_order",
    "stddef.h": "size_t ptrdiff_t wchar_t max_align_t nullptr_t",
    "stdint.h": _INTEGERS,
    "stdio.h": "FILE fpos_t size_t ssize_t off_t va_list",
    "stdlib.h": "size_t wchar_t div_t ldiv_t lldiv_t",
    "string.h": "size_t",
    "threads.h": "thrd_t thrd_start_t mtx_t cnd_t tss_t tss_dtor_t once_flag",
    "time.h": _TIME,
    "uchar.h": "char8_t char16_t char32_t mbstate_t size_t",
    "wchar.h": "wchar_t wint_t mbstate_t size_t FILE",
    "wctype.h": "wint_t wctype_t wctrans_t",
    "dirent.h": "DIR ino_t",
    "pthread.h": f"{_TIME} pthread_t pthread_attr_t pthread_mutex_t pthread_mutexattr_t "
    "pthread_cond_t pthread_condattr_t pthread_key_t pthread_once_t pthread_rwlock_t",
    "regex.h": "regex_t regmatch_t regoff_t size_t",
    "semaphore.h": "sem_t",
    **dict.fromkeys(("unistd.h", "fcntl.h", "sys/types.h", "sys/stat.h", "sys/wait.h"), _SYSTEM),
    **dict.fromkeys(("sys/socket.h", "sys/select.h", "netinet/in.h", "arpa/inet.h"), _SOCKETS),
    **dict.fromkeys(
        ("assert.h", "complex.h", "ctype.h", "errno.h", "float.h", "iso646.h", "limits.h"), ""
    ),
    **dict.fromkeys(("locale.h", "stdalign.h", "stdbool.h", "stdnoreturn.h", "tgmath.h"), ""),
    **dict.fromkeys(("stdbit.h", "stdckdint.h", "strings.h", "malloc.h", "memory.h"), "size_t"),
    **dict.fromkeys(("sys/time.h", "sys/mman.h", "sys/ioctl.h", "sys/resource.h"), _SYSTEM),
    **dict.fromkeys(("conio.h", "getopt.h", "alloca.h", "libgen.h", "dlfcn.h"), ""),
}

# The macros of each header that stand for a keyword or an operator.
HEADER_SYNONYMS = {
    "complex.h": {"complex": "_Complex", "imaginary": "_Imaginary"},
    "tgmath.h": {"complex": "_Complex"},
    "stdnoreturn.h": {"noreturn": "_Noreturn"},
    "iso646.h": {
        **{"and": "&&", "or": "||", "not": "!", "not_eq": "!=", "compl": "~"},
        **{"bitand": "&", "bitor": "|", "xor": "^", "and_eq": "&=", "or_eq": "|=", "xor_eq": "^="},
    },
}

# These need no header.
BUILT_IN_TYPES = """
    bool __builtin_va_list __builtin_ms_va_list __builtin_sysv_va_list __int128_t __uint128_t
    __float80 __float128 __ibm128 __fp16 __bf16
"""

# These are called like functions, but their arguments may be types.
BUILT_INS_TAKING_TYPES = """
    __builtin_va_arg __builtin_types_compatible_p __builtin_convertvector __builtin_bit_cast
    __builtin_has_attribute __builtin_classify_type
"""
