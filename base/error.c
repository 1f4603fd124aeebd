#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_error[WF_MESSAGE_BYTES];

const char *weft_last_error(void) {
    return last_error;
}

GrB_Info weft_fail(GrB_Info info, const char *format, ...) {
    char message[WF_MESSAGE_BYTES] = ""; /* the arguments may point into last_error */
    va_list arguments;
    va_start(arguments, format);
    if (format) vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(last_error, message, strlen(message) + 1);
    return info;
}
