/* The GxB_ calls that move entries between objects and a caller's memory. Include GraphBLAS.h rather than
 * this part of it. */
#ifndef GRAPHBLAS_INTERCHANGE_H
#define GRAPHBLAS_INTERCHANGE_H

/* ---- Pack, unpack, import and export ----
 * pack replaces an object's entries with the caller's arrays, takes them over and sets the pointers to NULL.
 * unpack empties the object and hands over arrays, which the caller frees. import also makes the object, and
 * export frees it. Sizes are in bytes. `iso` means that one value stands for all, and `jumbled` that indices
 * may be out of order; passing NULL for either to unpack asks for all values, or for sorted indices.
 *
 * Each format lists what pack takes, and then what unpack gives. */

// clang-format off
#define WEFT_PACK_COMPRESSED                                                                            \
    GrB_Index **offsets, GrB_Index **indices, void **values, GrB_Index offsets_size,                    \
    GrB_Index indices_size, GrB_Index values_size, bool iso, bool jumbled
#define WEFT_UNPACK_COMPRESSED                                                                          \
    GrB_Index **offsets, GrB_Index **indices, void **values, GrB_Index *offsets_size,                   \
    GrB_Index *indices_size, GrB_Index *values_size, bool *iso, bool *jumbled

/* `lines` names, in ascending order, the nlines rows or columns that the offsets cover. */
#define WEFT_PACK_HYPER                                                                                 \
    GrB_Index **offsets, GrB_Index **lines, GrB_Index **indices, void **values, GrB_Index offsets_size, \
    GrB_Index lines_size, GrB_Index indices_size, GrB_Index values_size, bool iso, GrB_Index nlines, bool jumbled
#define WEFT_UNPACK_HYPER                                                                               \
    GrB_Index **offsets, GrB_Index **lines, GrB_Index **indices, void **values, GrB_Index *offsets_size, \
    GrB_Index *lines_size, GrB_Index *indices_size, GrB_Index *values_size, bool *iso, GrB_Index *nlines, \
    bool *jumbled

/* `present` has a byte for each position, which is 1 where there is an entry and 0 elsewhere. */
#define WEFT_PACK_BITMAP \
    int8_t **present, void **values, GrB_Index present_size, GrB_Index values_size, bool iso, GrB_Index nvals
#define WEFT_UNPACK_BITMAP \
    int8_t **present, void **values, GrB_Index *present_size, GrB_Index *values_size, bool *iso, GrB_Index *nvals

#define WEFT_PACK_FULL   void **values, GrB_Index values_size, bool iso
#define WEFT_UNPACK_FULL void **values, GrB_Index *values_size, bool *iso

#define WEFT_PACK_LIST                                                                                  \
    GrB_Index **indices, void **values, GrB_Index indices_size, GrB_Index values_size, bool iso,        \
    GrB_Index nvals, bool jumbled
#define WEFT_UNPACK_LIST                                                                                \
    GrB_Index **indices, void **values, GrB_Index *indices_size, GrB_Index *values_size, bool *iso,     \
    GrB_Index *nvals, bool *jumbled

#define WEFT_DECLARE_MATRIX_FORMAT(format, KIND)                                                          \
    GrB_Info GxB_Matrix_pack_##format(GrB_Matrix A, WEFT_PACK_##KIND, GrB_Descriptor desc);               \
    GrB_Info GxB_Matrix_unpack_##format(GrB_Matrix A, WEFT_UNPACK_##KIND, GrB_Descriptor desc);           \
    GrB_Info GxB_Matrix_import_##format(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols,   \
                                        WEFT_PACK_##KIND, GrB_Descriptor desc);                           \
    GrB_Info GxB_Matrix_export_##format(GrB_Matrix *A, GrB_Type *type, GrB_Index *nrows, GrB_Index *ncols, \
                                        WEFT_UNPACK_##KIND, GrB_Descriptor desc);
WEFT_DECLARE_MATRIX_FORMAT(CSR, COMPRESSED) WEFT_DECLARE_MATRIX_FORMAT(CSC, COMPRESSED)
WEFT_DECLARE_MATRIX_FORMAT(HyperCSR, HYPER) WEFT_DECLARE_MATRIX_FORMAT(HyperCSC, HYPER)
WEFT_DECLARE_MATRIX_FORMAT(BitmapR, BITMAP) WEFT_DECLARE_MATRIX_FORMAT(BitmapC, BITMAP)
WEFT_DECLARE_MATRIX_FORMAT(FullR, FULL)     WEFT_DECLARE_MATRIX_FORMAT(FullC, FULL)

#define WEFT_DECLARE_VECTOR_FORMAT(format, KIND)                                                          \
    GrB_Info GxB_Vector_pack_##format(GrB_Vector v, WEFT_PACK_##KIND, GrB_Descriptor desc);               \
    GrB_Info GxB_Vector_unpack_##format(GrB_Vector v, WEFT_UNPACK_##KIND, GrB_Descriptor desc);           \
    GrB_Info GxB_Vector_import_##format(GrB_Vector *v, GrB_Type type, GrB_Index size, WEFT_PACK_##KIND,   \
                                        GrB_Descriptor desc);                                             \
    GrB_Info GxB_Vector_export_##format(GrB_Vector *v, GrB_Type *type, GrB_Index *size, WEFT_UNPACK_##KIND, \
                                        GrB_Descriptor desc);
WEFT_DECLARE_VECTOR_FORMAT(CSC, LIST)
WEFT_DECLARE_VECTOR_FORMAT(Bitmap, BITMAP)
WEFT_DECLARE_VECTOR_FORMAT(Full, FULL)
// clang-format on

/* Arrays are checked under either value of GxB_IMPORT. */
#define GxB_FAST_IMPORT 0

    /* Weft keeps no hash of a hypersparse matrix's rows: unpack gives NULL, and pack leaves *Y to the caller.
     */
    GrB_Info GxB_unpack_HyperHash(GrB_Matrix A, GrB_Matrix *Y, GrB_Descriptor desc);
GrB_Info GxB_pack_HyperHash(GrB_Matrix A, GrB_Matrix *Y, GrB_Descriptor desc);

/* ---- Loading and containers ---- */

/* Makes v the full vector of the n values in *array, which has `size` bytes. With the handling GrB_DEFAULT,
 * v takes the array over and *array becomes NULL. With GxB_IS_READONLY the caller keeps it, and must leave it
 * alone until v and its copies are freed or unloaded. */
GrB_Info GxB_Vector_load(GrB_Vector v, void **array, GrB_Type type, uint64_t n, uint64_t size, int handling,
                         GrB_Descriptor desc);

/* The reverse, for a vector that has every entry. Its size becomes 0. */
GrB_Info GxB_Vector_unload(GrB_Vector v, void **array, GrB_Type *type, uint64_t *n, uint64_t *size,
                           int *handling, GrB_Descriptor desc);

/* An object's arrays, each as a full vector. Programs compile this layout in. */
struct GxB_Container_struct {
    uint64_t nrows, ncols;
    int64_t nrows_nonempty, ncols_nonempty; /* -1 if unknown */
    uint64_t nvals;
    uint64_t u64_future[11];
    int32_t format;      /* GxB_HYPERSPARSE, GxB_SPARSE, GxB_BITMAP or GxB_FULL */
    int32_t orientation; /* GrB_ROWMAJOR or GrB_COLMAJOR */
    uint32_t u32_future[14];
    GrB_Vector p, h, b, i, x; /* offsets, lines, presence, indices and values; integers of 32 or 64 bits */
    GrB_Vector vector_future[11];
    GrB_Matrix Y; /* unused */
    GrB_Matrix matrix_future[15];
    bool iso, jumbled;
    bool bool_future[30];
    void *void_future[16];
};
typedef struct GxB_Container_struct *GxB_Container;

GrB_Info GxB_Container_new(GxB_Container *container);
GrB_Info GxB_Container_free(GxB_Container *container);

/* unload leaves the object with no rows and no entries. load gives it the container's type and dimensions,
 * and leaves the container's vectors with the size 0. */
GrB_Info GxB_unload_Matrix_into_Container(GrB_Matrix A, GxB_Container container, GrB_Descriptor desc);
GrB_Info GxB_unload_Vector_into_Container(GrB_Vector v, GxB_Container container, GrB_Descriptor desc);
GrB_Info GxB_load_Matrix_from_Container(GrB_Matrix A, GxB_Container container, GrB_Descriptor desc);
GrB_Info GxB_load_Vector_from_Container(GrB_Vector v, GxB_Container container, GrB_Descriptor desc);

/* ---- Serializing, in Weft's own format ---- */

/* Values of a descriptor's GxB_COMPRESSION, to which a level may be added. All but NONE use zstd. */
#define GxB_COMPRESSION_NONE (-1)
#define GxB_COMPRESSION_DEFAULT 0
#define GxB_COMPRESSION_LZ4 1000
#define GxB_COMPRESSION_LZ4HC 2000
#define GxB_COMPRESSION_ZSTD 3000

/* The caller frees *bytes. These calls and the standard's read what either wrote. */
GrB_Info GxB_Matrix_serialize(void **bytes, GrB_Index *size, GrB_Matrix A, GrB_Descriptor desc);
GrB_Info GxB_Vector_serialize(void **bytes, GrB_Index *size, GrB_Vector v, GrB_Descriptor desc);
GrB_Info GxB_Matrix_deserialize(GrB_Matrix *A, GrB_Type type, const void *bytes, GrB_Index size,
                                GrB_Descriptor desc);
GrB_Info GxB_Vector_deserialize(GrB_Vector *v, GrB_Type type, const void *bytes, GrB_Index size,
                                GrB_Descriptor desc);

/* What GxB_Matrix_type_name and GrB_get would say of the serialized object. */
GrB_Info GxB_deserialize_type_name(char *name, const void *bytes, GrB_Index size);
GrB_Info GxB_Serialized_get_Scalar(const void *bytes, GrB_Scalar value, int field, size_t size);
GrB_Info GxB_Serialized_get_String(const void *bytes, char *value, int field, size_t size);
GrB_Info GxB_Serialized_get_INT32(const void *bytes, int32_t *value, int field, size_t size);
GrB_Info GxB_Serialized_get_SIZE(const void *bytes, size_t *value, int field, size_t size);
GrB_Info GxB_Serialized_get_VOID(const void *bytes, void *value, int field, size_t size);

/* ---- Iterators ----
 * One from GxB_Iterator_new sees the entries as they were when it was attached. A program may instead
 * declare the struct itself; that needs no freeing, and is valid until its matrix is changed or freed. */

struct GB_Iterator_opaque {
    uint64_t reserved[16];
};

GrB_Info GxB_Iterator_new(GxB_Iterator *iterator);
GrB_Info GxB_Iterator_free(GxB_Iterator *iterator);

/* By rows. A move gives GrB_SUCCESS on an entry, GrB_NO_VALUE in a row with no further entry, and
 * GxB_EXHAUSTED past the last row. kount is the number of rows that kseek can reach. A hypersparse matrix
 * does not store every row, and a move to one that it lacks goes on to the next that it has. */
GrB_Info GxB_rowIterator_attach(GxB_Iterator iterator, GrB_Matrix A, GrB_Descriptor desc);
GrB_Index GxB_rowIterator_kount(GxB_Iterator iterator);
GrB_Info GxB_rowIterator_seekRow(GxB_Iterator iterator, GrB_Index row);
GrB_Info GxB_rowIterator_kseek(GxB_Iterator iterator, GrB_Index k);
GrB_Info GxB_rowIterator_nextRow(GxB_Iterator iterator);
GrB_Info GxB_rowIterator_nextCol(GxB_Iterator iterator);
GrB_Index GxB_rowIterator_getRowIndex(GxB_Iterator iterator);
GrB_Index GxB_rowIterator_getColIndex(GxB_Iterator iterator);

/* The same by columns. */
GrB_Info GxB_colIterator_attach(GxB_Iterator iterator, GrB_Matrix A, GrB_Descriptor desc);
GrB_Index GxB_colIterator_kount(GxB_Iterator iterator);
GrB_Info GxB_colIterator_seekCol(GxB_Iterator iterator, GrB_Index col);
GrB_Info GxB_colIterator_kseek(GxB_Iterator iterator, GrB_Index k);
GrB_Info GxB_colIterator_nextCol(GxB_Iterator iterator);
GrB_Info GxB_colIterator_nextRow(GxB_Iterator iterator);
GrB_Index GxB_colIterator_getColIndex(GxB_Iterator iterator);
GrB_Index GxB_colIterator_getRowIndex(GxB_Iterator iterator);

/* By entries, in the order of the matrix's GxB_FORMAT. They are numbered below pmax (by position, in a
 * bitmap), and a move gives GrB_SUCCESS or GxB_EXHAUSTED. */
GrB_Info GxB_Matrix_Iterator_attach(GxB_Iterator iterator, GrB_Matrix A, GrB_Descriptor desc);
GrB_Index GxB_Matrix_Iterator_getpmax(GxB_Iterator iterator);
GrB_Info GxB_Matrix_Iterator_seek(GxB_Iterator iterator, GrB_Index p);
GrB_Info GxB_Matrix_Iterator_next(GxB_Iterator iterator);
GrB_Index GxB_Matrix_Iterator_getp(GxB_Iterator iterator);
void GxB_Matrix_Iterator_getIndex(GxB_Iterator iterator, GrB_Index *row, GrB_Index *col);

GrB_Info GxB_Vector_Iterator_attach(GxB_Iterator iterator, GrB_Vector v, GrB_Descriptor desc);
GrB_Index GxB_Vector_Iterator_getpmax(GxB_Iterator iterator);
GrB_Info GxB_Vector_Iterator_seek(GxB_Iterator iterator, GrB_Index p);
GrB_Info GxB_Vector_Iterator_next(GxB_Iterator iterator);
GrB_Index GxB_Vector_Iterator_getp(GxB_Iterator iterator);
GrB_Index GxB_Vector_Iterator_getIndex(GxB_Iterator iterator);

/* The value of the entry that an iterator is on, cast to the suffix's type. */
#define WEFT_DECLARE_ITERATOR_GET(T, ctype, ...) ctype GxB_Iterator_get_##T(GxB_Iterator iterator);
WEFT_FOR_TYPES(WEFT_DECLARE_ITERATOR_GET, )
#if defined(__cplusplus) && defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wreturn-type-c-linkage"
WEFT_FOR_COMPLEX(WEFT_DECLARE_ITERATOR_GET, )
#pragma clang diagnostic pop
#else
WEFT_FOR_COMPLEX(WEFT_DECLARE_ITERATOR_GET, )
#endif
void GxB_Iterator_get_UDT(GxB_Iterator iterator, void *value);

#endif
