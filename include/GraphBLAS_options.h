/* The GxB_ options and contexts. Include GraphBLAS.h rather than this part of it. */
#ifndef GRAPHBLAS_OPTIONS_H
#define GRAPHBLAS_OPTIONS_H

// clang-format off
/* Weft chooses layouts and methods itself and compiles nothing for the CPU, so most options only read back
 * what was set. docs/suitesparse.md lists those that act. Each is an int unless it says otherwise. */
typedef enum {
    /* Of a collection; the library has the defaults */
    GxB_HYPER_SWITCH = 7000,  /* double */
    GxB_BITMAP_SWITCH = 7001, /* double; the library has GxB_NBITMAP_SWITCH of them */
    GxB_FORMAT = 7002,        /* GxB_Format_Value */
    GxB_HYPER_HASH = 7048,
    GxB_ROWINDEX_INTEGER_HINT = 7053, GxB_COLINDEX_INTEGER_HINT = 7054, GxB_OFFSET_INTEGER_HINT = 7056,
    /* Of a collection */
    GxB_SPARSITY_CONTROL = 7036, /* a sum of layouts */
    GxB_ISO = 7079,
    /* Of a collection, read only */
    GxB_IS_HYPER = 7035, /* bool */
    GxB_SPARSITY_STATUS = 7034, GxB_WILL_WAIT = 7076, GxB_IS_READONLY = 7078,
    GxB_ROWINDEX_INTEGER_BITS = 7057, GxB_COLINDEX_INTEGER_BITS = 7058, GxB_OFFSET_INTEGER_BITS = 7059,
    /* Of the library, read only: two ints, three versions as int[3], four functions, and strings */
    GxB_MODE = 7003, GxB_NGPUS_MAX = 7103,
    GxB_LIBRARY_VERSION = 7005, GxB_API_VERSION = 7012, GxB_COMPILER_VERSION = 7016,
    GxB_MALLOC_FUNCTION = 7037, GxB_CALLOC_FUNCTION = 7038, GxB_REALLOC_FUNCTION = 7039, GxB_FREE_FUNCTION = 7040,
    GxB_LIBRARY_NAME = 7004, GxB_LIBRARY_DATE = 7006, GxB_LIBRARY_ABOUT = 7007, GxB_LIBRARY_URL = 7008,
    GxB_LIBRARY_LICENSE = 7009, GxB_LIBRARY_COMPILE_DATE = 7010, GxB_LIBRARY_COMPILE_TIME = 7011,
    GxB_API_DATE = 7013, GxB_API_ABOUT = 7014, GxB_API_URL = 7015, GxB_COMPILER_NAME = 7017,
    GxB_LIBRARY_OPENMP = 7018, /* bool */
    /* Of the library */
    GxB_GLOBAL_NTHREADS = 7086,
    GxB_GLOBAL_CHUNK = 7087,   /* double */
    GxB_GLOBAL_GPU_ID = 7088, GxB_GLOBAL_NGPUS = 7102,
    GxB_GLOBAL_GPU_IDS = 7101, /* an int32_t for each of GxB_NGPUS_MAX */
    GxB_BURBLE = 7019, GxB_PRINT_1BASED = 7023, GxB_JIT_USE_CMAKE = 7032, /* bool */
    GxB_PRINTF = 7020, GxB_FLUSH = 7021, /* functions like printf and int flush(void) */
    GxB_MEMORY_POOL = 7022,    /* int64_t[64] */
    GxB_INCLUDE_READONLY_STATISTICS = 7077, GxB_JIT_C_CONTROL = 7029,
    /* Of the library: strings */
    GxB_JIT_C_COMPILER_NAME = 7024, GxB_JIT_C_COMPILER_FLAGS = 7025, GxB_JIT_C_LINKER_FLAGS = 7026,
    GxB_JIT_C_LIBRARIES = 7027, GxB_JIT_C_PREFACE = 7028, GxB_JIT_CACHE_PATH = 7030, GxB_JIT_C_CMAKE_LIBS = 7031,
    GxB_JIT_ERROR_LOG = 7033, GxB_JIT_CUDA_PREFACE = 7100
} GxB_Option_Field;

typedef enum {
    GxB_CONTEXT_NTHREADS = 7086, GxB_CONTEXT_CHUNK = 7087, GxB_CONTEXT_GPU_ID = 7088,
    GxB_CONTEXT_GPU_IDS = 7101, GxB_CONTEXT_NGPUS = 7102
} GxB_Context_Field;

#define GxB_NTHREADS 7086
#define GxB_CHUNK 7087
#define GxB_GPU_ID 7088
#define GxB_GPU_IDS 7101
#define GxB_NGPUS 7102

typedef enum { GxB_BY_ROW = 0, GxB_BY_COL = 1, GxB_NO_FORMAT = -1 } GxB_Format_Value;
typedef enum { GxB_JIT_OFF = 0, GxB_JIT_PAUSE = 1, GxB_JIT_RUN = 2, GxB_JIT_LOAD = 3, GxB_JIT_ON = 4 } GxB_JIT_Control;
// clang-format on

#define GxB_HYPERSPARSE 1
#define GxB_SPARSE 2
#define GxB_BITMAP 4
#define GxB_FULL 8
#define GxB_AUTO_SPARSITY 15
#define GxB_ANY_SPARSITY 15
#define GxB_NBITMAP_SWITCH 8

extern const GxB_Format_Value GxB_FORMAT_DEFAULT;
extern const double GxB_HYPER_DEFAULT, GxB_ALWAYS_HYPER, GxB_NEVER_HYPER;

/* ---- The calls that came before GrB_get and GrB_set ---- */

/* One more argument follows `field`: the value to set, or where to put the value got. */
GrB_Info GxB_Global_Option_set(int field, ...);
GrB_Info GxB_Global_Option_get(int field, ...);

GrB_Info GxB_Global_Option_set_INT32(int field, int32_t value);
GrB_Info GxB_Global_Option_set_FP64(int field, double value);
GrB_Info GxB_Global_Option_set_FP64_ARRAY(int field, double *values);
GrB_Info GxB_Global_Option_set_INT64_ARRAY(int field, int64_t *values);
GrB_Info GxB_Global_Option_set_CHAR(int field, const char *value);
GrB_Info GxB_Global_Option_set_FUNCTION(int field, void *value);
GrB_Info GxB_Global_Option_get_INT32(int field, int32_t *value);
GrB_Info GxB_Global_Option_get_FP64(int field, double *value);
GrB_Info GxB_Global_Option_get_INT64(int field, int64_t *value);
GrB_Info GxB_Global_Option_get_CHAR(int field, const char **value);
GrB_Info GxB_Global_Option_get_FUNCTION(int field, void **value);

#define WEFT_DECLARE_OPTIONS(p, kind)                              \
    GrB_Info p##set(kind object, int field, ...);                  \
    GrB_Info p##get(kind object, int field, ...);                  \
    GrB_Info p##set_INT32(kind object, int field, int32_t value);  \
    GrB_Info p##set_FP64(kind object, int field, double value);    \
    GrB_Info p##get_INT32(kind object, int field, int32_t *value); \
    GrB_Info p##get_FP64(kind object, int field, double *value);
WEFT_DECLARE_OPTIONS(GxB_Matrix_Option_, GrB_Matrix)
WEFT_DECLARE_OPTIONS(GxB_Vector_Option_, GrB_Vector)
WEFT_DECLARE_OPTIONS(GxB_Desc_, GrB_Descriptor)
WEFT_DECLARE_OPTIONS(GxB_Context_, GxB_Context)

GrB_Info GxB_Descriptor_get(int32_t *value, GrB_Descriptor desc, int field);

/* ---- Contexts. A thread that has engaged one makes its calls with that context's number of threads. ---- */

extern GxB_Context GxB_CONTEXT_WORLD; /* the library's own settings */

GrB_Info GxB_Context_new(GxB_Context *context);
GrB_Info GxB_Context_free(GxB_Context *context);
GrB_Info GxB_Context_engage(GxB_Context context);

/* GrB_INVALID_VALUE if the thread has engaged another. NULL stands for whichever it has engaged. */
GrB_Info GxB_Context_disengage(GxB_Context context);

GrB_Info GxB_Context_wait(GxB_Context context, GrB_WaitMode mode);
GrB_Info GxB_Context_error(const char **text, GxB_Context context);
GrB_Info GxB_Context_fprint(GxB_Context context, const char *name, int level, FILE *file);

/* What GrB_get and GrB_set call. The suffix is INT, since INT32 was taken. */
GrB_Info GxB_Context_get_Scalar(GxB_Context context, GrB_Scalar value, int field);
GrB_Info GxB_Context_get_String(GxB_Context context, char *value, int field);
GrB_Info GxB_Context_get_INT(GxB_Context context, int32_t *value, int field);
GrB_Info GxB_Context_get_SIZE(GxB_Context context, size_t *value, int field);
GrB_Info GxB_Context_get_VOID(GxB_Context context, void *value, int field);
GrB_Info GxB_Context_set_Scalar(GxB_Context context, GrB_Scalar value, int field);
GrB_Info GxB_Context_set_String(GxB_Context context, const char *value, int field);
GrB_Info GxB_Context_set_INT(GxB_Context context, int32_t value, int field);
GrB_Info GxB_Context_set_VOID(GxB_Context context, void *value, int field, size_t size);

#endif
