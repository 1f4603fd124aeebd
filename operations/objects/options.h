/* The getter and the setter of each kind of object that also has the older GxB_ option calls. */
#ifndef WF_OPTIONS_H
#define WF_OPTIONS_H

#include "operations/objects/hints.h"
#include "operations/objects/property.h"

static inline GrB_Info wf_answer(wf_property *value, int integer) {
    *value = WF_INTEGER_PROPERTY(integer);
    return GrB_SUCCESS;
}

/* The fields that collections share with the library. */
GrB_Info wf_get_hint(void *object, const wf_hints *hints, int orientation, int field, wf_property *value);
GrB_Info wf_set_hint(void *object, wf_hints *hints, int *orientation, int field, wf_property value);

GrB_Info wf_get_of_collection(void *handle, int field, wf_property *value);
GrB_Info wf_set_of_collection(void *handle, int field, wf_property value);
GrB_Info wf_get_of_library(void *handle, int field, wf_property *value);
GrB_Info wf_set_of_library(void *handle, int field, wf_property value);
GrB_Info wf_get_of_descriptor(void *handle, int field, wf_property *value);
GrB_Info wf_set_of_descriptor(void *handle, int field, wf_property value);
GrB_Info wf_get_of_context(void *handle, int field, wf_property *value);
GrB_Info wf_set_of_context(void *handle, int field, wf_property value);

/* Returns the settings of GxB_CONTEXT_WORLD to their defaults, and disengages this thread's context. */
void wf_reset_world(void);

#endif
