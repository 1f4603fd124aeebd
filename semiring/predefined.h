/* What the files of predefined objects share. Their initialisers need the types as addresses. */
#ifndef WF_PREDEFINED_H
#define WF_PREDEFINED_H

#include "semiring/semiring.h"

#define PREDEFINED(text) \
    { .magic = WF_LIVE, .builtin = true, .name = (text) }

#define WF_DECLARE_TYPE(T, ...) extern struct weft_type wf_type_##T;
WEFT_FOR_TYPES(WF_DECLARE_TYPE, )
WEFT_FOR_COMPLEX(WF_DECLARE_TYPE, )

#endif
