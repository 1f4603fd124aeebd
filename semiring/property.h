/* What all kinds of object share: the check of a handle, its name and error text, and printing. */
#ifndef WF_PROPERTY_H
#define WF_PROPERTY_H

#include "base/error.h"
#include "semiring/semiring.h"

/* ---- Handles. `object` points to a struct that starts with a wf_handle. ---- */

/* In place of WF_LIVE: what a cast between a vector and a matrix gives when it fails. */
enum { WF_NO_MEMORY = 0x6e6f6d65, WF_NO_COLUMN = 0x6e6f636f };

/* GrB_NULL_POINTER or GrB_UNINITIALIZED_OBJECT, with a text that names `what`, unless the object is live. */
GrB_Info wf_handle_check(const void *object, const char *what);

static inline bool wf_is_live(const void *handle) {
    return handle && ((const wf_handle *)handle)->magic == WF_LIVE;
}

/* These return from the calling function when the check fails. */
#define WF_NEED_POINTER(pointer, role)                       \
    do {                                                     \
        if (!(pointer)) {                                    \
            weft_fail(GrB_NULL_POINTER, "%s is NULL", role); \
            return GrB_NULL_POINTER;                         \
        }                                                    \
    } while (0)

#define WF_NEED_HANDLE(handle, role)                            \
    do {                                                        \
        if (!wf_is_live(handle)) {                              \
            GrB_Info refusal = wf_handle_check(handle, role);   \
            return refusal < GrB_SUCCESS ? refusal : GrB_PANIC; \
        }                                                       \
    } while (0)

#define WF_ALLOW_HANDLE(handle, role)             \
    do {                                          \
        if (handle) WF_NEED_HANDLE(handle, role); \
    } while (0)

GrB_Info wf_check_wait_mode(GrB_WaitMode mode);

/* Frees the name and the error text, and marks the object dead. */
void wf_handle_release(wf_handle *handle);

/* Ends a call that wrote to the object: keeps weft_last_error() for GrB_error if `info` is an error, drops
 * the old text if not, and returns `info`. An object that is NULL, dead or predefined is left alone. */
GrB_Info wf_handle_record(void *object, GrB_Info info);

/* The body of GrB_error. */
GrB_Info wf_handle_error(const char **text, const void *object);

/* ---- Printing ---- */

/* GxB_PRINTF, GxB_FLUSH and GxB_PRINT_1BASED. */
typedef struct {
    int (*print)(const char *format, ...);
    int (*flush)(void);
    bool from_one;
} wf_print_options;

extern wf_print_options wf_printing;

/* Bracket the printing of an object to `given`. A NULL file stands for the program's printf, or stdout. */
FILE *wf_start_printing(FILE *given);
GrB_Info wf_finish_printing(FILE *file, FILE *given);

/* `describe` writes an object of that kind to a file. */
#define WF_DEFINE_FPRINT(function, kind, describe)                             \
    GrB_Info function(kind object, const char *name, int level, FILE *given) { \
        WF_RETURN_IF_FAILED(wf_handle_check(object, "the object"));            \
        if (level <= GxB_SILENT) return GrB_SUCCESS;                           \
        FILE *file = wf_start_printing(given);                                 \
        if (name && *name) fprintf(file, "%s: ", name);                        \
        describe(file, object);                                                \
        fputc('\n', file);                                                     \
        return wf_finish_printing(file, given);                                \
    }

#endif
