/* Opening vendors' libraries at run time. They are never closed. */
#ifndef WF_LOADER_H
#define WF_LOADER_H

#include <stdbool.h>
#include <stddef.h>

/* A library's functions are listed as X(result, name, (parameters)), and its constants as X(name, value). */
#define WF_DECLARE_FUNCTION(result, name, parameters) result(*name) parameters;
#define WF_NAME_FUNCTION(result, name, parameters) #name,
#define WF_DECLARE_CONSTANT(name, value) WF_##name = (value),

/* Opens a library where the system finds it; with `in_toolkit`, also where a toolkit, conda or pip put it.
 * Then fills `table`, a struct of function pointers, from the NULL-terminated list of their names. Returns
 * the library, or NULL with the reason in `why`. */
void *wf_load_library(void *table, const char *const *names, const char *soname, bool in_toolkit, char *why,
                      size_t why_size);

#endif
